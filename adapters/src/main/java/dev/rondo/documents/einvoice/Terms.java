package dev.rondo.documents.einvoice;

import dev.rondo.documents.content.Content;
import dev.rondo.documents.content.Parties;
import dev.rondo.documents.content.Settlement;
import dev.rondo.v1.CreditNote;
import dev.rondo.v1.CreditNoteDocument;
import dev.rondo.v1.Invoice;
import dev.rondo.v1.InvoiceDocument;
import java.time.LocalDate;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * How a document is settled.
 *
 * @param means a code of UNTDID 4461
 * @param iban empty unless it is paid by transfer
 * @param prepaid in minor units: what is paid, taken from the balance or carried. A credit note is a document of its own
 *     in the buyer's books, and so is not part of this.
 */
record Terms(
        String means,
        String iban,
        Optional<InvoiceDocument.Card> card,
        Optional<LocalDate> due,
        long prepaid,
        String text) {
    private static final String NOT_DEFINED = "1";
    private static final String TRANSFER = "30";
    private static final String CARD = "48";
    private static final String STANDING_AGREEMENT = "57";
    private static final String SEPA_TRANSFER = "58";

    static Terms of(Content content) {
        return content.source() instanceof InvoiceDocument invoice
                ? ofInvoice(content, invoice)
                : ofCreditNote(content, ((CreditNoteDocument) content.source()).getCreditNote());
    }

    private static Terms ofInvoice(Content content, InvoiceDocument document) {
        Invoice invoice = document.getInvoice();
        var settlement = new Settlement(content, document);
        Optional<InvoiceDocument.Card> card = settlement.payments().stream()
                .flatMap(payment -> settlement.card(payment).stream())
                .filter(it -> !it.getLastFour().isBlank() && settlement.due() == 0)
                .reduce((earlier, later) -> later);
        String iban = card.isEmpty() && settlement.onTerms() ? Parties.iban(content.seller()) : "";
        String means;
        if (card.isPresent()) {
            means = CARD;
        } else if (!iban.isEmpty()) {
            means = content.currency().equals("EUR") ? SEPA_TRANSFER : TRANSFER;
        } else {
            means = settlement.onTerms() ? notDefined(content) : STANDING_AGREEMENT;
        }
        return new Terms(
                means,
                iban,
                card,
                settlement.onTerms() ? Optional.of(content.day(invoice.getDueAt())) : Optional.empty(),
                invoice.getAmountPaid()
                        - invoice.getAmountOverpaid()
                        + document.getPaidFromBalance()
                        + settlement.carried(),
                settlement.summary());
    }

    private static Terms ofCreditNote(Content content, CreditNote note) {
        String text = Stream.of(
                        Map.entry("off_invoice", note.getAmountOffInvoice()),
                        Map.entry("to_balance", note.getAmountToCredit()),
                        Map.entry("paid_back", note.getAmountToRefund()))
                .filter(part -> part.getValue() != 0)
                .map(part -> content.language().say(part.getKey()) + ": " + content.money(part.getValue()))
                .collect(Collectors.joining("; "));
        return new Terms(notDefined(content), "", Optional.empty(), Optional.empty(), 0, text);
    }

    /** The Dutch rules don't allow the means to be left open. */
    private static String notDefined(Content content) {
        return Parties.country(content.seller()).equals("NL") ? STANDING_AGREEMENT : NOT_DEFINED;
    }
}
