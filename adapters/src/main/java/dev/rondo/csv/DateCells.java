package dev.rondo.csv;

import static java.util.Objects.requireNonNullElse;

import dev.rondo.csv.ImportOptions.DateOrder;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.Month;
import java.time.ZoneOffset;
import java.time.format.TextStyle;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads dates as people and spreadsheets write them, and gives them in ISO 8601. */
final class DateCells {
    private static final Pattern WITH_TIME = Pattern.compile(
            "(?i)(.+?)(?:T|,? at |,? +)(\\d{1,2}):(\\d\\d)(?::(\\d\\d)(?:[.,]\\d+)?)? ?(?:([ap])\\.?m\\.?)? ?(Z|UTC|GMT)? ?([+-]\\d\\d(?::?\\d\\d)?)?");
    private static final Pattern YEAR_FIRST =
            Pattern.compile("(\\d{4})(?:[-/.年] ?(\\d{1,2})[-/.月] ?(\\d{1,2})[.日]?|(\\d\\d)(\\d\\d))");

    /** With hyphens the year needs four digits, since 27-03-28 may begin with it. */
    private static final Pattern YEAR_LAST = Pattern.compile("(\\d{1,2})([-/.]) ?(\\d{1,2})\\2 ?(\\d{4}|(?<!-)\\d\\d)");

    private static final String WEEKDAY = "(?iu)(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\\.?,? )?";
    private static final String DAY = "(?<day>\\d{1,2})(?:st|nd|rd|th|er)?";
    private static final String MONTH = "(?<month>\\p{L}{3,})";
    private static final String GAP = "(?: de | of |[-/., ]+)";
    private static final String YEAR = "(?<year>\\d{4}|\\d\\d)";
    private static final List<Pattern> WITH_MONTH_NAME = List.of(
            Pattern.compile(WEEKDAY + DAY + GAP + "?" + MONTH + GAP + "?" + YEAR),
            Pattern.compile(WEEKDAY + MONTH + GAP + DAY + GAP + YEAR),
            Pattern.compile("(?<year>\\d{4})" + GAP + MONTH + GAP + DAY));
    private static final Map<String, Month> MONTHS = monthNames();

    private static final Pattern SERIAL_DAY = Pattern.compile("([3-7]\\d{4})(?:[.,]0+)?");
    private static final LocalDate SERIAL_EPOCH = LocalDate.of(1899, 12, 30);
    private static final Pattern UNIX_TIME = Pattern.compile("([12]\\d{9})(?:\\d{3})?");
    private static final Pattern SPACES = Pattern.compile("\\p{Z}+");

    private DateCells() {}

    /** A date, a local date and time, or an instant. With no {@code order}, 03/04/2027 is refused. */
    static String read(String cell, @Nullable DateOrder order) {
        String text = SPACES.matcher(cell).replaceAll(" ");
        try {
            Matcher unix = UNIX_TIME.matcher(text);
            if (unix.matches()) {
                return Instant.ofEpochSecond(Long.parseLong(unix.group(1))).toString();
            }
            Matcher timed = WITH_TIME.matcher(text);
            return timed.matches()
                    ? at(date(timed.group(1), order), timed)
                    : date(text, order).toString();
        } catch (DateTimeException e) {
            String reading = order != null && YEAR_LAST.matcher(text).lookingAt()
                    ? " with --date-order " + order.name().toLowerCase(Locale.ROOT)
                    : "";
            throw Unreadable.cell(cell, "is not a date" + reading + ". Write it as 2027-01-31");
        }
    }

    /** The cell's order of day and month, if it can be read only one way, as 25/04/2027 can. */
    static Optional<DateOrder> orderShownBy(String cell) {
        Matcher parts = YEAR_LAST.matcher(cell);
        if (!parts.lookingAt() || (number(parts, 1) > 12) == (number(parts, 3) > 12)) {
            return Optional.empty();
        }
        return Optional.of(number(parts, 1) > 12 ? DateOrder.DMY : DateOrder.MDY);
    }

    private static LocalDate date(String text, @Nullable DateOrder order) {
        Matcher parts = YEAR_FIRST.matcher(text);
        if (parts.matches()) {
            int month = parts.group(2) == null ? 4 : 2;
            return LocalDate.of(number(parts, 1), number(parts, month), number(parts, month + 1));
        }
        if (parts.usePattern(YEAR_LAST).matches()) {
            int first = number(parts, 1);
            int second = number(parts, 3);
            DateOrder settled = order != null ? order : orderShownBy(text).orElse(null);
            if (settled == null && first != second && first <= 12) {
                throw Unreadable.cell(
                        text, "could have the day or the month first. Give --date-order dmy or --date-order mdy");
            }
            int year = year(parts.group(4));
            return settled == DateOrder.MDY ? LocalDate.of(year, first, second) : LocalDate.of(year, second, first);
        }
        if (parts.usePattern(SERIAL_DAY).matches()) {
            return SERIAL_EPOCH.plusDays(number(parts, 1));
        }
        for (Pattern named : WITH_MONTH_NAME) {
            Month month = parts.usePattern(named).matches() ? MONTHS.get(Column.bare(parts.group("month"))) : null;
            if (month != null) {
                return LocalDate.of(year(parts.group("year")), month, Integer.parseInt(parts.group("day")));
            }
        }
        throw new DateTimeException("No spelling fits");
    }

    private static String at(LocalDate date, Matcher timed) {
        int hour = number(timed, 2);
        if (timed.group(5) != null) {
            hour = hour % 12 + (timed.group(5).equalsIgnoreCase("p") ? 12 : 0);
        }
        LocalDateTime time = date.atTime(hour, number(timed, 3), timed.group(4) == null ? 0 : number(timed, 4));
        if (timed.group(6) != null || timed.group(7) != null) {
            return time.toInstant(ZoneOffset.of(requireNonNullElse(timed.group(7), "Z")))
                    .toString();
        }
        return time.toLocalTime().equals(LocalTime.MIDNIGHT) ? date.toString() : time.toString();
    }

    private static int year(String digits) {
        return Integer.parseInt(digits) + (digits.length() == 2 ? 2000 : 0);
    }

    private static int number(Matcher parts, int group) {
        return Integer.parseInt(parts.group(group));
    }

    private static Map<String, Month> monthNames() {
        Map<String, Month> names = new HashMap<>(Map.of("sept", Month.SEPTEMBER, "mrz", Month.MARCH));
        for (String language : List.of("en", "de", "fr", "es", "it", "nl", "pt")) {
            for (Month month : Month.values()) {
                for (TextStyle style : List.of(TextStyle.FULL, TextStyle.SHORT, TextStyle.SHORT_STANDALONE)) {
                    names.putIfAbsent(Column.bare(month.getDisplayName(style, Locale.forLanguageTag(language))), month);
                }
            }
        }
        return Map.copyOf(names);
    }
}
