package dev.rondo.billing;

import static java.util.Objects.requireNonNull;

import java.math.BigDecimal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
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
    static Account settle(Account before, Price target, Instant now) {
        Price old = before.subscription().price();
        Predicate<Optional<String>> changed =
                component -> !old.plan().id().equals(target.plan().id())
                        || component
                                .filter(code -> !Objects.equals(
                                        old.seats().get(code), target.seats().get(code)))
                                .isPresent();
        Account account = credit(before, changed, now);

        Subscription subscription = account.subscription();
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
                debits.add(new Line(
                        Line.Type.PRORATION,
                        description,
                        item.component(),
                        BigDecimal.valueOf(item.quantity()),
                        amount,
                        0,
                        rest));
                prepaid.add(new Cycle.Prepaid(item.component(), amount, now, null));
            }
        }
        return account.withSubscription(subscription
                .withCycle(cycle.withPrepaid(List.copyOf(prepaid)))
                .withUnbilled(subscription.unbilled().plus(debits)));
    }

    static Account creditAll(Account account, Instant now) {
        return credit(account, component -> true, now);
    }

    private static Account credit(Account before, Predicate<Optional<String>> changed, Instant now) {
        Subscription subscription = before.subscription();
        Cycle cycle = requireNonNull(subscription.cycle());
        Period rest = cycle.period().from(now);
        Account account = before;
        List<Line> credits = new ArrayList<>();
        List<Cycle.Prepaid> kept = new ArrayList<>();
        Map<UUID, Long> forgone = new HashMap<>(cycle.forgone());
        for (Cycle.Prepaid paid : cycle.prepaid()) {
            if (!changed.test(Optional.ofNullable(paid.component()))) {
                kept.add(paid);
                continue;
            }
            long billed = paid.amount();
            Invoice invoice = paid.invoiceId() == null ? null : account.invoice(paid.invoiceId());
            if (invoice != null) {
                invoice.requireSettled();
                long lost = Math.min(billed, Math.max(0, invoice.forgone() - forgone.getOrDefault(invoice.id(), 0L)));
                forgone.merge(invoice.id(), lost, Long::sum);
                billed -= lost;
            }
            long unused = cycle.period().from(paid.since()).costOf(rest, BigDecimal.valueOf(billed));
            if (invoice != null && invoice.open()) {
                // What is still owed for the unused time comes off that debt instead.
                long waived = Math.min(unused, invoice.amountDue());
                account = account.with(invoice.withWaived(invoice.waived() + waived));
                unused -= waived;
            }
            if (unused > 0) {
                String description = "Unused time on " + subscription.price().describe(paid.component());
                credits.add(
                        new Line(Line.Type.PRORATION, description, paid.component(), BigDecimal.ONE, -unused, 0, rest));
            }
        }
        return account.withSubscription(subscription
                .withCycle(cycle.withPrepaid(List.copyOf(kept)).withForgone(Map.copyOf(forgone)))
                .withUnbilled(subscription.unbilled().plus(credits)));
    }
}
