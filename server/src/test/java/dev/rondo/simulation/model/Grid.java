package dev.rondo.simulation.model;

import dev.rondo.simulation.story.Interval;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.ZonedDateTime;

/** Period boundaries: every {@code interval} from the anchor, at its wall-clock time, and on {@code day} of the month. */
record Grid(Interval interval, ZonedDateTime anchor, int day) {
    static Grid from(long time, Interval interval, ZoneId zone) {
        ZonedDateTime anchor = Instant.ofEpochSecond(time).atZone(zone);
        return new Grid(interval, anchor, anchor.getDayOfMonth());
    }

    /** Anchored on the first such day of a month that is not before {@code time}. */
    static Grid onDay(int day, long time, Interval interval, ZoneId zone) {
        var months = new Grid(Interval.MONTH, Instant.ofEpochSecond(time).atZone(zone), day);
        long first = months.boundary(months.boundary(0) < time ? 1 : 0);
        return new Grid(interval, Instant.ofEpochSecond(first).atZone(zone), day);
    }

    Grid times(int multiple) {
        return new Grid(interval.times(multiple), anchor, day);
    }

    long boundary(long number) {
        LocalDate date = anchor.toLocalDate().plusDays(number * interval.days());
        if (interval.months() > 0) {
            LocalDate first = date.withDayOfMonth(1).plusMonths(number * interval.months());
            date = first.plusDays(Math.min(day, first.lengthOfMonth()) - 1L);
        }
        return anchor.with(date).toEpochSecond();
    }

    /** The number of the period that holds {@code time}. */
    long numberAt(long time) {
        long number = (time - anchor.toEpochSecond()) / ((interval.months() * 31L + interval.days()) * Span.DAY);
        while (boundary(number) > time) {
            number--;
        }
        while (boundary(number + 1) <= time) {
            number++;
        }
        return number;
    }

    Span periodAt(long time) {
        long number = numberAt(time);
        return new Span(boundary(number), boundary(number + 1));
    }

    /** How many periods the time makes, with a part of one counted by the second. */
    double length(Span span) {
        return position(span.to()) - position(span.from());
    }

    private double position(long time) {
        long number = numberAt(time);
        long start = boundary(number);
        return number + (double) (time - start) / (boundary(number + 1) - start);
    }
}
