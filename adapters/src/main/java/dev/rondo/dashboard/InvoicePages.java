package dev.rondo.dashboard;

import static dev.rondo.dashboard.view.Field.Kind.MONEY;
import static dev.rondo.dashboard.view.Table.Column.extra;
import static dev.rondo.dashboard.view.Table.Column.number;
import static dev.rondo.dashboard.view.Table.Column.text;
import static dev.rondo.v1.InvoiceStatus.INVOICE_STATUS_CARRIED;
import static dev.rondo.v1.InvoiceStatus.INVOICE_STATUS_OPEN;
import static dev.rondo.v1.InvoiceStatus.INVOICE_STATUS_PAID;
import static dev.rondo.v1.InvoiceStatus.INVOICE_STATUS_UNCOLLECTIBLE;
import static dev.rondo.v1.InvoiceStatus.INVOICE_STATUS_VOID;

import com.linecorp.armeria.common.HttpData;
import com.linecorp.armeria.common.HttpHeaderNames;
import com.linecorp.armeria.common.HttpResponse;
import com.linecorp.armeria.common.HttpStatus;
import com.linecorp.armeria.common.MediaType;
import com.linecorp.armeria.common.ResponseHeaders;
import dev.rondo.dashboard.view.Block.Columns;
import dev.rondo.dashboard.view.Block.Empty;
import dev.rondo.dashboard.view.Block.Section;
import dev.rondo.dashboard.view.Facts;
import dev.rondo.dashboard.view.Link;
import dev.rondo.dashboard.view.Page;
import dev.rondo.dashboard.view.Table;
import dev.rondo.dashboard.view.Text;
import dev.rondo.dashboard.view.Tone;
import dev.rondo.pdf.InvoicePdf;
import dev.rondo.v1.GetInvoiceDocumentRequest;
import dev.rondo.v1.GetInvoiceRequest;
import dev.rondo.v1.Invoice;
import dev.rondo.v1.InvoiceDocument;
import dev.rondo.v1.InvoiceLine;
import dev.rondo.v1.InvoiceStatus;
import dev.rondo.v1.ListInvoicesRequest;
import dev.rondo.v1.PayInvoiceRequest;
import dev.rondo.v1.Payment;
import dev.rondo.v1.RefundInvoiceRequest;
import dev.rondo.v1.VoidInvoiceRequest;
import java.math.BigDecimal;
import java.util.List;

/** Invoices, and the corrections that can be made to them. */
final class InvoicePages {
    static final String PATH = Dashboard.ROOT + "/invoices";
    private static final String READ = "invoices:read";
    private static final String WRITE = "invoices:write";
    private static final List<InvoiceStatus> STATUSES = List.of(
            INVOICE_STATUS_OPEN,
            INVOICE_STATUS_PAID,
            INVOICE_STATUS_UNCOLLECTIBLE,
            INVOICE_STATUS_VOID,
            INVOICE_STATUS_CARRIED);

    private InvoicePages() {}

    static void route(Routes routes) {
        routes.add(PATH, READ, InvoicePages::list);
        routes.add(path("{id}"), READ, InvoicePages::show);
        routes.add(path("{id}/pdf"), READ, InvoicePages::pdf);
        routes.add(path("{id}/refund"), WRITE, InvoicePages::refund);
        routes.add(path("{id}/void"), WRITE, InvoicePages::withdraw);
        routes.add(path("{id}/pay"), WRITE, InvoicePages::pay);
    }

    static String path(String id) {
        return PATH + "/" + id;
    }

    /** @param filter the query that lists them all */
    static Section latest(Visit visit, ListInvoicesRequest.Builder request, String filter) {
        var found = visit.rpcs.invoices().listInvoices(request.build());
        var table = new Table(text("Invoice"), text("Status"), extra("Date"), number("Total"));
        for (Invoice invoice : found.getDataList()) {
            table.row(
                    Text.of("#" + invoice.getNumber()).to(path(invoice.getId())),
                    Labels.badge(invoice),
                    visit.dates.day(invoice.getCreatedAt()),
                    Amounts.money(invoice.getTotal(), invoice.getCurrency()));
        }
        return new Section(
                "Invoices",
                found.getHasMore() ? List.of(new Link("All invoices", PATH + "?" + filter)) : List.of(),
                table.or(new Empty("No invoices yet.")));
    }

