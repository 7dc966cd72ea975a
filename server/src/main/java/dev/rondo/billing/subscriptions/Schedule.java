package dev.rondo.billing.subscriptions;

import dev.rondo.billing.pricing.Cadence;
import dev.rondo.billing.pricing.Calendar;
import dev.rondo.billing.pricing.Plan;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.time.Instant;
import java.time.ZoneId;
import org.jspecify.annotations.Nullable;

/**
 * When a subscription is billed.
 *
 * @param anchorGiven the merchant chose the anchor, so it does not follow the end of the trial
 * @param cycleLimit the number of its last cycle; 0 is unlimited
 * @param ownLimit the merchant chose the limit, so it does not follow the plan
 * @param cyclesBefore how many cycles don't count as those of the plan in force
 */
@RecordBuilder
public record Schedule(
        Instant start,
        Cadence cadence,
        Instant anchor,
        boolean anchorGiven,
        boolean fullFirstPeriod,
        int cycleLimit,
        boolean ownLimit,
        int cyclesBefore,
        @Nullable Instant endDate)
        implements ScheduleBuilder.With {

    /** The calendar whose periods are {@code multiple} times the cadence. */
    Calendar calendar(int multiple, ZoneId zone) {
        return new Calendar(cadence.times(multiple), anchor, zone);
    }

    /** Whether every cycle costs the whole price, however short it is. */
    boolean inInstalments() {
        return fullFirstPeriod && cycleLimit > 0;
    }

    /** For a plan whose cycles are those after the first {@code cycles}. */
    Schedule under(Plan plan, int cycles) {
        int plans = plan.cycles() == 0 ? 0 : cycles + plan.cycles();
        return withCyclesBefore(cycles).withCycleLimit(ownLimit ? cycleLimit : plans);
    }

    /** For cycles that were invoiced and are billed over again, and so don't count towards the limit. */
    Schedule notCounting(int cycles) {
        return withCyclesBefore(cyclesBefore + cycles).withCycleLimit(cycleLimit == 0 ? 0 : cycleLimit + cycles);
    }

    Schedule restarted(Cadence newCadence, Instant from, ZoneId zone) {
        return withCadence(newCadence)
                .withAnchor(newCadence.anchorFrom(from, zone))
                .withAnchorGiven(false);
    }

    /** The same monthly boundaries, counted from the first that is not before {@code instant}. */
    Schedule anchoredFrom(Instant instant, ZoneId zone) {
        Calendar months = calendar(1, zone);
        Instant moved = months.boundary(months.indexFrom(instant));
        int day = anchor.atZone(zone).getDayOfMonth();
        boolean losesDay = cadence.anchorDay() == null && moved.atZone(zone).getDayOfMonth() != day;
        return withAnchor(moved).withCadence(losesDay ? new Cadence(cadence.unit(), cadence.count(), day) : cadence);
    }
}
