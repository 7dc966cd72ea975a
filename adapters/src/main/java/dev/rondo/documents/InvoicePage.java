package dev.rondo.documents;

import dev.rondo.documents.DocumentPage.Figure;
import dev.rondo.json.Style;
import dev.rondo.json.Words;
import dev.rondo.v1.CollectionMethod;
import dev.rondo.v1.Invoice;
import dev.rondo.v1.InvoiceDocument;
import dev.rondo.v1.InvoiceLine;
import dev.rondo.v1.InvoiceStatus;
import java.util.Objects;
import org.w3c.dom.Document;

/** What a printed invoice says. Its parties are those that the invoice was issued with. */
final class InvoicePage {
    private final Invoice invoice;
    private final DocumentPage page;

    InvoicePage(InvoiceDocument document) {
        this.invoice = document.getInvoice();
        this.page = new DocumentPage(invoice.getCurrency(), document.getTimezone(), document.getLivemode());
    }

    Document build() {
        page.heading(
                invoice.hasNumber() ? "Invoice " + invoice.getNumber() : "Upcoming invoice",
                invoice.getSeller(),
                invoice.getBuyer());
        page.status(
                invoice.getOverdue()
                        ? "overdue"
                        : Objects.requireNonNullElse(
                                Words.of(InvoiceStatus.getDescriptor())
                                        .word(invoice.getStatus().getValueDescriptor(), Style.EPD),
                                ""));
        page.fact("Issued", page.date(invoice.getCreatedAt()));
        if (invoice.getCollectionMethod() == CollectionMethod.COLLECTION_METHOD_SEND_INVOICE) {
            page.fact("Due", page.date(invoice.getDueAt()));
        }
        String period = page.period(invoice.getPeriodStart(), invoice.getPeriodEnd());
        if (!period.isEmpty()) {
            page.wideFact("Period", period);
        }
        page.columns("Quantity", "Unit price", "Amount");
        invoice.getLinesList().forEach(this::line);
        totals();
        return page.finish();
    }

    private void line(InvoiceLine line) {
        page.line(
                line.getDescription(),
                page.period(line.getPeriodStart(), line.getPeriodEnd()),
                new Figure(DocumentPage.quantity(line.getQuantity())),
                new Figure(UnitPrices.of(line).map(page::money).orElse("")),
                new Figure(
                        page.money(line.getAmount()),
                        line.getDiscountAmount() == 0 ? "" : page.money(line.getDiscountAmount()) + " off"));
    }

    private void totals() {
        page.total("Subtotal", invoice.getSubtotal(), "");
        page.totalUnlessZero("Discount", -invoice.getDiscount());
        page.total("Total", invoice.getTotal(), "strong");
        page.totalUnlessZero("Credit applied", -invoice.getCreditApplied());
        page.totalUnlessZero("Credit notes", -invoice.getAmountCredited());
        page.totalUnlessZero("Paid", -invoice.getAmountPaid());
        page.totalUnlessZero("Overpaid, kept as credit", invoice.getAmountOverpaid());
        switch (invoice.getStatus()) {
            case INVOICE_STATUS_CARRIED ->
                page.total(
                        "Carried to the next invoice",
                        invoice.getTotal()
                                - invoice.getCreditApplied()
                                - invoice.getAmountCredited()
                                - invoice.getAmountPaid(),
                        "due");
            case INVOICE_STATUS_VOID -> page.total("Amount due", 0, "due");
            default -> page.total("Amount due", invoice.getAmountDue(), "due");
        }
        page.totalUnlessZero("Added to credit balance", Math.max(0, -invoice.getTotal()));
        page.totalUnlessZero("Refunded", invoice.getAmountRefunded());
    }
}
