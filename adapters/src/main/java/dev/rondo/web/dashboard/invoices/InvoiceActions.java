package dev.rondo.web.dashboard.invoices;

import static dev.rondo.v1.InvoiceStatus.INVOICE_STATUS_OPEN;
import static dev.rondo.v1.InvoiceStatus.INVOICE_STATUS_PAID;
import static dev.rondo.v1.InvoiceStatus.INVOICE_STATUS_UNCOLLECTIBLE;
import static dev.rondo.web.kit.view.Field.Kind.DATE;
import static dev.rondo.web.kit.view.Field.Kind.MONEY;
import static dev.rondo.web.kit.view.Field.Kind.TEXT;

import com.linecorp.armeria.common.HttpResponse;
import dev.rondo.v1.CollectInvoiceRequest;
import dev.rondo.v1.Invoice;
import dev.rondo.v1.InvoiceServiceGrpc;
import dev.rondo.v1.PayInvoiceRequest;
import dev.rondo.v1.Payment;
import dev.rondo.v1.RefundInvoiceRequest;
import dev.rondo.v1.VoidInvoiceRequest;
import dev.rondo.v1.WriteOffInvoiceRequest;
import dev.rondo.web.dashboard.fragments.Cards;
import dev.rondo.web.dashboard.shell.Addresses;
import dev.rondo.web.dashboard.shell.Routes;
import dev.rondo.web.dashboard.shell.Visit;
import dev.rondo.web.kit.Amounts;
import dev.rondo.web.kit.Form;
import dev.rondo.web.kit.view.Block.Empty;
import dev.rondo.web.kit.view.Link;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** What can be done about an invoice's money, each a small form that says what it will do. */
final class InvoiceActions {
    private final Visit visit;
    private final Form form;
    private final Invoice invoice;
    private final String id;
    private final InvoiceServiceGrpc.InvoiceServiceBlockingStub service;

    private InvoiceActions(Visit visit) {
        this.visit = visit;
        this.invoice = InvoicePages.load(visit);
        this.form = visit.form().in(invoice.getCurrency());
        this.id = invoice.getId();
        this.service = visit.rpcs.invoices();
    }

    static void route(Routes routes) {
        Map<String, Function<InvoiceActions, HttpResponse>> actions = Map.of(
                "pay", InvoiceActions::pay,
                "collect", InvoiceActions::collect,
                "write-off", InvoiceActions::writeOff,
                "void", InvoiceActions::withdraw,
                "refund", InvoiceActions::refund);
        actions.forEach((name, action) -> routes.add(
                Addresses.invoice("{id}/" + name), "invoices:write", visit -> action.apply(new InvoiceActions(visit))));
    }

    /** Links to the actions that the invoice's state allows, the most used first. */
    static List<Link> offered(CreditedInvoice credited) {
        Invoice invoice = credited.invoice();
        boolean open = invoice.getStatus() == INVOICE_STATUS_OPEN;
        boolean unpaid = open || invoice.getStatus() == INVOICE_STATUS_UNCOLLECTIBLE;
        boolean paid = invoice.getStatus() == INVOICE_STATUS_PAID;
        record Offer(boolean possible, String text, String action) {}
        return Stream.of(
                        new Offer(unpaid, "Record payment", "pay"),
                        new Offer(unpaid, "Collect now", "collect"),
                        new Offer(refundable(invoice) > 0, "Refund", "refund"),
                        new Offer((unpaid || paid) && credited.remaining() > 0, "Issue credit note", "credit-note"),
                        new Offer(open, "Write off", "write-off"),
                        new Offer(unpaid && invoice.getAmountPaid() == 0, "Void", "void"))
                .filter(Offer::possible)
                .map(offer -> new Link(offer.text(), Addresses.invoice(invoice.getId() + "/" + offer.action())))
                .toList();
    }

