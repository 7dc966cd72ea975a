package dev.rondo.api.invoices;

import static java.util.Objects.requireNonNull;

import dev.rondo.billing.invoicing.CreditNote;
import dev.rondo.billing.invoicing.Invoice;
import dev.rondo.billing.receivables.Receivable;
import dev.rondo.db.Transaction;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.platform.rpc.Replies;
import dev.rondo.store.customers.Cards;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.store.receivables.InvoiceQueries;
import dev.rondo.store.receivables.Invoices;
import dev.rondo.v1.Branding;
import dev.rondo.v1.CreditNoteDocument;
import dev.rondo.v1.InvoiceDocument;
import dev.rondo.wire.ApiException;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;

/** All that it takes to print an invoice or a credit note. */
public final class Documents {
    private Documents() {}

    public static CreditNoteDocument creditNote(Transaction transaction, Merchant merchant, String id) {
        CreditNote note = InvoiceQueries.creditNote(transaction, merchant.id(), Inputs.id(id, "credit note", "id"))
                .orElseThrow(() -> ApiException.notFound("credit note", "id"));
        Invoice invoice = requireNonNull(Invoices.documents(transaction, merchant.id(), List.of(note.invoiceId()))
                .get(note.invoiceId()));
        return CreditNoteDocument.newBuilder()
                .setMerchantId(merchant.id().toString())
                .setCreditNote(InvoiceView.of(invoice, note))
                .addAllInvoiceLines(InvoiceView.of(Receivable.of(invoice)).getLinesList())
                .setInvoiceCreatedAt(Replies.time(invoice.issuedAt()))
                .setTimezone(merchant.zone().getId())
                .setLivemode(merchant.live())
                .setBranding(Brandings.of(transaction, merchant.id(), note.letterhead()))
                .build();
    }

    public static InvoiceDocument invoice(Transaction transaction, Merchant merchant, Receivable receivable) {
        Branding branding =
                Brandings.of(transaction, merchant.id(), receivable.invoice().letterhead());
        var document = InvoiceDocument.newBuilder()
                .setMerchantId(merchant.id().toString())
                .setInvoice(InvoiceView.of(receivable))
                .setTimezone(merchant.zone().getId())
                .setLivemode(merchant.live())
                .setBranding(branding);
        Replies.set(document::setMerchantName, receivable.invoice().seller().name());
        Replies.set(document::setMerchantAddress, receivable.invoice().seller().printedAddress());
        Replies.set(document::setCustomerName, receivable.invoice().buyer().name());
        Replies.set(document::setCustomerEmail, receivable.invoice().buyer().email());
        return document.addAllCards(cards(transaction, merchant, receivable))
                .setPaidFromBalance(receivable.creditUsed())
                .build();
    }

    private static List<InvoiceDocument.Card> cards(Transaction transaction, Merchant merchant, Receivable receivable) {
        List<UUID> ids = receivable.payments().stream()
                .flatMap(payment -> Stream.ofNullable(payment.cardId()))
                .distinct()
                .toList();
        return Cards.find(transaction, merchant.id(), ids).values().stream()
                .map(file -> {
                    var card = InvoiceDocument.Card.newBuilder()
                            .setPaymentMethodId(file.card().id().toString());
                    Replies.set(card::setBrand, file.stored().brand());
                    Replies.set(card::setLastFour, file.stored().lastFour());
                    return card.build();
                })
                .toList();
    }
}
