package dev.rondo.billing.subscriptions;

import dev.rondo.billing.Lists;
import dev.rondo.billing.Refusal;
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

    SubscriptionBooks make(SubscriptionBooks before, Instant now) {
        Subscription subscription = before.subscription();
        Commitments.requireKept(subscription, subscription.price(), target, cadence, now);
        UnpaidChanges.requireNone(before);
        Cycle cycle = subscription.cycle();
        if (cycle == null || !cycle.period().contains(now)) {
            Instant from = cycle == null ? subscription.coveredUntil() : now;
            return invoiced(adopt(before, subscription, List.of(), false, from, now), now);
        }
        // A plan that comes back finds the very period in which it was left.
        boolean newTerms = !target.plan().equals(subscription.price().plan())
                || target.amount() != subscription.price().amount()
                || !cadence.equals(subscription.schedule().cadence());
        if (newTerms && former == null && !cadence.sameLength(cycle.cadence())) {
            return restart(before, now);
        }
        if (behavior == Behavior.NONE) {
            SubscriptionBooks books = before.change(it -> it.withCycle(unsettled(it, cycle)));
            return adopt(
                    books, subscription, cycle.prepaid(), false, cycle.period().end(), now);
        }
        var proration = new Proration(before, now, now);
        settle(proration, subscription, cycle);
        SubscriptionBooks books = UnpaidChanges.remember(before, proration.books());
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

    private void settle(Proration proration, Subscription subscription, Cycle cycle) {
        Price old = subscription.price();
        boolean noDearer = target.total(1).compareTo(old.total(1)) <= 0;
        if (!leaves(old) && target.sameRates(old)) {
            proration.changeSeats(old, target, noDearer);
            return;
        }
        // A price that is already set for another cadence can't be compared.
        boolean free = noDearer && subscription.schedule().cadence().sameLength(cycle.cadence());
        proration.leavePlan();
        if (former == null) {
            proration.enterPlan(target, free);
        } else {
            proration.returnTo(former);
            proration.changeSeats(former.price(), target, free);
        }
    }

    /** With nothing settled, what was billed for the old plan's seats now stands for the new plan's. */
    private Cycle unsettled(Subscription subscription, Cycle cycle) {
        Price old = subscription.price();
        if (!leaves(old) && target.sameRates(old)) {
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
        SubscriptionBooks books = Metering.closeEarly(before, now);
        if (behavior != Behavior.NONE) {
            books = Invoicing.creditRest(books, now, now);
        }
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

    private boolean leaves(Price old) {
        return !target.plan().id().equals(old.plan().id());
    }
}
