package dev.rondo.web.dashboard.invoices;

import static dev.rondo.v1.InvoiceStatus.INVOICE_STATUS_CARRIED;
import static dev.rondo.v1.InvoiceStatus.INVOICE_STATUS_OPEN;
import static dev.rondo.v1.InvoiceStatus.INVOICE_STATUS_PAID;
import static dev.rondo.v1.InvoiceStatus.INVOICE_STATUS_UNCOLLECTIBLE;
import static dev.rondo.v1.InvoiceStatus.INVOICE_STATUS_VOID;
import static dev.rondo.web.kit.view.Field.Kind.MONEY;
import static dev.rondo.web.kit.view.Table.Column.extra;
import static dev.rondo.web.kit.view.Table.Column.number;
import static dev.rondo.web.kit.view.Table.Column.text;

import com.linecorp.armeria.common.HttpData;
import com.linecorp.armeria.common.HttpHeaderNames;
import com.linecorp.armeria.common.HttpResponse;
import com.linecorp.armeria.common.HttpStatus;
import com.linecorp.armeria.common.MediaType;
import com.linecorp.armeria.common.ResponseHeaders;
import dev.rondo.documents.InvoicePdf;
import dev.rondo.v1.GetInvoiceDocumentRequest;
import dev.rondo.v1.GetInvoiceRequest;
import dev.rondo.v1.Invoice;
import dev.rondo.v1.InvoiceDocument;
import dev.rondo.v1.InvoiceStatus;
import dev.rondo.v1.ListInvoicesRequest;
import dev.rondo.v1.PayInvoiceRequest;
import dev.rondo.v1.Payment;
import dev.rondo.v1.RefundInvoiceRequest;
import dev.rondo.v1.VoidInvoiceRequest;
import dev.rondo.web.dashboard.fragments.InvoiceFragments;
import dev.rondo.web.dashboard.fragments.Lists;
import dev.rondo.web.dashboard.shell.Addresses;
import dev.rondo.web.dashboard.shell.Routes;
import dev.rondo.web.dashboard.shell.Visit;
import dev.rondo.web.kit.Amounts;
import dev.rondo.web.kit.Form;
import dev.rondo.web.kit.Labels;
import dev.rondo.web.kit.Request;
import dev.rondo.web.kit.view.Block.Columns;
import dev.rondo.web.kit.view.Block.Empty;
import dev.rondo.web.kit.view.Block.Section;
import dev.rondo.web.kit.view.Facts;
import dev.rondo.web.kit.view.Link;
import dev.rondo.web.kit.view.Page;
import dev.rondo.web.kit.view.Table;
import dev.rondo.web.kit.view.Text;
import dev.rondo.web.kit.view.Tone;
import java.math.BigDecimal;
import java.util.List;

/** Invoices, and the corrections that can be made to them. */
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
        routes.add(Addresses.invoice("{id}"), READ, InvoicePages::show);
        routes.add(Addresses.invoice("{id}/pdf"), READ, InvoicePages::pdf);
        routes.add(Addresses.invoice("{id}/refund"), WRITE, InvoicePages::refund);
        routes.add(Addresses.invoice("{id}/void"), WRITE, InvoicePages::withdraw);
        routes.add(Addresses.invoice("{id}/pay"), WRITE, InvoicePages::pay);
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
                            .to(Addresses.invoice(invoice.getId())),
                    Labels.badge(invoice),
                    visit.dates.day(invoice.getCreatedAt()),
                    visit.dates.period(invoice.getPeriodStart(), invoice.getPeriodEnd()),
                    Amounts.money(invoice.getTotal(), invoice.getCurrency()));
        }
        var page = new Page("Invoices");
        if (!request.getSubscriptionId().isEmpty()) {
            page.under("The subscription", Addresses.subscription(Request.encode(request.getSubscriptionId())));
        } else if (!request.getCustomerId().isEmpty()) {
            page.under("The customer", Addresses.customer(Request.encode(request.getCustomerId())));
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
                                        new Link("New subscription", Addresses.SUBSCRIPTIONS + "/new", true)))))));
    }

    private static HttpResponse show(Visit visit) {
        Invoice invoice = load(visit);
        String path = Addresses.invoice(invoice.getId());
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
                        visit.customer(invoice.getCustomerId()).to(Addresses.customer(invoice.getCustomerId())))
                .add(
                        "Subscription",
                        Text.of("View subscription").to(Addresses.subscription(invoice.getSubscriptionId())))
                .add("Issued", visit.dates.minute(invoice.getCreatedAt()))
                .add("Period", visit.dates.period(invoice.getPeriodStart(), invoice.getPeriodEnd()))
                .add("Id", Text.code(invoice.getId()));
        return visit.show(page.add(new Columns(
                List.of(
                        new Section("Summary", InvoiceFragments.lines(visit, invoice)),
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
                            Addresses.invoice(invoice.getId()),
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
                            return visit.done(Addresses.invoice(invoice.getId()), "Invoice voided.");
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
                            return visit.done(Addresses.invoice(invoice.getId()), "Invoice marked as paid.");
                        });
    }

    private static Page step(Invoice invoice, String title, String effect) {
        return new Page(title)
                .under("Invoice #" + invoice.getNumber(), Addresses.invoice(invoice.getId()))
                .saying(effect);
    }

    private static Invoice load(Visit visit) {
        return visit.rpcs
                .invoices()
                .getInvoice(GetInvoiceRequest.newBuilder().setId(visit.id()).build());
    }
}
