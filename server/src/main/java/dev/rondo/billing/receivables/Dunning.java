package dev.rondo.billing.receivables;

import static java.util.Objects.requireNonNullElse;

import io.soabase.recordbuilder.core.RecordBuilder;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * The effort to collect after a decline: a subscription's open invoices, or a one-off invoice.
 *
 * @param attempts failures so far, the first included
 * @param origin the instant from which the policy's days are counted: the start, moved on by every pause
 * @param triedAt retries that were scheduled up to here are done
 */
@RecordBuilder
public record Dunning(
        DunningPolicy policy,
        Instant startedAt,
        int attempts,
        Instant origin,
        Instant triedAt,
        @Nullable Instant pausedAt,
        @Nullable Instant pausedUntil)
        implements DunningBuilder.With {

    /** Counts a decline: in the dunning that is running, or else as the first of a new one under {@code policy}. */
    public static Dunning afterDecline(@Nullable Dunning running, DunningPolicy policy, Instant at) {
        return running == null
                ? new Dunning(policy, at, 1, at, at, null, null)
                : running.withAttempts(running.attempts + 1);
    }

    public boolean paused() {
        return pausedAt != null;
    }

    /** Null after the last retry, and while paused with no end. */
    public @Nullable Instant nextRetry() {
        if (paused()) {
            return pausedUntil == null ? null : resumed(pausedUntil).nextRetry();
        }
        return policy.retryDays().stream()
                .map(days -> origin.plus(Duration.ofDays(days)))
                .filter(triedAt::isBefore)
                .findFirst()
                .orElse(null);
    }

    /** Null while paused with no end. */
    public @Nullable Instant exhaustsAt() {
        if (paused()) {
            return pausedUntil == null ? null : resumed(pausedUntil).exhaustsAt();
        }
        return origin.plus(Duration.ofDays(policy.exhaustDays()));
    }

    public Dunning pausedFrom(Instant at, @Nullable Instant until) {
        return withPausedAt(requireNonNullElse(pausedAt, at)).withPausedUntil(until);
    }

    public Dunning resumed(Instant at) {
        Duration lost = Duration.between(requireNonNullElse(pausedAt, at), at);
        return new Dunning(policy, startedAt, attempts, origin.plus(lost), triedAt.plus(lost), null, null);
    }
}
