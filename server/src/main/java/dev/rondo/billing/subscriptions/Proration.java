package dev.rondo.billing.subscriptions;

import static java.util.Objects.requireNonNull;

import dev.rondo.billing.Lists;
import dev.rondo.billing.invoicing.CreditNote;
import dev.rondo.billing.invoicing.Line;
import dev.rondo.billing.money.Money;
import dev.rondo.billing.pricing.Period;
import dev.rondo.billing.pricing.Plan;
import dev.rondo.billing.pricing.Price;
import dev.rondo.billing.receivables.CreditNotes;
import dev.rondo.billing.receivables.Crediting;
import dev.rondo.billing.receivables.Receivable;
import dev.rondo.billing.subscriptions.Prepaid.Band;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Settles a change within a period, for the rest of it. What is given up is credited at what was really billed for it,
 * what comes back costs what was credited for it, and what is new costs its list price less the coupons that last.
 */
final class Proration {
    /** What one item will be debited: for the bands that come back, and for those that are new. */
    private record Debit(Price.Item item, long quantity, List<Band> back, List<Band> fresh) {}

    private final Period rest;
    private final Instant at;
    private SubscriptionBooks books;
    private Cycle cycle;
    private List<Prepaid> planCredited = List.of();

    /** What has been credited so far, less what has been debited for all that came back. */
    private long balance;

    /**
     * @param from the instant of the change, which lies within the running period
     * @param at when it is entered in the books
     */
    Proration(SubscriptionBooks books, Instant from, Instant at) {
        this.books = books;
        this.cycle = requireNonNull(books.subscription().cycle());
        this.rest = cycle.period().from(from);
        this.at = at;
    }

    /** The books with all that has been settled. Its lines wait for an invoice. */
    SubscriptionBooks books() {
        return Netting.ifMany(books.change(it -> it.withCycle(cycle)), rest);
    }

    /** What {@link #leavePlan} has credited. */
    List<Prepaid> planCredited() {
        return planCredited;
    }

    /** Credits all of the plan in force. */
    void leavePlan() {
        List<Prepaid> all = cycle.prepaid();
        cycle = cycle.withPrepaid(List.of()).withRemovedSeats(List.of());
        planCredited = credit(all, UnaryOperator.identity(), "Unused time on ");
    }

    /** As {@link #leavePlan}, and from then on counts what was credited as the next plan's prices are stated. */
    void leavePlanFor(Plan next) {
        leavePlan();
        balance = books.ledger()
                .supplyAt(at)
                .restate(
                        BigDecimal.valueOf(balance),
                        books.subscription().price().plan().taxTerms(),
                        next.taxTerms())
                .setScale(0, RoundingMode.FLOOR)
                .longValueExact();
    }

    /** Debits a plan that comes back, with the seats that it had. */
    void returnTo(FormerPlan former) {
        cycle = cycle.withRemovedSeats(former.removedSeats());
        for (Price.Item item : former.price().items(1)) {
            balance -= debit(
                    former.price(),
                    item.component(),
                    item.quantity(),
                    bands(former.credited().stream().filter(it -> Objects.equals(it.component(), item.component()))));
        }
        // A change that was not settled can leave money under a component that the plan doesn't have.
        Stream<Prepaid> strays = former.credited().stream()
                .filter(it -> it.component() != null && !former.price().seats().containsKey(it.component()));
        balance -= debit(former.price(), null, 1, bands(strays));
    }

    /** Debits all of a new plan. If {@code free}, for no more than has been credited. */
    void enterPlan(Price target, boolean free) {
        List<Debit> debits = new ArrayList<>();
        BigDecimal others = BigDecimal.ZERO;
        for (Price.Item item : target.items(1)) {
            Band all = priced(new Band(BigDecimal.ZERO, item.price(), BigDecimal.ZERO), others, target);
            debits.add(new Debit(item, item.quantity(), List.of(), List.of(all)));
            others = others.add(item.price());
        }
        debit(target, debits, free);
    }

