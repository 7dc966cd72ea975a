package dev.rondo.billing.subscriptions;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.rondo.billing.EventType;
import dev.rondo.billing.Lists;
import dev.rondo.billing.Refusal;
import dev.rondo.billing.invoicing.Discount;
import dev.rondo.billing.invoicing.Discount.Reach;
import dev.rondo.billing.invoicing.Discounting;
import dev.rondo.billing.money.Money;
import dev.rondo.billing.pricing.Cadence;
import dev.rondo.billing.pricing.Calendar;
import dev.rondo.billing.pricing.Coupon;
import dev.rondo.billing.pricing.Period;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.UUID;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * How long a subscription's coupons last, and which of its time they discount. A coupon counts cycles of its own, which
 * are the subscription's periods until a change of cadence or a commitment makes those longer or shorter.
 */
public final class Discounts {
    private static final int MAX_AT_WORK = 20;

    private Discounts() {}

    /** The coupon discounts from the next cycle on. */
    public static SubscriptionBooks add(SubscriptionBooks books, Coupon coupon, Instant now) {
        if (books.status().ended()) {
            throw books.status().refuses("take a coupon");
        }
        return books.change(it -> redeem(it, coupon, books.newId())).announce(EventType.UPDATED, now);
    }

    public static SubscriptionBooks remove(SubscriptionBooks books, Discount discount, Instant now) {
        if (books.status().ended()) {
            throw books.status().refuses("be changed");
        }
        return books.change(it -> it.withDiscounts(Lists.put(it.discounts(), discount.withRemoved(true), Discount::id)))
                .announce(EventType.UPDATED, now);
    }

    static Subscription redeem(Subscription subscription, Coupon coupon, UUID discountId) {
        List<Discount> discounts = subscription.discounts();
        if (discounts.stream().anyMatch(discount -> discount.coupon().id().equals(coupon.id()))) {
            throw new Refusal(
                    Refusal.Reason.COUPON_ALREADY_APPLIED,
                    "coupon_code",
                    "Coupon %s was already applied to this subscription, and applies only once. Use another."
                            .formatted(coupon.code()));
        }
        if (subscription.discountsAhead().size() >= MAX_AT_WORK) {
            throw Refusal.invalid("coupon_code", "would be more than " + MAX_AT_WORK + " discounts; remove one first");
        }
        return subscription.withDiscounts(Lists.plus(
                discounts,
                Discount.of(discountId, coupon, subscription.schedule().cadence())));
    }

    /** The discounts as they enter the cycle that the subscription has just begun, each with its reach into it. */
    static List<Discount> entering(Subscription subscription, ZoneId zone) {
        return subscription.discounts().stream()
                .map(discount -> enter(discount.withLastAmount(0).withReach(null), subscription, zone))
                .toList();
    }

    /** Records what an invoice took. A once-only coupon is spent if and only if it lowered the invoice. */
    static List<Discount> afterInvoice(List<Discount> discounts, Discounting coupons) {
        return discounts.stream()
                .map(discount -> {
                    long taken = coupons.spentBy(discount);
                    Discount noted = discount.firstAmount() == 0 ? discount.withFirstAmount(taken) : discount;
                    if (!discount.once() || discount.cyclesUsed() > 0) {
                        return noted;
                    }
                    return taken > 0 ? noted.withCyclesUsed(1) : noted.withReach(null);
                })
                .toList();
    }

    /** The running period ends at {@code instant}, so the coupons get back the cycles that would have begun after it. */
    static Subscription cutAt(Subscription subscription, Instant instant, ZoneId zone) {
        return subscription.withDiscounts(subscription.discounts().stream()
                .map(discount -> {
                    if (!discount.runsAt(instant)) {
                        return discount;
                    }
                    Calendar own = calendar(discount, instant, zone);
                    long next = own.indexFrom(instant);
                    long unused = own.indexFrom(requireNonNull(discount.through())) - next;
                    return discount.withCyclesUsed((int) Math.max(0, discount.cyclesUsed() - unused))
                            .withThrough(own.boundary(next));
                })
                .toList());
    }

    /** The coupons that last, for a price that is billed for {@code rest} of the running period. */
    static Discounting forChange(Subscription subscription, Period rest, ZoneId zone) {
        Cycle cycle = requireNonNull(subscription.cycle());
        Calendar periods = subscription.runningCalendar(zone);
        return new Discounting(subscription.discounts(), discount -> {
            if (!discount.runsAt(rest.start())) {
                return null;
            }
            return Reach.ONE_CYCLE.equals(discount.reach())
                    ? new Reach(BigDecimal.ONE, cycle.whole().shareOf(rest))
                    : reach(discount, periods, rest);
        });
    }

