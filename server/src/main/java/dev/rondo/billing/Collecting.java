package dev.rondo.billing;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.UUID;

/** Collects invoices: begins attempts, and acts on what the gateway says about them. */
public final class Collecting {
    private static final Duration FIRST_BACK_OFF = Duration.ofMinutes(5);
    private static final Duration LONGEST_BACK_OFF = Duration.ofDays(1);

    private Collecting() {}

    /** Records the gateway's answer. An attempt that is already settled stays as it is. */
    public static Account settle(Account account, UUID paymentId, Outcome outcome, Instant at) {
        for (Invoice before : account.invoices()) {
            Optional<Payment> attempt =
                    before.underWay().filter(payment -> payment.id().equals(paymentId));
            if (attempt.isPresent()) {
                Payment payment = attempt.get().after(outcome);
                Invoice invoice = before.with(payment);
                return payment.kind() == Payment.Kind.REFUND
                        ? Corrections.refundAnswered(account, invoice, payment, at)
                        : chargeAnswered(account, invoice, payment, at);
            }
        }
        return account;
    }

    /** Deals with the invoice that was just issued. During dunning only a retry charges, except for a last invoice. */
    static Account latest(Account account, Instant at) {
        Invoice invoice = account.invoice(requireNonNull(account.subscription().latestInvoiceId()));
        boolean waitsForRetry =
                account.subscription().dunning() != null && !account.status().ended();
        return waitsForRetry && needsGateway(account, invoice) ? account : collect(account, invoice, at);
    }

    /** Closes the invoice if that takes no gateway, and otherwise begins an attempt. */
    static Account collect(Account account, Invoice invoice, Instant at) {
        if (invoice.amountDue() == 0) {
            return paid(account, invoice, at);
        }
        if (!needsGateway(account, invoice)) {
            return afterClosing(account.status().ended() ? writeOff(account, invoice) : carry(account, invoice), at);
        }
        Card card = account.card();
        if (card == null || !card.mayBeTried(at)) {
            return declined(account, invoice.withCollectAt(null), at);
        }
        var attempt = Payment.begin(account.ids().get(), Payment.Kind.CHARGE, invoice.amountDue(), card.id(), at);
        return account.with(invoice.with(attempt).withCollectAt(null));
    }

    /** Collects the oldest open invoice. Each one that is paid leads to the next; a decline stops the run. */
    static Account oldest(Account account, Instant at) {
        List<Invoice> open = account.openInvoices();
        if (open.isEmpty()
                || open.stream().anyMatch(invoice -> invoice.underWay().isPresent())) {
            return account;
        }
        Account next = collect(account, open.get(0), at);
        return next.invoice(open.get(0).id()).open() ? next : oldest(next, at);
    }

    static Account paid(Account account, Invoice invoice, Instant at) {
        return afterClosing(account.announce(Event.Type.INVOICE_PAID, invoice.closed(Invoice.State.PAID), at), at);
    }

    /** A subscription that was waiting for money is active once it owes none. */
    static Account afterClosing(Account account, Instant at) {
        Subscription subscription = account.subscription();
        Status status = account.status();
        boolean inDunning = subscription.dunning() != null;
        if (inDunning && account.openInvoices().stream().anyMatch(invoice -> !invoice.writeOffWaits())) {
            return account;
        }
        boolean starting =
                (status == Status.PENDING_ACTIVATION || status == Status.TRIALING) && subscription.cycle() != null;
        if (starting || status == Status.PAST_DUE) {
            return account.change(it -> it.withDunning(null)).become(Status.ACTIVE, Event.Type.ACTIVE, at);
        }
        return inDunning ? account.change(it -> it.withDunning(null)).announce(Event.Type.UPDATED, at) : account;
    }

    /** Gives up on every open invoice, and so ends dunning. */
    static Account writeOffAll(Account account) {
        Account next = account.change(it -> it.withDunning(null));
        for (Invoice invoice : account.openInvoices()) {
            next = writeOff(next, invoice);
        }
        return next;
    }

    private static Account writeOff(Account account, Invoice invoice) {
        return account.with(
                invoice.underWay().isPresent()
                        ? invoice.withWriteOffWaits(true)
                        : invoice.closed(Invoice.State.UNCOLLECTIBLE));
    }

    private static boolean needsGateway(Account account, Invoice invoice) {
        return invoice.amountDue()
                >= Math.max(1, account.policy().minimumCharge().applyAsLong(invoice.currency()));
    }

    private static Account carry(Account account, Invoice invoice) {
        var line = Line.of(Line.Type.CARRIED, "Carried from an earlier invoice", invoice.amountDue(), invoice.period());
        return account.with(invoice.closed(Invoice.State.CARRIED))
                .change(it -> it.withUnbilled(it.unbilled().plus(List.of(line))));
    }

    private static Account chargeAnswered(Account account, Invoice invoice, Payment payment, Instant at) {
        return switch (payment.state()) {
            case PENDING, UNKNOWN -> account.with(invoice);
            case PAID -> {
                Account next = paid(account, invoice, at);
                yield next.subscription().dunning() == null ? next : oldest(next, at);
            }
            case DECLINED -> {
                Card card = account.card();
                boolean sameCard = card != null && card.id().equals(payment.cardId());
                yield declined(
                        sameCard ? account.withCard(requireNonNull(card).declined(payment)) : account, invoice, at);
            }
            case FAILED ->
                invoice.writeOffWaits()
                        ? writeOff(account, invoice)
                        : account.with(invoice.withCollectAt(at.plus(backOff(invoice))));
        };
    }

    private static Duration backOff(Invoice invoice) {
        long failures = invoice.payments().stream()
                .filter(payment -> payment.state() == Payment.State.FAILED)
                .count();
        Duration doubled = FIRST_BACK_OFF.multipliedBy(1L << Math.min(failures - 1, 10));
        return doubled.compareTo(LONGEST_BACK_OFF) < 0 ? doubled : LONGEST_BACK_OFF;
    }

    private static Account declined(Account before, Invoice invoice, Instant at) {
        Account account = before.announce(Event.Type.PAYMENT_FAILED, invoice, at);
        if (invoice.writeOffWaits()) {
            return writeOff(account, invoice);
        }
        if (account.status() == Status.PENDING_ACTIVATION) {
            return Corrections.withdraw(account, invoice, at).become(Status.FAILED, Event.Type.FAILED, at);
        }
        Dunning dunning = account.subscription().dunning();
        Account dunned = account.change(it -> it.withDunning(
                dunning == null || needsRetriesOfItsOwn(account, invoice, dunning)
                        ? Dunning.start(account.policy().dunning(), at)
                        : dunning.withAttempts(dunning.attempts() + 1)));
        return account.status() == Status.ACTIVE || account.status() == Status.TRIALING
                ? dunned.become(Status.PAST_DUE, Event.Type.PAST_DUE, at)
                : dunned.announce(Event.Type.UPDATED, at);
    }

    /** A last invoice may come when the retries of an earlier one are used up. */
    private static boolean needsRetriesOfItsOwn(Account account, Invoice invoice, Dunning dunning) {
        return account.status().ended()
                && invoice.cycle() == null
                && invoice.createdAt().isAfter(dunning.startedAt())
                && !dunning.paused();
    }
}
