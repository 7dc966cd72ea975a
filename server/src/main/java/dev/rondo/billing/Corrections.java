package dev.rondo.billing;

import static java.util.Objects.requireNonNullElse;

import java.time.Instant;
import java.util.Locale;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** What a merchant may do to an invoice by hand. None of it edits a line. */
public final class Corrections {
    private Corrections() {}

    /** Gives back {@code requested}, or all that is refundable, the way it was paid. */
    public static Account refund(Account account, UUID invoiceId, @Nullable Long requested, Instant now) {
        Invoice invoice = account.invoice(invoiceId);
        invoice.requireSettled();
        long refundable = invoice.amountPaid() - invoice.amountRefunded();
        if (refundable == 0) {
            throw new Refusal(
                    Refusal.Reason.REFUND_EXCEEDS_PAYMENT,
                    "Nothing is left to refund on this invoice. An unpaid one can be voided instead.");
        }
        long amount = requireNonNullElse(requested, refundable);
        if (amount > refundable) {
            throw new Refusal(
                    Refusal.Reason.REFUND_EXCEEDS_PAYMENT,
                    "amount",
                    "Refund of %s exceeds the %s still refundable."
                            .formatted(
                                    Money.text(amount, invoice.currency()),
                                    Money.text(refundable, invoice.currency())));
        }
        var refund = Payment.begin(
                account.ids().get(),
                Payment.Kind.REFUND,
                amount,
                paidCharge(invoice).cardId(),
                now);
        return refundAnswered(account, invoice.with(refund), refund, now);
    }

    /** The one charge that paid the invoice. */
    public static Payment paidCharge(Invoice invoice) {
        return invoice.payments().stream()
                .filter(payment -> payment.kind() == Payment.Kind.CHARGE && payment.state() == Payment.State.PAID)
                .findFirst()
                .orElseThrow();
    }

    public static Account voidInvoice(Account account, UUID invoiceId, Instant now) {
        return Collecting.afterClosing(withdraw(account, unpaid(account, invoiceId, "voided"), now), now);
    }

    /** Records that the amount due was received outside the gateway. */
    public static Account paidElsewhere(Account account, UUID invoiceId, Instant now) {
        Invoice invoice = unpaid(account, invoiceId, "marked as paid");
        var payment = Payment.begin(account.ids().get(), Payment.Kind.CHARGE, invoice.amountDue(), null, now);
        return Collecting.paid(account, invoice.with(payment), now);
    }

    static Account refundAnswered(Account account, Invoice invoice, Payment refund, Instant at) {
        return refund.state() == Payment.State.PAID
                ? account.announce(Event.Type.INVOICE_REFUNDED, invoice, at)
                : account.with(invoice);
    }

    /** Voids the invoice, and returns the credit that it used. */
    static Account withdraw(Account account, Invoice invoice, Instant at) {
        return account.withCredit(account.credit() + invoice.creditUsed())
                .announce(
                        Event.Type.INVOICE_VOIDED,
                        invoice.closed(Invoice.State.VOID).withCreditUsed(0),
                        at);
    }

    private static Invoice unpaid(Account account, UUID invoiceId, String action) {
        Invoice invoice = account.invoice(invoiceId);
        invoice.requireSettled();
        if (!invoice.payable()) {
            throw new Refusal(
                    Refusal.Reason.INVOICE_NOT_OPEN,
                    "This invoice is %s, and only an open or uncollectible one can be %s. A paid one can be refunded."
                            .formatted(invoice.state().name().toLowerCase(Locale.ROOT), action));
        }
        return invoice;
    }
}
