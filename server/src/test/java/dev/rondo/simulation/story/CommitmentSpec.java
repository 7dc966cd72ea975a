package dev.rondo.simulation.story;

/** A minimum term, whose periods are {@code monthsInPeriod} long: 1, 3 or all of its months. */
public record CommitmentSpec(int months, int monthsInPeriod, Leaving leaving, boolean renews) {
    public enum Leaving {
        FORBID,
        CHARGE_REMAINING,
        ALLOW
    }

    public boolean binds() {
        return leaving != Leaving.ALLOW;
    }

    @Override
    public String toString() {
        return "committed for %d months, billed every %d, early cancel: %s%s"
                .formatted(months, monthsInPeriod, Words.of(leaving), renews ? ", renewing" : "");
    }
}
