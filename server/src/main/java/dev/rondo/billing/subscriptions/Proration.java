package dev.rondo.billing.subscriptions;

import static java.util.Objects.requireNonNull;

import dev.rondo.billing.invoicing.CreditNote;
import dev.rondo.billing.invoicing.Discounting;
import dev.rondo.billing.invoicing.Line;
import dev.rondo.billing.pricing.Period;
import dev.rondo.billing.pricing.Price;
import dev.rondo.billing.receivables.CreditNotes;
import dev.rondo.billing.receivables.Receivable;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Predicate;

/**
 * Settles a change of price within a period: a credit for the unused share of what was really billed, and a debit for
 * the same share of the new price. Money that was never paid never becomes credit.
 */
final class Proration {
    private Proration() {}

    /** A new plan settles everything; new seats settle only the components whose number changed. */
    static SubscriptionBooks settle(SubscriptionBooks before, Price target, Instant now) {
        Price old = before.subscription().price();
        Predicate<Optional<String>> changed =
                component -> !old.plan().id().equals(target.plan().id())
                        || component
                                .filter(code -> !Objects.equals(
                                        old.seats().get(code), target.seats().get(code)))
                                .isPresent();
        SubscriptionBooks books = credit(before, changed, now);

        Subscription subscription = books.subscription();
        Cycle cycle = requireNonNull(subscription.cycle());
        Period rest = cycle.period().from(now);
        var coupons = new Discounting(subscription.discounts(), discount -> discount.lastsThrough(cycle.number()));
        List<Line> debits = new ArrayList<>();
        List<Cycle.Prepaid> prepaid = new ArrayList<>(cycle.prepaid());
        for (Price.Item item : target.items(cycle.multiple())) {
            // Unchanged items go through the coupons too, since they use up part of an amount or cap.
            long amount = cycle.whole().costOf(rest, coupons.net(item.price()));
            if (amount > 0 && changed.test(Optional.ofNullable(item.component()))) {
                String description = "Remaining time on " + target.describe(item.component());
                debits.add(Line.of(
                        Line.Type.PRORATION,
                        description,
                        item.component(),
                        BigDecimal.valueOf(item.quantity()),
                        amount,
                        rest));
                prepaid.add(new Cycle.Prepaid(item.component(), amount, now, null));
            }
        }
        return books.withSubscription(subscription.withCycle(cycle.withPrepaid(List.copyOf(prepaid))))
                .defer(debits, now);
    }

    static SubscriptionBooks creditAll(SubscriptionBooks books, Instant now) {
        return credit(books, component -> true, now);
    }

    private static SubscriptionBooks credit(
            SubscriptionBooks before, Predicate<Optional<String>> changed, Instant now) {
        Subscription subscription = before.subscription();
        Cycle cycle = requireNonNull(subscription.cycle());
        Period rest = cycle.period().from(now);
        List<Line> credits = new ArrayList<>();
        List<Cycle.Prepaid> kept = new ArrayList<>();
        Map<UUID, List<CreditNote.Item>> waivers = new LinkedHashMap<>();
        for (Cycle.Prepaid paid : cycle.prepaid()) {
            if (!changed.test(Optional.ofNullable(paid.component()))) {
                kept.add(paid);
                continue;
            }
            Period covered = cycle.period().from(paid.since());
            long unused = covered.costOf(rest, BigDecimal.valueOf(paid.amount()));
            Line.Ref line = null;
            if (paid.invoiceId() != null) {
                Receivable invoice = before.ledger().get(paid.invoiceId());
                invoice.requireSettled();
                line = invoice.invoice()
                        .find(it -> paid.chargedBy(it, covered.end()))
                        .orElseThrow();
                unused = covered.costOf(rest, BigDecimal.valueOf(invoice.uncreditedByLine()[line.index()]));
                if (invoice.payable() && unused > 0) {
                    // What is still owed for the unused time comes off that debt instead, even if it is written off.
                    List<CreditNote.Item> items = waivers.computeIfAbsent(invoice.id(), id -> new ArrayList<>());
                    long waived = Math.min(unused, invoice.amountDue() - CreditNote.total(items));
                    items.addAll(waived == 0 ? List.of() : List.of(new CreditNote.Item(line.index(), waived, rest)));
                    unused -= waived;
                }
            }
            if (unused > 0) {
                String description = "Unused time on " + subscription.price().describe(paid.component());
                credits.add(Line.of(Line.Type.PRORATION, description, paid.component(), BigDecimal.ONE, -unused, rest)
                        .withReverses(line));
            }
        }
        SubscriptionBooks books = before.withSubscription(subscription.withCycle(cycle.withPrepaid(List.copyOf(kept))));
        for (var waiver : waivers.entrySet()) {
            books = books.post(it -> CreditNotes.forUnusedTime(it, waiver.getKey(), waiver.getValue(), now));
        }
        return books.defer(credits, now);
    }
}