    /** The coupons for the usage that is invoiced at the start of {@code month}, within a longer period. */
    static Discounting forMonthlyUsage(Subscription subscription, Period month, ZoneId zone) {
        Calendar months = subscription.runningCalendar(zone);
        Function<Discount, @Nullable Reach> lasting =
                discount -> discount.runsAt(month.start()) ? reach(discount, months, month) : null;
        var coupons = new Discounting(
                subscription.discounts(),
                discount -> discount.once() && discount.hasCyclesLeft() ? Reach.ONE_CYCLE : lasting.apply(discount));
        // The month's fee and seats, which were invoiced in advance, have had their part of an amount or cap.
        var inAdvance = new Discounting(subscription.discounts(), lasting);
        BigDecimal unused = inAdvance.net(
                subscription.price().total(1), subscription.price().plan().id());
        subscription.discounts().forEach(discount -> coupons.spend(discount, inAdvance.spentBy(discount)));
        return coupons;
    }

    /** The coupons that would have discounted the usage at {@code next}, had the subscription not ended. */
    static Discounting forLastUsage(Subscription subscription, Instant next, ZoneId zone) {
        Calendar periods = subscription.schedule().calendar(1, zone);
        var coupons = new Discounting(subscription.discounts(), discount -> {
            if (!discount.goesOnAt(next)) {
                return null;
            }
            return discount.once()
                    ? Reach.ONE_CYCLE
                    : reach(discount.withThrough(null), periods, periods.periodAt(next));
        });
        subscription.discounts().forEach(discount -> coupons.spend(discount, discount.lastAmount()));
        return coupons;
    }

    private static Discount enter(Discount before, Subscription subscription, ZoneId zone) {
        Cycle cycle = requireNonNull(subscription.cycle());
        Period period = cycle.period();
        if (!before.goesOnAt(period.start())) {
            return before;
        }
        Calendar periods = subscription.schedule().calendar(1, zone);
        boolean running = before.runsAt(period.start());
        Discount discount = running ? before : aligned(before, periods, period.start());
        Calendar own = calendar(discount, period.start(), zone);

        // Nothing of a plan that has only usage is on its first invoice, so that one is not counted.
        int free =
                cycle.number() == 1 && !discount.once() && subscription.price().onlyUsage() ? 1 : 0;
        long first = own.indexAt(running ? requireNonNull(discount.through()) : period.start());
        long begun = Math.max(0, own.indexFrom(period.end()) - first);
        Integer remaining = discount.remainingCycles();
        begun = remaining == null ? begun : Math.min(begun, (long) remaining + free);
        discount = discount.withThrough(own.boundary(first + begun));

        // A short period counts as a whole cycle.
        boolean inStep = !running && cycle.multiple() == 1 && own.equals(periods);
        Reach reach = inStep ? Reach.ONE_CYCLE : reach(discount, periods, period);
        return discount.once()
                ? discount.withReach(new Reach(reach.share(), BigDecimal.ONE))
                : discount.withReach(reach).withCyclesUsed(discount.cyclesUsed() + (int) begun - free);
    }

    /** For a coupon whose next cycle begins at {@code start}: on the subscription's boundaries if it can be. */
    private static Discount aligned(Discount discount, Calendar periods, Instant start) {
        Cadence cadence = discount.cadence();
        if (cadence.sameLength(periods.cadence())) {
            return discount.withCadence(periods.cadence()).withAnchor(periods.anchor());
        }
        return start.equals(discount.through())
                ? discount
                : discount.withCadence(new Cadence(cadence.unit(), cadence.count(), null))
                        .withAnchor(start);
    }

    /** Time is measured in the subscription's own periods, so under a commitment every month weighs the same. */
    private static Reach reach(Discount discount, Calendar periods, Period billed) {
        Period covered = billed.until(discount.through());
        BigDecimal length = periods.lengthOf(billed);
        if (!covered.equals(billed)) {
            return new Reach(
                    Money.scale(BigDecimal.ONE, periods.lengthOf(covered), length),
                    calendar(discount, billed.start(), periods.zone()).lengthOf(covered));
        }
        Cadence own = discount.cadence();
        BigDecimal cycles = own.unit() == periods.cadence().unit()
                ? Money.scale(length, periods.cadence().count(), own.count())
                : calendar(discount, billed.start(), periods.zone()).lengthOf(billed);
        return new Reach(BigDecimal.ONE, cycles);
    }

    private static Calendar calendar(Discount discount, Instant start, ZoneId zone) {
        return new Calendar(discount.cadence(), requireNonNullElse(discount.anchor(), start), zone);
    }
}
