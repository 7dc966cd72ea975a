package dev.rondo.billing.receivables;

import dev.rondo.billing.invoicing.CreditNote;
import dev.rondo.billing.invoicing.CreditNote.Item;
import dev.rondo.billing.invoicing.Invoice;
import dev.rondo.billing.money.Money;
import dev.rondo.billing.pricing.Period;
import dev.rondo.billing.tax.Tax;
import dev.rondo.billing.tax.Taxation;
import dev.rondo.billing.tax.Taxed;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * Works out the items and taxes of an invoice's next credit note. An item is in the terms of its line's price, which
 * may be without tax, while what is due, paid or refunded is money. Each note is taxed alone, at its lines' rates,
 * except the one that uses the invoice up: that takes what the others have left, so together they return it exactly.
 */
public final class Crediting {
    record Content(List<Item> items, List<Tax> taxes) {
        long total() {
            return CreditNote.total(items, taxes);
        }
    }

    private final Receivable receivable;
    private final Invoice invoice;

    public Crediting(Receivable receivable) {
        this.receivable = receivable;
        this.invoice = receivable.invoice();
    }

    /** How much of {@code amount} of a line a note can take beside {@code others}, and stay within {@code money}. */
    public long fitting(int line, long amount, List<Item> others, long money) {
        boolean allFits = addsUpTax()
                && money >= receivable.uncredited()
                && LongStream.of(receivable.uncreditedByLine()).sum()
                        == LongStream.of(amountsLeft()).sum();
        return allFits
                ? amount
                : Math.min(
                        amount,
                        Math.max(
                                0,
                                Money.round(taxation(line)
                                        .amountFor(money - taxedAlone(others).total()))));
    }

    /** Credits these items, or as much of them as comes to {@code most} in money. */
    Content of(List<Item> items, long most) {
        Content alone = withinTaxLeft(taxedAlone(items), false);
        long[] amounts = new long[invoice.lines().size()];
        items.forEach(item -> amounts[item.line()] += item.amount());
        long uncredited = receivable.uncredited();
        long money = Math.min(most, addsUpTax() && usesUp(amounts) ? uncredited : alone.total());
        if (money <= 0 || (money == alone.total() && !(addsUpTax() && money == uncredited))) {
            return money <= 0 ? new Content(List.of(), List.of()) : alone;
        }
        Content fitted =
                worth(money, LongStream.of(amounts).map(it -> Math.max(0, it)).toArray());
        Map<Integer, Period> periods = new HashMap<>();
        items.forEach(item -> periods.put(item.line(), item.period()));
        return new Content(
                fitted.items().stream()
                        .map(it -> new Item(
                                it.line(), it.amount(), it.taxIncluded(), periods.getOrDefault(it.line(), it.period())))
                        .toList(),
                fitted.taxes());
    }

    /** Shares {@code money} over the lines by what remains of them. */
    Content worth(long money) {
        long[] weights = receivable.uncreditedByLine();
        if (LongStream.of(weights).sum() == 0) {
            // Release 0.1.0 could begin a refund of what it had already credited, and that refund may succeed now.
            weights = invoice.lines().stream()
                    .mapToLong(line -> Math.max(0, line.net()))
                    .toArray();
        }
        return worth(money, weights);
    }

    /** Items for an amount of each line, in which those that are negative come off the others that have their rates. */
    List<Item> netted(long[] amounts) {
        long[] netted = netted(
                amounts, LongStream.of(amounts).map(it -> Math.max(0, it)).toArray());
        return lines().filter(i -> netted[i] != 0)
                .mapToObj(i -> item(i, netted[i], netted[i]))
                .toList();
    }

    private Content worth(long money, long[] weights) {
        if (addsUpTax() && money == receivable.uncredited()) {
            return remainder();
        }
        long[] shares = Money.allocate(
                money, lines().mapToLong(i -> taxation(i).gross(weights[i])).toArray());
        List<Integer> credited = lines().filter(i -> shares[i] > 0).boxed().toList();
        Taxed taxed = Taxed.of(credited, i -> taxation(i).asInclusive(), i -> shares[i]);
        List<Item> items = new ArrayList<>();
        for (int line : credited) {
            long net = taxed.nets().get(items.size());

            items.add(item(line, inclusive(line) ? Money.round(taxation(line).amountFor(shares[line])) : net, net));
        }
        return withinTaxLeft(new Content(List.copyOf(items), taxed.taxes()), true);
    }

    /**
     * Many notes that each round up could return more of a tax than was charged, so none takes more than is left of it.
     *
     * @param moneyFixed the total must stay as it is, as that of an inclusive price always must
     */
    private Content withinTaxLeft(Content content, boolean moneyFixed) {
        if (invoice.lines().stream().anyMatch(line -> line.net() < 0)) {
            // The invoice's tax is then less than that of the lines that can be credited.
            return content;
        }
        List<Item> items = new ArrayList<>(content.items());
        List<Tax> corrections = new ArrayList<>();
        for (Tax tax : content.taxes()) {
            long left = Tax.total(taxesLeft().stream()
                    .filter(it -> it.rate().equals(tax.rate()))
                    .toList());
            long excess = tax.amount() - Math.max(0, left);
            if (excess > 0) {
                corrections.add(new Tax(tax.rate(), 0, -excess));
                items.stream()
                        .filter(it -> taxation(it.line()).rates().contains(tax.rate())
                                && (moneyFixed || inclusive(it.line())))
                        .findFirst()
                        .ifPresent(it -> {
                            long amount = inclusive(it.line()) ? it.amount() : it.amount() + excess;
                            items.set(
                                    items.indexOf(it),
                                    new Item(it.line(), amount, amount - it.taxable() - excess, it.period()));
                            taxation(it.line()).rates().forEach(rate -> corrections.add(new Tax(rate, excess, 0)));
                        });
            }
        }
        return new Content(
                List.copyOf(items), Tax.byRate(Stream.concat(content.taxes().stream(), corrections.stream())));
    }

