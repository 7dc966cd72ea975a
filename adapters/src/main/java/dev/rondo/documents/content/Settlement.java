package dev.rondo.documents.content;

import dev.rondo.v1.CollectionMethod;
import dev.rondo.v1.Invoice;
import dev.rondo.v1.InvoiceDocument;
import dev.rondo.v1.InvoiceStatus;
import dev.rondo.v1.Payment;
import java.util.List;
import java.util.Optional;

/** How an invoice has been paid, or is to be. */
public record Settlement(Content content, InvoiceDocument document) {
    /** Whether the buyer is expected to send the money, rather than have a card charged. */
    public boolean onTerms() {
        return document.getInvoice().getCollectionMethod() == CollectionMethod.COLLECTION_METHOD_SEND_INVOICE;
    }

    /** What the buyer is still asked to pay on this invoice. */
    public long due() {
        return switch (document.getInvoice().getStatus()) {
            case INVOICE_STATUS_CARRIED, INVOICE_STATUS_VOID -> 0;
            default -> document.getInvoice().getAmountDue();
        };
    }

    /** What the next invoice asks for in this one's place. */
    public long carried() {
        Invoice invoice = document.getInvoice();
        return invoice.getStatus() == InvoiceStatus.INVOICE_STATUS_CARRIED
                ? invoice.getTotal()
                        - invoice.getCreditApplied()
                        - invoice.getAmountCredited()
                        - invoice.getAmountPaid()
                : 0;
    }

    /** The payments that succeeded, oldest first. */
    public List<Payment> payments() {
        return document.getInvoice().getPaymentsList().stream()
                .filter(it -> it.getStatus() == Payment.Status.STATUS_PAID)
                .toList();
    }

    /** Empty for money that moved outside the gateway. */
    public Optional<InvoiceDocument.Card> card(Payment payment) {
        return document.getCardsList().stream()
                .filter(it -> it.getPaymentMethodId().equals(payment.getPaymentMethodId()))
                .findFirst();
    }

    /** Where it stands, in one sentence without a full stop. */
    public String summary() {
        Invoice invoice = document.getInvoice();
        Language language = content.language();
        if (invoice.getStatus() == InvoiceStatus.INVOICE_STATUS_VOID) {
            return language.say("summary.void");
        } else if (carried() != 0) {
            return language.say("summary.carried", content.money(carried()));
        } else if (invoice.getTotal() < 0) {
            return language.say("summary.to_balance", content.money(-invoice.getTotal()));
        } else if (due() > 0) {
            return onTerms()
                    ? language.say("summary.due_by", content.money(due()), content.date(invoice.getDueAt()))
                    : language.say("summary.to_be_charged", content.money(due()));
        }
        long paid = invoice.getAmountPaid() + document.getPaidFromBalance();
        return paid > 0 && invoice.hasPaidAt()
                ? language.say("summary.paid", content.money(paid), content.date(invoice.getPaidAt()))
                : language.say("summary.nothing_due");
    }
}
