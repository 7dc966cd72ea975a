package dev.rondo.billing.subscriptions;

import dev.rondo.billing.invoicing.Line;
import dev.rondo.billing.pricing.Cadence;
import dev.rondo.billing.pricing.Period;
import dev.rondo.billing.pricing.Price;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The latest period that was invoiced.
 *
 * @param whole the period that costs the full price, of which {@code period} may be only a part
 * @param anchor the schedule's when it began
 * @param multiple how many of the cadence's periods {@code whole} spans, under a commitment
 * @param invoiceId the invoice that began it; null if another system billed it
 * @param prepaid what was billed for it and has not been credited back, oldest first
 * @param removedSeats what the plan's seats that were given up in it were credited, and so cost if they come back
 * @param lapsed dunning gave up on it and paused the subscription, so it counts as paid only if its invoices are by now
 * @param fee the recurring fee that it is priced at, if another has been set for the next period since
 */
@RecordBuilder
public record Cycle(
        int number,
        Period period,
        Period whole,
        Cadence cadence,
        Instant anchor,
        int multiple,
        @Nullable UUID invoiceId,
        List<Prepaid> prepaid,
        List<Prepaid> removedSeats,
        boolean lapsed,
        @Nullable Long fee)
        implements CycleBuilder.With {

    /** The price as it holds for this period. */
    Price holding(Price price) {
        return fee == null ? price : price.withAmount(fee);
    }

    /** The documents that bill it. Some may be lines that still wait for their invoice. */
    Set<UUID> billedOn() {
        return Stream.concat(
                        Stream.ofNullable(invoiceId),
                        prepaid.stream()
                                .flatMap(paid -> Stream.ofNullable(paid.line()))
                                .map(Line.Ref::documentId))
                .collect(Collectors.toSet());
    }

    /** Notes where lines that were waiting are now. */
    Cycle relinked(Map<Line.Ref, Line.Ref> invoiced) {
        return withPrepaid(prepaid.stream()
                .map(paid -> paid.withLine(invoiced.getOrDefault(paid.line(), paid.line())))
                .toList());
    }
}
