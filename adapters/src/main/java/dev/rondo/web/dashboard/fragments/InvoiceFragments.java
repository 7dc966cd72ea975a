package dev.rondo.web.dashboard.fragments;

import static dev.rondo.web.kit.view.Table.Column.extra;
import static dev.rondo.web.kit.view.Table.Column.extraNumber;
import static dev.rondo.web.kit.view.Table.Column.number;
import static dev.rondo.web.kit.view.Table.Column.text;

import dev.rondo.documents.UnitPrices;
import dev.rondo.v1.Invoice;
import dev.rondo.v1.InvoiceLine;
import dev.rondo.v1.ListInvoicesRequest;
import dev.rondo.web.dashboard.shell.Addresses;
import dev.rondo.web.dashboard.shell.Visit;
import dev.rondo.web.kit.Amounts;
import dev.rondo.web.kit.Labels;
import dev.rondo.web.kit.view.Block.Empty;
import dev.rondo.web.kit.view.Block.Section;
import dev.rondo.web.kit.view.Facts;
import dev.rondo.web.kit.view.Link;
import dev.rondo.web.kit.view.Table;
import dev.rondo.web.kit.view.Text;
import java.util.List;
import java.util.stream.Stream;

/** Invoices as the pages of several subjects show them. */
public final class InvoiceFragments {
    private InvoiceFragments() {}

    /** The newest invoices that fit the request. {@code filter} is the query of the link to all of them. */
    public static Section latest(Visit visit, ListInvoicesRequest.Builder request, String filter) {
        var found = visit.rpcs.invoices().listInvoices(request.build());
        var table = new Table(text("Invoice"), text("Status"), extra("Date"), number("Total"));
        for (Invoice invoice : found.getDataList()) {
            table.row(
                    Text.of(Labels.number(invoice.getDocumentNumber())).to(Addresses.invoice(invoice.getId())),
                    Labels.badge(invoice),
                    visit.dates.day(invoice.getCreatedAt()),
                    Amounts.money(invoice.getTotal(), invoice.getCurrency()));
        }
        return new Section(
                "Invoices",
                found.getHasMore() ? List.of(new Link("All invoices", Addresses.INVOICES + "?" + filter)) : List.of(),
                table.or(new Empty("No invoices yet.")));
    }

    public static Table lines(Visit visit, Invoice invoice) {
        String currency = invoice.getCurrency();
        var table = new Table(text("Description"), number("Quantity"), extraNumber("Unit price"), number("Amount"));
        for (InvoiceLine line : invoice.getLinesList()) {
            table.row(
                    Text.of(line.getDescription()).over(visit.dates.span(line.getPeriodStart(), line.getPeriodEnd())),
                    Amounts.count(line.getQuantity()),
                    UnitPrices.of(line)
                            .map(price -> Amounts.money(price, currency))
                            .orElse(""),
                    Amounts.money(line.getAmount(), currency));
        }
        Facts totals = table.totals();

        if (invoice.getDiscount() != 0) {
            totals.add("Subtotal", Amounts.money(invoice.getSubtotal(), currency))
                    .add("Discount", Amounts.money(-invoice.getDiscount(), currency));
        }
        if (invoice.getTaxesCount() > 0) {
            totals.add("Without tax", Amounts.money(invoice.getTotal() - invoice.getTax(), currency));
            TaxFragments.addRows(totals, invoice.getTaxesList(), currency);
        }
        totals.add("Total", Amounts.money(invoice.getTotal(), currency));
        if (invoice.getCreditApplied() != 0) {
            totals.add("Credit applied", Amounts.money(-invoice.getCreditApplied(), currency));
        }
        if (invoice.getAmountCredited() != 0) {
            totals.add("Credit notes", Amounts.money(-invoice.getAmountCredited(), currency));
        }
        if (invoice.getAmountPaid() != 0) {
            totals.add("Paid", Amounts.money(-invoice.getAmountPaid(), currency));
        }
        if (invoice.getAmountOverpaid() != 0) {
            totals.add("Overpaid, kept as credit", Amounts.money(invoice.getAmountOverpaid(), currency));
        }
        if (invoice.getAmountRefunded() != 0) {
            totals.add("Refunded", Amounts.money(invoice.getAmountRefunded(), currency));
        }
        if (invoice.getAmountDue() != invoice.getTotal()) {
            totals.add("Amount due", Amounts.money(invoice.getAmountDue(), currency));
        }
        return table;
    }

    /** The currency that a new sale to the customer is likely in: that of their last invoice, or else of anyone's. */
    public static String usualCurrency(Visit visit, String customerId) {
        if (!visit.can("invoices:read")) {
            return "usd";
        }
        return Stream.of(customerId, "")
                .flatMap(id -> visit
                        .rpcs
                        .invoices()
                        .listInvoices(ListInvoicesRequest.newBuilder()
                                .setCustomerId(id)
                                .setLimit(1)
                                .build())
                        .getDataList()
                        .stream())
                .map(Invoice::getCurrency)
                .findFirst()
                .orElse("usd");
    }
}
