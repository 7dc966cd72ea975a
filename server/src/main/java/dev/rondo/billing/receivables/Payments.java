package dev.rondo.billing.receivables;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.rondo.billing.EventType;
import dev.rondo.billing.Refusal;
import dev.rondo.billing.invoicing.Invoice;
import dev.rondo.billing.money.Money;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Takes money for an invoice: begins attempts, records the gateway's answers, and records money that came elsewhere. */
public final class Payments {
    private static final Duration FIRST_BACK_OFF = Duration.ofMinutes(5);
    private static final Duration LONGEST_BACK_OFF = Duration.ofDays(1);

    private Payments() {}

    /** Whether the gateway would take what is due. */
    public static boolean chargeable(Ledger ledger, Receivable receivable) {
        return ledger.policy().chargeable(receivable.invoice().money(receivable.amountDue()));
    }

    /** Begins an attempt for all that is due. */
    public static Ledger charge(Ledger ledger, UUID invoiceId, Card card, Instant at) {
        return ledger.change(
                invoiceId,
                it -> it.with(Payment.begin(ledger.newId(), Payment.Kind.CHARGE, it.amountDue(), card.id(), at))
                        .collectingAt(null));
    }

    /** The merchant asks for a charge now. */
    public static Ledger chargeByHand(Ledger ledger, UUID invoiceId, @Nullable Card card, Instant now) {
        Receivable receivable = ledger.get(invoiceId);
        receivable.requirePayable("collected");
        requireChargeable(
                ledger, receivable.invoice().money(receivable.amountDue()), "Record a payment, or write it off.");
        return charge(ledger, invoiceId, requireTriable(card, now), now);
    }

    /**
     * Begins an attempt that the customer makes on the gateway's page. It holds the invoice's one place for an attempt, so no
     * retry can charge until that page has ended.
     */
    public static Ledger attend(Ledger ledger, UUID invoiceId, Instant now) {
        Receivable receivable = ledger.get(invoiceId);
        receivable.requirePayable("paid");
        requireChargeable(ledger, receivable.invoice().money(receivable.amountDue()), "Pay it in another way.");
        return ledger.with(
                receivable.with(Payment.begin(ledger.newId(), Payment.Kind.CHARGE, receivable.amountDue(), null, now)));
    }

    /** Notes the card that the customer gave for the attended attempt. */
    public static Ledger madeWith(Ledger ledger, UUID invoiceId, Card card) {
        return ledger.knowing(card)
                .change(invoiceId, it -> it.with(it.underWay().orElseThrow().withCardId(card.id())));
    }

    /** The card, if there is one and it may be charged. */
    public static Card requireTriable(@Nullable Card card, Instant now) {
        if (card == null) {
            throw new Refusal(
                    Refusal.Reason.PAYMENT_METHOD_REQUIRED,
                    "payment_method_id",
                    "There is no payment method to charge. Attach one to the customer, and give its id.");
        }
        if (!card.mayBeTried(now)) {
            throw new Refusal(
                    Refusal.Reason.CARD_NOT_RETRYABLE,
                    "payment_method_id",
                    "This card was declined %s, and may not be tried again. Give another payment_method_id."
                            .formatted(card.hardDeclined() ? "for good" : Card.MAX_DECLINES + " times in 30 days"));
        }
        return card;
    }

    /** Counts as a decline although nothing was sent, because there is no card that may be tried. */
    public static Ledger noCard(Ledger ledger, UUID invoiceId, Instant at) {
        return ledger.change(invoiceId, it -> it.collectingAt(null)).announce(EventType.PAYMENT_FAILED, invoiceId, at);
    }

