package dev.rondo.billing.subscriptions;

import static java.util.Objects.requireNonNull;

import dev.rondo.billing.Refusal;
import dev.rondo.billing.pricing.Cadence;
import dev.rondo.billing.pricing.Plan;
import dev.rondo.billing.pricing.Price;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Changes of plan or seats. */
public final class Repricing {
    public enum Behavior {
        CREATE_PRORATIONS,
        ALWAYS_INVOICE,
        NONE,
        NEXT_PERIOD
    }

    /** A new plan, new numbers for some seats, or both. */
    public record Change(@Nullable Plan plan, Map<String, Long> seats, Behavior behavior) {}

    private Repricing() {}

    /** Any invoice that this issues is left for the caller to collect. */
    static SubscriptionBooks apply(SubscriptionBooks books, Change change, @Nullable Long amount, Instant now) {
        Subscription subscription = books.subscription();
        Price current = subscription.price();
        Price waiting = subscription.nextPrice();
        boolean waits = change.behavior() == Behavior.NEXT_PERIOD;
        Price base = waits && waiting != null && change.plan() == null ? waiting : current;
        Map<String, Long> waitingSeats = waiting == null ? Map.of() : waiting.seats();
        Price target = onPlan(base, change.plan())
                .keepingSeats(waits ? waitingSeats : Map.of())
                .withSeats(change.seats());
        if (amount != null) {
            target = target.withAmount(amount);
        }
        requireCommitmentKept(subscription, target);
        if (waits) {
            return books.withSubscription(subscription.withNextPrice(target.equals(current) ? null : target));
        }
        // Naming a plan now replaces a plan that was waiting. Seats that were waiting go on waiting, unless named now.
        Price stillWaiting = (waiting == null || change.plan() != null ? target : waiting)
                .keepingSeats(waitingSeats)
                .keepingSeats(change.seats());
        SubscriptionBooks ready =
                books.withSubscription(subscription.withNextPrice(target.equals(stillWaiting) ? null : stillWaiting));
        return target.equals(current) ? ready : changeNow(ready, target, change.behavior(), now);
    }

    /** Takes the price. If its plan has another cadence than the old plan, periods are counted afresh from {@code from}. */
    static Subscription adopt(Subscription subscription, Price price, Instant from, ZoneId zone) {
        Subscription priced = subscription.withPrice(price);
        return changesCadence(subscription, price.plan())
                ? recadence(priced, price.plan().cadence(), from, zone)
                : priced;
    }

    /** Takes a new cadence from {@code from} on. That ends a commitment that has begun, whose term is in the old periods. */
    static Subscription recadence(Subscription subscription, Cadence cadence, Instant from, ZoneId zone) {
        Subscription changed = subscription.withSchedule(subscription.schedule().restarted(cadence, from, zone));
        if (subscription.cycle() == null && cadence.monthly()) {
            return Signup.planFirstCycle(changed, zone);
        }
        return changed.withCommitment(null);
    }

    static void requireCommitmentKept(Subscription subscription, Price target) {
        subscription.binding().ifPresent(commitment -> {
            if (changesCadence(subscription, target.plan())) {
                throw commitment.forbids("change its billing cycle");
            }
            if (target.lowerThan(subscription.price())) {
                throw commitment.forbids("lower its price or seats");
            }
        });
    }

    private static Price onPlan(Price base, @Nullable Plan plan) {
        if (plan == null || plan.id().equals(base.plan().id())) {
            return base;
        }
        if (!plan.currency().equals(base.plan().currency())) {
            throw new Refusal(
                    Refusal.Reason.CURRENCY_MISMATCH,
                    "plan_id",
                    "Plan %s is in %s, and this subscription in %s. Choose a plan in %3$s, or create a new subscription."
                            .formatted(plan.code(), plan.currency(), base.plan().currency()));
        }
        return Price.of(plan).keepingSeats(base.seats());
    }

    /** A subscription that has a cadence of its own keeps it when it moves between plans that share theirs. */
    private static boolean changesCadence(Subscription subscription, Plan plan) {
        return !plan.cadence().sameLength(subscription.price().plan().cadence())
                && !plan.cadence().sameLength(subscription.schedule().cadence());
    }

    private static SubscriptionBooks changeNow(SubscriptionBooks before, Price target, Behavior behavior, Instant now) {
        Subscription subscription = before.subscription();
        Cycle cycle = subscription.cycle();
        if (cycle == null) {
            return before.withSubscription(adopt(subscription, target, subscription.coveredUntil(), before.zone()));
        }
        Plan plan = target.plan();
        Plan old = subscription.price().plan();
        boolean paidTimeLeft = cycle.period().contains(now);
        boolean restarts = paidTimeLeft
                && !plan.cadence().sameLength(old.cadence())
                && !plan.cadence().sameLength(cycle.cadence());
        // Usage so far is priced by the plan under which it happened.
        SubscriptionBooks books =
                restarts || !plan.meters().equals(old.meters()) ? Metering.closeThrough(before, now) : before;
        if (restarts) {
            return restart(books, target, behavior, now);
        }
        if (paidTimeLeft && behavior != Behavior.NONE) {
            books = Proration.settle(books, target, now);
        }
        Instant from = paidTimeLeft ? cycle.period().end() : now;
        books = books.change(it -> Metering.open(adopt(it, target, from, before.zone()), now));
        return behavior == Behavior.ALWAYS_INVOICE
                ? Invoicing.between(books, now).orElse(books)
                : books;
    }

    /** Ends the period now, and begins one of the new plan's cadence unless paused. */
    private static SubscriptionBooks restart(SubscriptionBooks before, Price target, Behavior behavior, Instant now) {
        if (before.subscription().onLastCycle()) {
            throw new Refusal(
                    Refusal.Reason.SUBSCRIPTION_NOT_MODIFIABLE,
                    "plan_id",
                    "This subscription is on its last cycle, and a plan with another cadence would begin one more. Create a new subscription instead.");
        }
        if (before.subscription().cancellation() != null) {
            throw new Refusal(
                    Refusal.Reason.SUBSCRIPTION_NOT_MODIFIABLE,
                    "plan_id",
                    "This subscription is set to cancel, and a plan with another cadence would begin a new period. Reactivate it first, or create a new subscription.");
        }
        SubscriptionBooks books = behavior == Behavior.NONE ? before : Proration.creditAll(before, now);
        Cycle cycle = requireNonNull(books.subscription().cycle());
        Cycle cut = cycle.withPeriod(cycle.period().until(now)).withPrepaid(List.of());
        books = books.change(it ->
                recadence(it.withPrice(target).withCycle(cut), target.plan().cadence(), now, before.zone()));
        return books.status() == Status.PAUSED ? books : Invoicing.cycle(books, now, now);
    }
}
