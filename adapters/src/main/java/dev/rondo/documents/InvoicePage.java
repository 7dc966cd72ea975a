package dev.rondo.documents;

import dev.rondo.documents.content.Content;
import dev.rondo.documents.content.Settlement;
import dev.rondo.v1.Invoice;
import dev.rondo.v1.InvoiceDocument;
import java.util.Optional;
import org.w3c.dom.Document;

/** What a printed invoice says. Its parties are those that the invoice was issued with. */
final class InvoicePage {
    private final Content content;
    private final Invoice invoice;
    private final Settlement settlement;
    private final Template template = new Template();
    private final DocumentPage page;

    InvoicePage(Content content, InvoiceDocument document) {
        this.content = content;
        this.invoice = document.getInvoice();
        this.settlement = new Settlement(content, document);
        this.page = new DocumentPage(template, content);
    }

    Document build() {
        page.summary(settlement.summary());
        status().ifPresent(page::status);
        if (settlement.onTerms()) {
            page.fact("due", content.date(invoice.getDueAt()));
        }
        content.period()
                .ifPresentOrElse(
                        days -> page.wideFact("period", days.text(content.language())),
                        () -> page.fact("supplied", content.date(content.issuedAt())));
        totals();
        new PaymentPanels(template, settlement).fill();
        return page.finish();
    }

    private Optional<String> status() {
        return Optional.ofNullable(
                switch (invoice.getStatus()) {
                    case INVOICE_STATUS_OPEN -> invoice.getOverdue() ? "overdue" : "open";
                    case INVOICE_STATUS_PAID -> "paid";
                    case INVOICE_STATUS_CARRIED -> "carried";
                    case INVOICE_STATUS_VOID -> "void";
                    case INVOICE_STATUS_UNCOLLECTIBLE -> "uncollectible";
                    case INVOICE_STATUS_UNSPECIFIED, UNRECOGNIZED -> null;
                });
    }

    private void totals() {
        page.sums(content.taxes().isEmpty() ? "total" : "total.gross", "strong");
        page.totalUnlessZero("credit_applied", -invoice.getCreditApplied());
        page.totalUnlessZero("credit_notes", -invoice.getAmountCredited());
        page.totalUnlessZero("paid", -invoice.getAmountPaid());
        page.totalUnlessZero("overpaid", invoice.getAmountOverpaid());
        page.totalUnlessZero("carried", -settlement.carried());
        page.totalUnlessZero("to_balance", Math.max(0, -invoice.getTotal()));
        page.total("amount_due", settlement.due(), "due");
        page.totalUnlessZero("refunded", invoice.getAmountRefunded());
    }
}