    private List<Tax> taxesLeft() {
        Stream<Tax> givenBack = Stream.concat(
                invoice.taxed(receivable.reversedByLine()).taxes().stream(),
                receivable.creditNotes().stream().flatMap(note -> note.taxes().stream()));
        return Tax.byRate(Stream.concat(invoice.taxes().stream(), givenBack.map(Tax::negated)));
    }

    private Content taxedAlone(List<Item> items) {
        Taxed taxed = Taxed.of(items, item -> taxation(item.line()), Item::amount);
        return new Content(
                IntStream.range(0, items.size())
                        .mapToObj(i -> {
                            Item item = items.get(i);
                            return new Item(
                                    item.line(),
                                    item.amount(),
                                    item.amount() - taxed.nets().get(i),
                                    item.period());
                        })
                        .toList(),
                taxed.taxes());
    }

    private Content remainder() {
        Taxed reversed = invoice.taxed(receivable.reversedByLine());
        long[] netsLeft = lines().mapToLong(
                        i -> invoice.lines().get(i).taxable() - reversed.nets().get(i))
                .toArray();
        receivable.creditNotes().forEach(note -> note.items().forEach(item -> netsLeft[item.line()] -= item.taxable()));
        long[] weights = receivable.uncreditedByLine();
        long[] amounts = netted(amountsLeft(), weights);
        long[] nets = netted(netsLeft, weights);

        Set<Integer> credited = lines().filter(i -> amounts[i] != 0 || nets[i] != 0)
                .boxed()
                .collect(Collectors.toCollection(TreeSet::new));
        List<Tax> taxes = new ArrayList<>();
        for (Tax tax : taxesLeft()) {
            List<Integer> its = lines().filter(i -> taxation(i).rates().contains(tax.rate()))
                    .boxed()
                    .toList();
            if (tax.amount() != 0 && Collections.disjoint(its, credited)) {
                // Only a unit of rounding is left at this rate, and it needs a line to stand under.
                credited.add(its.get(0));
            }
            taxes.add(tax);
        }
        taxes.removeIf(
                tax -> credited.stream().noneMatch(i -> taxation(i).rates().contains(tax.rate())));
        return new Content(
                credited.stream().map(i -> item(i, amounts[i], nets[i])).toList(), List.copyOf(taxes));
    }

    /** Adds up the amounts of lines that are taxed alike, and shares each sum out among them again by the weights. */
    private long[] netted(long[] amounts, long[] weights) {
        long[] netted = new long[amounts.length];
        for (List<Integer> alike : taxedAlike()) {
            long sum = alike.stream().mapToLong(i -> amounts[i]).sum();
            long[] its = alike.stream().mapToLong(i -> weights[i]).toArray();
            if (sum > 0 && LongStream.of(its).sum() > 0) {
                long[] shares = Money.allocate(sum, its);
                IntStream.range(0, shares.length).forEach(k -> netted[alike.get(k)] = shares[k]);
            } else {
                netted[
                        Collections.min(
                                alike,
                                Comparator.comparing(i -> invoice.lines().get(i).net()))] = sum;
            }
        }
        return netted;
    }

    private boolean usesUp(long[] amounts) {
        long[] left = amountsLeft();
        return taxedAlike().stream()
                .allMatch(alike ->
                        alike.stream().mapToLong(i -> left[i] - amounts[i]).sum() == 0);
    }

    /** Unlike {@link Receivable#uncreditedByLine}, a line that is a credit counts, and so these add up to what is left. */
    private long[] amountsLeft() {
        long[] reversed = receivable.reversedByLine();
        long[] left = lines().mapToLong(i -> invoice.lines().get(i).net() - reversed[i])
                .toArray();
        receivable.creditNotes().forEach(note -> note.items().forEach(item -> left[item.line()] -= item.amount()));
        return left;
    }

    private Collection<List<Integer>> taxedAlike() {
        return lines().boxed().collect(Collectors.groupingBy(this::taxation)).values();
    }

    private Item item(int line, long amount, long net) {
        return new Item(line, amount, amount - net, invoice.lines().get(line).period());
    }

    private Taxation taxation(int line) {
        return invoice.lines().get(line).taxation();
    }

    private boolean inclusive(int line) {
        return taxation(line).included().signum() > 0;
    }

    private IntStream lines() {
        return IntStream.range(0, invoice.lines().size());
    }

    /** Whether its notes must come to its very tax. After a lost dispute they never use it up, so each is taxed alone. */
    private boolean addsUpTax() {
        return !invoice.taxes().isEmpty() && receivable.amountChargedBack() == 0;
    }
}
