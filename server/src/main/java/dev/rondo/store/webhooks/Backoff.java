package dev.rondo.store.webhooks;

import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** The waits between the attempts of a delivery: about three days in all. */
public final class Backoff {
    private static final double JITTER = 0.1;
    private static final List<Duration> WAITS = List.of(
            Duration.ofSeconds(5),
            Duration.ofSeconds(30),
            Duration.ofMinutes(5),
            Duration.ofMinutes(30),
            Duration.ofHours(2),
            Duration.ofHours(5),
            Duration.ofHours(10),
            Duration.ofHours(14),
            Duration.ofHours(20),
            Duration.ofHours(20));

    /** The least time from a delivery's first attempt to its last. */
    static final Duration TOTAL = WAITS.stream().reduce(Duration.ZERO, Duration::plus);

    private Backoff() {}

    /** As {@link #after}, but the last wait repeats without end. */
    static Duration endlessly(int failures, double chance) {
        return after(Math.min(failures, WAITS.size()), chance).orElseThrow();
    }

    /**
     * Empty once no attempt is left.
     *
     * @param chance from 0 to 1; lengthens the wait, so that what failed together is not retried together
     */
    public static Optional<Duration> after(int failures, double chance) {
        return failures > WAITS.size()
                ? Optional.empty()
                : Optional.of(Duration.ofMillis(
                        Math.round((double) WAITS.get(failures - 1).toMillis() * (1 + JITTER * chance))));
    }
}
