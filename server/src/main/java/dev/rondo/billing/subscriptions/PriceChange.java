package dev.rondo.billing.subscriptions;

import static java.util.Objects.requireNonNull;

import dev.rondo.billing.Lists;
import dev.rondo.billing.Refusal;
import dev.rondo.billing.invoicing.Supply;
import dev.rondo.billing.pricing.Cadence;
import dev.rondo.billing.pricing.Price;
import dev.rondo.billing.subscriptions.Repricing.Behavior;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A change of plan or seats that takes effect now.
 *
 * @param former set if the plan comes back as it was
 */
record PriceChange(Price target, Cadence cadence, @Nullable FormerPlan former, Behavior behavior) {

    private static final int MOST_PLANS_IN_A_PERIOD = 50;

    SubscriptionBooks make(SubscriptionBooks before, Instant now) {
        Subscription subscription = before.subscription();

        Cycle cycle = subscription.cycle();
        boolean newTerms = !target.plan().equals(subscription.price().plan())
                || target.amount() != subscription.price().amount()
                || !cadence.equals(subscription.schedule().cadence());
        // An amount that is set for the next period says nothing about what this one costs, before or after the change.
        Long fee = former != null ? former.fee() : cycle == null || newTerms ? null : cycle.fee();
        Price old = cycle == null ? subscription.price() : cycle.holding(subscription.price());
        Price holding = fee == null ? target : target.withAmount(fee);
        // A plan that comes back finds the very period in which it was left.
        boolean restarts = cycle != null && newTerms && former == null && !cadence.sameLength(cycle.cadence());
        // Any other cadence begins with the next period, which the edit as a whole is checked for.
        Commitments.requireKept(
                subscription,
                old,
                holding,
                restarts ? cadence : subscription.schedule().cadence(),
                now,
                before.ledger().supplyAt(now));
        UnpaidChanges.requireNone(before);
        requireRoom(subscription);
        if (cycle == null || !cycle.period().contains(now)) {
            Instant from = cycle == null ? subscription.coveredUntil() : now;
            return invoiced(adopt(before, subscription, List.of(), false, from, now), now);
        }
        if (restarts) {
            return restart(before, now);
        }
        if (behavior == Behavior.NONE) {
            SubscriptionBooks books = before.change(
                    it -> it.withCycle(unsettled(cycle, old, holding).withFee(fee)));
            return adopt(
                    books, subscription, cycle.prepaid(), false, cycle.period().end(), now);
        }
        var proration = new Proration(before, now, now);
        settle(proration, old, holding, before.ledger().supplyAt(now));
        SubscriptionBooks books = UnpaidChanges.remember(before, proration.books())
                .change(it -> it.withCycle(requireNonNull(it.cycle()).withFee(fee)));
        return invoiced(
                adopt(
                        books,
                        subscription,
                        proration.planCredited(),
                        true,
                        cycle.period().end(),
                        now),
                now);
    }

    private void settle(Proration proration, Price old, Price price, Supply supply) {
        boolean noDearer = supply.restate(
                                price.total(1),
                                price.plan().taxTerms(),
                                old.plan().taxTerms())
                        .compareTo(old.total(1))
                <= 0;
        if (!leaves(old) && price.sameRates(old)) {
            proration.changeSeats(old, price, noDearer);
            return;
        }
        proration.leavePlanFor(price.plan());
        if (former == null) {
            proration.enterPlan(price, noDearer);
        } else {
            proration.returnTo(former);
            proration.changeSeats(former.holding(), price, noDearer);
        }
    }

    /** With nothing settled, what was billed for the old plan's seats now stands for the new plan's. */
    private Cycle unsettled(Cycle cycle, Price old, Price price) {
        if (!leaves(old) && price.sameRates(old)) {
            return cycle;
        }
        Price sameSeats = target.keepingSeats(old.seats());
        return cycle.withRemovedSeats(former == null ? List.of() : former.removedSeats())
                .withPrepaid(cycle.prepaid().stream()
                        .map(paid -> paid.component() == null
                                ? paid
                                : paid.relisted(old.priceOf(paid.component()), sameSeats.priceOf(paid.component())))
                        .toList());
    }

