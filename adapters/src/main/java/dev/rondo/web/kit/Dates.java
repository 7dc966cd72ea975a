package dev.rondo.web.kit;

import com.google.protobuf.Timestamp;
import dev.rondo.wire.Times;
import java.time.DateTimeException;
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

    public String minute(Timestamp time) {
        return write(time, MINUTE);
    }

    public String period(Timestamp start, Timestamp end) {
        return day(start).equals(day(end)) ? day(start) : day(start) + " – " + day(end);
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
