package dev.rondo.documents;

import dev.rondo.documents.DocumentPage.Figure;
import dev.rondo.v1.CreditNote;
import dev.rondo.v1.CreditNoteDocument;
import org.w3c.dom.Document;

/** What a printed credit note says. Its amounts are positive: the title tells that they are owed to the buyer. */
final class CreditNotePage {
    private CreditNotePage() {}

    static Document build(CreditNoteDocument document) {
        CreditNote note = document.getCreditNote();
        var page = new DocumentPage(note.getCurrency(), document.getTimezone(), document.getLivemode());
        page.heading("Credit note " + note.getNumber(), note.getSeller(), note.getBuyer());
        page.fact("Issued", page.date(note.getCreatedAt()));
        page.wideFact(
                "Corrects", "Invoice " + note.getInvoiceNumber() + " of " + page.date(document.getInvoiceCreatedAt()));
        if (note.hasReason()) {
            page.remark("Reason", note.getReason());
        }
        page.columns("Amount");
        for (CreditNote.Line line : note.getLinesList()) {
            page.line(
                    line.getDescription(),
                    page.period(line.getPeriodStart(), line.getPeriodEnd()),
                    new Figure(page.money(line.getAmount())));
        }
        page.total("Subtotal", note.getSubtotal(), "");
        page.totalUnlessZero("Tax", note.getTax());
        page.total("Total credited", note.getTotal(), "due");
        page.totalUnlessZero("Taken off the invoice", note.getAmountOffInvoice());
        page.totalUnlessZero("Added to credit balance", note.getAmountToCredit());
        page.totalUnlessZero("Paid back", note.getAmountToRefund());
        return page.finish();
    }
}