    /** Ends the period now, and begins one of the new cadence unless paused. */
    private SubscriptionBooks restart(SubscriptionBooks before, Instant now) {
        Subscription subscription = before.subscription();
        // The cadence may be the one that is set for the time after the term.
        subscription.binding().ifPresent(commitment -> {
            throw commitment.forbids("change its billing cycle");
        });
        if (subscription.cancellation() != null) {
            throw new Refusal(
                    Refusal.Reason.SUBSCRIPTION_NOT_MODIFIABLE,
                    "plan_id",
                    "This subscription is set to cancel, and a plan with another cadence would begin a new period. Reactivate it first, or create a new subscription.");
        }
        // Paid time is credited even with `none`, since it ends here.
        SubscriptionBooks books = Invoicing.creditRest(Metering.closeEarly(before, now), now, now);
        books = Invoicing.cutShort(UnpaidChanges.remember(before, books), now);
        books = adopt(books, subscription, List.of(), false, now, now)
                .change(it -> it.withSchedule(it.schedule().restarted(cadence, now, before.zone())));
        if (books.subscription().withPending(null).onLastCycle()) {
            throw new Refusal(
                    Refusal.Reason.SUBSCRIPTION_NOT_MODIFIABLE,
                    "plan_id",
                    "This subscription is on its last cycle, and a plan with another cadence would begin one more. Raise billing_cycles too, or create a new subscription.");
        }
        // What is scheduled is for the period after the one that begins here.
        PendingChange pending = books.subscription().pending();
        return books.status() == Status.PAUSED
                ? books
                : Invoicing.cycle(books.change(it -> it.withPending(null)), now, now)
                        .change(it -> it.withPending(pending));
    }

    /**
     * Takes the price, and a new cadence from {@code from} on.
     *
     * @param was the subscription before anything was settled
     * @param settled the running period is billed under the new plan, and so is the first of its cycles
     */
    private SubscriptionBooks adopt(
            SubscriptionBooks books,
            Subscription was,
            List<Prepaid> credited,
            boolean settled,
            Instant from,
            Instant now) {
        Subscription changed = Metering.switchTo(books, target.plan(), now).withPrice(target);
        if (leaves(was.price())) {
            var left = new FormerPlan(
                    was.price(),
                    was.cycle() == null ? null : was.cycle().fee(),
                    was.schedule(),
                    credited,
                    was.cycle() == null ? List.of() : was.cycle().removedSeats());
            Schedule schedule = former == null
                    ? was.schedule().under(target.plan(), was.cyclesInvoiced() - (settled ? 1 : 0))
                    : was.schedule().under(target.plan(), former.schedule().cyclesBefore());
            changed = changed.withSchedule(schedule)
                    .withFormerPlans(Lists.plus(
                            was.formerPlans().stream()
                                    .filter(it -> !it.price()
                                            .plan()
                                            .id()
                                            .equals(target.plan().id()))
                                    .toList(),
                            left));
        }
        return books.withSubscription(Repricing.recadence(changed, cadence, from, books.zone()));
    }

    private SubscriptionBooks invoiced(SubscriptionBooks books, Instant now) {
        return behavior == Behavior.ALWAYS_INVOICE && books.subscription().cycle() != null
                ? Invoicing.between(books, now).orElse(books)
                : books;
    }

    /** Each plan that is left is remembered until the next cycle, and its meters until the period's usage is priced. */
    private void requireRoom(Subscription subscription) {
        boolean full = subscription.usage().earlier().size() >= MOST_PLANS_IN_A_PERIOD
                || (former == null && subscription.formerPlans().size() >= MOST_PLANS_IN_A_PERIOD);
        if (full && !target.plan().equals(subscription.price().plan())) {
            throw new Refusal(
                    Refusal.Reason.SUBSCRIPTION_NOT_MODIFIABLE,
                    "plan_id",
                    "This subscription has had %d changes of plan in this period. Use next_period."
                            .formatted(MOST_PLANS_IN_A_PERIOD));
        }
    }

    private boolean leaves(Price old) {
        return !target.plan().id().equals(old.plan().id());
    }
}
