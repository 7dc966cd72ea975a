package dev.rondo.billing;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Currency;
import java.util.Locale;

/** Arithmetic on amounts, which are whole minor units. */
public final class Money {
    /** The largest amount that a price may come to. */
    public static final long MAX = 1_000_000_000_000L;

    private Money() {}

    /** Rounds half away from zero. */
    public static long round(BigDecimal exact) {
        return exact.setScale(0, RoundingMode.HALF_UP).longValueExact();
    }

    /** {@code exact × part ÷ whole}, rounded once. */
    static long share(BigDecimal exact, long part, long whole) {
        return exact.multiply(BigDecimal.valueOf(part))
                .divide(BigDecimal.valueOf(whole), 0, RoundingMode.HALF_UP)
                .longValueExact();
    }

    /** For a message: "19.99". */
    static String text(long amount, String currency) {
        int exponent = Currency.getInstance(currency.toUpperCase(Locale.ROOT)).getDefaultFractionDigits();
        return BigDecimal.valueOf(amount, exponent).toPlainString();
    }
}
