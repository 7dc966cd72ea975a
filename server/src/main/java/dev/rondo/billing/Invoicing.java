package dev.rondo.billing;

import static java.util.Objects.requireNonNull;

import java.math.BigDecimal;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Issues invoices. Each is left open as the subscription's latest, for {@link Collecting} to close or charge. */
final class Invoicing {
    private Invoicing() {}

    /** Begins the next cycle at {@code start}. It runs to the next boundary, and costs its share of a whole period. */
    static Account cycle(Account before, Instant start, Instant at) {
        Account account = Metering.closeBefore(before, start)
                .change(it -> Metering.open(withNextPrice(it, start, before.zone()), start));
        Subscription subscription = account.subscription();
        Schedule schedule = subscription.schedule();
        int number = subscription.cyclesInvoiced() + 1;
        Period whole =
                schedule.calendar(subscription.multiple(), account.zone()).periodAt(start);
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
        subscription.unbilled().lines().forEach(line -> lines.add(coupons.apply(line)));

        List<Cycle.Prepaid> prepaid = inAdvance.stream()
                .map(line -> new Cycle.Prepaid(line.component(), line.net(), start, null))
                .toList();
        List<Discount> discounts = subscription.discounts().stream()
                .map(discount ->
                        discount.hasCyclesLeft() ? discount.usedOn(number, coupons.spentBy(discount)) : discount)
                .toList();
        Subscription begun = subscription
                .withCycle(new Cycle(
                        number, period, whole, schedule.cadence(), subscription.multiple(), prepaid, Map.of()))
                .withDiscounts(discounts);
        return issue(account.withSubscription(begun), number, period, lines, List.of(), at);
    }

    /** Invoices the prorations that are waiting. Usage stays for the invoice whose coupons discount it. */
    static Optional<Account> between(Account account, Instant now) {
        Map<Boolean, List<Line>> isUsage = account.subscription().unbilled().lines().stream()
                .collect(Collectors.partitioningBy(line -> line.type() == Line.Type.USAGE));
        return offCycle(account, requireNonNull(isUsage.get(false)), requireNonNull(isUsage.get(true)), now);
    }

    /** Invoices all that is left to bill; empty if nothing is. */
    static Optional<Account> last(Account account, Instant at) {
        Subscription subscription = account.subscription();
        var coupons = new Discounting(subscription.discounts(), Discount::hasCyclesLeft);
        return offCycle(
                account,
                subscription.unbilled().lines().stream().map(coupons::apply).toList(),
                List.of(),
                at);
    }

    private static Optional<Account> offCycle(Account account, List<Line> lines, List<Line> left, Instant at) {
        if (lines.stream().allMatch(line -> line.amount() == 0)) {
            return Optional.empty();
        }
        var span = new Period(
                Collections.min(
                        lines.stream().map(line -> line.period().start()).toList()),
                Collections.max(lines.stream().map(line -> line.period().end()).toList()));
        return Optional.of(issue(account, null, span, lines, left, at));
    }

    static Subscription withNextPrice(Subscription subscription, Instant start, ZoneId zone) {
        Price next = subscription.nextPrice();
        return next == null
                ? subscription
                : Repricing.adopt(subscription, next, start, zone).withNextPrice(null);
    }

    private static List<Line> inAdvance(Subscription subscription, Period period, Period whole) {
        Price price = subscription.price();
        return price.items(subscription.multiple()).stream()
                .filter(item -> item.quantity() > 0 || item.price().signum() > 0)
                .map(item -> new Line(
                        item.component() == null ? Line.Type.RECURRING : Line.Type.SEAT,
                        price.describe(item.component()),
                        item.component(),
                        BigDecimal.valueOf(item.quantity()),
                        whole.costOf(period, item.price()),
                        0,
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

    private static Account issue(
            Account account, @Nullable Integer cycle, Period period, List<Line> lines, List<Line> left, Instant at) {
        Subscription subscription = account.subscription();
        long total = lines.stream().mapToLong(Line::net).reduce(0, Math::addExact);
        long creditUsed = Math.max(0, Math.min(account.credit(), total));
        var invoice = new Invoice(
                account.ids().get(),
                0,
                subscription.id(),
                subscription.customerId(),
                cycle,
                Invoice.State.OPEN,
                subscription.currency(),
                period,
                Lists.join(lines, fee(account, total - creditUsed, period)),
                creditUsed,
                0,
                List.of(),
                null,
                false,
                at);
        Cycle running = subscription.cycle();
        return Metering.billedOn(account, invoice)
                .with(invoice)
                .withCredit(account.credit() - creditUsed + Math.max(0, -total))
                .withSubscription(subscription
                        .withCycle(running == null ? null : running.billedOn(invoice.id()))
                        .withUnbilled(new Unbilled(left, subscription.unbilled().usageSince()))
                        .withLatestInvoiceId(invoice.id()));
    }

    /** The processing fee is covered only on what will really go to the gateway. */
    private static List<Line> fee(Account account, long due, Period period) {
        if (!account.subscription().details().coverFee() || due <= 0) {
            return List.of();
        }
        long fee = account.policy().fee().toCover(due);
        boolean charged = due + fee
                >= account.policy()
                        .minimumCharge()
                        .applyAsLong(account.subscription().currency());
        return charged && fee > 0 ? List.of(Line.of(Line.Type.FEE, "Processing fee", fee, period)) : List.of();
    }
}