    /** Settles the difference between two numbers of seats on one plan. If {@code free}, new ones cost no more than has been credited. */
    void changeSeats(Price old, Price target, boolean free) {
        if (!free) {
            gatherIfMany(old);
        }
        BigDecimal total = BigDecimal.valueOf(target.amount());
        for (String code : target.seats().keySet()) {
            total = total.add(old.priceOf(code).min(target.priceOf(code)));
            if (target.priceOf(code).compareTo(old.priceOf(code)) < 0) {
                removeSeats(code, target.priceOf(code), old.priceOf(code));
            }
        }
        List<Debit> debits = new ArrayList<>();
        for (Price.Item item : target.items(1)) {
            String code = item.component();
            if (code == null || item.price().compareTo(old.priceOf(code)) <= 0) {
                continue;
            }
            BigDecimal low = old.priceOf(code);
            BigDecimal others = total.subtract(low);
            List<Band> back = bands(cycle.removedSeats().stream().map(it -> it.within(code, low, item.price())));
            cycle = cycle.withPrepaid(Prepaid.setAside(cycle.prepaid(), code, low, item.price()));
            List<Band> fresh =
                    Prepaid.gaps(Lists.join(cycle.prepaid(), cycle.removedSeats()), code, low, item.price()).stream()
                            .map(gap -> priced(gap, others, target))
                            .toList();
            long added = Math.abs(item.quantity() - old.seats().getOrDefault(code, 0L));
            debits.add(new Debit(item, added, back, fresh));
            cycle = cycle.withRemovedSeats(Prepaid.without(cycle.removedSeats(), code, low, item.price()));
            total = others.add(item.price());
        }
        debit(target, debits, free);
    }

    /**
     * Every command loads all the invoices that the period is billed on. When those have become many, their seats are
     * credited and debited again at the same amounts, which puts them on one line for each component.
     */
    private void gatherIfMany(Price price) {
        List<Prepaid> invoiced = cycle.prepaid().stream()
                .filter(it -> it.component() != null && it.line() != null && !books.isWaiting(it.line()))
                .filter(it -> books.ledger()
                        .get(requireNonNull(it.line()).documentId())
                        .underWay()
                        .isEmpty())
                .toList();
        if (invoiced.size() > Netting.MANY) {
            cycle = cycle.withPrepaid(cycle.prepaid().stream()
                    .filter(it -> !invoiced.contains(it))
                    .toList());
            for (Prepaid seats :
                    Netting.byComponent(credit(invoiced, UnaryOperator.identity(), "Unused time on "), rest)) {
                balance -= debit(
                        price,
                        seats.component(),
                        price.seats().getOrDefault(requireNonNull(seats.component()), 1L),
                        seats.bands());
            }
        }
    }

    private void removeSeats(String code, BigDecimal low, BigDecimal high) {
        List<Prepaid> paid = cycle.prepaid();
        List<Prepaid> credited = credit(paid, it -> it.within(code, low, high), "Unused time on removed ");
        // Seats that were added with no debit give nothing back, and cost nothing if they come back.
        var unpaid = new Prepaid(code, rest.start(), null, 0, Prepaid.gaps(paid, code, low, high));
        List<Prepaid> removed = Lists.join(
                Prepaid.without(cycle.removedSeats(), code, low, high),
                unpaid.bands().isEmpty() ? credited : Lists.plus(credited, unpaid));
        cycle = cycle.withPrepaid(Prepaid.without(cycle.prepaid(), code, low, high))
                .withRemovedSeats(removed);
    }

    /** Credits a part of each, and returns those parts at what they were credited. */
    private List<Prepaid> credit(List<Prepaid> all, UnaryOperator<Prepaid> partOf, String wording) {
        List<Prepaid> credited = new ArrayList<>();
        Map<UUID, List<CreditNote.Item>> waivers = new LinkedHashMap<>();
        for (Prepaid paid : all) {
            Prepaid part = partOf.apply(paid).over(rest);
            if (part.bands().isEmpty()) {
                continue;
            }
            Receivable invoice = invoiceOf(paid);
            long left = invoice == null
                    ? paid.left()
                    : Math.min(
                            paid.left(),
                            invoice.uncreditedByLine()[
                                    requireNonNull(paid.line()).index()]);
            long unused = left == 0 ? 0 : Math.min(left, Money.share(part.amount(), left, paid.left()));
            long owed = unused - (invoice == null ? 0 : waive(invoice, paid, unused, waivers));
            if (owed > 0) {
                String description = wording + books.subscription().price().describe(paid.component());
                var line = Line.of(Line.Type.PRORATION, description, paid.component(), BigDecimal.ONE, -owed, rest);
                books = books.defer(
                        List.of(books.reversing(
                                paid.line(),
                                line.withTaxTerms(
                                        books.subscription().price().plan().taxTerms()))),
                        at);
            }
            // Lowered in the same proportion, `left` goes on showing what share of the line a refund has taken.
            long stillLeft =
                    unused == 0 ? paid.left() : Money.share(BigDecimal.valueOf(paid.left()), left - unused, left);
            cycle = cycle.withPrepaid(cycle.prepaid().stream()
                    .map(it -> it.equals(paid) ? it.withLeft(stillLeft) : it)
                    .toList());
            credited.add(part.worth(BigDecimal.valueOf(unused)).withLine(null).withLeft(0));
            balance += unused;
        }
        waivers.forEach((id, items) -> books = books.post(it -> CreditNotes.forUnusedTime(it, id, items, at)));
        return List.copyOf(credited);
    }

