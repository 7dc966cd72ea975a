package dev.rondo.gateways.stripe;

import dev.rondo.wire.Currencies;
import java.math.BigDecimal;
import java.util.Set;

/** Converts between ISO 4217 minor units, which Rondo counts in, and the units that Stripe counts in. */
final class StripeAmounts {
    /**
     * Stripe's zero-decimal currencies. ISK and UGX have no decimals either, but Stripe wants them written with two.
     */
    private static final Set<String> NO_DECIMALS = Set.of(
            "bif", "clp", "djf", "gnf", "jpy", "kmf", "krw", "mga", "pyg", "rwf", "vnd", "vuv", "xaf", "xof", "xpf");

    /** Stripe counts these in thousandths, and takes only multiples of ten. */
    private static final Set<String> THREE_DECIMALS = Set.of("bhd", "jod", "kwd", "omr", "tnd");

    /** The current currencies that Stripe does not list. Some accounts lack others too, such as those with three decimals. */
    private static final Set<String> NOT_TAKEN = Set.of(
            "btn", "cup", "ern", "ghs", "iqd", "irr", "kpw", "lyd", "mru", "sdg", "ssp", "stn", "svc", "syp", "tmt",
            "ved", "ves", "zwg");

    private StripeAmounts() {}

    static boolean takes(String currency) {
        return Currencies.isCurrent(currency) && !NOT_TAKEN.contains(currency);
    }

    /** An even amount between Stripe's least and greatest charge, at any likely rate of exchange. */
    static long wellAboveMinimum(String currency) {
        long least = minimum(currency);
        return least > 10 ? 20 * least : fromStripe(4_000_000, currency);
    }

    /** Thirteen digits. Stripe takes eight for most payment methods, and never more than twelve. */
    static long aboveMaximum(String currency) {
        return fromStripe(1_000_000_000_000L, currency);
    }

    /** Rounds down what Stripe can't express, so that nobody pays more than the invoice says. */
    static long toStripe(long amount, String currency) {
        long units = Currencies.major(amount, currency)
                .movePointRight(exponent(currency))
                .longValue();
        return THREE_DECIMALS.contains(currency) ? units - units % 10 : units;
    }

    static long fromStripe(long units, String currency) {
        return BigDecimal.valueOf(units, exponent(currency))
                .movePointRight(Currencies.exponent(currency))
                .longValue();
    }

    /** Where Stripe publishes no minimum, this is the least amount that it can express. */
    static long minimum(String currency) {
        long units = switch (currency) {
            case "gbp" -> 30;
            case "usd", "eur", "jpy", "aud", "brl", "cad", "chf", "inr", "nzd", "sgd" -> 50;
            case "aed", "myr", "pln", "ron" -> 200;
            case "dkk" -> 250;
            case "nok", "sek" -> 300;
            case "hkd" -> 400;
            case "mxn", "thb" -> 1000;
            case "czk" -> 1500;
            case "huf" -> 17500;
            default -> THREE_DECIMALS.contains(currency) ? 10 : 1;
        };
        return Math.max(1, fromStripe(units, currency));
    }

    private static int exponent(String currency) {
        return NO_DECIMALS.contains(currency) ? 0 : THREE_DECIMALS.contains(currency) ? 3 : 2;
    }
}
