package dev.rondo.simulation.model;

import dev.rondo.simulation.story.CouponSpec;
import dev.rondo.simulation.story.Interval;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** The subscription's coupons. Each has a stock of cycles, and lays them over the time that is billed. */
final class Coupons {
    private static final class Held {
        final CouponSpec terms;
        final Interval cycle;
        final Runnable whenUsed;

        /** Cycles that have not begun. */
        int left;

        /** The cycles that have begun lie on this grid, and end at {@code until}. */
        Grid grid;

        long until;
        boolean removed;

        Held(CouponSpec terms, Interval cycle) {
            this.terms = terms;
            this.cycle = cycle;
            this.left = once() ? 1 : terms.cycles();
            this.whenUsed = () -> left = once() ? 0 : left;
        }

        boolean once() {
            return terms.cycles() == CouponSpec.ONCE;
        }

        boolean runsAt(long time) {
            return !removed && !once() && time < until;
        }

        /** How many of its cycles the time makes. A month is a twelfth of a year, however long it is. */
        double cyclesIn(Span span, Grid periods) {
            if (grid == null
                    || (span.to() <= until
                            && (cycle.months() == 0) == (periods.interval().months() == 0))) {
                return periods.length(span) * cycle.timesIn(periods.interval());
            }
            return grid.length(span.before(until));
        }

        double shareOf(Span span, Grid periods) {
            return periods.length(span.before(until)) / periods.length(span);
        }
    }

    private final List<Held> all = new ArrayList<>();

    /** Where the running period is whole in one of a coupon's cycles, however short it is. */
    private final Set<Held> inStep = new HashSet<>();

    void add(CouponSpec terms, Interval cycle) {
        all.add(new Held(terms, cycle));
    }

    void remove(int index) {
        all.get(index).removed = true;
    }

    /** Returns what puts their cycles back as they are now. */
    Runnable bookmark() {
        List<Runnable> undo = new ArrayList<>();
        Set<Held> wereInStep = Set.copyOf(inStep);
        for (Held held : all) {
            int left = held.left;
            Grid grid = held.grid;
            long until = held.until;
            undo.add(() -> {
                held.left = left;
                held.grid = grid;
                held.until = until;
            });
        }
        return () -> {
            undo.forEach(Runnable::run);
            inStep.clear();
            inStep.addAll(wereInStep);
        };
    }

    /** Lays the coupons over a new period, whose first cycle may be on the house. */
    Purse begin(Cycle cycle, boolean firstIsFree) {
        var purse = new Purse();
        Span span = cycle.span();
        inStep.clear();
        for (Held held : all) {
            boolean runs = held.runsAt(span.from());
            if (held.removed || (held.left == 0 && !runs)) {
                continue;
            }
            if (!runs) {
                align(held, cycle);
            }
            int stock = held.left == Integer.MAX_VALUE || !firstIsFree || held.once() ? held.left : held.left + 1;
            for (; stock > 0 && held.until < span.to(); stock--) {
                held.until = held.grid.periodAt(held.until).to();
            }
            held.left = held.once() ? 1 : stock;
            if (!runs && cycle.multiple() == 1 && held.grid.equals(cycle.grid())) {
                inStep.add(held);
                purse.put(held.terms, 1, 1, held.whenUsed);
            } else {
                double cycles = held.once() ? 1 : held.cyclesIn(span, cycle.grid());
                purse.put(held.terms, held.shareOf(span, cycle.grid()), cycles, held.whenUsed);
            }
        }
        return purse;
    }

    /** The period ends early, and the coupons get back the cycles that have not begun by then. */
    void cut(long time) {
        for (Held held : all) {
            while (held.runsAt(time) && held.grid.periodAt(held.until - 1).from() >= time) {
                held.until = held.grid.periodAt(held.until - 1).from();
                held.left = Math.min(held.left + 1, held.terms.cycles());
            }
        }
    }

    /** The coupons that last, for a part of the running period. */
    Purse lasting(Span part, Cycle cycle) {
        var purse = new Purse();
        for (Held held : all) {
            if (held.runsAt(part.from())) {
                double cycles = inStep.contains(held)
                        ? part.seconds() / cycle.whole().seconds()
                        : held.cyclesIn(part, cycle.grid());
                purse.put(held.terms, held.shareOf(part, cycle.grid()), cycles, held.whenUsed);
            }
        }
        return purse;
    }

    /** For the usage that is billed as a month begins, whose fee and seats have had their part already. */
    Purse forMonth(Span month, Cycle cycle, Deal deal) {
        Purse inAdvance = lasting(month, cycle);
        inAdvance.offTime(deal.listPrice(), deal.plan());
        var purse = new Purse();
        for (Held held : all) {
            if (held.runsAt(month.from()) || (held.once() && held.left > 0 && !held.removed)) {
                purse.put(held.terms, 1, 1, held.whenUsed);
            }
        }
        purse.without(inAdvance);
        return purse;
    }

    /** For a last invoice, which counts as that of the period that would have come next. */
    Purse forLast(long time, Grid periods) {
        var purse = new Purse();
        Span next = periods.periodAt(time);
        for (Held held : all) {
            if (held.runsAt(time) || (held.left > 0 && !held.removed)) {
                double cycles =
                        (held.cycle.months() == 0) == (periods.interval().months() == 0)
                                ? held.cycle.timesIn(periods.interval())
                                : (held.grid != null
                                                ? held.grid
                                                : Grid.from(
                                                        next.from(),
                                                        held.cycle,
                                                        periods.anchor().getZone()))
                                        .length(next);
                purse.put(held.terms, 1, held.once() ? 1 : cycles, held.whenUsed);
            }
        }
        return purse;
    }

    /** Its next cycle begins with the period: on the subscription's boundaries, if they are as far apart. */
    private static void align(Held held, Cycle cycle) {
        long start = cycle.span().from();
        if (held.cycle.equals(cycle.grid().interval())) {
            held.grid = cycle.grid();
        } else if (held.until != start) {
            held.grid = Grid.from(start, held.cycle, cycle.grid().anchor().getZone());
        }
        held.until = start;
    }
}
