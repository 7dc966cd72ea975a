package dev.rondo.simulation.model;

/** The seconds from {@code from} up to, but without, {@code to}. Like all of the model's times, they count from the epoch. */
record Span(long from, long to) {
    static final long NEVER = Long.MAX_VALUE;
    static final long DAY = 86_400;

    double seconds() {
        return (double) (to - from);
    }

    boolean holds(long time) {
        return from <= time && time < to;
    }

    Span after(long time) {
        return new Span(Math.min(Math.max(from, time), to), to);
    }

    Span before(long time) {
        return new Span(from, Math.max(from, Math.min(to, time)));
    }
}
