package dev.rondo.billing.subscriptions;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.rondo.billing.Event;
import dev.rondo.billing.EventType;
import dev.rondo.billing.Refusal;
import dev.rondo.billing.money.Money;
import dev.rondo.billing.pricing.Cadence;
import dev.rondo.billing.pricing.Coupon;
import dev.rondo.billing.pricing.Period;
import dev.rondo.billing.pricing.Price;
import dev.rondo.billing.receivables.Payments;
import dev.rondo.billing.receivables.Receivable;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * What a new subscription is to be.
 *
 * @param cycleLimit one of its own, with 0 for none; null is the plan's
 * @param start null is now
 * @param anchor null is the start of the first paid period, or the first anchor day from then
 */
@RecordBuilder
public record Signup(
        UUID customerId,
        Price price,
        Cadence cadence,
        @Nullable Integer cycleLimit,
        @Nullable Instant start,
        @Nullable Instant endDate,
        int trialDays,
        boolean cancelsWithoutCard,
        @Nullable Instant anchor,
        boolean fullFirstPeriod,
        Commitment.@Nullable Terms commitment,
        List<Coupon> coupons,
        Details details)
        implements SignupBuilder.With {

    /** On the plan's cadence, from now on and for the plan's cycles. */
    public static Signup of(UUID customerId, Price price, Details details) {
        return new Signup(
                customerId,
                price,
                price.plan().cadence(),
                null,
                null,
                null,
                0,
                false,
                null,
                false,
                null,
                List.of(),
                details);
    }

    /** The subscription before anything has happened to it, for {@link #begin} or {@link #takeOver}. */
    public Subscription draft(Supplier<UUID> ids, ZoneId zone, Instant now) {
        if (start != null && LocalDate.ofInstant(start, zone).isBefore(LocalDate.ofInstant(now, zone))) {
            throw Refusal.invalid("start_date", "must not be before today, " + LocalDate.ofInstant(now, zone));
        }
        Instant from = start != null && start.isAfter(now) ? start : now;
        if (endDate != null && !endDate.isAfter(from)) {
            throw Refusal.invalid("end_date", "must be after the start, " + from);
        }
        if (commitment != null && !cadence.monthly()) {
            throw Refusal.invalid("commitment", "needs a monthly billing cycle");
        }
        Trial trial = trialDays == 0
                ? null
                : new Trial(
                        new Period(from, from.atZone(zone).plusDays(trialDays).toInstant()), false, cancelsWithoutCard);
        var schedule = new Schedule(
                from,
                cadenceFor(zone),
                requireNonNullElse(anchor, from),
                anchor != null,
                fullFirstPeriod,
                requireNonNullElse(cycleLimit, price.plan().cycles()),
                cycleLimit != null,
                0,
                endDate);
        Subscription subscription = new Subscription(
                ids.get(),
                customerId,
                Status.PENDING_ACTIVATION,
                price,
                null,
                List.of(),
                null,
                schedule,
                null,
                trial,
                null,
                null,
                commitment == null ? null : commitment.startingAt(from, schedule, zone),
                null,
                List.of(),
                UsageWindow.NONE,
                false,
                false,
                BigDecimal.ZERO,
                details,
                null,
                now,
                now);
        for (Coupon coupon : coupons) {
            subscription = Discounts.redeem(subscription, coupon, ids.get());
        }
        subscription = planFirstCycle(subscription, zone);
        Instant end = Forecast.courseEnd(subscription, zone);
        Commitment promised = subscription.commitment();
        if (promised != null
                && promised.terms().earlyCancel() == Commitment.EarlyCancel.FORBID
                && end != null
                && end.isBefore(promised.term().end())) {
            throw Refusal.invalid(
                    "commitment.months",
                    "would run until %s, but the subscription ends at %s. Give fewer months, a later end_date or more billing_cycles"
                            .formatted(promised.term().end(), end));
        }
        return subscription;
    }

    /** Creates the subscription, and invoices its first cycle unless a trial or a later start defers that. */
    public static SubscriptionBooks begin(SubscriptionBooks draft, Instant now) {
        return begin(draft, now, books -> {
            requireWayToPay(books, "Attach one, begin with trial_days, or use send_invoice.");
            return Collecting.latest(books, now);
        });
    }

    /** As {@link #begin}, for a customer who makes the first payment on the gateway's page. */
    public static SubscriptionBooks beginAttended(SubscriptionBooks draft, Instant now) {
        return begin(draft, now, books -> {
            Receivable first =
                    books.ledger().get(requireNonNull(books.subscription().latestInvoiceId()));
            return first.amountDue() > 0 && Payments.chargeable(books.ledger(), first)
                    ? books.post(it -> Payments.attend(it, first.id(), now))
                    : Collecting.latest(books, now);
        });
    }

    private static SubscriptionBooks begin(
            SubscriptionBooks draft, Instant now, UnaryOperator<SubscriptionBooks> collect) {
        Subscription subscription = draft.subscription();
        if (subscription.schedule().start().isAfter(now)) {
            return draft.announce(EventType.CREATED, now);
        }
        if (subscription.trial() != null) {
            return draft.change(it -> it.withStatus(Status.TRIALING)).announce(EventType.CREATED, now);
        }
        // The event shows the first cycle, and yet comes before that of the cycle's invoice.
        List<Event> events = new ArrayList<>(draft.ledger().events());
        SubscriptionBooks invoiced = Invoicing.cycle(draft.post(it -> it.withEvents(List.of())), now, now);
        events.addAll(invoiced.post(it -> it.withEvents(List.of()))
                .announce(EventType.CREATED, now)
                .ledger()
                .events());
        events.addAll(invoiced.ledger().events());
        return collect.apply(invoiced.post(it -> it.withEvents(List.copyOf(events))));
    }

    /** Refuses a first invoice that somebody has asked for now, and that nothing could pay. */
    static void requireWayToPay(SubscriptionBooks books, String advice) {
        if (books.card() == null && books.toCharge().stream().anyMatch(invoice -> invoice.amountDue() > 0)) {
            throw new Refusal(
                    Refusal.Reason.PAYMENT_METHOD_REQUIRED,
                    "payment_method_id",
                    "The customer has no payment method for the first charge. " + advice);
        }
    }

    /**
     * Creates a subscription that another system has billed up to {@code nextBilling}, and charges nothing. Unless it
     * is on trial, the running period counts as its first cycle, so no setup fee follows.
     *
     * @param status active, paused or trialing
     */
    public static SubscriptionBooks takeOver(SubscriptionBooks draft, Status status, Instant nextBilling, Instant now) {
        Subscription subscription = draft.subscription().withStatus(status);
        if (status == Status.TRIALING) {
            Refusal.requireFuture("next_billing_date", nextBilling, now);
            Subscription onTrial = subscription.withTrial(new Trial(new Period(now, nextBilling), false, false));
            return draft.withSubscription(planFirstCycle(onTrial, draft.zone())).announce(EventType.CREATED, now);
        }
        Cadence cadence = subscription.schedule().cadence();
        Schedule schedule = subscription.schedule().restarted(cadence, nextBilling, draft.zone());
        Period whole = schedule.calendar(1, draft.zone()).periodAt(nextBilling.minusSeconds(1));
        var period = new Period(whole.start().isAfter(now) ? now : whole.start(), nextBilling);
        List<Prepaid> prepaid = subscription.price().items(1).stream()
                .map(item ->
                        Prepaid.whole(item.component(), item.price(), Money.round(item.price()), period.start(), null))
                .toList();
        Subscription running = subscription
                .withSchedule(schedule)
                .withCycle(new Cycle(
                        1, period, period, cadence, schedule.anchor(), 1, null, prepaid, List.of(), false, null))
                .withHasPaid(true);
        return draft.withSubscription(Metering.open(running, period.start())).announce(EventType.CREATED, now);
    }

    /** Lines up the anchor and the commitment with the start of the first paid period. */
    static Subscription planFirstCycle(Subscription subscription, ZoneId zone) {
        Instant first = subscription.coveredUntil();
        Schedule was = subscription.schedule();
        Schedule schedule = was.anchorGiven() ? was : was.restarted(was.cadence(), first, zone);
        if (subscription.multiple() > 1 && schedule.anchor().isBefore(first)) {
            // An anchor in the past could make the short first period almost a whole quarter or term long.
            schedule = schedule.anchoredFrom(first, zone);
        }
        Commitment promised = subscription.commitment();
        return subscription
                .withSchedule(schedule)
                .withCommitment(promised == null ? null : promised.terms().startingAt(first, schedule, zone));
    }

    /** If the request gives both an anchor and an anchor day, and they disagree, the anchor wins. */
    private Cadence cadenceFor(ZoneId zone) {
        return anchor == null || cadence.anchorFrom(anchor, zone).equals(anchor)
                ? cadence
                : new Cadence(cadence.unit(), cadence.count(), null);
    }
}
