package dev.rondo.billing.invoicing;

import dev.rondo.billing.pricing.Period;
import dev.rondo.billing.tax.TaxTerms;
import dev.rondo.billing.tax.Taxation;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * One charge or credit on an invoice.
 *
 * @param component the seat or meter that it is for, if any
 * @param unitPrice set where the merchant named one
 * @param freeQuantity how many of its units cost nothing; null if none, or if that can't be said
 * @param coupons the names of those that gave its discount
 * @param taxation decided when it is invoiced, unless it gives back part of an earlier invoice
 * @param taxIncluded the part of {@link #net} that is tax, or would be for another buyer; 0 until it is invoiced
 * @param reverses the line, on this invoice or an earlier one, of which this one gives a part back
 */
@RecordBuilder
public record Line(
        Type type,
        String description,
        @Nullable String component,
        BigDecimal quantity,
        long amount,
        long discount,
        Period period,
        @Nullable BigDecimal unitPrice,
        @Nullable BigDecimal freeQuantity,
        List<String> coupons,
        TaxTerms taxTerms,
        Taxation taxation,
        long taxIncluded,
        @Nullable Ref reverses)
        implements LineBuilder.With {
    private static final int UNIT_DECIMALS = 6;

    public enum Type {
        RECURRING,
        SETUP,
        SEAT,
        USAGE,
        PRORATION,
        SHIPPING,
        FEE,
        CARRIED,
        ONE_OFF,
        PREPAID_CREDIT;

        boolean discountable() {
            return this == RECURRING || this == SEAT || this == USAGE;
        }

        /** A carried amount has been taxed, and credit is a means of payment. */
        public boolean taxable() {
            return this != CARRIED && this != PREPAID_CREDIT;
        }

        /** Whether it pays for time that is yet to pass, and so is earned by the day. */
        public boolean inAdvance() {
            return this == RECURRING || this == SEAT || this == PRORATION;
        }
    }

    /** A line of a document, by its position from 0. */
    public record Ref(UUID documentId, int index) {
        /** The line's id. Documents never change, so it need not be stored. Clients keep these: never alter the formula. */
        public UUID id() {
            // The factor scatters the position over all of the id's low bits, since ids made in a row differ only in
            // the lowest.
            long scattered = ((index + 1L) * 0x9E3779B97F4A7C15L) >>> 2;
            return new UUID(documentId.getMostSignificantBits(), documentId.getLeastSignificantBits() ^ scattered);
        }
    }

    public static Line of(Type type, String description, long amount, Period period) {
        return of(type, description, null, BigDecimal.ONE, amount, period);
    }

    public static Line of(
            Type type,
            String description,
            @Nullable String component,
            BigDecimal quantity,
            long amount,
            Period period) {
        return new Line(
                type,
                description,
                component,
                quantity,
                amount,
                0,
                period,
                null,
                null,
                List.of(),
                TaxTerms.DEFAULT,
                Taxation.NONE,
                0,
                null);
    }

    /** A credit for part of {@code original}, which is at {@code ref}, and so is taxed as that was. */
    public Line reversing(Ref ref, Line original) {
        return withReverses(ref).withTaxTerms(original.taxTerms).withTaxation(original.taxation);
    }

    /** After its discount, and without tax. */
    public long taxable() {
        return net() - taxIncluded;
    }

    /** After its discount, with tax only if its price holds it. */
    public long net() {
        return amount - discount;
    }

    /** The price that the merchant named, or else the average. */
    public BigDecimal unitAmount() {
        if (unitPrice != null) {
            return unitPrice;
        }
        BigDecimal whole = BigDecimal.valueOf(amount);
        return quantity.signum() == 0 ? whole : whole.divide(quantity, UNIT_DECIMALS, RoundingMode.HALF_UP);
    }

    /** The sum of their {@link #net} amounts. */
    public static long total(List<Line> lines) {
        long total = 0;
        for (Line line : lines) {
            total = Math.addExact(total, line.net());
        }
        return total;
    }
}
