package dev.rondo.billing.pricing;

import java.math.BigDecimal;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A coupon's terms, frozen when it is redeemed. It has a percentage or an amount.
 *
 * @param code as it was redeemed, which for a generated coupon is one of its single-use codes
 * @param cap the most that a percentage takes off one invoice
 * @param cycles how many cycles it discounts; null is all of them
 */
public record Coupon(
        UUID id,
        String code,
        String name,
        boolean generated,
        @Nullable BigDecimal percentage,
        @Nullable Long amount,
        @Nullable Long cap,
        Duration duration,
        @Nullable Integer cycles) {

    public enum Duration {
        ONCE,
        REPEATING,
        FOREVER
    }
}
