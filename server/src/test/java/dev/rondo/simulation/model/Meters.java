package dev.rondo.simulation.model;

import dev.rondo.simulation.story.PlanSpec;
import java.util.ArrayList;
import java.util.List;

/** The periods of usage, each priced again from all of its events whenever it gets another. */
final class Meters {
    /** A second has this many, which keep the order of the commands that come within it. */
    static final long TICKS = 1_000_000;

    record Event(String meter, long at, long quantity) {}

    private final List<Event> events = new ArrayList<>();
    private final List<Stretch> stretches = new ArrayList<>();
    private Stretch open;
    private long closedUntil;

    /** A correction that gives money back waits for payments, which the model does not follow. */
    private double creditInDoubt;

    /** The number of the command that is being applied; 0 for what time brings, which comes first in its second. */
    int command;

    /** One that comes late is stamped in the middle of its second. */
    void record(String meter, long quantity, long time, boolean late) {
        var event = new Event(meter, late ? time * TICKS + TICKS / 2 : tick(time), quantity);
        events.add(event);
        stretches.forEach(it -> it.notice(event.at()));
    }

    void begin(long time, PlanSpec plan) {
        open = new Stretch(Math.max(tick(time), closedUntil), plan);
    }

    void changePlan(long time, PlanSpec plan) {
        if (open != null) {
            open.changePlan(
                    tick(time), plan, events.stream().mapToLong(Event::at).max().orElse(0));
        }
    }

    long openSince() {
        return open.span().from() / TICKS;
    }

    void close(long time, long billedUntil) {
        cut(time, time, billedUntil);
    }

    void cut(long time, long wouldEnd, long billedUntil) {
        if (open != null) {
            open.close(tick(time), tick(wouldEnd), billedUntil * TICKS);
            closedUntil = open.span().to();
            stretches.add(open);
            open = null;
        }
    }

    /** Goes on counting in the period that was closed last. */
    void reopen() {
        open = stretches.remove(stretches.size() - 1);
    }

    /** Bills what the closed periods cost beyond what they were billed. */
    void bill(Purse purse, Tally tally) {
        for (Stretch stretch : stretches) {
            for (Stretch.Charge charge : stretch.unbilled(events)) {
                if (charge.amount() < 0) {
                    creditInDoubt -= charge.amount();
                } else {
                    tally.add(Tally.Kind.USAGE, charge.amount());
                    tally.add(Tally.Kind.USAGE_DISCOUNT, purse.offUsage(charge.amount(), charge.plan()));
                }
            }
        }
        tally.add(Tally.Kind.USAGE, Bounds.between(-creditInDoubt, 0));
        tally.add(Tally.Kind.USAGE_DISCOUNT, Bounds.between(-creditInDoubt, 0));
    }

    private long tick(long time) {
        return time * TICKS + command;
    }
}