    /** Money never paid never becomes credit: what is still owed for the time comes off that debt, even if it is written off. */
    private long waive(Receivable invoice, Prepaid paid, long unused, Map<UUID, List<CreditNote.Item>> waivers) {
        List<CreditNote.Item> items = waivers.getOrDefault(invoice.id(), List.of());
        int line = requireNonNull(paid.line()).index();
        long waived = invoice.payable() ? new Crediting(invoice).fitting(line, unused, items, invoice.amountDue()) : 0;
        if (waived > 0) {
            waivers.put(invoice.id(), Lists.plus(items, new CreditNote.Item(line, waived, rest)));
        }
        return waived;
    }

    /** Null if its line is on no invoice. */
    private @Nullable Receivable invoiceOf(Prepaid paid) {
        Line.Ref line = paid.line();
        if (line == null || books.isWaiting(line)) {
            return null;
        }
        Receivable invoice = books.ledger().get(line.documentId());
        invoice.requireSettled();
        return invoice;
    }

    private void debit(Price target, List<Debit> debits, boolean free) {
        long room = balance
                - debits.stream().mapToLong(it -> Money.round(sum(it.back()))).sum();
        for (Debit debit : debits) {
            var fresh = new Prepaid(debit.item().component(), rest.start(), null, 0, debit.fresh());
            long back = Money.round(sum(debit.back()));
            long added = Money.round(sum(debit.back()).add(fresh.amount())) - back;
            if (free && added > Math.max(0, room)) {
                added = Math.max(0, room);
                fresh = fresh.worth(BigDecimal.valueOf(back + added)
                        .subtract(sum(debit.back()))
                        .max(BigDecimal.ZERO));
            }
            room -= added;
            balance -= debit(target, fresh.component(), debit.quantity(), Lists.join(debit.back(), fresh.bands()));
        }
    }

    /** Adds one line for the bands, unless they cost nothing, and returns its amount. */
    private long debit(Price price, @Nullable String component, long quantity, List<Band> bands) {
        long amount = Money.round(sum(bands));
        var paid = new Prepaid(component, rest.start(), null, amount, bands).worth(BigDecimal.valueOf(amount));
        if (amount > 0) {
            String description = "Remaining time on " + price.describe(component);
            var charge = new WaitingCharge(
                    books.newId(),
                    Line.of(Line.Type.PRORATION, description, component, BigDecimal.valueOf(quantity), amount, rest)
                            .withTaxTerms(price.plan().taxTerms()),
                    null);
            books = books.defer(charge, at);
            paid = paid.withLine(charge.ref());
        }
        if (!bands.isEmpty()) {
            cycle = cycle.withPrepaid(Lists.plus(cycle.prepaid(), paid));
        }
        return amount;
    }

    /** What a band adds to the price after coupons, on top of {@code others}, which use up part of an amount or cap. */
    private Band priced(Band band, BigDecimal others, Price target) {
        return band.withAmount(net(others.add(band.high()), target).subtract(net(others.add(band.low()), target)));
    }

    private BigDecimal net(BigDecimal listPrice, Price target) {
        BigDecimal cost = Money.scale(
                listPrice, cycle.multiple() * rest.seconds(), cycle.whole().seconds());
        return Discounts.forChange(books.subscription(), rest, books.zone())
                .net(cost, target.plan().id());
    }

    private List<Band> bands(Stream<Prepaid> credited) {
        return credited.flatMap(it -> it.over(rest).bands().stream()).toList();
    }

    private static BigDecimal sum(List<Band> bands) {
        return Money.sum(bands.stream().map(Band::amount).toList());
    }
}
