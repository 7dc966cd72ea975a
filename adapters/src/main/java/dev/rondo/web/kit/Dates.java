package dev.rondo.web.kit;

import com.google.protobuf.Timestamp;
import dev.rondo.wire.Times;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.Locale;

/** Times in the merchant's zone. A timestamp that is absent is written as nothing. */
public record Dates(ZoneId zone) {
    public static final DateTimeFormatter DAY = DateTimeFormatter.ofPattern("MMM d, uuuu", Locale.US);
    private static final DateTimeFormatter MINUTE = DateTimeFormatter.ofPattern("MMM d, uuuu, HH:mm", Locale.US);

    public String day(Timestamp time) {
        return write(time, DAY);
    }

    /** A day that the API gives as text, such as {@code 2027-01-31}. */
    public static String day(String isoDate) {
        return DAY.format(LocalDate.parse(isoDate));
    }

    public String minute(Timestamp time) {
        return write(time, MINUTE);
    }

    public String period(Timestamp start, Timestamp end) {
        return day(start).equals(day(end)) ? day(start) : day(start) + " – " + day(end);
    }

    /** Like {@link #period}, but empty for what was sold at one instant. */
    public String span(Timestamp start, Timestamp end) {
        return start.equals(end) ? "" : period(start, end);
    }

    public LocalDateTime local(Timestamp time) {
        return LocalDateTime.ofInstant(Times.instant(time), zone);
    }

    Timestamp read(String typed) {
        try {
            return Times.timestamp(LocalDateTime.parse(typed).atZone(zone).toInstant());
        } catch (DateTimeException e) {
            throw new IllegalArgumentException("must be a date and time, such as 2027-01-31T09:00", e);
        }
    }

    private String write(Timestamp time, DateTimeFormatter format) {
        return time.equals(Timestamp.getDefaultInstance()) ? "" : format.format(local(time));
    }
}