    static Table lines(Visit visit, Invoice invoice) {
        String currency = invoice.getCurrency();
        var table = new Table(text("Description"), number("Quantity"), number("Amount"));
        for (InvoiceLine line : invoice.getLinesList()) {
            table.row(
                    Text.of(line.getDescription()).over(visit.dates.period(line.getPeriodStart(), line.getPeriodEnd())),
                    Amounts.count(line.getQuantity()),
                    Amounts.money(line.getAmount(), currency));
        }
        Facts totals = table.totals();
        if (invoice.getDiscount() != 0) {
            totals.add("Subtotal", Amounts.money(invoice.getSubtotal(), currency))
                    .add("Discount", Amounts.money(-invoice.getDiscount(), currency));
        }
        totals.add("Total", Amounts.money(invoice.getTotal(), currency));
        if (invoice.getCreditApplied() != 0) {
            totals.add("Credit applied", Amounts.money(-invoice.getCreditApplied(), currency));
        }
        if (invoice.getAmountPaid() != 0) {
            totals.add("Paid", Amounts.money(invoice.getAmountPaid(), currency));
        }
        if (invoice.getAmountRefunded() != 0) {
            totals.add("Refunded", Amounts.money(invoice.getAmountRefunded(), currency));
        }
        if (invoice.getAmountDue() != invoice.getTotal()) {
            totals.add("Amount due", Amounts.money(invoice.getAmountDue(), currency));
        }
        return table;
    }

    private static HttpResponse list(Visit visit) {
        var request = Lists.page(visit, ListInvoicesRequest.newBuilder())
                .addAllStatus(Lists.chosen(visit, STATUSES))
                .setCustomerId(visit.request.query("customer"))
                .setSubscriptionId(visit.request.query("subscription"));
        var found = visit.rpcs.invoices().listInvoices(request.build());
        var table = new Table(text("Invoice"), text("Status"), extra("Date"), extra("Period"), number("Total"))
                .paged(Lists.neighbours(visit, found.getCursors()));
        for (Invoice invoice : found.getDataList()) {
            table.row(
                    Text.of("#" + invoice.getNumber())
                            .over(visit.customer(invoice.getCustomerId()).value())
                            .to(path(invoice.getId())),
                    Labels.badge(invoice),
                    visit.dates.day(invoice.getCreatedAt()),
                    visit.dates.period(invoice.getPeriodStart(), invoice.getPeriodEnd()),
                    Amounts.money(invoice.getTotal(), invoice.getCurrency()));
        }
        var page = new Page("Invoices");
        if (!request.getSubscriptionId().isEmpty()) {
            page.under("The subscription", SubscriptionPages.path(Request.encode(request.getSubscriptionId())));
        } else if (!request.getCustomerId().isEmpty()) {
            page.under("The customer", CustomerPages.path(Request.encode(request.getCustomerId())));
        } else {
            page.offering(List.of(new Link("Export", PATH + "/export")));
        }
        return visit.show(page.add(Lists.statusTabs(visit, STATUSES))
                .add(table.or(Lists.empty(
                        visit,
                        new Empty(
                                "No invoices yet",
                                "Rondo makes one whenever a subscription starts or renews.",
                                visit.ifAllowed(
                                        "subscriptions:write",
                                        new Link("New subscription", SubscriptionPages.PATH + "/new", true)))))));
    }

    private static HttpResponse show(Visit visit) {
        Invoice invoice = load(visit);
        String path = path(invoice.getId());
        var page = new Page("Invoice #" + invoice.getNumber())
                .under("Invoices", PATH)
                .marked(Labels.badge(invoice))
                .offering(List.of(new Link("PDF", path + "/pdf")));
        if (invoice.getAmountPaid() > invoice.getAmountRefunded()) {
            page.offering(visit.ifAllowed(WRITE, new Link("Refund", path + "/refund")));
        }
        if (invoice.getStatus() == INVOICE_STATUS_OPEN) {
            page.offering(
                    visit.ifAllowed(WRITE, new Link("Mark as paid", path + "/pay"), new Link("Void", path + "/void")));
        }
        var payments = new Table(text("Attempt"), text("Outcome"), number("Amount"));
        invoice.getPaymentsList()
                .forEach(payment -> attempt(
                        visit,
                        payments,
                        "Payment",
                        payment,
                        Amounts.money(payment.getAmount(), invoice.getCurrency())));
        invoice.getRefundsList()
                .forEach(refund -> attempt(
                        visit, payments, "Refund", refund, Amounts.money(-refund.getAmount(), invoice.getCurrency())));
        var facts = new Facts()
                .add(
                        "Customer",
                        visit.customer(invoice.getCustomerId()).to(CustomerPages.path(invoice.getCustomerId())))
                .add(
                        "Subscription",
                        Text.of("View subscription").to(SubscriptionPages.path(invoice.getSubscriptionId())))
                .add("Issued", visit.dates.minute(invoice.getCreatedAt()))
                .add("Period", visit.dates.period(invoice.getPeriodStart(), invoice.getPeriodEnd()))
                .add("Id", Text.code(invoice.getId()));
        return visit.show(page.add(new Columns(
                List.of(
                        new Section("Summary", lines(visit, invoice)),
                        new Section("Payments", payments.or(new Empty("No money has moved.")))),
                List.of(new Section("Details", facts)))));
    }

