package dev.rondo.billing.subscriptions;

import dev.rondo.billing.pricing.Component;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The time whose usage is not priced yet. It has one allowance, through however many plans.
 *
 * @param since null until a paid period has had a meter
 * @param earlier the plans that have been left since then, in order
 * @param lateUntil after an ending, until when usage from before it is still taken
 */
@RecordBuilder
public record UsageWindow(
        @Nullable Instant since,
        List<Stretch> earlier,
        @Nullable Instant lateUntil) implements UsageWindowBuilder.With {
    public static final UsageWindow NONE = from(null);

    /** The time of one plan, from the end of the stretch before. */
    public record Stretch(UUID planId, List<Component> meters, Instant until) {}

    static UsageWindow from(@Nullable Instant since) {
        return new UsageWindow(since, List.of(), null);
    }

    /** From when usage belongs to the plan in force. */
    public @Nullable Instant currentSince() {
        return earlier.isEmpty() ? since : earlier.get(earlier.size() - 1).until();
    }

    /** The meter as an earlier plan had it at {@code at}. */
    public Optional<Component> meterAt(String code, Instant at) {
        return earlier.stream()
                .filter(stretch -> since != null && !at.isBefore(since) && at.isBefore(stretch.until()))
                .limit(1)
                .flatMap(stretch -> stretch.meters().stream())
                .filter(meter -> meter.code().equals(code))
                .findFirst();
    }
}
