package dev.rondo.documents;

import dev.rondo.documents.content.Content;
import dev.rondo.v1.CreditNote;
import dev.rondo.v1.CreditNoteDocument;
import org.w3c.dom.Document;

/** What a printed credit note says. Its amounts are positive: the title tells that they are owed to the buyer. */
final class CreditNotePage {
    private CreditNotePage() {}

    static Document build(Content content, CreditNoteDocument document) {
        CreditNote note = document.getCreditNote();
        var page = new DocumentPage(new Template(), content);
        page.wideFact(
                "corrects",
                content.language()
                        .say(
                                "corrects.invoice",
                                Content.invoiceNumber(note),
                                content.date(document.getInvoiceCreatedAt())));
        if (note.hasReason()) {
            page.remark("reason", note.getReason());
        }
        page.summary(content.language().say("summary.credited", content.money(note.getTotal())));
        page.sums("total_credited", "due");
        page.totalUnlessZero("off_invoice", note.getAmountOffInvoice());
        page.totalUnlessZero("to_balance", note.getAmountToCredit());
        page.totalUnlessZero("paid_back", note.getAmountToRefund());
        return page.finish();
    }
}