    private HttpResponse pay() {
        form.preset("amount", plain(invoice.getAmountDue()))
                .add(
                        MONEY.field("amount", "Amount")
                                .half()
                                .hint(money(invoice.getAmountDue()) + " is due. Anything more becomes credit."),
                        DATE.field("paid_at", "Received on").half().hint("Today if left blank."),
                        TEXT.field("reference", "Reference").hint("Such as the bank's reference for the transfer."));
        return serve("Record payment", "For money that you received outside Rondo. No card is charged.", () -> {
            Invoice after = service.payInvoice(
                    form.read(PayInvoiceRequest.newBuilder().setId(id)).build());
            return "Payment recorded. "
                    + (after.getAmountDue() == 0
                            ? "The invoice is paid."
                            : money(after.getAmountDue()) + " is still due.");
        });
    }

    private HttpResponse collect() {
        String effect = money(invoice.getAmountDue()) + " is charged to a card now.";
        if (visit.can("customers:read")) {
            Cards cards = Cards.of(visit, invoice.getCustomerId());
            if (cards.all().isEmpty()) {
                return visit.show(InvoicePages.step(invoice, "Collect now", "")
                        .add(new Empty(
                                "This customer has no card",
                                "Add one, or record a payment that came another way.",
                                visit.ifAllowed(
                                        "customers:write",
                                        new Link(
                                                "Add payment method",
                                                Addresses.customer(invoice.getCustomerId() + "/payment-method"),
                                                true)))));
            }
            form.add(cards.choice("The one that is usually charged"));
        }
        return serve(
                "Collect now",
                effect,
                () -> InvoicePages.chargeOutcome(service.collectInvoice(
                        form.read(CollectInvoiceRequest.newBuilder().setId(id)).build())));
    }

    private HttpResponse writeOff() {
        form.destructive();
        return serve(
                "Write off",
                "The " + money(invoice.getAmountDue())
                        + " that is due is booked as a loss, and Rondo stops trying to collect it. It can still be paid.",
                () -> {
                    service.writeOffInvoice(
                            WriteOffInvoiceRequest.newBuilder().setId(id).build());
                    return "Invoice written off.";
                });
    }

    private HttpResponse withdraw() {
        form.destructive();
        return serve(
                "Void invoice",
                "A credit note withdraws it, and the customer no longer owes it. This can't be undone.",
                () -> {
                    service.voidInvoice(
                            VoidInvoiceRequest.newBuilder().setId(id).build());
                    return "Invoice voided.";
                });
    }

    private HttpResponse refund() {
        form.destructive()
                .preset("amount", plain(refundable(invoice)))
                .add(MONEY.field("amount", "Amount").needed().half().hint("Up to " + money(refundable(invoice)) + "."));
        return serve(
                "Refund",
                "A card payment goes back to the card. What came another way is only recorded, and you pay it back yourself."
                        + (invoice.getSubscriptionId().isEmpty() ? "" : " The subscription goes on."),
                () -> {
                    Invoice after = service.refundInvoice(
                            form.read(RefundInvoiceRequest.newBuilder().setId(id))
                                    .build());
                    boolean settled =
                            after.getRefunds(after.getRefundsCount() - 1).getStatus() == Payment.Status.STATUS_PAID;
                    return settled ? "Refund made." : "The gateway has not confirmed the refund.";
                });
    }

    /** Shows the form. Once it is sent, {@code action} makes the call and returns the message to show afterwards. */
    private HttpResponse serve(String title, String effect, Supplier<String> action) {
        return form.serve(
                InvoicePages.step(invoice, title, effect),
                title,
                () -> visit.done(Addresses.invoice(id), action.get()));
    }

    private static long refundable(Invoice invoice) {
        return invoice.getAmountPaid() - invoice.getAmountRefunded();
    }

    private String money(long minor) {
        return Amounts.money(minor, invoice.getCurrency());
    }

    private String plain(long minor) {
        return Amounts.plain(BigDecimal.valueOf(minor), invoice.getCurrency());
    }
}
