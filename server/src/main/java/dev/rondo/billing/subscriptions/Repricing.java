package dev.rondo.billing.subscriptions;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.rondo.billing.Refusal;
import dev.rondo.billing.pricing.Cadence;
import dev.rondo.billing.pricing.Plan;
import dev.rondo.billing.pricing.Price;
import java.time.Instant;
import java.time.ZoneId;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Reads a change of plan or seats into the price that it asks for, and either schedules it or has it made now. */
public final class Repricing {
    public enum Behavior {
        CREATE_PRORATIONS,
        ALWAYS_INVOICE,
        NONE,
        NEXT_PERIOD
    }

    /**
     * A new plan, new numbers for some seats, or both.
     *
     * @param plan as it is on sale today
     * @param latestPrices takes it so, even if it is the plan in force or one that comes back
     */
    public record Change(@Nullable Plan plan, Map<String, Long> seats, Behavior behavior, boolean latestPrices) {
        public Change(@Nullable Plan plan, Map<String, Long> seats, Behavior behavior) {
            this(plan, seats, behavior, false);
        }

        /** Whether it replaces the terms of {@code current}, rather than only its seats. */
        boolean replaces(Plan current) {
            return plan != null && (latestPrices || !plan.id().equals(current.id()));
        }
    }

    private Repricing() {}

    /**
     * Any invoice that this issues is left for the caller to collect.
     *
     * @param amount with {@code cadence}, part of the new plan's terms; both are null if the change brings none
     */
    static SubscriptionBooks apply(
            SubscriptionBooks books, Change change, @Nullable Long amount, @Nullable Cadence cadence, Instant now) {
        Subscription subscription = books.subscription();
        Price current = subscription.price();
        PendingChange pending = subscription.pending();
        boolean waits = change.behavior() == Behavior.NEXT_PERIOD;
        boolean amends = waits && pending != null && change.plan() == null;
        if (waits
                && change.latestPrices()
                && subscription.leavesPlanNext()
                && requireNonNull(change.plan()).id().equals(current.plan().id())) {
            throw Refusal.invalid(
                    "latest_prices",
                    "would take the place of the scheduled plan %s. Name that plan too, for its latest prices, or drop it first by naming %s with next_period"
                            .formatted(
                                    subscription.nextPrice().plan().code(),
                                    current.plan().code()));
        }
        FormerPlan former = waits ? null : comingBack(subscription, change, amount, cadence);

        Price base = amends ? subscription.nextPrice() : current;
        if (change.replaces(current.plan())) {
            Plan plan = requireNonNull(change.plan());
            requireFit(subscription, change, former != null || amount != null || cadence != null);
            base = (former == null ? Price.of(plan) : former.price()).keepingSeats(current.seats());
        }
        Price target = base.keepingSeats(waits ? subscription.nextPrice().seats() : Map.of())
                .withSeats(ofNewPlan(change.seats(), base, current))
                .withAmount(requireNonNullElse(amount, base.amount()));
        if (waits) {
            return books.change(
                    it -> schedule(it, target, amends ? requireNonNull(pending).cadence() : cadence));
        }

        SubscriptionBooks ready = books.change(it -> it.withPending(stillPending(subscription, change, target)));
        Cadence next = former != null ? former.schedule().cadence() : cadenceUnder(subscription, target.plan());
        var move = new PriceChange(target, requireNonNullElse(cadence, next), former, change.behavior());
        return target.equals(current) && cadence == null ? ready : move.make(ready, now);
    }

    /** The subscription as its next period, which begins at {@code start}, will find it. */
    static Subscription withPendingChange(Subscription subscription, Instant start, ZoneId zone) {
        PendingChange pending = subscription.pending();
        if (pending == null) {
            return subscription;
        }
        Plan plan = pending.price().plan();
        Subscription changed = subscription.withPrice(pending.price()).withPending(null);
        if (subscription.leavesPlanNext()) {
            changed = changed.withSchedule(changed.schedule().under(plan, subscription.cyclesInvoiced()));
        }
        return recadence(changed, requireNonNullElse(pending.cadence(), cadenceUnder(subscription, plan)), start, zone);
    }

    /** Counts periods of the cadence afresh from {@code from}, unless it is the one in force. */
    static Subscription recadence(Subscription subscription, Cadence cadence, Instant from, ZoneId zone) {
        if (cadence.equals(subscription.schedule().cadence())) {
            return subscription;
        }
        Subscription changed = subscription.withSchedule(subscription.schedule().restarted(cadence, from, zone));
        if (subscription.cycle() == null && cadence.monthly()) {
            return Signup.planFirstCycle(changed, zone);
        }
        return Commitments.afterNewCadence(changed, from);
    }

