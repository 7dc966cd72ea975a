package dev.rondo.wire;

import java.math.BigDecimal;
import java.text.DecimalFormat;
import java.text.DecimalFormatSymbols;
import java.text.NumberFormat;
import java.util.Currency;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** ISO 4217 currencies and their minor units. Codes may be in either case. */
public final class Currencies {
    /** What people pay in, as of 2026. Funds, metals and withdrawn currencies are left out. The index is the exponent. */
    private static final List<String> CURRENT_BY_EXPONENT = List.of(
            "BIF CLP DJF GNF ISK JPY KMF KRW PYG RWF UGX VND VUV XAF XOF XPF", "", """
            AED AFN ALL AMD AOA ARS AUD AWG AZN BAM BBD BDT BMD BND BOB BRL BSD BTN BWP BYN BZD CAD CDF CHF CNY COP
            CRC CUP CVE CZK DKK DOP DZD EGP ERN ETB EUR FJD FKP GBP GEL GHS GIP GMD GTQ GYD HKD HNL HTG HUF IDR ILS
            INR IRR JMD KES KGS KHR KPW KYD KZT LAK LBP LKR LRD LSL MAD MDL MGA MKD MMK MNT MOP MRU MUR MVR MWK MXN
            MYR MZN NAD NGN NIO NOK NPR NZD PAB PEN PGK PHP PKR PLN QAR RON RSD RUB SAR SBD SCR SDG SEK SGD SHP SLE
            SOS SRD SSP STN SVC SYP SZL THB TJS TMT TOP TRY TTD TWD TZS UAH USD UYU UZS VED VES WST XCD XCG YER ZAR
            ZMW ZWG""", "BHD IQD JOD KWD LYD OMR TND");

    private static final SortedMap<String, Integer> CURRENT = new TreeMap<>();

    /** The JDK's list differs by release, and is needed only for amounts in currencies that are no longer current. */
    private static final Map<String, Currency> OF_THE_JDK = Currency.getAvailableCurrencies().stream()
            .filter(currency -> currency.getDefaultFractionDigits() >= 0)
            .collect(Collectors.toUnmodifiableMap(Currency::getCurrencyCode, currency -> currency));

    private static final Map<String, Integer> EXPONENTS = new HashMap<>();

    static {
        for (int exponent = 0; exponent < CURRENT_BY_EXPONENT.size(); exponent++) {
            Matcher codes = Pattern.compile("\\w+").matcher(CURRENT_BY_EXPONENT.get(exponent));
            while (codes.find()) {
                CURRENT.put(codes.group(), exponent);
            }
        }
        OF_THE_JDK.forEach((code, currency) -> EXPONENTS.put(code, currency.getDefaultFractionDigits()));
        EXPONENTS.putAll(CURRENT);
    }

    private Currencies() {}

    /** Whether people pay in it today. The answer is the same on every JDK. */
    public static boolean isCurrent(String code) {
        return CURRENT.containsKey(code.toUpperCase(Locale.ROOT));
    }

    /** The current ones, in upper case and in order. */
    public static List<String> current() {
        return List.copyOf(CURRENT.keySet());
    }

    /** Empty for one that is newer than the JDK. */
    public static Optional<Currency> inJdk(String code) {
        return Optional.ofNullable(OF_THE_JDK.get(code.toUpperCase(Locale.ROOT)));
    }

    /** Writes amounts as in the United States: with the currency's sign, or else its code. */
    public static NumberFormat format(String code) {
        var symbols = new DecimalFormatSymbols(Locale.US);
        symbols.setCurrencySymbol(inJdk(code).map(it -> it.getSymbol(Locale.US)).orElse(code.toUpperCase(Locale.ROOT)));
        return new DecimalFormat("¤#,##0.00", symbols);
    }

    /** Whether amounts in it can be read, as those in a withdrawn one still can. */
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
