package dev.rondo.voice;

import com.google.protobuf.Timestamp;
import dev.rondo.documents.content.Language;
import dev.rondo.v1.BillingCycle;
import dev.rondo.v1.Interval;
import dev.rondo.v1.Party;
import dev.rondo.wire.Times;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.time.format.FormatStyle;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Phrases, amounts and dates in one customer's language. The phrases are in {@code en.properties} and its siblings, and any
 * that is not there is one of the documents'.
 */
public final class Voice {
    private static final Map<String, Properties> PHRASES = new ConcurrentHashMap<>();

    private final Language language;
    private final ZoneId zone;
    private final Properties phrases;

    public Voice(Party reader, ZoneId zone) {
        this.language = Language.of(reader);
        this.zone = zone;
        this.phrases =
                PHRASES.computeIfAbsent(language.locale().getLanguage(), code -> Language.load(Voice.class, code));
    }

    public Language language() {
        return language;
    }

    /** Such as {@code de-AT}. */
    public String tag() {
        return language.locale().toLanguageTag();
    }

    public boolean knows(String key) {
        return phrases.containsKey(key);
    }

    public String say(String key, Object... values) {
        return knows(key)
                ? String.format(language.locale(), phrases.getProperty(key), values)
                : language.say(key, values);
    }

    public String money(long minor, String currency) {
        return language.money(BigDecimal.valueOf(minor), currency);
    }

    public String number(long value) {
        return language.number(BigDecimal.valueOf(value));
    }

    public String day(Timestamp time) {
        return language.date(LocalDate.ofInstant(Times.instant(time), zone));
    }

    /** With its zone, as proof of when something came. */
    public String moment(Timestamp time) {
        return DateTimeFormatter.ofLocalizedDateTime(FormatStyle.MEDIUM, FormatStyle.LONG)
                .withLocale(language.locale())
                .format(Times.instant(time).atZone(zone));
    }

    /** Such as "every 3 months". */
    public String every(BillingCycle cycle) {
        int count = cycle.getIntervalCount();
        if (cycle.getInterval() == Interval.INTERVAL_DAY) {
            return say(count == 1 ? "every.day" : count == 7 ? "every.week" : "every.days", count);
        }
        return say(count == 1 ? "every.month" : count == 12 ? "every.year" : "every.months", count);
    }
}
