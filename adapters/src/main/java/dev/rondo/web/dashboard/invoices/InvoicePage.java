package dev.rondo.web.dashboard.invoices;

import static dev.rondo.web.kit.view.Table.Column.extra;
import static dev.rondo.web.kit.view.Table.Column.number;
import static dev.rondo.web.kit.view.Table.Column.text;

import com.linecorp.armeria.common.HttpResponse;
import dev.rondo.v1.CreditNote;
import dev.rondo.v1.GetInvoiceLinkRequest;
import dev.rondo.v1.Invoice;
import dev.rondo.v1.Payment;
import dev.rondo.web.dashboard.fragments.InvoiceFragments;
import dev.rondo.web.dashboard.fragments.TaxFragments;
import dev.rondo.web.dashboard.shell.Addresses;
import dev.rondo.web.dashboard.shell.Visit;
import dev.rondo.web.kit.Amounts;
import dev.rondo.web.kit.Dates;
import dev.rondo.web.kit.Labels;
import dev.rondo.web.kit.view.Block;
import dev.rondo.web.kit.view.Block.Columns;
import dev.rondo.web.kit.view.Block.Empty;
import dev.rondo.web.kit.view.Block.Notice;
import dev.rondo.web.kit.view.Block.Section;
import dev.rondo.web.kit.view.Facts;
import dev.rondo.web.kit.view.Link;
import dev.rondo.web.kit.view.Page;
import dev.rondo.web.kit.view.Table;
import dev.rondo.web.kit.view.Text;
import dev.rondo.web.kit.view.Tone;
import java.util.ArrayList;
import java.util.List;

/** One invoice: what it says, and the money and credit notes that have settled it. */
final class InvoicePage {
    private final Visit visit;
    private final Dates dates;
    private final Invoice invoice;

    private InvoicePage(Visit visit) {
        this.visit = visit;
        this.dates = visit.dates;
        this.invoice = InvoicePages.load(visit);
    }

    static HttpResponse show(Visit visit) {
        return visit.show(new InvoicePage(visit).page());
    }

    private Page page() {
        var credited = CreditedInvoice.of(visit, invoice);
        var page = new Page("Invoice " + Labels.number(invoice.getDocumentNumber()))
                .under("Invoices", Addresses.INVOICES)
                .marked(Labels.badge(invoice))
                .offering(List.of(new Link("PDF", Addresses.invoice(invoice.getId() + "/pdf"))))
                .offering(visit.can("invoices:write") ? InvoiceActions.offered(credited) : List.of());
        if (invoice.getOverdue()) {
            page.add(new Notice(
                    Tone.BAD,
                    money(invoice.getAmountDue()) + " has been overdue since " + dates.day(invoice.getDueAt()) + "."));
        }
        List<Block> wide = new ArrayList<>(List.of(
                new Section("Summary", InvoiceFragments.lines(visit, invoice)),
                new Section("Payments", payments().or(new Empty("No money has moved.")))));
        if (!credited.notes().isEmpty()) {
            wide.add(new Section("Credit notes", creditNotes(credited.notes())));
        }
        var parties = new Facts()
                .add("From", Labels.party(invoice.getSeller()))
                .add("Billed to", Labels.party(invoice.getBuyer()));
        return page.add(new Columns(
                wide,
                List.of(
                        new Section("Details", details()),
                        new Section("As issued", parties),
                        EInvoices.section(Addresses.invoice(invoice.getId())))));
    }

    private Facts details() {
        var facts = new Facts().add("Customer", visit.customerLink(invoice.getCustomerId()));
        if (!invoice.getSubscriptionId().isEmpty() && visit.can("subscriptions:read")) {
            facts.add(
                    "Subscription",
                    Text.of("View subscription").to(Addresses.subscription(invoice.getSubscriptionId())));
        }
        return facts.add("Issued", dates.minute(invoice.getCreatedAt()))
                .add("Due", InvoicePages.onTerms(invoice) ? dates.day(invoice.getDueAt()) : "At once, by card")
                .add("Settled", dates.day(invoice.getPaidAt()))
                .add("Period", dates.span(invoice.getPeriodStart(), invoice.getPeriodEnd()))
                .add("Tax to declare", TaxFragments.converted(invoice.getConvertedTax()))
                .add(
                        "Disputed",
                        invoice.getAmountDisputed() == 0
                                ? ""
                                : Text.of(money(invoice.getAmountDisputed())).to(Addresses.DISPUTES))
                .add(
                        "Charged back",
                        invoice.getAmountChargedBack() == 0
                                ? ""
                                : Text.of(money(invoice.getAmountChargedBack())).to(Addresses.DISPUTES))
                .add(
                        "For the customer",
                        Text.of("Page to see and pay it")
                                .to(visit.rpcs
                                        .customerLinks()
                                        .getInvoiceLink(GetInvoiceLinkRequest.newBuilder()
                                                .setId(invoice.getId())
                                                .build())
                                        .getUrl()))
                .add("Id", Text.code(invoice.getId()));
    }

    private Table payments() {
        var table = new Table(text("Payment"), text("Outcome"), number("Amount"));
        invoice.getPaymentsList()
                .forEach(payment -> row(
                        table,
                        payment.hasPaymentMethodId()
                                ? "Card payment"
                                : payment.hasPaidAt() ? "Recorded payment" : "On the gateway's page",
                        payment,
                        payment.getAmount()));
        invoice.getRefundsList().forEach(refund -> row(table, "Refund", refund, -refund.getAmount()));
        return table;
    }

    private void row(Table table, String kind, Payment payment, long amount) {
        Text outcome = switch (payment.getStatus()) {
            case STATUS_PAID -> Text.badge("Succeeded", Tone.GOOD);
            case STATUS_DECLINED, STATUS_FAILED -> Text.badge(Labels.of(payment.getStatus()), Tone.BAD);
            default -> Text.badge("Waiting for the gateway", Tone.WARNING);
        };
        // A merchant records the day on which money came, not its time.
        String when = payment.hasPaidAt() && !payment.hasPaymentMethodId()
                ? dates.day(payment.getPaidAt())
                : dates.minute(payment.getAttemptedAt());
        table.row(
                Text.of(kind).over(when + (payment.hasReference() ? " · " + payment.getReference() : "")),
                outcome.over(Labels.sentence(payment.getDeclineCode())),
                money(amount));
    }

    private Table creditNotes(List<CreditNote> notes) {
        var table = new Table(text("Credit note"), extra("Date"), number("Total"));
        for (CreditNote note : notes) {
            table.row(
                    Text.of(Labels.number(note.getDocumentNumber()))
                            .over(CreditNotePages.why(note))
                            .to(Addresses.creditNote(note.getId())),
                    dates.day(note.getCreatedAt()),
                    money(note.getTotal()));
        }
        return table;
    }

    private String money(long minor) {
        return Amounts.money(minor, invoice.getCurrency());
    }
}
