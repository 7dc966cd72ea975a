package dev.rondo.billing.subscriptions;

import static java.util.Objects.requireNonNull;

import dev.rondo.billing.invoicing.Discount;
import dev.rondo.billing.pricing.Calendar;
import dev.rondo.billing.pricing.Period;
import dev.rondo.billing.pricing.Price;
import dev.rondo.billing.receivables.Dunning;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.ZoneId;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A customer's recurring arrangement.
 *
 * @param formerPlans those that it has left since its last cycle began
 * @param cycle null until the first cycle is invoiced
 * @param fallback set while a change is not paid for
 * @param hasPaid an invoice of it has been paid, or was before it was imported
 * @param paidByNewCard since its latest invoice a new card has paid in dunning, and no request to retry has followed
 * @param taxIncluded the percentage that its price held at its last change
 */
@RecordBuilder
public record Subscription(
        UUID id,
        UUID customerId,
        Status status,
        Price price,
        @Nullable PendingChange pending,
        List<FormerPlan> formerPlans,
        @Nullable Fallback fallback,
        Schedule schedule,
        @Nullable Cycle cycle,
        @Nullable Trial trial,
        @Nullable Instant pausedUntil,
        @Nullable Cancellation cancellation,
        @Nullable Commitment commitment,
        @Nullable Dunning dunning,
        List<Discount> discounts,
        UsageWindow usage,
        boolean hasPaid,
        boolean paidByNewCard,
        BigDecimal taxIncluded,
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

    /** The price of its next period. */
    public Price nextPrice() {
        return pending == null ? price : pending.price();
    }

    /** The price of its running period. */
    public Price runningPrice() {
        return cycle == null ? price : cycle.holding(price);
    }

    public Optional<FormerPlan> formerPlan(UUID planId) {
        return formerPlans.stream()
                .filter(it -> it.price().plan().id().equals(planId))
                .findFirst();
    }

    /** The discounts that have time left beyond what is invoiced, in the order applied. */
    public List<Discount> discountsAhead() {
        return discounts.stream().filter(it -> it.goesOnAt(coveredUntil())).toList();
    }

    boolean leavesPlanNext() {
        return !nextPrice().plan().id().equals(price.plan().id());
    }

    /** A plan that is scheduled brings cycles of its own. */
    boolean onLastCycle() {
        return schedule.cycleLimit() > 0
                && cyclesInvoiced() >= schedule.cycleLimit()
                && (schedule.ownLimit() || !leavesPlanNext());
    }

    /** Whether a cycle from {@code start} would be the rest of the last one's period, which an end date had cut short. */
    boolean completesPeriodAt(Instant start, ZoneId zone) {
        return cycle != null
                && !leavesPlanNext()
                && start.isBefore(cycle.whole().end())
                && schedule.calendar(multiple(), zone)
                        .periodAt(start)
                        .end()
                        .equals(cycle.whole().end());
    }

    boolean hasWayToPay() {
        return details.cardId() != null || details.terms().sent();
    }

    /** The cadence's periods as they lie in the running cycle, although the schedule may already be set for others. */
    Calendar runningCalendar(ZoneId zone) {
        Cycle running = requireNonNull(cycle);
        return new Calendar(running.cadence(), running.anchor(), zone);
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

    /** The invoices, whatever their status, that a command may need to look at. Some may be the ids of waiting lines. */
    public Set<UUID> invoicesInPlay() {
        Set<UUID> ids = invoicesForSteps();
        ids.addAll(cycle == null ? Set.of() : cycle.billedOn());
        revival().ifPresent(revival -> ids.addAll(revival.writtenOff()));
        return ids;
    }

    /** Those that a step may need besides the open ones: to credit unused time at a cancellation, or to undo a change. */
    public Set<UUID> invoicesForSteps() {
        Set<UUID> ids = new HashSet<>();
        if (cycle != null && cancellation != null && cancellation.prorate() && !status.ended()) {
            ids.addAll(cycle.billedOn());
        }
        if (fallback != null && fallback.invoiceId() != null) {
            ids.addAll(fallback.cycle().billedOn());
        }
        return ids;
    }
}