    /** A subscription that has a cadence of its own keeps it when it moves between plans that share theirs. */
    public static Cadence cadenceUnder(Subscription subscription, Plan plan) {
        Cadence own = subscription.schedule().cadence();
        return plan.cadence().sameLength(subscription.price().plan().cadence())
                        || plan.cadence().sameLength(own)
                ? own
                : plan.cadence();
    }

    private static Subscription schedule(Subscription subscription, Price target, @Nullable Cadence cadence) {
        if (target.equals(subscription.price()) && cadence == null) {
            return subscription.withPending(null);
        }
        Subscription scheduled = subscription.withPending(new PendingChange(target, cadence));
        Instant end = Timeline.completesAt(scheduled);
        if (end != null && !end.isAfter(subscription.coveredUntil())) {
            throw Refusal.invalid(
                    "proration_behavior",
                    "can't be next_period, since this subscription ends with the running one. Change end_date or billing_cycles too, or make the change now");
        }
        return scheduled;
    }

    /** Naming a plan now replaces a plan that was waiting. Seats that were waiting go on waiting, unless named now. */
    private static @Nullable PendingChange stillPending(Subscription subscription, Change change, Price target) {
        PendingChange pending = subscription.pending();
        if (pending == null) {
            return null;
        }
        boolean refreshes = change.latestPrices()
                && target.plan().id().equals(subscription.price().plan().id());
        boolean keepsPlan = change.plan() == null || (refreshes && subscription.leavesPlanNext());
        Price price = (keepsPlan ? pending.price() : target)
                .keepingSeats(pending.price().seats())
                .keepingSeats(change.seats());
        Cadence cadence = keepsPlan ? pending.cadence() : null;
        return price.equals(target) && cadence == null ? null : new PendingChange(price, cadence);
    }

    /** Null unless the plan was left in this period, and the request asks for no other terms than it had. */
    private static @Nullable FormerPlan comingBack(
            Subscription subscription, Change change, @Nullable Long amount, @Nullable Cadence cadence) {
        return Optional.ofNullable(change.plan())
                .filter(plan -> !change.latestPrices())
                .flatMap(plan -> subscription.formerPlan(plan.id()))
                .filter(former -> amount == null || amount == former.price().amount())
                .filter(former ->
                        cadence == null || cadence.sameLength(former.schedule().cadence()))
                .orElse(null);
    }

    /** Refuses a plan if it would leave Rondo to guess what the merchant means. */
    private static void requireFit(Subscription subscription, Change change, boolean termsGiven) {
        Price current = subscription.price();
        Plan plan = requireNonNull(change.plan());
        if (!plan.currency().equals(subscription.currency())) {
            throw new Refusal(
                    Refusal.Reason.CURRENCY_MISMATCH,
                    "plan_id",
                    "Plan %s is in %s, and this subscription in %s. Choose a plan in %3$s, or create a new subscription."
                            .formatted(plan.code(), plan.currency(), subscription.currency()));
        }
        Set<String> offered = Price.of(plan).seats().keySet();
        current.seats().forEach((code, number) -> {
            if (number > 0 && !offered.contains(code) && change.seats().isEmpty()) {
                throw Refusal.invalid(
                        "quantities",
                        "is required, since plan %s has no %s, and this subscription has %d. Give %s0 of %2$s"
                                .formatted(
                                        plan.code(),
                                        code,
                                        number,
                                        offered.isEmpty() ? "" : "numbers for " + offered + ", or "));
            }
        });
        Cadence own = subscription.schedule().cadence();
        // Today's prices of the same plan are as much meant for its own cadence as the old ones, unless it had its own
        // amount.
        boolean priceCarriesOver = plan.id().equals(current.plan().id())
                && current.amount() == current.plan().amount();
        if (!termsGiven
                && !priceCarriesOver
                && !own.sameLength(current.plan().cadence())
                && !own.sameLength(plan.cadence())) {
            throw Refusal.invalid(
                    "amount",
                    "or billing_cycle is required, since this subscription has a billing cycle of its own, and the price of plan %s is for another"
                            .formatted(plan.code()));
        }
    }

    /** Asking for none of a component that only the old plan has is how a request gives those seats up. */
    private static Map<String, Long> ofNewPlan(Map<String, Long> seats, Price target, Price current) {
        Map<String, Long> kept = new TreeMap<>(seats);
        kept.entrySet()
                .removeIf(seat -> seat.getValue() == 0
                        && current.seats().containsKey(seat.getKey())
                        && !target.seats().containsKey(seat.getKey()));
        return kept;
    }
}
