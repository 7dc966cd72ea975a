package dev.rondo.simulation.story;

/** The length of a period: so many months, or else so many days. */
public record Interval(int months, int days) {
    public static final Interval MONTH = new Interval(1, 0);
    public static final Interval QUARTER = new Interval(3, 0);
    public static final Interval YEAR = new Interval(12, 0);
    public static final Interval FORTNIGHT = new Interval(0, 14);

    public Interval times(int multiple) {
        return new Interval(months * multiple, days * multiple);
    }

    /** How often it goes into another of the same unit. */
    public double timesIn(Interval other) {
        return (double) (other.months + other.days) / (months + days);
    }

    @Override
    public String toString() {
        return months == 0 ? days + " days" : months == 1 ? "month" : months + " months";
    }
}
