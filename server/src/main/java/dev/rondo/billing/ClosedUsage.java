package dev.rondo.billing;

import io.soabase.recordbuilder.core.RecordBuilder;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * What one meter was billed for one period, and at which prices.
 *
 * @param invoiceId the latest invoice that charged for it; null until one has
 * @param hasLateEvents usage has arrived for the period since
 */
@RecordBuilder
public record ClosedUsage(
        Component meter,
        Period period,
        long amount,
        long discount,
        @Nullable UUID invoiceId,
        boolean hasLateEvents) implements ClosedUsageBuilder.With {
    Object key() {
        return List.of(meter.code(), period.start());
    }
}
