package dev.rondo.web.kit;

import dev.rondo.web.kit.view.Field.Option;
import dev.rondo.wire.Currencies;
import java.math.BigDecimal;
import java.text.NumberFormat;
import java.util.Currency;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Money and numbers as people type and read them. What can't be read is an {@link IllegalArgumentException}. */
public final class Amounts {
    private static final Pattern POINT =
            Pattern.compile("(\\d+|[1-9]\\d{0,2}(,\\d{3})+|[1-9]\\d?(,\\d\\d)+,\\d{3})(\\.\\d*)?|\\.\\d+");
    private static final Pattern COMMA = Pattern.compile("(\\d+|[1-9]\\d{0,2}(\\.\\d{3})+),\\d+");
    private static final Pattern SPACED = Pattern.compile("[1-9]\\d{0,2}([\\h'’]\\d{3})+([.,]\\d+)?");
    private static final Pattern AFFIXED = Pattern.compile("([^\\d.,]*)(.*?)([^\\d.,]*)");
    private static final int LONGEST = 40;

    private Amounts() {}

    /** Reads {@code 1,299.50}, {@code 1.299,50} and {@code 1 299.5}. A comma before three digits groups thousands. */
    static BigDecimal decimal(String typed) {
        String text = typed.strip();
        if (text.length() <= LONGEST) {
            if (SPACED.matcher(text).matches()) {
                return new BigDecimal(text.replaceAll("[\\h'’]", "").replace(',', '.'));
            }
            if (POINT.matcher(text).matches()) {
                return new BigDecimal(text.replace(",", ""));
            }
            if (COMMA.matcher(text).matches()) {
                return new BigDecimal(text.replace(".", "").replace(',', '.'));
            }
        }
        throw new IllegalArgumentException(
                text.startsWith("-") ? "can't be negative" : "must be a number, such as 29.99 or 1,299");
    }

    /**
     * Reads a price into minor units, keeping any fraction of one. The currency's own sign or code may stand beside it.
     */
    static BigDecimal rate(String typed, String currency) {
        String code = currency.toUpperCase(Locale.ROOT);
        Matcher parts = AFFIXED.matcher(typed.strip());
        String number = typed;
        if (typed.length() <= LONGEST && parts.matches()) {
            String sign = (parts.group(1) + parts.group(3)).strip().toUpperCase(Locale.ROOT);
            String own = Currency.getInstance(code).getSymbol(Locale.US);
            boolean symbol = sign.matches("\\p{Sc}");
            if (sign.equals(code) || sign.equals(own) || (symbol && own.endsWith(sign))) {
                number = parts.group(2);
            } else if (symbol) {
                throw new IllegalArgumentException("must be in " + code);
            }
        }
        int exponent = Currencies.exponent(code);
        if (exponent == 3 && number.matches("[1-9]\\d{0,2},\\d{3}")) {
            throw new IllegalArgumentException("could mean " + number.replace(",", "") + " or "
                    + number.replace(',', '.') + "; type one of those");
        }
        return decimal(number).movePointRight(exponent);
    }

    static long minor(String typed, String currency) {
        BigDecimal minor = rate(typed, currency);
        int exponent = Currencies.exponent(currency);
        // Trailing zeros count too: whoever types 1.000 dollars may well mean a thousand.
        if (minor.scale() > 0) {
            throw new IllegalArgumentException(
                    (exponent == 0 ? "can't have decimals" : "can have at most " + exponent + " decimals") + " in "
                            + currency.toUpperCase(Locale.ROOT));
        }
        return whole(minor);
    }

    static long whole(BigDecimal number) {
        if (number.scale() > 0) {
            throw new IllegalArgumentException("must be a whole number");
        }
        if (number.compareTo(BigDecimal.valueOf(Long.MAX_VALUE)) > 0) {
            throw new IllegalArgumentException("is too large");
        }
        return number.longValue();
    }

    /** The amount in major units with no sign or grouping, to prefill an input. */
    public static String plain(BigDecimal minor, String currency) {
        return minor.movePointLeft(Currencies.exponent(currency)).toPlainString();
    }

    public static String money(long minor, String currency) {
        return money(BigDecimal.valueOf(minor), currency);
    }

    public static String money(BigDecimal minor, String currency) {
        int exponent = Currencies.exponent(currency);
        return format(minor.movePointLeft(exponent), currency, exponent);
    }

    /** The amount with its sign, and without trailing zeros. */
    public static String brief(long minor, String currency) {
        return format(Currencies.major(minor, currency), currency, 0);
    }

    public static String count(long number) {
        return count(Long.toString(number));
    }

    public static String count(String decimal) {
        NumberFormat format = NumberFormat.getNumberInstance(Locale.US);
        format.setMaximumFractionDigits(20);
        return decimal.isEmpty() ? "" : format.format(new BigDecimal(decimal));
    }

    /** Every currency as a choice, with the common ones first and the withdrawn ones last. */
    public static List<Option> currencies() {
        return currentCurrenciesAnd(Currency.getAvailableCurrencies().stream()
                .map(Currency::getCurrencyCode)
                .sorted()
                .toList());
    }

    /** The current currencies as choices, with the common ones first, and then these. */
    public static List<Option> currentCurrenciesAnd(List<String> others) {
        return Stream.of(List.of("USD", "EUR", "GBP", "CAD", "AUD", "JPY"), Currencies.current(), others)
                .flatMap(List::stream)
                .map(code -> code.toUpperCase(Locale.ROOT))
                .distinct()
                .filter(Currencies::exists)
                .map(code -> new Option(
                        code.toLowerCase(Locale.ROOT),
                        code
                                + Currencies.inJdk(code)
                                        .map(it -> " – " + it.getDisplayName(Locale.US))
                                        .orElse("")))
                .toList();
    }

    private static String format(BigDecimal major, String currency, int decimals) {
        NumberFormat format = Currencies.format(currency);
        format.setMinimumFractionDigits(decimals);
        format.setMaximumFractionDigits(20);
        return format.format(major).replaceFirst("([A-Z]{3})(\\d)", "$1\u00a0$2");
    }
}
