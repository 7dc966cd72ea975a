package dev.rondo.billing.subscriptions;

import dev.rondo.billing.pricing.Period;
import java.time.Duration;
import java.time.Instant;

/**
 * Free time before the first cycle.
 *
 * @param reminded whether its end has been announced
 */
public record Trial(Period period, boolean reminded) {
    private static final Duration NOTICE = Duration.ofDays(3);

    Instant reminderAt() {
        Instant ahead = period.end().minus(NOTICE);
        return ahead.isAfter(period.start()) ? ahead : period.start();
    }
}