    private static void attempt(Visit visit, Table table, String kind, Payment payment, String amount) {
        Text outcome = switch (payment.getStatus()) {
            case STATUS_PAID -> Text.badge("Succeeded", Tone.GOOD);
            case STATUS_DECLINED, STATUS_FAILED -> Text.badge(Labels.of(payment.getStatus()), Tone.BAD);
            default -> Text.badge("Waiting for the gateway", Tone.WARNING);
        };
        table.row(
                Text.of(kind).over(visit.dates.minute(payment.getAttemptedAt())),
                outcome.over(Labels.sentence(payment.getDeclineCode())),
                amount);
    }

    private static HttpResponse pdf(Visit visit) {
        InvoiceDocument document = visit.rpcs
                .invoices()
                .getInvoiceDocument(
                        GetInvoiceDocumentRequest.newBuilder().setId(visit.id()).build());
        var headers = ResponseHeaders.builder(HttpStatus.OK)
                .contentType(MediaType.PDF)
                .add(
                        HttpHeaderNames.CONTENT_DISPOSITION,
                        "inline; filename=\"invoice-" + document.getInvoice().getNumber() + ".pdf\"");
        return HttpResponse.of(headers.build(), HttpData.wrap(InvoicePdf.render(document)));
    }

    private static HttpResponse refund(Visit visit) {
        Invoice invoice = load(visit);
        long refundable = invoice.getAmountPaid() - invoice.getAmountRefunded();
        Form form = visit.form()
                .in(invoice.getCurrency())
                .destructive()
                .preset("amount", Amounts.plain(BigDecimal.valueOf(refundable), invoice.getCurrency()))
                .add(MONEY.field("amount", "Amount")
                        .needed()
                        .half()
                        .hint("Up to " + Amounts.money(refundable, invoice.getCurrency()) + "."));
        return form.serve(
                step(invoice, "Refund", "The money goes back the way it came. The subscription goes on."),
                "Refund",
                () -> {
                    Invoice after = visit.rpcs
                            .invoices()
                            .refundInvoice(form.read(RefundInvoiceRequest.newBuilder())
                                    .setId(invoice.getId())
                                    .build());
                    boolean settled =
                            after.getRefunds(after.getRefundsCount() - 1).getStatus() == Payment.Status.STATUS_PAID;
                    return visit.done(
                            path(invoice.getId()),
                            settled ? "Refund made." : "The gateway has not confirmed the refund.");
                });
    }

    private static HttpResponse withdraw(Visit visit) {
        Invoice invoice = load(visit);
        return visit.form()
                .destructive()
                .serve(
                        step(invoice, "Void invoice", "The customer no longer owes it. This can't be undone."),
                        "Void invoice",
                        () -> {
                            visit.rpcs
                                    .invoices()
                                    .voidInvoice(VoidInvoiceRequest.newBuilder()
                                            .setId(invoice.getId())
                                            .build());
                            return visit.done(path(invoice.getId()), "Invoice voided.");
                        });
    }

    private static HttpResponse pay(Visit visit) {
        Invoice invoice = load(visit);
        return visit.form()
                .serve(
                        step(
                                invoice,
                                "Mark as paid",
                                "This records that you received "
                                        + Amounts.money(invoice.getAmountDue(), invoice.getCurrency())
                                        + " elsewhere. No card is charged."),
                        "Mark as paid",
                        () -> {
                            visit.rpcs
                                    .invoices()
                                    .payInvoice(PayInvoiceRequest.newBuilder()
                                            .setId(invoice.getId())
                                            .build());
                            return visit.done(path(invoice.getId()), "Invoice marked as paid.");
                        });
    }

    private static Page step(Invoice invoice, String title, String effect) {
        return new Page(title)
                .under("Invoice #" + invoice.getNumber(), path(invoice.getId()))
                .saying(effect);
    }

    private static Invoice load(Visit visit) {
        return visit.rpcs
                .invoices()
                .getInvoice(GetInvoiceRequest.newBuilder().setId(visit.id()).build());
    }
}
