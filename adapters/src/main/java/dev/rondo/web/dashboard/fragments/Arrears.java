package dev.rondo.web.dashboard.fragments;

import static dev.rondo.v1.CollectionMethod.COLLECTION_METHOD_CHARGE_AUTOMATICALLY;
import static dev.rondo.v1.InvoiceStatus.INVOICE_STATUS_OPEN;
import static dev.rondo.web.kit.view.Table.Column.extra;
import static dev.rondo.web.kit.view.Table.Column.number;
import static dev.rondo.web.kit.view.Table.Column.text;

import dev.rondo.v1.Invoice;
import dev.rondo.v1.ListInvoicesRequest;
import dev.rondo.web.dashboard.shell.Addresses;
import dev.rondo.web.dashboard.shell.Visit;
import dev.rondo.web.kit.Amounts;
import dev.rondo.web.kit.Labels;
import dev.rondo.web.kit.view.Block.Notice;
import dev.rondo.web.kit.view.Page;
import dev.rondo.web.kit.view.Table;
import dev.rondo.web.kit.view.Text;
import dev.rondo.web.kit.view.Tone;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** The invoices that are open after a failed charge, which a new card is asked to pay. */
public final class Arrears {
    private final Visit visit;
    private final ListInvoicesRequest request;
    private final List<Invoice> invoices;

    private Arrears(Visit visit, ListInvoicesRequest request) {
        this(
                visit,
                request,
                visit.can("invoices:read")
                        ? visit.rpcs.invoices().listInvoices(request).getDataList().stream()
                                .filter(invoice ->
                                        invoice.getCollectionMethod() == COLLECTION_METHOD_CHARGE_AUTOMATICALLY)
                                .toList()
                        : List.of());
    }

    private Arrears(Visit visit, ListInvoicesRequest request, List<Invoice> invoices) {
        this.visit = visit;
        this.request = request;
        this.invoices = invoices;
    }

    public static Arrears ofCustomer(Visit visit, String id) {
        return new Arrears(visit, open().setCustomerId(id).build());
    }

    public static Arrears ofSubscription(Visit visit, String id) {
        return new Arrears(visit, open().setSubscriptionId(id).build());
    }

    private static ListInvoicesRequest.Builder open() {
        return ListInvoicesRequest.newBuilder()
                .addStatus(INVOICE_STATUS_OPEN)
                .setSort("number[asc]")
                .setLimit(100);
    }

    /** The part that some subscriptions owe. */
    public Arrears owedBy(List<String> subscriptionIds) {
        return new Arrears(
                visit,
                request,
                invoices.stream()
                        .filter(invoice -> subscriptionIds.contains(invoice.getSubscriptionId()))
                        .toList());
    }

    /** Says on the page what will be charged. {@code card} begins a sentence, such as "The new card". */
    public void announce(Page page, String card) {
        if (!visit.can("invoices:read")) {
            page.add(new Notice(Tone.INFO, card + " is charged at once for any invoice whose payment has failed."));
        } else if (!invoices.isEmpty()) {
            var table = new Table(text("Invoice"), extra("Date"), number("Unpaid"));
            for (Invoice invoice : invoices) {
                table.row(
                        Text.of(Labels.number(invoice.getDocumentNumber())).to(Addresses.invoice(invoice.getId())),
                        visit.dates.day(invoice.getCreatedAt()),
                        Amounts.money(invoice.getAmountDue(), invoice.getCurrency()));
            }
            page.add(new Notice(
                            Tone.WARNING,
                            card + " is charged " + total() + " at once, for what has failed to be paid."
                                    + " Where retries are paused, that waits until they resume."))
                    .add(table);
        }
    }

    /** What has become of them since they were read, as a sentence to append to another; empty if there were none. */
    public String outcome() {
        if (invoices.isEmpty()) {
            return "";
        }
        var left = new Arrears(visit, request);
        return left.invoices.isEmpty() ? " " + total() + " was collected." : " " + left.total() + " is still unpaid.";
    }

    private String total() {
        Map<String, Long> byCurrency = new TreeMap<>();
        invoices.forEach(invoice -> byCurrency.merge(invoice.getCurrency(), invoice.getAmountDue(), Long::sum));
        return byCurrency.entrySet().stream()
                .map(due -> Amounts.money(due.getValue(), due.getKey()))
                .collect(Collectors.joining(" and "));
    }
}
