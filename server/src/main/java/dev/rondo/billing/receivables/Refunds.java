package dev.rondo.billing.receivables;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.rondo.billing.EventType;
import dev.rondo.billing.Refusal;
import dev.rondo.billing.money.Money;
import java.time.Instant;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Gives money back. A refund first takes back the credit that its invoice has given and that is unspent, since that is
 * the same money. A credit note covers the rest.
 */
public final class Refunds {
    private Refunds() {}

    /**
     * The amount to refund: {@code requested} if that is allowed, or else all that is.
     *
     * @param waiting the credit for the invoice's unused time that still waits for a later invoice
     */
    public static long amount(Ledger ledger, UUID invoiceId, @Nullable Long requested, long waiting, Instant now) {
        Receivable receivable = ledger.get(invoiceId);
        receivable.requireSettled();
        receivable.requireUndisputed();
        long held = receivable.held();
        long refundable = refundable(ledger, receivable, waiting, now);
        Money most = receivable.invoice().money(refundable);
        String spent = refundable < held
                ? " The other " + most.withAmount(held - refundable).text() + " became credit that is no longer there."
                : "";
        if (refundable == 0) {
            throw new Refusal(
                    Refusal.Reason.REFUND_EXCEEDS_PAYMENT,
                    "Nothing is left to refund on this invoice."
                            + (held == 0 && receivable.payable() ? " An unpaid one can be voided instead." : spent));
        }
        if (requested != null && requested > refundable) {
            throw new Refusal(
                    Refusal.Reason.REFUND_EXCEEDS_PAYMENT,
                    "amount",
                    "Refund of %s exceeds the %s still refundable.%s"
                            .formatted(most.withAmount(requested).text(), most.text(), spent));
        }
        return requireNonNullElse(requested, refundable);
    }

    /** How much the books can take of a refund that somebody made at the gateway. */
    public static long bookable(Ledger ledger, UUID invoiceId, long amount, long waiting, Instant now) {
        Receivable receivable = ledger.get(invoiceId);
        receivable.requireSettled();
        return Math.min(amount, Math.min(leftOnCard(receivable), refundable(ledger, receivable, waiting, now)));
    }

    /** The customer's bank sent back a refund that had succeeded. The customer is still owed it, so it becomes credit. */
    public static Ledger returned(Ledger before, UUID invoiceId, Payment refund, String code, Instant at) {
        before.get(invoiceId).requireSettled();
        // Payments never change, so a second one with the same reference tells of the failure.
        Payment failure = Payment.begin(before.newId(), Payment.Kind.REFUND, refund.amount(), refund.cardId(), at)
                .withAwaitsNote(refund.amount())
                .withReference(refund.reference())
                .after(Outcome.failed(code), at);
        Ledger ledger = before.change(invoiceId, it -> it.with(failure))
                .adjust(invoiceId, Adjustment.Kind.REFUND_RETURNED, refund.amount(), null, at);
        return answered(ledger, invoiceId, failure.withAwaitsNote(0), at);
    }

    /**
     * Refunds an amount that {@link #amount} has allowed, the way it was paid.
     *
     * @param withdrawn the part of it for which the caller has just withdrawn waiting credit
     */
    public static Ledger refund(Ledger before, UUID invoiceId, long amount, long withdrawn, Instant now) {
        Receivable receivable = before.get(invoiceId);
        long fromCredit = Math.min(amount - withdrawn, Credits.unspentFrom(before, invoiceId, now));
        Ledger ledger = Credits.payOut(before, invoiceId, fromCredit, now);
        // A refund that fails should leave no credit note behind, so the note waits for the gateway where it can. It
        // can't where something else has already changed on the strength of it.
        boolean noteWaits = withdrawn == 0 && receivable.invoice().sale() == null && amount <= leftOnCard(receivable);
        long noted = amount - fromCredit;
        return noteWaits
                ? send(ledger, invoiceId, amount, true, noted, now)
                : send(CreditNotes.forRefund(ledger, invoiceId, noted, now), invoiceId, amount, true, 0, now);
    }

    /** Pays {@code amount} back: if {@code toCard}, as far as the card paid, and otherwise outside the gateway. */
    static Ledger send(Ledger before, UUID invoiceId, long amount, boolean toCard, long awaitsNote, Instant now) {
        Receivable receivable = before.get(invoiceId);
        long byCard = toCard ? Math.min(amount, leftOnCard(receivable)) : 0;
        Ledger ledger = before;
        if (amount > byCard) {
            ledger = ledger.with(receivable.with(
                            Payment.elsewhere(ledger.newId(), Payment.Kind.REFUND, amount - byCard, now)))
                    .announce(EventType.INVOICE_REFUNDED, invoiceId, now);
        }
        if (byCard == 0) {
            return ledger;
        }
        UUID cardId = requireNonNull(receivable.cardPayment().orElseThrow().cardId());
        Payment attempt = Payment.begin(ledger.newId(), Payment.Kind.REFUND, byCard, cardId, now)
                .withAwaitsNote(awaitsNote);
        return ledger.change(invoiceId, it -> it.with(attempt));
    }

    /** Acts on the gateway's answer, which the ledger already holds. What the customer was owed and did not get is credit. */
    static Ledger answered(Ledger ledger, UUID invoiceId, Payment refund, Instant at) {
        Money owed = ledger.get(invoiceId).invoice().money(refund.amount() - refund.awaitsNote());
        return switch (refund.state()) {
            case PENDING, UNKNOWN -> ledger;
            case PAID ->
                CreditNotes.forRefund(ledger, invoiceId, refund.awaitsNote(), at)
                        .announce(EventType.INVOICE_REFUNDED, invoiceId, at);
            case DECLINED, FAILED ->
                (owed.amount() == 0
                                ? ledger
                                : ledger.move(CreditMovement.owed(
                                        ledger.newId(),
                                        CreditMovement.Type.REFUND_FAILED,
                                        owed,
                                        invoiceId,
                                        invoiceId,
                                        at)))
                        .announce(EventType.INVOICE_UPDATED, invoiceId, at)
                        .announce(EventType.REFUND_FAILED, invoiceId, at);
        };
    }

    private static long refundable(Ledger ledger, Receivable receivable, long waiting, Instant now) {
        long notGivenBack = PrepaidCredit.creditable(ledger, receivable)
                - receivable.amountDue()
                + waiting
                + Credits.unspentFrom(ledger, receivable.id(), now);
        return Math.max(0, Math.min(receivable.held(), notGivenBack));
    }

    private static long leftOnCard(Receivable receivable) {
        return Math.max(
                0,
                receivable.cardPayment().map(Payment::amount).orElse(0L)
                        + receivable.adjusted(Adjustment.Kind.REFUND_RETURNED)
                        - receivable.amountChargedBack()
                        - receivable.payments().stream()
                                .filter(it -> it.paid(Payment.Kind.REFUND) && it.cardId() != null)
                                .mapToLong(Payment::amount)
                                .sum());
    }
}
