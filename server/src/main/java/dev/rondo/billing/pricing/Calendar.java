package dev.rondo.billing.pricing;

import static java.util.Objects.requireNonNullElse;

import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.YearMonth;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoUnit;

/**
 * Period boundaries without end in both directions. Each is counted from the anchor, never from its neighbour, so a
 * short month or a change of the clocks moves one boundary and no other.
 */
public record Calendar(Cadence cadence, Instant anchor, ZoneId zone) {
    /** The period that holds {@code instant}. */
    public Period periodAt(Instant instant) {
        long index = indexAt(instant);
        return new Period(boundary(index), boundary(index + 1));
    }

    /** How many periods long the time is. A part of a period counts by its share of that period. */
    public BigDecimal lengthOf(Period time) {
        return position(time.end()).subtract(position(time.start()));
    }

    public Instant boundary(long index) {
        ZonedDateTime origin = anchor.atZone(zone);
        long steps = index * cadence.count();
        LocalDate date = switch (cadence.unit()) {
            case DAY -> origin.toLocalDate().plusDays(steps);
            case MONTH -> {
                YearMonth month = YearMonth.from(origin).plusMonths(steps);
                int day = requireNonNullElse(cadence.anchorDay(), origin.getDayOfMonth());
                yield month.atDay(Math.min(day, month.lengthOfMonth()));
            }
        };
        return ZonedDateTime.ofLocal(date.atTime(origin.toLocalTime()), zone, origin.getOffset())
                .toInstant();
    }

    /** The index of the last boundary at or before {@code instant}. */
    public long indexAt(Instant instant) {
        ChronoUnit unit = cadence.unit() == Cadence.Unit.DAY ? ChronoUnit.DAYS : ChronoUnit.MONTHS;
        long index =
                unit.between(LocalDate.ofInstant(anchor, zone), LocalDate.ofInstant(instant, zone)) / cadence.count();
        while (boundary(index).isAfter(instant)) {
            index--;
        }
        while (!boundary(index + 1).isAfter(instant)) {
            index++;
        }
        return index;
    }

    /** The index of the first boundary at or after {@code instant}. */
    public long indexFrom(Instant instant) {
        long index = indexAt(instant);
        return boundary(index).equals(instant) ? index : index + 1;
    }

    private BigDecimal position(Instant instant) {
        Period period = periodAt(instant);
        return period.shareOf(period.until(instant)).add(BigDecimal.valueOf(indexAt(instant)));
    }
}
