package dev.rondo.simulation.model;

import dev.rondo.simulation.story.CommitmentSpec;

/**
 * A commitment's running term.
 *
 * @param owedUntil its end, or for a renewal an earlier end that was set by then
 * @param floor the price and seats that it began with
 */
record Term(CommitmentSpec spec, long end, long owedUntil, Deal floor) {
    static Term from(long start, CommitmentSpec spec, Grid months, Deal floor) {
        long first = months.numberAt(start - 1) + 1;
        long end = months.boundary(first + spec.months());
        return new Term(spec, end, start, floor);
    }

    Term owedUpTo(long time) {
        return new Term(spec, end, Math.max(owedUntil, Math.min(end, time)), floor);
    }

    /** Whether neither the price nor any seats go down to below the floor. */
    boolean allows(Deal old, Deal deal) {
        return deal.listPrice() >= Math.min(floor.listPrice(), old.listPrice())
                && deal.seats().entrySet().stream()
                        .allMatch(it -> it.getValue()
                                >= Math.min(
                                        floor.seats().getOrDefault(it.getKey(), 0L),
                                        old.seats().getOrDefault(it.getKey(), Long.MAX_VALUE)));
    }
}
