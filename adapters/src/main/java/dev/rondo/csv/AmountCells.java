package dev.rondo.csv;

import static java.util.Objects.requireNonNullElse;

import dev.rondo.csv.ImportOptions.DecimalMark;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads amounts with either decimal mark, thousands separators and a currency. */
final class AmountCells {
    private static final String CURRENCY = "(\\p{L}{0,3}\\p{Sc}|\\p{L}{1,4}\\.?)?";
    private static final Pattern AMOUNT =
            Pattern.compile("\\+?" + CURRENCY + "\\p{Z}*([\\d.,](?:[\\d.,'’\\p{Z}]*\\d)?)(?:[.,]-)?\\p{Z}*" + CURRENCY);
    private static final Pattern EXPONENT = Pattern.compile("\\d([.,]\\d+)?[eE][+-]?\\d{1,2}");
    private static final Pattern WITH_POINT = number("\\.", ",");
    private static final Pattern WITH_COMMA = number(",", "\\.");
    private static final int MAX_DIGITS = 12;

    /** A spreadsheet keeps 15 digits, and whatever follows them is the noise of binary fractions. */
    private static final MathContext SPREADSHEET = new MathContext(15);

    /** @param currency the code or sign as it was written; empty if there was none */
    record Amount(BigDecimal value, String currency) {}

    private AmountCells() {}

    /** With no {@code mark}, 1.234 is refused. */
    static Amount read(String cell, @Nullable DecimalMark mark) {
        if (EXPONENT.matcher(cell).matches()) {
            return new Amount(
                    usable(cell, new BigDecimal(cell.replace(',', '.'), SPREADSHEET).stripTrailingZeros()), "");
        }
        Matcher parts = AMOUNT.matcher(cell);
        if (!parts.matches()
                || (parts.group(1) != null
                        && parts.group(3) != null
                        && !parts.group(1).equals("$"))) {
            throw Unreadable.cell(cell, "is not a number of zero or more, such as 19.99");
        }
        BigDecimal byPoint = mark == DecimalMark.COMMA ? null : value(WITH_POINT, parts.group(2));
        BigDecimal byComma = mark == DecimalMark.POINT ? null : value(WITH_COMMA, parts.group(2));
        if (byPoint != null && byComma != null && byPoint.compareTo(byComma) != 0) {
            throw Unreadable.cell(
                    cell,
                    "could be %s or %s. Give --decimal-mark point or --decimal-mark comma"
                            .formatted(byPoint.toPlainString(), byComma.toPlainString()));
        }
        BigDecimal value = byPoint != null ? byPoint : byComma;
        if (value == null) {
            String reading =
                    mark == null ? "" : " with --decimal-mark " + mark.name().toLowerCase(Locale.ROOT);
            throw Unreadable.cell(cell, "is not a number" + reading);
        }
        return new Amount(
                usable(cell, value), requireNonNullElse(parts.group(3), requireNonNullElse(parts.group(1), "")));
    }

    private static BigDecimal usable(String cell, BigDecimal value) {
        if (value.scale() > MAX_DIGITS || value.precision() - value.scale() > MAX_DIGITS + 1) {
            throw Unreadable.cell(cell, "has too many digits");
        }
        return value;
    }

    /** The cell's decimal mark, if it can be read only one way, as 29,99 can. */
    static Optional<DecimalMark> markShownBy(String cell) {
        Matcher parts = AMOUNT.matcher(cell);
        if (!parts.matches()) {
            return Optional.empty();
        }
        boolean point = WITH_POINT.matcher(parts.group(2)).matches();
        boolean comma = WITH_COMMA.matcher(parts.group(2)).matches();
        return point == comma ? Optional.empty() : Optional.of(point ? DecimalMark.POINT : DecimalMark.COMMA);
    }

    /** Groups are of three digits, or of two as in India's 1,23,456. */
    private static Pattern number(String mark, String grouping) {
        String gap = "[" + grouping + "'’\\p{Z}]";
        return Pattern.compile(
                "(\\d+|[1-9]\\d{0,2}(?:%s\\d{2,3})*%<s\\d{3}|(?=%s\\d))(?:%<s(\\d+))?".formatted(gap, mark));
    }

    private static @Nullable BigDecimal value(Pattern spelling, String text) {
        Matcher parts = spelling.matcher(text);
        return parts.matches()
                ? new BigDecimal(
                                "0" + parts.group(1).replaceAll("\\D", "") + "."
                                        + requireNonNullElse(parts.group(2), "0"),
                                SPREADSHEET)
                        .stripTrailingZeros()
                : null;
    }
}