    /**
     * Records money that was received outside the gateway. What exceeds the amount due becomes credit.
     *
     * @param amount null for the amount due
     */
    public static Ledger receive(
            Ledger before,
            UUID invoiceId,
            @Nullable Long amount,
            @Nullable String reference,
            Instant paidAt,
            Instant now) {
        Receivable receivable = before.get(invoiceId);
        receivable.requirePayable("marked as paid");
        Invoice invoice = receivable.invoice();
        ZoneId zone = before.policy().zone();
        LocalDate issued = LocalDate.ofInstant(invoice.issuedAt(), zone);
        if (paidAt.isAfter(now) || LocalDate.ofInstant(paidAt, zone).isBefore(issued)) {
            throw Refusal.invalid(
                    "paid_at", "must lie between the invoice's day, %s, and now, %s".formatted(issued, now));
        }
        Instant at = paidAt.isBefore(invoice.issuedAt()) ? invoice.issuedAt() : paidAt;
        long received = requireNonNullElse(amount, receivable.amountDue());
        Ledger ledger = before.with(receivable.with(Payment.elsewhere(before.newId(), Payment.Kind.CHARGE, received, at)
                .withReference(reference)));
        long excess = received - receivable.amountDue();
        if (excess > 0) {
            ledger = ledger.move(CreditMovement.owed(
                    ledger.newId(), CreditMovement.Type.OVERPAYMENT, invoice.money(excess), invoiceId, invoiceId, at));
        }
        if (receivable.state() == Receivable.State.UNCOLLECTIBLE) {
            // The write-off is undone as of the payment, or else the books of the days in between would show both.
            Instant since = receivable.adjustments().stream()
                    .filter(it -> it.kind() == Adjustment.Kind.WRITTEN_OFF)
                    .map(Adjustment::at)
                    .reduce(at, (one, other) -> one.isAfter(other) ? one : other);
            ledger = ledger.adjust(
                    invoiceId, Adjustment.Kind.WRITTEN_OFF, -Math.min(received, receivable.amountDue()), null, since);
        }
        return Receivables.lowered(ledger, invoiceId, now);
    }

    /** Records the gateway's answer to the attempt that is under way on the invoice. */
    public static Ledger answer(Ledger before, UUID invoiceId, Outcome outcome, Instant at) {
        Payment asked = before.get(invoiceId).underWay().orElseThrow();
        Payment payment = asked.after(outcome, at);
        Ledger ledger = before.change(invoiceId, it -> it.with(payment));
        if (payment.stuck() && !asked.stuck()) {
            return ledger.announce(EventType.PAYMENT_UNKNOWN, invoiceId, at);
        }
        if (payment.kind() == Payment.Kind.REFUND) {
            return Refunds.answered(ledger, invoiceId, payment, at);
        }
        return switch (payment.state()) {
            case PENDING, UNKNOWN -> ledger;
            case PAID -> Receivables.lowered(ledger, invoiceId, at);
            case DECLINED -> writeOffIfWaiting(declined(ledger, invoiceId, payment, at), invoiceId, at);
            case FAILED ->
                writeOffIfWaiting(asked.attended() ? ledger : failed(ledger, invoiceId, payment, at), invoiceId, at);
        };
    }

    static void requireChargeable(Ledger ledger, Money money, String advice) {
        if (!ledger.policy().chargeable(money)) {
            Money least = money.withAmount(ledger.policy().minimumCharge().applyAsLong(money.currency()));
            throw new Refusal(
                    Refusal.Reason.AMOUNT_TOO_SMALL,
                    "%s is less than the %s that the gateway will charge. %s"
                            .formatted(money.text(), least.text(), advice));
        }
    }

    private static Ledger declined(Ledger before, UUID invoiceId, Payment payment, Instant at) {
        Ledger ledger = before.with(
                        requireNonNull(before.card(payment.cardId())).declined(payment))
                .announce(EventType.PAYMENT_FAILED, invoiceId, at);
        return Outcome.AUTHENTICATION_REQUIRED.equals(payment.code())
                ? ledger.announce(EventType.ACTION_REQUIRED, invoiceId, at)
                : ledger;
    }

    /** The customer is not to blame. An invoice that Rondo collects by itself is tried again. */
    private static Ledger failed(Ledger ledger, UUID invoiceId, Payment payment, Instant at) {
        return ledger.change(
                        invoiceId,
                        it -> it.open() && !it.invoice().sent() ? it.collectingAt(at.plus(backOff(it, payment))) : it)
                .announce(EventType.COLLECTION_FAILED, invoiceId, at);
    }

    private static Ledger writeOffIfWaiting(Ledger ledger, UUID invoiceId, Instant at) {
        return ledger.get(invoiceId).followUp().writeOffWaits() ? Receivables.writeOff(ledger, invoiceId, at) : ledger;
    }

    /** What concerns the amount or the merchant takes a person to mend, so it is tried only daily. */
    private static Duration backOff(Receivable receivable, Payment failed) {
        if (!Outcome.RATE_LIMITED.equals(failed.code()) && !Outcome.SETTLED_BY_OPERATOR.equals(failed.code())) {
            return LONGEST_BACK_OFF;
        }
        long failures = receivable.payments().stream()
                .filter(payment -> payment.state() == Payment.State.FAILED)
                .count();
        Duration doubled = FIRST_BACK_OFF.multipliedBy(1L << Math.min(failures - 1, 10));
        return doubled.compareTo(LONGEST_BACK_OFF) < 0 ? doubled : LONGEST_BACK_OFF;
    }
}
