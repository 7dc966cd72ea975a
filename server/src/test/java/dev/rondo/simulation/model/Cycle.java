package dev.rondo.simulation.model;

/**
 * A period that has been billed.
 *
 * @param whole the time that costs the full price, of which {@code span} may be a part
 * @param grid of the plan's own periods, {@code multiple} of which make a whole one under a commitment
 */
record Cycle(Span span, Span whole, Grid grid, int multiple) {
    /** What a second costs, for each unit of list price. */
    double perSecond() {
        return multiple / whole.seconds();
    }

    Cycle cutAt(long time) {
        return new Cycle(span.before(time), whole.before(time), grid, multiple);
    }
}
