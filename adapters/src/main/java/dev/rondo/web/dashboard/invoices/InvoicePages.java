package dev.rondo.web.dashboard.invoices;

import static dev.rondo.v1.CollectionMethod.COLLECTION_METHOD_SEND_INVOICE;
import static dev.rondo.v1.InvoiceStatus.INVOICE_STATUS_CARRIED;
import static dev.rondo.v1.InvoiceStatus.INVOICE_STATUS_OPEN;
import static dev.rondo.v1.InvoiceStatus.INVOICE_STATUS_PAID;
import static dev.rondo.v1.InvoiceStatus.INVOICE_STATUS_UNCOLLECTIBLE;
import static dev.rondo.v1.InvoiceStatus.INVOICE_STATUS_VOID;
import static dev.rondo.web.kit.view.Table.Column.extra;
import static dev.rondo.web.kit.view.Table.Column.number;
import static dev.rondo.web.kit.view.Table.Column.text;

import com.linecorp.armeria.common.HttpResponse;
import dev.rondo.documents.Pdf;
import dev.rondo.v1.GetInvoiceDocumentRequest;
import dev.rondo.v1.GetInvoiceRequest;
import dev.rondo.v1.Invoice;
import dev.rondo.v1.InvoiceStatus;
import dev.rondo.v1.ListInvoicesRequest;
import dev.rondo.web.dashboard.fragments.Lists;
import dev.rondo.web.dashboard.shell.Addresses;
import dev.rondo.web.dashboard.shell.Routes;
import dev.rondo.web.dashboard.shell.Visit;
import dev.rondo.web.kit.Amounts;
import dev.rondo.web.kit.Html;
import dev.rondo.web.kit.Labels;
import dev.rondo.web.kit.Request;
import dev.rondo.web.kit.view.Block.Empty;
import dev.rondo.web.kit.view.Link;
import dev.rondo.web.kit.view.Page;
import dev.rondo.web.kit.view.Table;
import dev.rondo.web.kit.view.Text;
import java.util.List;

/** The list of invoices, and what the pages of one invoice share. */
public final class InvoicePages {
    private static final String PATH = Addresses.INVOICES;
    private static final String READ = "invoices:read";
    private static final String WRITE = "invoices:write";
    private static final List<InvoiceStatus> STATUSES = List.of(
            INVOICE_STATUS_OPEN,
            INVOICE_STATUS_PAID,
            INVOICE_STATUS_UNCOLLECTIBLE,
            INVOICE_STATUS_VOID,
            INVOICE_STATUS_CARRIED);

    private InvoicePages() {}

    public static void route(Routes routes) {
        routes.add(PATH, READ, InvoicePages::list);
        routes.add(PATH + "/new", WRITE, NewInvoicePage::serve);
        routes.add(Addresses.invoice("{id}"), READ, InvoicePage::show);
        routes.add(Addresses.invoice("{id}/pdf"), READ, InvoicePages::pdf);
        routes.add(Addresses.invoice("{id}/xml"), READ, EInvoices::ofInvoice);
        routes.add(Addresses.invoice("{id}/credit-note"), WRITE, NewCreditNotePage::serve);
        InvoiceActions.route(routes);
    }

    private static HttpResponse list(Visit visit) {
        var request = Lists.page(visit, ListInvoicesRequest.newBuilder())
                .addAllStatus(Lists.chosen(visit, STATUSES))
                .setCustomerId(visit.request.query("customer"))
                .setSubscriptionId(visit.request.query("subscription"));
        var found = visit.rpcs.invoices().listInvoices(request.build());
        var table = new Table(text("Invoice"), text("Status"), extra("Date"), extra("Due"), number("Total"))
                .paged(Lists.neighbours(visit, found.getCursors()));
        for (Invoice invoice : found.getDataList()) {
            table.row(
                    Text.of(Labels.number(invoice.getDocumentNumber()))
                            .over(visit.customer(invoice.getCustomerId()).value())
                            .to(Addresses.invoice(invoice.getId())),
                    Labels.badge(invoice),
                    visit.dates.day(invoice.getCreatedAt()),
                    onTerms(invoice) ? visit.dates.day(invoice.getDueAt()) : "—",
                    Amounts.money(invoice.getTotal(), invoice.getCurrency()));
        }
        var page = new Page("Invoices");
        if (!request.getSubscriptionId().isEmpty()) {
            page.under("The subscription", Addresses.subscription(Request.encode(request.getSubscriptionId())));
        } else if (!request.getCustomerId().isEmpty()) {
            page.under("The customer", Addresses.customer(Request.encode(request.getCustomerId())));
        } else {
            page.offering(List.of(new Link("Export", PATH + "/export")));
            if (visit.can("customers:read")) {
                page.offering(visit.ifAllowed(WRITE, new Link("New invoice", PATH + "/new", true)));
            }
        }
        return visit.show(page.add(Lists.statusTabs(visit, STATUSES))
                .add(table.or(Lists.empty(
                        visit,
                        new Empty(
                                "No invoices yet",
                                "Rondo makes one whenever a subscription starts or renews, and you can issue one for a single sale.",
                                visit.ifAllowed(
                                        "subscriptions:write",
                                        new Link("New subscription", Addresses.SUBSCRIPTIONS + "/new", true)))))));
    }

    private static HttpResponse pdf(Visit visit) {
        return Html.pdf(Pdf.of(visit.rpcs
                .invoices()
                .getInvoiceDocument(
                        GetInvoiceDocumentRequest.newBuilder().setId(visit.id()).build())));
    }

    static Invoice load(Visit visit) {
        return visit.rpcs
                .invoices()
                .getInvoice(GetInvoiceRequest.newBuilder().setId(visit.id()).build());
    }

    static boolean onTerms(Invoice invoice) {
        return invoice.getCollectionMethod() == COLLECTION_METHOD_SEND_INVOICE;
    }

    /** A page about something to do to the invoice. */
    static Page step(Invoice invoice, String title, String effect) {
        return new Page(title)
                .under("Invoice " + Labels.number(invoice.getDocumentNumber()), Addresses.invoice(invoice.getId()))
                .saying(effect);
    }

    /** Says how the invoice's last attempt to charge a card went. A decline is not an error of the call. */
    static String chargeOutcome(Invoice invoice) {
        if (invoice.getPaymentsCount() == 0) {
            return "No card was charged.";
        }
        return switch (invoice.getPayments(invoice.getPaymentsCount() - 1).getStatus()) {
            case STATUS_PAID -> "Payment collected.";
            case STATUS_DECLINED -> "The card was declined.";
            case STATUS_FAILED -> "The gateway could not take the payment.";
            default -> "The gateway has not confirmed the payment yet.";
        };
    }
}
