package dev.rondo.api.portal;

import dev.rondo.api.catalog.Plans;
import dev.rondo.api.invoices.InvoiceView;
import dev.rondo.billing.pricing.Cadence;
import dev.rondo.billing.pricing.Plan;
import dev.rondo.billing.pricing.Price;
import dev.rondo.billing.receivables.Receivable;
import dev.rondo.billing.subscriptions.Editing;
import dev.rondo.billing.subscriptions.Forecast;
import dev.rondo.billing.subscriptions.Repricing;
import dev.rondo.billing.subscriptions.Status;
import dev.rondo.billing.subscriptions.Subscription;
import dev.rondo.billing.subscriptions.SubscriptionBooks;
import dev.rondo.engine.CommandContext;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.store.forms.PortalPolicy;
import dev.rondo.store.merchants.MerchantRows;
import dev.rondo.v1.PortalChange;
import dev.rondo.v1.PreviewPortalChangeRequest;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;

/**
 * A subscriber's change of plan or seats. One that costs more holds at once and is invoiced at once, so nobody gets more before
 * paying for it. Any other waits for the next period, so nobody turns paid time into credit.
 *
 * @param after the books with it made
 */
record OwnChange(SubscriptionBooks before, SubscriptionBooks after, boolean immediate, Instant now) {
    static boolean possible(Subscription subscription) {
        return (subscription.status() == Status.ACTIVE || subscription.status() == Status.TRIALING)
                && subscription.cancellation() == null;
    }

    static OwnChange of(SubscriptionBooks books, PreviewPortalChangeRequest request, CommandContext context) {
        PortalPolicy policy =
                MerchantRows.portal(context.transaction(), context.merchant().id());
        Subscription subscription = books.subscription();
        Price current = subscription.price();
        UUID planId = request.hasPlanId()
                ? Inputs.id(request.getPlanId(), "plan", "plan_id")
                : current.plan().id();
        boolean stays = planId.equals(current.plan().id());
        OwnActions.require(possible(subscription)
                && (stays
                        ? policy.seats() || !policy.planIds().isEmpty()
                        : policy.planIds().contains(planId)));
        OwnActions.require(policy.seats() || request.getQuantitiesCount() == 0);
        Plans.Offer offer = Plans.named(
                        context.transaction(), context.merchant().id(), planId.toString(), null)
                .orElseThrow();
        OwnActions.require(stays || offer.active());
        Plan plan = stays ? current.plan() : offer.plan();

        Map<String, Long> seats =
                new TreeMap<>(Price.of(plan).keepingSeats(current.seats()).seats());
        if (!stays) {
            seats.replaceAll((code, number) -> Math.max(1, number));
        }
        seats.putAll(request.getQuantitiesMap());
        Price wanted = (stays ? current : Price.of(plan)).withSeats(seats);
        Cadence cadence = subscription.schedule().cadence();
        boolean immediate =
                subscription.cycle() == null || dearer(wanted, stays ? cadence : plan.cadence(), current, cadence);
        // Seats that the new plan lacks are given up.
        current.seats().keySet().forEach(code -> seats.putIfAbsent(code, 0L));
        var change = new Repricing.Change(
                plan, seats, immediate ? Repricing.Behavior.ALWAYS_INVOICE : Repricing.Behavior.NEXT_PERIOD, false);
        return new OwnChange(
                books,
                Editing.apply(books, Editing.Edit.NOTHING.withChange(change), context.now()),
                immediate,
                context.now());
    }

    PortalChange view() {
        List<Receivable> today = Forecast.issuedSince(before, after);
        SubscriptionBooks paid = Forecast.allPaid(after, now);
        var view = PortalChange.newBuilder()
                .setImmediate(immediate)
                .addAllToday(today.stream().map(InvoiceView::preview).toList())
                .setAmountDue(today.stream().mapToLong(Receivable::amountDue).sum())
                .setSubscription(PortalView.subscription(paid));
        Forecast.upcomingInvoice(paid, paid).map(InvoiceView::preview).ifPresent(view::setNext);
        return view.build();
    }

    /** Both by the period and by the day, or a move from a year to a dearer month would hand back the rest of the year. */
    private static boolean dearer(Price one, Cadence ofOne, Price other, Cadence ofOther) {
        return one.total(1).compareTo(other.total(1)) > 0
                && one.total(1).multiply(days(ofOther)).compareTo(other.total(1).multiply(days(ofOne))) > 0;
    }

    private static BigDecimal days(Cadence cadence) {
        return BigDecimal.valueOf(cadence.count())
                .multiply(cadence.monthly() ? new BigDecimal("30.4375") : BigDecimal.ONE);
    }
}
