package dev.rondo.billing.subscriptions;

import dev.rondo.billing.pricing.Period;
import java.time.Duration;
import java.time.Instant;

/**
 * Free time before the first cycle.
 *
 * @param reminded whether its end has been announced
 * @param cancelsWithoutCard with no way to pay at its end, the subscription is canceled rather than dunned
 */
public record Trial(Period period, boolean reminded, boolean cancelsWithoutCard) {
    private static final Duration NOTICE = Duration.ofDays(3);

    Trial announced() {
        return new Trial(period, true, cancelsWithoutCard);
    }

    Instant reminderAt() {
        Instant ahead = period.end().minus(NOTICE);
        return ahead.isAfter(period.start()) ? ahead : period.start();
    }
}
