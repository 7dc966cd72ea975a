package dev.rondo.billing.subscriptions;

import dev.rondo.billing.invoicing.Discount;
import dev.rondo.billing.pricing.Period;
import dev.rondo.billing.pricing.Price;
import dev.rondo.billing.receivables.Dunning;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A customer's recurring arrangement.
 *
 * @param nextPrice takes over with the next period
 * @param cycle null until the first cycle is invoiced
 * @param usageSince where usage that is not priced yet begins; null until a paid period has had a meter
 */
@RecordBuilder
public record Subscription(
        UUID id,
        UUID customerId,
        Status status,
        Price price,
        @Nullable Price nextPrice,
        Schedule schedule,
        @Nullable Cycle cycle,
        @Nullable Trial trial,
        @Nullable Instant pausedUntil,
        @Nullable Cancellation cancellation,
        @Nullable Commitment commitment,
        @Nullable Dunning dunning,
        List<Discount> discounts,
        @Nullable Instant usageSince,
        Details details,
        @Nullable UUID latestInvoiceId,
        Instant createdAt,
        Instant updatedAt)
        implements SubscriptionBuilder.With {

    public String currency() {
        return price.plan().currency();
    }

    public int cyclesInvoiced() {
        return cycle == null ? 0 : cycle.number();
    }

    /** The latest paid period, or the trial once it has begun. */
    public @Nullable Period currentPeriod() {
        if (cycle != null) {
            return cycle.period();
        }
        return trial == null || status == Status.PENDING_ACTIVATION ? null : trial.period();
    }

    /** Where the time that is neither invoiced nor free begins. */
    Instant coveredUntil() {
        if (cycle != null) {
            return cycle.period().end();
        }
        return trial == null ? schedule.start() : trial.period().end();
    }

    boolean onLastCycle() {
        return schedule.cycleLimit() > 0 && cyclesInvoiced() >= schedule.cycleLimit();
    }

    /** How many of the cadence's periods one invoice covers. */
    int multiple() {
        return commitment == null ? 1 : commitment.terms().monthsInPeriod();
    }

    /** The commitment, if its term has begun and it restricts what may be done. */
    Optional<Commitment> binding() {
        return Optional.ofNullable(commitment)
                .filter(promise -> cycle != null && promise.terms().earlyCancel() != Commitment.EarlyCancel.ALLOW);
    }

    /** What activating it would restore, if it is canceled and can be brought back. */
    public Optional<Cancellation.Revival> revival() {
        return Optional.ofNullable(cancellation).map(Cancellation::revival);
    }

    /** The invoices, whatever their status, that a command may need to look at. */
    public Set<UUID> invoicesInPlay() {
        Set<UUID> ids = new HashSet<>();
        if (cycle != null) {
            cycle.prepaid().stream()
                    .map(Cycle.Prepaid::invoiceId)
                    .filter(Objects::nonNull)
                    .forEach(ids::add);
        }
        revival().ifPresent(revival -> ids.addAll(revival.writtenOff()));
        return ids;
    }
}
