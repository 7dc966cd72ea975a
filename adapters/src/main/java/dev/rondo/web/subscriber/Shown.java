package dev.rondo.web.subscriber;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The two amounts that a form showed, as it sends them back. They are only a ceiling, so altering them gains nothing. */
final class Shown {
    private static final Pattern TWO = Pattern.compile("(-?\\d{1,18}) (-?\\d{1,18})");

    private Shown() {}

    /** What can't be read allows no amount at all. */
    static long[] amounts(String text) {
        Matcher two = TWO.matcher(text);
        return two.matches()
                ? new long[] {Long.parseLong(two.group(1)), Long.parseLong(two.group(2))}
                : new long[] {Long.MIN_VALUE, Long.MIN_VALUE};
    }
}
