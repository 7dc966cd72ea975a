package dev.rondo.billing.subscriptions;

import dev.rondo.billing.Lists;
import dev.rondo.billing.invoicing.Discount;
import dev.rondo.billing.invoicing.Discounting;
import dev.rondo.billing.invoicing.Draft;
import dev.rondo.billing.invoicing.Line;
import dev.rondo.billing.money.Money;
import dev.rondo.billing.pricing.Period;
import dev.rondo.billing.pricing.Price;
import dev.rondo.billing.receivables.Policy;
import dev.rondo.billing.receivables.Receivables;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Drafts and issues a subscription's invoices. Each is left open as its latest, for {@link Collecting} to close or charge. */
final class Invoicing {
    private Invoicing() {}

    /** Begins the next cycle at {@code start}. It runs to the next boundary, and costs its share of a whole period. */
    static SubscriptionBooks cycle(SubscriptionBooks before, Instant start, Instant at) {
        SubscriptionBooks books = Metering.closeBefore(before, start, at)
                .change(it -> Metering.open(withNextPrice(it, start, before.zone()), start));
        Subscription subscription = books.subscription();
        Schedule schedule = subscription.schedule();
        int number = subscription.cyclesInvoiced() + 1;
        Period whole = schedule.calendar(subscription.multiple(), books.zone()).periodAt(start);
        if (number == 1 && schedule.fullFirstPeriod()) {
            whole = whole.from(start);
        }
        Period period = whole.from(start).until(schedule.endDate());

        var coupons = new Discounting(subscription.discounts(), Discount::hasCyclesLeft);
        List<Line> inAdvance = inAdvance(subscription, period, whole).stream()
                .map(coupons::apply)
                .toList();
        List<Line> lines = new ArrayList<>(inAdvance);
        lines.addAll(extras(subscription, period));
        books.waiting().forEach(charge -> lines.add(coupons.apply(charge.line())));

        List<Cycle.Prepaid> prepaid = inAdvance.stream()
                .map(line -> new Cycle.Prepaid(line.component(), line.net(), start, null))
                .toList();
        List<Discount> discounts = subscription.discounts().stream()
                .map(discount ->
                        discount.hasCyclesLeft() ? discount.usedOn(number, coupons.spentBy(discount)) : discount)
                .toList();
        Subscription begun = subscription
                .withCycle(new Cycle(number, period, whole, schedule.cadence(), subscription.multiple(), prepaid))
                .withDiscounts(discounts);
        return issue(books.withSubscription(begun).withWaiting(List.of()), number, period, lines, at);
    }

    /** Invoices what is waiting. Usage stays for the invoice whose coupons discount it. */
    static Optional<SubscriptionBooks> between(SubscriptionBooks books, Instant now) {
        Predicate<WaitingCharge> usage = charge -> charge.line().type() == Line.Type.USAGE;
        return offCycle(
                books.withWaiting(books.waiting().stream().filter(usage).toList()),
                books.waiting().stream()
                        .filter(usage.negate())
                        .map(WaitingCharge::line)
                        .toList(),
                now);
    }

    /** Invoices all that is left to bill; empty if nothing is. */
    static Optional<SubscriptionBooks> last(SubscriptionBooks books, Instant at) {
        var coupons = new Discounting(books.subscription().discounts(), Discount::hasCyclesLeft);
        return offCycle(
                books.withWaiting(List.of()),
                books.waiting().stream()
                        .map(WaitingCharge::line)
                        .map(coupons::apply)
                        .toList(),
                at);
    }

    static Subscription withNextPrice(Subscription subscription, Instant start, ZoneId zone) {
        Price next = subscription.nextPrice();
        return next == null
                ? subscription
                : Repricing.adopt(subscription, next, start, zone).withNextPrice(null);
    }

    private static Optional<SubscriptionBooks> offCycle(SubscriptionBooks books, List<Line> lines, Instant at) {
        if (lines.stream().allMatch(line -> line.amount() == 0)) {
            return Optional.empty();
        }
        var span = new Period(
                Collections.min(
                        lines.stream().map(line -> line.period().start()).toList()),
                Collections.max(lines.stream().map(line -> line.period().end()).toList()));
        return Optional.of(issue(books, null, span, lines, at));
    }

    private static List<Line> inAdvance(Subscription subscription, Period period, Period whole) {
        Price price = subscription.price();
        return price.items(subscription.multiple()).stream()
                .filter(item -> item.quantity() > 0 || item.price().signum() > 0)
                .map(item -> Line.of(
                        item.component() == null ? Line.Type.RECURRING : Line.Type.SEAT,
                        price.describe(item.component()),
                        item.component(),
                        BigDecimal.valueOf(item.quantity()),
                        whole.costOf(period, item.price()),
                        period))
                .toList();
    }

    private static List<Line> extras(Subscription subscription, Period period) {
        List<Line> lines = new ArrayList<>();
        long setupFee = subscription.price().plan().setupFee();
        if (subscription.cycle() == null && setupFee > 0) {
            lines.add(Line.of(Line.Type.SETUP, "Setup fee", setupFee, period));
        }
        Shipping shipping = subscription.details().shipping();
        if (shipping != null && shipping.option() != null) {
            lines.add(Line.of(
                    Line.Type.SHIPPING,
                    shipping.option().name(),
                    shipping.option().amount(),
                    period));
        }
        return lines;
    }

    private static SubscriptionBooks issue(
            SubscriptionBooks books, @Nullable Integer cycle, Period period, List<Line> lines, Instant at) {
        Subscription subscription = books.subscription();
        UUID id = books.newId();
        var draft = new Draft(
                subscription.id(),
                cycle,
                subscription.currency(),
                period,
                Lists.join(lines, fee(books, lines, period, at)),
                subscription.details().terms(),
                false,
                null);
        Cycle running = subscription.cycle();
        return Metering.billedOn(books, id, lines)
                .post(it -> Receivables.issue(it, id, draft, at))
                .withSubscription(subscription
                        .withCycle(running == null ? null : running.billedOn(id, lines))
                        .withLatestInvoiceId(id));
    }

    /** The processing fee is covered only on what will really go to the gateway. */
    private static List<Line> fee(SubscriptionBooks books, List<Line> lines, Period period, Instant at) {
        Details details = books.subscription().details();
        if (!details.coverFee() || details.terms().sent()) {
            return List.of();
        }
        String currency = books.subscription().currency();
        Policy policy = books.ledger().policy();
        long due = Line.total(lines) - books.ledger().credit().balance(currency, at);
        long fee = due <= 0 ? 0 : policy.fee().toCover(due);
        return fee > 0 && policy.chargeable(new Money(due + fee, currency))
                ? List.of(Line.of(Line.Type.FEE, "Processing fee", fee, period))
                : List.of();
    }
}
