package dev.rondo.billing.subscriptions;

import dev.rondo.billing.receivables.Dunning;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A cancellation that is scheduled or, once the status is canceled, has happened.
 *
 * @param prorate the time that is billed beyond it is credited
 * @param irrevocable no command may undo it, even while it is only scheduled
 * @param revival set if activating the subscription brings it back
 */
@RecordBuilder
public record Cancellation(
        Instant at,
        Timing timing,
        boolean prorate,
        @Nullable String reason,
        boolean irrevocable,
        @Nullable Revival revival)
        implements CancellationBuilder.With {

    /** How its instant was chosen. */
    public enum Timing {
        NOW,
        PERIOD_END,
        DATE
    }

    /**
     * What the cancellation stopped, and reviving restores.
     *
     * @param usage the window of usage that it closed
     */
    public record Revival(List<UUID> writtenOff, @Nullable Dunning dunning, UsageWindow usage) {}

    static Cancellation now(Instant now, @Nullable String reason) {
        return new Cancellation(now, Timing.NOW, false, reason, true, null);
    }
}
