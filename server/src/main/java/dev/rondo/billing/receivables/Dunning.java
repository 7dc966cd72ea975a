package dev.rondo.billing.receivables;

import static java.util.Objects.requireNonNullElse;

import io.soabase.recordbuilder.core.RecordBuilder;
import java.time.Duration;
import java.time.Instant;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The effort to collect after a decline: a subscription's open invoices, or a one-off invoice.
 *
 * @param attempts failures so far, the first included
 * @param origin the instant from which the policy's days are counted: the start, moved on by every pause
 * @param triedAt retries that were scheduled up to here are done
 * @param offer the latest card that came while it ran
 */
@RecordBuilder
public record Dunning(
        DunningPolicy policy,
        Instant startedAt,
        int attempts,
        Instant origin,
        Instant triedAt,
        @Nullable Instant pausedAt,
        @Nullable Instant pausedUntil,
        @Nullable Offer offer)
        implements DunningBuilder.With {
    /**
     * A card that is tried once, outside the schedule.
     *
     * @param due null once it has been tried
     */
    public record Offer(UUID cardId, @Nullable Instant due) {}

    /** Counts a decline: in the dunning that is running, or else as the first of a new one under {@code policy}. */
    public static Dunning afterDecline(@Nullable Dunning running, DunningPolicy policy, Instant at) {
        return running == null
                ? new Dunning(policy, at, 1, at, at, null, null, null)
                : running.withAttempts(running.attempts + 1).withOffer(running.offerFrom(at));
    }

    public Dunning offered(UUID cardId, Instant at) {
        return withOffer(new Offer(cardId, at));
    }

    /** When the offered card is to be tried; null if none is, or not for now. */
    public @Nullable Instant offerDue() {
        return offer == null || paused() ? null : offer.due();
    }

    public Dunning offerTried() {
        return offer == null ? this : withOffer(new Offer(offer.cardId(), null));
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

    /** After it has had to stand still until {@code at}: if its time ran out meanwhile, it runs out now instead. */
    public Dunning heldUpUntil(Instant at) {
        Instant end = exhaustsAt();
        return paused() || end == null || !end.isBefore(at)
                ? this
                : pausedFrom(end, null).resumed(at);
    }

    public Dunning pausedFrom(Instant at, @Nullable Instant until) {
        return withPausedAt(requireNonNullElse(pausedAt, at)).withPausedUntil(until);
    }

    public Dunning resumed(Instant at) {
        Duration lost = Duration.between(requireNonNullElse(pausedAt, at), at);
        return new Dunning(
                policy, startedAt, attempts, origin.plus(lost), triedAt.plus(lost), null, null, offerFrom(at));
    }

    /** A try that had to wait is due when the wait is over. One that has been made is forgotten. */
    private @Nullable Offer offerFrom(Instant at) {
        return offer == null || offer.due() == null ? null : new Offer(offer.cardId(), at);
    }
}
