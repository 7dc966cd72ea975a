package dev.rondo.billing.subscriptions;

import dev.rondo.billing.invoicing.Line;
import dev.rondo.billing.pricing.Component;
import dev.rondo.billing.pricing.Period;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.math.BigDecimal;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * What one meter was billed for the time of one plan, and at which prices.
 *
 * @param planId null if that is not known
 * @param window the time that has one allowance. Only a change of plan makes it longer than {@code period}.
 * @param share for how much of a period flat amounts and {@code max} and {@code last} readings count
 * @param allowance the units that are free in the whole window
 * @param invoiceId the invoice that charged the most for it, which a correction credits; null until one has
 * @param hasLateEvents usage has arrived for the window since. All of a meter's stretches in a window have the same.
 */
@RecordBuilder
public record ClosedUsage(
        Component meter,
        @Nullable UUID planId,
        Period period,
        Period window,
        BigDecimal share,
        BigDecimal allowance,
        long amount,
        long discount,
        @Nullable UUID invoiceId,
        boolean hasLateEvents)
        implements ClosedUsageBuilder.With {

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

    /** The same for all that are priced together. */
    public Object group() {
        return List.of(meter.code(), window.start());
    }
}
