package dev.rondo.billing.receivables;

import dev.rondo.billing.Lists;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A payment method, with the history that decides whether it may be tried.
 *
 * @param declines its latest declines, on any subscription
 */
public record Card(
        UUID id, @Nullable String brand, @Nullable String lastFour, boolean hardDeclined, List<Instant> declines) {
    /** The card networks' limit on declines within 30 days. */
    public static final int MAX_DECLINES = 15;

    private static final Duration WINDOW = Duration.ofDays(30);

    public boolean mayBeTried(Instant at) {
        return !hardDeclined
                && declines.stream().filter(at.minus(WINDOW)::isBefore).count() < MAX_DECLINES;
    }

    Card declined(Payment payment) {
        return new Card(
                id,
                brand,
                lastFour,
                hardDeclined || payment.hardDecline(),
                Lists.join(declines, List.of(payment.attemptedAt())));
    }
}
