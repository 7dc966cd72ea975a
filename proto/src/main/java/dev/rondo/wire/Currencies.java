package dev.rondo.wire;

import java.math.BigDecimal;
import java.util.Currency;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;

/** ISO 4217 currencies and their minor units. Codes may be in either case. */
public final class Currencies {
    private static final Map<String, Integer> EXPONENTS = Currency.getAvailableCurrencies().stream()
            .filter(currency -> currency.getDefaultFractionDigits() >= 0)
            .collect(Collectors.toUnmodifiableMap(Currency::getCurrencyCode, Currency::getDefaultFractionDigits));

    private Currencies() {}

    public static boolean exists(String code) {
        return EXPONENTS.containsKey(code.toUpperCase(Locale.ROOT));
    }

    /** The decimals of a major unit: 0 for JPY, 2 for USD, 3 for KWD. */
    public static int exponent(String code) {
        Integer exponent = EXPONENTS.get(code.toUpperCase(Locale.ROOT));
        if (exponent == null) {
            throw new IllegalArgumentException("Not a currency: " + code);
        }
        return exponent;
    }

    /** 1999 cents as 19.99. */
    public static BigDecimal major(long minor, String code) {
        return BigDecimal.valueOf(minor, exponent(code));
    }
}
