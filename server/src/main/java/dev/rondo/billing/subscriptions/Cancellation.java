package dev.rondo.billing.subscriptions;

import dev.rondo.billing.receivables.Dunning;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A cancellation that is scheduled or, once the status is canceled, has happened.
 *
 * @param irrevocable no command may undo it, even while it is only scheduled
 * @param revival set if activating the subscription brings it back
 */
public record Cancellation(
        Instant at,
        boolean atPeriodEnd,
        @Nullable String reason,
        boolean irrevocable,
        @Nullable Revival revival) {

    /**
     * What the cancellation stopped, and reviving restores.
     *
     * @param usageSince the start of the stretch of usage that it closed
     */
    public record Revival(
            List<UUID> writtenOff,
            @Nullable Dunning dunning,
            @Nullable Instant usageSince) {}

    Cancellation movedTo(Instant instant) {
        return new Cancellation(instant, atPeriodEnd, reason, irrevocable, revival);
    }
}
