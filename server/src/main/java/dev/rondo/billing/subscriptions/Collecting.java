package dev.rondo.billing.subscriptions;

import static java.util.Objects.requireNonNull;

import dev.rondo.billing.EventType;
import dev.rondo.billing.invoicing.Line;
import dev.rondo.billing.receivables.Card;
import dev.rondo.billing.receivables.Outcome;
import dev.rondo.billing.receivables.Payment;
import dev.rondo.billing.receivables.Payments;
import dev.rondo.billing.receivables.Receivable;
import dev.rondo.billing.receivables.Receivables;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Collects a subscription's invoices, and keeps its status in step with what becomes of them. */
public final class Collecting {
    private Collecting() {}

    /** Deals with the invoice that was just issued. During dunning only a retry charges, except for a last invoice. */
    static SubscriptionBooks latest(SubscriptionBooks books, Instant at) {
        Receivable invoice =
                books.ledger().get(requireNonNull(books.subscription().latestInvoiceId()));
        if (invoice.invoice().sent() && invoice.amountDue() > 0) {
            return afterClosing(books, at);
        }
        boolean waitsForRetry =
                books.subscription().dunning() != null && !books.status().ended();
        return waitsForRetry && Payments.chargeable(books.ledger(), invoice)
                ? books
                : collect(books, invoice, books.card(), at);
    }

    /** Closes the invoice if that takes no gateway, and otherwise begins an attempt. */
    static SubscriptionBooks collect(SubscriptionBooks books, Receivable invoice, @Nullable Card card, Instant at) {
        UUID id = invoice.id();
        if (invoice.amountDue() == 0) {
            return afterClosing(books.post(it -> Receivables.lowered(it, id, at)), at);
        }
        if (!Payments.chargeable(books.ledger(), invoice)) {
            return afterClosing(
                    books.status().ended()
                            ? books.post(it -> Receivables.writeOff(it, id, at))
                            : carry(books, invoice, at),
                    at);
        }

        return card == null || !card.mayBeTried(at)
                ? declined(books.post(it -> Payments.noCard(it, id, at)), id, at)
                : books.post(it -> Payments.charge(it, id, card, at));
    }

    /** Collects the oldest open invoice. Each one that is paid leads to the next; a decline stops the run. */
    static SubscriptionBooks oldest(SubscriptionBooks books, @Nullable Card card, Instant at) {
        List<Receivable> open = books.toCharge();
        if (open.isEmpty()
                || open.stream().anyMatch(invoice -> invoice.underWay().isPresent())) {
            return books;
        }
        SubscriptionBooks next = collect(books, open.get(0), card, at);
        return next.ledger().get(open.get(0).id()).open() ? next : oldest(next, card, at);
    }

    /** Records the gateway's answer to the attempt that is under way on the invoice, and goes on from there. */
    static SubscriptionBooks answer(SubscriptionBooks before, UUID invoiceId, Outcome outcome, Instant at) {
        Payment attempt = before.ledger().get(invoiceId).underWay().orElseThrow();
        SubscriptionBooks books = before.post(it -> Payments.answer(it, invoiceId, outcome, at));
        if (attempt.kind() == Payment.Kind.REFUND) {
            return books;
        }
        return switch (outcome.state()) {
            case PAID -> {
                SubscriptionBooks next = afterClosing(DunningRules.keepIfOffered(books, attempt, at), at);
                // A card that the merchant named for one invoice says nothing about the subscription's own.
                boolean ownCard = Objects.equals(
                        attempt.cardId(), next.subscription().details().cardId());
                yield next.subscription().dunning() != null && ownCard ? oldest(next, next.card(), at) : next;
            }
            case DECLINED -> declined(books, invoiceId, at);
            case FAILED -> attempt.attended() ? abandoned(books, invoiceId, at) : books;
            case PENDING, UNKNOWN -> books;
        };
    }

