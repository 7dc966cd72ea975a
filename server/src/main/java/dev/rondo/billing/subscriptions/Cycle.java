package dev.rondo.billing.subscriptions;

import dev.rondo.billing.invoicing.Line;
import dev.rondo.billing.pricing.Cadence;
import dev.rondo.billing.pricing.Period;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The latest period that was invoiced.
 *
 * @param whole the period that costs the full price, of which {@code period} may be only a part
 * @param multiple how many of the cadence's periods {@code whole} spans, under a commitment
 * @param prepaid what was billed for it and has not been credited back
 */
@RecordBuilder
public record Cycle(int number, Period period, Period whole, Cadence cadence, int multiple, List<Prepaid> prepaid)
        implements CycleBuilder.With {

    /**
     * What was billed, after discounts, for the time from {@code since} to the period's end.
     *
     * @param component null for the recurring fee
     * @param invoiceId null while its line waits for an invoice, or if another system billed it
     */
    public record Prepaid(
            @Nullable String component,
            long amount,
            Instant since,
            @Nullable UUID invoiceId) {
        /** Whether the line is the one that charges it, in a period that runs to {@code end}. */
        boolean chargedBy(Line line, Instant end) {
            return line.type().inAdvance()
                    && Objects.equals(line.component(), component)
                    && line.net() == amount
                    && line.period().equals(new Period(since, end));
        }
    }

    /** Notes what is on this invoice now. What another system billed is on none. */
    Cycle billedOn(UUID invoiceId, List<Line> lines) {
        return withPrepaid(prepaid.stream()
                .map(paid ->
                        paid.invoiceId() == null && lines.stream().anyMatch(line -> paid.chargedBy(line, period.end()))
                                ? new Prepaid(paid.component(), paid.amount(), paid.since(), invoiceId)
                                : paid)
                .toList());
    }
}
