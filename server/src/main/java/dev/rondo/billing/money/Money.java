package dev.rondo.billing.money;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Collection;
import java.util.Currency;
import java.util.Locale;
import java.util.stream.LongStream;

/**
 * Whole minor units of a currency. Within one document or subscription, which has a single currency, amounts are plain
 * numbers. They are {@code Money} wherever two currencies could meet, as in a customer's credit.
 *
 * @param currency an ISO 4217 code in lower case
 */
public record Money(long amount, String currency) {
    /** The largest amount that a price may come to. */
    public static final long MAX = 1_000_000_000_000L;

    private static final int TRUSTED_DECIMALS = 18;

    public Money plus(Money other) {
        if (!currency.equals(other.currency)) {
            throw new IllegalArgumentException("Can't add " + other.currency + " to " + currency);
        }
        return withAmount(Math.addExact(amount, other.amount));
    }

    public Money withAmount(long other) {
        return new Money(other, currency);
    }

    /** For a message: "19.99". */
    public String text() {
        return BigDecimal.valueOf(amount, exponent()).toPlainString();
    }

    /** How many decimals its currency has. */
    public int exponent() {
        try {
            return Currency.getInstance(currency.toUpperCase(Locale.ROOT)).getDefaultFractionDigits();
        } catch (IllegalArgumentException newerThanTheJdk) {
            // Every currency that has appeared since Java 17 has two decimals.
            return 2;
        }
    }

    /** Rounds half away from zero. */
    public static long round(BigDecimal exact) {
        // A quotient such as a third is cut off, and must not make a true half fall short.
        return exact.setScale(Math.min(exact.scale(), TRUSTED_DECIMALS), RoundingMode.HALF_UP)
                .setScale(0, RoundingMode.HALF_UP)
                .longValueExact();
    }

    /** {@code exact × part ÷ whole}, rounded once. */
    public static long share(BigDecimal exact, long part, long whole) {
        return round(scale(exact, part, whole));
    }

    /** {@code exact × part ÷ whole}, to 34 digits, for a rate that is not yet a line's amount. */
    public static BigDecimal scale(BigDecimal exact, BigDecimal part, BigDecimal whole) {
        return part.compareTo(whole) == 0 ? exact : exact.multiply(part).divide(whole, MathContext.DECIMAL128);
    }

    public static BigDecimal scale(BigDecimal exact, long part, long whole) {
        return scale(exact, BigDecimal.valueOf(part), BigDecimal.valueOf(whole));
    }

    public static BigDecimal sum(Collection<BigDecimal> rates) {
        return rates.stream().reduce(BigDecimal.ZERO, BigDecimal::add);
    }

    /**
     * Shares {@code sum} out in proportion to the weights, which are not negative and not all zero. The running total
     * is what gets rounded, so the shares add up to the sum exactly, and none exceeds its weight unless the sum exceeds
     * them all.
     */
    public static long[] allocate(long sum, long[] weights) {
        long whole = LongStream.of(weights).sum();
        long[] shares = new long[weights.length];
        long weighed = 0;
        long given = 0;
        for (int i = 0; i < weights.length; i++) {
            weighed += weights[i];
            shares[i] = share(BigDecimal.valueOf(sum), weighed, whole) - given;
            given += shares[i];
        }
        return shares;
    }
}