    /** A subscription that was waiting for money is active once nothing is in dunning and nothing is overdue. */
    static SubscriptionBooks afterClosing(SubscriptionBooks closed, Instant at) {
        SubscriptionBooks before = notePayment(UnpaidChanges.forgetIfClosed(closed));
        Subscription subscription = before.subscription();
        Status status = before.status();
        boolean inDunning = subscription.dunning() != null;
        if (inDunning
                && before.toCharge().stream()
                        .anyMatch(invoice -> !invoice.followUp().writeOffWaits())) {
            return DunningRules.afterStandstill(before, at);
        }
        SubscriptionBooks books = inDunning ? before.change(it -> it.withDunning(null)) : before;
        boolean starting =
                (status == Status.PENDING_ACTIVATION || status == Status.TRIALING) && subscription.cycle() != null;
        if (starting || (status == Status.PAST_DUE && !books.overdue())) {
            return books.become(Status.ACTIVE, EventType.ACTIVE, at);
        }
        return inDunning ? books.announce(EventType.UPDATED, at) : books;
    }

    /** Unused time that came off open invoices since {@code before} may have left nothing to pay on them. */
    static SubscriptionBooks afterWaivers(SubscriptionBooks before, SubscriptionBooks after, Instant at) {
        boolean closed = before.invoices().stream()
                .anyMatch(it -> it.open() && !after.ledger().get(it.id()).open());
        return closed ? afterClosing(after, at) : after;
    }

    /** An active subscription is past due while an invoice that was sent is overdue. */
    static SubscriptionBooks pastDueIfOverdue(SubscriptionBooks books, Instant at) {
        return books.status() == Status.ACTIVE && books.overdue()
                ? books.become(Status.PAST_DUE, EventType.PAST_DUE, at)
                : books;
    }

    /** Gives up on every invoice that is to be charged, and so ends dunning. Those that were sent stay open. */
    static SubscriptionBooks writeOffAll(SubscriptionBooks before, Instant at) {
        SubscriptionBooks books = before.change(it -> it.withDunning(null));
        for (Receivable invoice : before.toCharge()) {
            books = books.post(it -> Receivables.writeOff(it, invoice.id(), at));
        }
        return books;
    }

    private static SubscriptionBooks notePayment(SubscriptionBooks books) {
        boolean first = !books.subscription().hasPaid()
                && books.invoices().stream()
                        .anyMatch(it -> it.state() == Receivable.State.PAID && it.amountPaid() + it.creditUsed() > 0);
        return first ? books.change(it -> it.withHasPaid(true)) : books;
    }

    private static SubscriptionBooks carry(SubscriptionBooks books, Receivable invoice, Instant at) {
        var line = Line.of(
                Line.Type.CARRIED,
                "Carried from an earlier invoice",
                invoice.amountDue(),
                invoice.invoice().period());
        return books.post(it -> Receivables.carry(it, invoice.id(), at)).defer(List.of(line), at);
    }

    /** Dunning goes on from where it waited. A sign-up that this page alone was to pay for is over. */
    private static SubscriptionBooks abandoned(SubscriptionBooks books, UUID invoiceId, Instant at) {
        boolean signUp = books.status() == Status.PENDING_ACTIVATION
                && books.ledger().get(invoiceId).payments().size() == 1;
        return signUp ? declined(books, invoiceId, at) : DunningRules.afterStandstill(books, at);
    }

    private static SubscriptionBooks declined(SubscriptionBooks books, UUID invoiceId, Instant at) {
        Receivable invoice = books.ledger().get(invoiceId);
        if (!invoice.open() || invoice.invoice().sent()) {
            return books;
        }
        if (books.status() == Status.PENDING_ACTIVATION && invoice.invoice().cycle() != null) {
            return books.post(it -> Receivables.withdraw(it, invoiceId, at))
                    .withWaiting(List.of())
                    .become(Status.FAILED, EventType.FAILED, at);
        }
        return DunningRules.declined(DunningRules.afterStandstill(books, at), invoice.invoice(), at);
    }
}
