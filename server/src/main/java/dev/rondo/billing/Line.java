package dev.rondo.billing;

import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/**
 * One charge or credit on an invoice.
 *
 * @param component the seat or meter that it is for, if any
 */
public record Line(
        Type type,
        String description,
        @Nullable String component,
        BigDecimal quantity,
        long amount,
        long discount,
        Period period) {

    public enum Type {
        RECURRING,
        SETUP,
        SEAT,
        USAGE,
        PRORATION,
        SHIPPING,
        FEE,
        CARRIED;

        boolean discountable() {
            return this == RECURRING || this == SEAT || this == USAGE;
        }
    }

    static Line of(Type type, String description, long amount, Period period) {
        return new Line(type, description, null, BigDecimal.ONE, amount, 0, period);
    }

    public long net() {
        return amount - discount;
    }

    Line withDiscount(long newDiscount) {
        return new Line(type, description, component, quantity, amount, newDiscount, period);
    }
}
