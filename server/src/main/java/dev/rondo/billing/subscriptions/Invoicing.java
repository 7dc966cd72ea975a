package dev.rondo.billing.subscriptions;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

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
import dev.rondo.billing.tax.TaxTerms;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Drafts and issues a subscription's invoices. Each is left open as its latest, for {@link Collecting} to close or charge. */
final class Invoicing {
    /** It is taxed only if the merchant has a rate for this code, and the charge is the same either way. */
    private static final TaxTerms PROCESSING_FEE = new TaxTerms("processing_fee", true);

    private Invoicing() {}

    /** Begins the next cycle at {@code start}. It runs to the next boundary, and costs its share of a whole period. */
    static SubscriptionBooks cycle(SubscriptionBooks before, Instant start, Instant at) {
        ZoneId zone = before.zone();
        SubscriptionBooks books = Metering.closeBefore(before, start, at);
        UUID id = books.newId();
        Subscription subscription =
                begin(Repricing.withPendingChange(books.subscription(), start, zone), id, start, zone);
        Cycle cycle = requireNonNull(subscription.cycle());
        Price price = subscription.price();
        // The rest of a period that an end date had cut short is no further cycle, and ships nothing more.
        boolean completes = before.subscription().completesPeriodAt(start, zone);
        subscription =
                completes ? subscription.withSchedule(subscription.schedule().notCounting(1)) : subscription;

        List<Discount> discounts = Discounts.entering(subscription, zone);
        var coupons = new Discounting(discounts, Discount::reach);
        List<Line> lines = new ArrayList<>();
        List<Prepaid> prepaid = new ArrayList<>();
        for (Price.Item item : price.items(1)) {
            if (item.quantity() > 0 || item.price().signum() > 0) {
                Line line = coupons.apply(
                        inAdvance(price, item, cycle), price.plan().id());
                prepaid.add(Prepaid.whole(
                        item.component(), item.price(), line.net(), start, new Line.Ref(id, lines.size())));
                lines.add(line);
            }
        }
        lines.addAll(completes ? List.of() : extras(subscription, cycle));
        List<WaitingCharge> waiting = discounted(books, coupons);
        Subscription billed = subscription
                .withCycle(cycle.withPrepaid(List.copyOf(prepaid)))
                .withDiscounts(Discounts.afterInvoice(discounts, coupons));
        return issue(books.withSubscription(billed), id, cycle, lines, waiting, at);
    }

    /** Invoices what is waiting. Usage stays for the invoice whose coupons discount it. */
    static Optional<SubscriptionBooks> between(SubscriptionBooks books, Instant now) {
        return offCycle(
                books, books.waiting().stream().filter(it -> !it.usage()).toList(), now);
    }

    /** Within a period of several months, invoices the usage of the month that ends at {@code end}, if it costs anything. */
    static Optional<SubscriptionBooks> monthlyUsage(SubscriptionBooks books, Instant end, Instant at) {
        if (books.waiting().stream().noneMatch(it -> it.usage() && it.line().amount() != 0)) {
            return Optional.empty();
        }
        Subscription subscription = books.subscription();
        Period month = subscription.runningCalendar(books.zone()).periodAt(end);
        Discounting coupons = Discounts.forMonthlyUsage(subscription, month, books.zone());
        List<WaitingCharge> waiting = discounted(books, coupons);
        return offCycle(
                books.change(it -> it.withDiscounts(Discounts.afterInvoice(it.discounts(), coupons))), waiting, at);
    }

    /** Invoices all that is left to bill; empty if nothing is. */
    static Optional<SubscriptionBooks> last(SubscriptionBooks books, Instant at) {
        Subscription subscription = books.subscription();
        Instant next = requireNonNullElse(Metering.monthEnd(subscription, books.zone()), subscription.coveredUntil());
        Discounting coupons = Discounts.forLastUsage(subscription, next, books.zone());
        List<WaitingCharge> waiting = discounted(books, coupons);
        List<Discount> discounts = Discounts.afterInvoice(subscription.discounts(), coupons).stream()
                .map(it -> it.withLastAmount(coupons.spentBy(it)))
                .toList();
        return offCycle(books.change(it -> it.withDiscounts(discounts)), waiting, at);
    }

    /** Credits the running period from {@code from} on. */
    static SubscriptionBooks creditRest(SubscriptionBooks books, Instant from, Instant at) {
        var proration = new Proration(books, from, at);
        proration.leavePlan();
        return proration.books();
    }

    /** Ends the running period at {@code now}, so that the next can begin there. */
    static SubscriptionBooks cutShort(SubscriptionBooks books, Instant now) {
        Cycle cycle = requireNonNull(books.subscription().cycle());
        Cycle cut = cycle.withPeriod(cycle.period().until(now))
                .withWhole(cycle.whole().until(now))
                .withPrepaid(List.of())
                .withRemovedSeats(List.of());
        return books.change(it -> Discounts.cutAt(it.withCycle(cut), now, books.zone()));
    }

