package dev.rondo.billing.subscriptions;

import dev.rondo.billing.invoicing.Line;
import dev.rondo.billing.pricing.Component;
import dev.rondo.billing.pricing.Period;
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
    /** A stretch that a revival reopened has grown since, so only its start tells it. */
    boolean chargedBy(Line line) {
        return line.type() == Line.Type.USAGE
                && line.amount() > 0
                && meter.code().equals(line.component())
                && period.start().equals(line.period().start());
    }

    Object key() {
        return List.of(meter.code(), period.start());
    }
}
