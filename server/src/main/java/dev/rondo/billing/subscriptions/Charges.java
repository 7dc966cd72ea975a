package dev.rondo.billing.subscriptions;

import static java.util.Objects.requireNonNull;

import dev.rondo.billing.Lists;
import dev.rondo.billing.Refusal;
import dev.rondo.billing.invoicing.Line;
import dev.rondo.billing.money.Money;
import dev.rondo.billing.pricing.Period;
import dev.rondo.billing.receivables.Ledger;
import dev.rondo.billing.receivables.Receivables;
import java.math.RoundingMode;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;

/** Changes to what waits for a subscription's next invoice. */
public final class Charges {
    private static final int MAX_ONE_OFFS = 250;

    private Charges() {}

    /** Adds a one-off charge under {@code id}. */
    public static SubscriptionBooks add(
            SubscriptionBooks books, UUID id, String description, long amount, Instant now) {
        if (books.status().ended()) {
            throw new Refusal(
                    Refusal.Reason.SUBSCRIPTION_NOT_MODIFIABLE,
                    "This subscription has ended, and has no next invoice. Issue a one-off invoice instead.");
        }
        List<Line> others = books.waiting().stream()
                .filter(WaitingCharge::oneOff)
                .map(WaitingCharge::line)
                .toList();
        if (others.size() >= MAX_ONE_OFFS) {
            throw new Refusal(
                    Refusal.Reason.SUBSCRIPTION_NOT_MODIFIABLE,
                    MAX_ONE_OFFS
                            + " charges already wait for the next invoice. Remove some, or issue a one-off invoice.");
        }
        if (Line.total(others) + amount > Money.MAX) {
            throw Refusal.invalid("amount", "would bring the waiting charges above the largest amount, " + Money.MAX);
        }
        var line = Line.of(Line.Type.ONE_OFF, description, amount, new Period(now, now))
                .withTaxTerms(books.subscription().price().plan().taxTerms());
        return books.withWaiting(Lists.plus(books.waiting(), new WaitingCharge(id, line, null)));
    }

    public static SubscriptionBooks remove(SubscriptionBooks books, UUID id) {
        return books.withWaiting(
                books.waiting().stream().filter(it -> !it.id().equals(id)).toList());
    }

    /** What the waiting lines give back of an invoice, in money. */
    static long creditFor(SubscriptionBooks books, UUID invoiceId) {
        return books.ledger()
                .get(invoiceId)
                .worthOfReversals(books.waiting().stream()
                        .filter(it -> it.reverses(invoiceId))
                        .map(WaitingCharge::line)
                        .toList());
    }

    /** Takes {@code amount} off those lines, because a refund gives it back instead. */
    static SubscriptionBooks withdrawCredit(SubscriptionBooks books, UUID invoiceId, long amount, Instant now) {
        Ledger ledger = books.ledger();
        List<WaitingCharge> kept = new ArrayList<>();
        long wanted = amount;
        for (WaitingCharge charge : books.waiting()) {
            Line line = charge.line();
            long covering = line.taxation()
                    .amountFor(wanted)
                    .setScale(0, RoundingMode.CEILING)
                    .longValueExact();
            long part = charge.reverses(invoiceId) && wanted > 0 ? Math.min(covering, -line.net()) : 0;
            if (part > 0) {
                long before = ledger.get(invoiceId).uncredited();
                ledger = Receivables.reverse(ledger, requireNonNull(line.reverses()), -part, now);
                wanted -= ledger.get(invoiceId).uncredited() - before;
            }
            if (part == 0 || part < -line.net()) {
                kept.add(charge.withLine(line.withAmount(line.amount() + part)));
            }
        }
        return books.withLedger(ledger).withWaiting(List.copyOf(kept));
    }
}