    private static Subscription begin(Subscription subscription, UUID invoiceId, Instant start, ZoneId zone) {
        Schedule schedule = subscription.schedule();
        int number = subscription.cyclesInvoiced() + 1;
        Period whole = schedule.calendar(subscription.multiple(), zone).periodAt(start);
        if (schedule.inInstalments() || (number == 1 && schedule.fullFirstPeriod())) {
            whole = whole.from(start);
        }
        Period period = schedule.inInstalments() ? whole : whole.from(start).until(schedule.endDate());
        var cycle = new Cycle(
                number,
                period,
                whole,
                schedule.cadence(),
                subscription.multiple(),
                invoiceId,
                List.of(),
                List.of(),
                false,
                null);
        Subscription begun = Metering.open(subscription, start).withCycle(cycle).withFormerPlans(List.of());
        return number == 1 ? Commitments.begin(begun) : Commitments.pinned(begun, zone);
    }

    private static List<WaitingCharge> discounted(SubscriptionBooks books, Discounting coupons) {
        UUID planId = books.subscription().price().plan().id();
        return books.waiting().stream()
                .map(it -> it.withLine(coupons.apply(it.line(), requireNonNullElse(it.planId(), planId))))
                .toList();
    }

    private static Optional<SubscriptionBooks> offCycle(
            SubscriptionBooks books, List<WaitingCharge> charges, Instant at) {
        return charges.stream().allMatch(it -> it.line().amount() == 0)
                ? Optional.empty()
                : Optional.of(issue(books, books.newId(), null, List.of(), charges, at));
    }

    private static Line inAdvance(Price price, Price.Item item, Cycle cycle) {
        long free = Optional.ofNullable(item.component())
                .flatMap(price.plan()::component)
                .map(seats -> Math.min(item.quantity(), seats.includedUnits()))
                .orElse(0L);
        return Line.of(
                        item.component() == null ? Line.Type.RECURRING : Line.Type.SEAT,
                        price.describe(item.component()),
                        item.component(),
                        BigDecimal.valueOf(item.quantity()),
                        cycle.whole()
                                .costOf(cycle.period(), item.price().multiply(BigDecimal.valueOf(cycle.multiple()))),
                        cycle.period())
                .withFreeQuantity(free == 0 ? null : BigDecimal.valueOf(free))
                .withTaxTerms(price.plan().taxTerms());
    }

    private static List<Line> extras(Subscription subscription, Cycle cycle) {
        List<Line> lines = new ArrayList<>();
        long setupFee = subscription.price().plan().setupFee();
        if (cycle.number() == 1 && setupFee > 0) {
            lines.add(Line.of(Line.Type.SETUP, "Setup fee", setupFee, cycle.period()));
        }
        Shipping shipping = subscription.details().shipping();
        if (shipping != null && shipping.option() != null) {
            lines.add(Line.of(
                    Line.Type.SHIPPING,
                    shipping.option().name(),
                    shipping.option().amount(),
                    cycle.period()));
        }
        return lines.stream()
                .map(line -> line.withTaxTerms(subscription.price().plan().taxTerms()))
                .toList();
    }

    /** @param begun the cycle that the invoice begins, if it does */
    private static SubscriptionBooks issue(
            SubscriptionBooks books,
            UUID id,
            @Nullable Cycle begun,
            List<Line> own,
            List<WaitingCharge> charges,
            Instant at) {
        Map<Line.Ref, Line.Ref> placed = new HashMap<>();
        List<Line> lines = new ArrayList<>(own);
        for (WaitingCharge charge : charges) {
            Line line = charge.line();
            placed.put(charge.ref(), new Line.Ref(id, lines.size()));
            lines.add(line.withReverses(placed.getOrDefault(line.reverses(), line.reverses())));
        }
        Period period = begun == null ? span(lines) : begun.period();
        Subscription subscription = books.subscription();
        var draft = new Draft(
                subscription.id(),
                begun == null ? null : begun.number(),
                subscription.currency(),
                period,
                List.copyOf(lines),
                subscription.details().terms(),
                null);
        Draft whole = draft.withLines(Lists.join(lines, fee(books, id, draft, at)));
        Cycle running = subscription.cycle();
        Subscription billed = UnpaidChanges.billedOn(subscription, id, begun == null ? at : period.start())
                .withCycle(running == null ? null : running.relinked(placed))
                .withLatestInvoiceId(id)
                .withPaidByNewCard(false);
        return Metering.billedOn(books, id, lines)
                .withWaiting(books.waiting().stream()
                        .filter(it -> !placed.containsKey(it.ref()))
                        .toList())
                .post(it -> Receivables.issue(it, id, whole, at))
                .withSubscription(billed);
    }

    private static Period span(List<Line> lines) {
        return new Period(
                Collections.min(
                        lines.stream().map(line -> line.period().start()).toList()),
                Collections.max(lines.stream().map(line -> line.period().end()).toList()));
    }

    /** The processing fee is covered only on what will really go to the gateway. */
    private static List<Line> fee(SubscriptionBooks books, UUID id, Draft draft, Instant at) {
        Details details = books.subscription().details();
        if (!details.coverFee() || details.terms().sent()) {
            return List.of();
        }
        String currency = books.subscription().currency();
        Policy policy = books.ledger().policy();
        long due = books.ledger().quote(id, draft, at).total()
                - books.ledger().credit().balance(currency, at);
        long fee = due <= 0 ? 0 : policy.fee().toCover(new Money(due, currency));
        return fee > 0 && policy.chargeable(new Money(due + fee, currency))
                ? List.of(Line.of(Line.Type.FEE, "Processing fee", fee, draft.period())
                        .withTaxTerms(PROCESSING_FEE))
                : List.of();
    }
}
