package dev.rondo.billing.receivables;

import dev.rondo.billing.EventType;
import dev.rondo.billing.Refusal;
import dev.rondo.billing.invoicing.Draft;
import dev.rondo.billing.invoicing.Invoice;
import dev.rondo.billing.invoicing.Line;
import java.time.Instant;
import java.util.UUID;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The statuses of an invoice: how it enters the books, and the ways in which it leaves off being open. */
public final class Receivables {
    private Receivables() {}

    /** Issues the invoice under {@code id}, and leaves it open. Credit pays what it can, and a negative total becomes credit. */
    public static Ledger issue(Ledger before, UUID id, Draft draft, Instant at) {
        Invoice invoice = before.quote(id, draft, at);
        Ledger ledger = before.with(Receivable.of(invoice));
        ledger = invoice.total() < 0 ? Credits.fromNegativeTotal(ledger, invoice) : Credits.apply(ledger, id, at);
        return ledger.announce(EventType.INVOICE_ISSUED, id, at);
    }

    /** After less has become due on the invoice: it is paid if nothing is left, and otherwise only changed. */
    public static Ledger lowered(Ledger ledger, UUID invoiceId, Instant at) {
        if (ledger.get(invoiceId).amountDue() > 0) {
            return ledger.announce(EventType.INVOICE_UPDATED, invoiceId, at);
        }
        return PrepaidCredit.deliver(
                close(ledger, invoiceId, Receivable.State.PAID, EventType.INVOICE_PAID, at), invoiceId, at);
    }

    /** The merchant gives up on an open invoice. */
    public static Ledger writeOffByHand(Ledger ledger, UUID invoiceId, Instant now) {
        Receivable receivable = ledger.get(invoiceId);
        receivable.requireSettled();
        if (!receivable.open()) {
            throw new Refusal(
                    Refusal.Reason.INVOICE_NOT_OPEN,
                    "This invoice is %s, and only an open one can be written off.".formatted(receivable.word()));
        }
        return writeOff(ledger, invoiceId, now);
    }

    /** Gives up on an open invoice: now, or when the attempt that is under way turns out not to have paid it. */
    public static Ledger writeOff(Ledger ledger, UUID invoiceId, Instant at) {
        return ledger.get(invoiceId).underWay().isPresent()
                ? ledger.change(invoiceId, it -> it.writeOffWaiting(true))
                : close(ledger, invoiceId, Receivable.State.UNCOLLECTIBLE, EventType.INVOICE_UNCOLLECTIBLE, at);
    }

    /** Undoes a write-off, if the invoice is still owed. */
    public static Ledger reopen(Ledger ledger, UUID invoiceId, @Nullable Instant collectAt, Instant now) {
        Receivable receivable = ledger.get(invoiceId);
        if (receivable.state() != Receivable.State.UNCOLLECTIBLE) {
            return ledger.with(receivable.writeOffWaiting(false));
        }
        return ledger.with(receivable
                        .withState(Receivable.State.OPEN)
                        .collectingAt(receivable.underWay().isEmpty() ? collectAt : null))
                .announce(EventType.INVOICE_UPDATED, invoiceId, now);
    }

    /** Closes an invoice whose amount due the caller puts on a later one. */
    public static Ledger carry(Ledger ledger, UUID invoiceId, Instant at) {
        Ledger moved = ledger.adjust(
                invoiceId, Adjustment.Kind.CARRIED, ledger.get(invoiceId).amountDue(), null, at);
        return close(moved, invoiceId, Receivable.State.CARRIED, EventType.INVOICE_UPDATED, at);
    }

    /** The merchant withdraws an unpaid invoice. The customer may have it, so a credit note cancels it. */
    public static Ledger voidByHand(Ledger ledger, UUID invoiceId, Instant now) {
        Receivable receivable = ledger.get(invoiceId);
        receivable.requirePayable("voided");
        if (receivable.amountPaid() > receivable.amountRefunded()) {
            throw new Refusal(
                    Refusal.Reason.INVOICE_PARTLY_PAID,
                    "%s has been paid on this invoice, so it can't be voided. Issue a credit note for it instead."
                            .formatted(receivable
                                    .invoice()
                                    .money(receivable.amountPaid())
                                    .text()));
        }
        return voidWithNote(ledger, invoiceId, now);
    }

    /** Voids the first invoice of a subscription that never began. Unless somebody has acted on it, nobody has it. */
    public static Ledger withdraw(Ledger before, UUID invoiceId, Instant at) {
        Receivable receivable = before.get(invoiceId);
        if (receivable.amountPaid() > 0 || !receivable.creditNotes().isEmpty()) {
            return voidWithNote(before, invoiceId, at);
        }
        Ledger ledger = Credits.giveBack(before, invoiceId, at);
        ledger = ledger.adjust(
                invoiceId, Adjustment.Kind.VOIDED, ledger.get(invoiceId).amountDue(), null, at);
        return close(ledger, invoiceId, Receivable.State.VOID, EventType.INVOICE_VOIDED, at);
    }

    /**
     * Takes back those lines of an unpaid invoice that bill a change which is undone. What they gave back of earlier
     * invoices counts as billed there again. With no other lines, the invoice is void.
     */
    public static Ledger retract(Ledger before, UUID invoiceId, Predicate<Line> undone, Instant at) {
        Invoice invoice = before.get(invoiceId).invoice();
        Ledger ledger = before;
        for (Line line : invoice.lines()) {
            if (undone.test(line) && line.reverses() != null && !invoice.offsetsItself(line)) {
                ledger = reverse(ledger, line.reverses(), line.net(), at);
            }
        }
        return invoice.lines().stream().allMatch(line -> undone.test(line) || line.net() == 0)
                ? voidWithNote(ledger, invoiceId, at)
                : CreditNotes.forUndoneLines(ledger, invoiceId, undone, at);
    }

    /** When an invoice that was sent becomes overdue; null if it can't, or already is. */
    public static @Nullable Instant overdueAt(Receivable receivable) {
        return receivable.open() && !receivable.followUp().overdue()
                ? receivable.invoice().dueAt()
                : null;
    }

    public static Ledger markOverdue(Ledger ledger, UUID invoiceId, Instant at) {
        return ledger.change(invoiceId, Receivable::overdue).announce(EventType.INVOICE_OVERDUE, invoiceId, at);
    }

    /** Notes that a negative line gives {@code amount} of an earlier line back, or with a negative amount that it no longer does. */
    public static Ledger reverse(Ledger ledger, Line.Ref line, long amount, Instant at) {
        return ledger.adjust(line.documentId(), Adjustment.Kind.REVERSED, amount, line.index(), at);
    }

    private static Ledger voidWithNote(Ledger before, UUID invoiceId, Instant at) {
        Ledger ledger = CreditNotes.forVoid(Credits.giveBack(before, invoiceId, at), invoiceId, at);
        return close(ledger, invoiceId, Receivable.State.VOID, EventType.INVOICE_VOIDED, at);
    }

    private static Ledger close(Ledger ledger, UUID invoiceId, Receivable.State state, EventType type, Instant at) {
        return ledger.change(invoiceId, it -> it.closed(state)).announce(type, invoiceId, at);
    }
}
