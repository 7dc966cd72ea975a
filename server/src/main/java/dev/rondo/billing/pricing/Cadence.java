package dev.rondo.billing.pricing;

import dev.rondo.billing.Refusal;
import java.time.Instant;
import java.time.ZoneId;
import org.jspecify.annotations.Nullable;

/**
 * How often periods begin.
 *
 * @param anchorDay the day of the month on which they do; without one, the anchor's own day
 */
public record Cadence(Unit unit, int count, @Nullable Integer anchorDay) {
    public enum Unit {
        DAY,
        MONTH
    }

    public Cadence {
        if (unit == Unit.DAY && anchorDay != null) {
            throw Refusal.invalid("billing_cycle.anchor_day", "applies only when interval is month");
        }
    }

    public static Cadence months(int count) {
        return new Cadence(Unit.MONTH, count, null);
    }

    public boolean sameLength(Cadence other) {
        return unit == other.unit && count == other.count;
    }

    public boolean monthly() {
        return sameLength(months(1));
    }

    public Cadence times(int multiple) {
        return new Cadence(unit, count * multiple, anchorDay);
    }

    /** The anchor for billing that starts at {@code start}: that instant, or the next anchor day at its time of day. */
    public Instant anchorFrom(Instant start, ZoneId zone) {
        if (anchorDay == null) {
            return start;
        }
        var everyMonth = new Calendar(new Cadence(Unit.MONTH, 1, anchorDay), start, zone);
        return everyMonth.boundary(everyMonth.indexFrom(start));
    }
}
