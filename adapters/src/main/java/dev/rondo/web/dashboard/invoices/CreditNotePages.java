package dev.rondo.web.dashboard.invoices;

import static dev.rondo.web.kit.view.Table.Column.extra;
import static dev.rondo.web.kit.view.Table.Column.number;
import static dev.rondo.web.kit.view.Table.Column.text;

import com.linecorp.armeria.common.HttpResponse;
import dev.rondo.documents.Pdf;
import dev.rondo.v1.CreditNote;
import dev.rondo.v1.GetCreditNoteDocumentRequest;
import dev.rondo.v1.GetCreditNoteRequest;
import dev.rondo.v1.ListCreditNotesRequest;
import dev.rondo.web.dashboard.fragments.Lists;
import dev.rondo.web.dashboard.fragments.TaxFragments;
import dev.rondo.web.dashboard.shell.Addresses;
import dev.rondo.web.dashboard.shell.Routes;
import dev.rondo.web.dashboard.shell.Visit;
import dev.rondo.web.kit.Amounts;
import dev.rondo.web.kit.Html;
import dev.rondo.web.kit.Labels;
import dev.rondo.web.kit.view.Block.Columns;
import dev.rondo.web.kit.view.Block.Empty;
import dev.rondo.web.kit.view.Block.Section;
import dev.rondo.web.kit.view.Facts;
import dev.rondo.web.kit.view.Link;
import dev.rondo.web.kit.view.Page;
import dev.rondo.web.kit.view.Table;
import dev.rondo.web.kit.view.Text;
import java.util.List;

/** The list of credit notes, and the page of one. */
public final class CreditNotePages {
    private static final String READ = "invoices:read";

    private CreditNotePages() {}

    public static void route(Routes routes) {
        routes.add(Addresses.CREDIT_NOTES, READ, CreditNotePages::list);
        routes.add(Addresses.creditNote("{id}"), READ, CreditNotePages::show);
        routes.add(Addresses.creditNote("{id}/pdf"), READ, CreditNotePages::pdf);
        routes.add(Addresses.creditNote("{id}/xml"), READ, EInvoices::ofCreditNote);
    }

    /** The reason that was given, or else what made the credit note. */
    static String why(CreditNote note) {
        return note.hasReason()
                ? note.getReason()
                : switch (note.getOrigin()) {
                    case ORIGIN_REFUND -> "Refund";
                    case ORIGIN_VOID -> "The invoice was voided";
                    case ORIGIN_UNUSED_TIME -> "Unused time after a change of plan or seats";
                    case ORIGIN_MANUAL, ORIGIN_UNSPECIFIED, UNRECOGNIZED -> "";
                };
    }

    private static HttpResponse list(Visit visit) {
        var found = visit.rpcs
                .creditNotes()
                .listCreditNotes(
                        Lists.page(visit, ListCreditNotesRequest.newBuilder()).build());
        var table = new Table(text("Credit note"), text("Invoice"), extra("Reason"), extra("Date"), number("Total"))
                .paged(Lists.neighbours(visit, found.getCursors()));
        for (CreditNote note : found.getDataList()) {
            table.row(
                    Text.of(Labels.number(note.getDocumentNumber()))
                            .over(visit.customer(note.getCustomerId()).value())
                            .to(Addresses.creditNote(note.getId())),
                    invoice(note),
                    why(note),
                    visit.dates.day(note.getCreatedAt()),
                    Amounts.money(note.getTotal(), note.getCurrency()));
        }
        return visit.show(new Page("Credit notes")
                .offering(List.of(new Link("Export", Addresses.CREDIT_NOTES + "/export")))
                .add(table.or(new Empty(
                        "No credit notes yet",
                        "Issue one from the page of the invoice that it corrects. A refund or a void makes one too.",
                        List.of(new Link("View invoices", Addresses.INVOICES))))));
    }

    private static HttpResponse show(Visit visit) {
        CreditNote note = visit.rpcs
                .creditNotes()
                .getCreditNote(
                        GetCreditNoteRequest.newBuilder().setId(visit.id()).build());
        String currency = note.getCurrency();
        var lines = new Table(text("Description"), number("Amount"));
        for (CreditNote.Line line : note.getLinesList()) {
            lines.row(
                    Text.of(line.getDescription()).over(visit.dates.span(line.getPeriodStart(), line.getPeriodEnd())),
                    Amounts.money(line.getAmount(), currency));
        }
        if (note.getTaxesCount() > 0) {
            lines.totals().add("Without tax", Amounts.money(note.getTotal() - note.getTax(), currency));
            TaxFragments.addRows(lines.totals(), note.getTaxesList(), currency);
        }
        lines.totals().add("Total credited", Amounts.money(note.getTotal(), currency));
        var settled = new Facts()
                .add("Taken off the invoice", unlessZero(note.getAmountOffInvoice(), currency))
                .add("Added to the customer's credit", unlessZero(note.getAmountToCredit(), currency))
                .add("Paid back", unlessZero(note.getAmountToRefund(), currency));
        var details = new Facts()
                .add("Corrects invoice", invoice(note))
                .add("Customer", visit.customerLink(note.getCustomerId()))
                .add("Reason", why(note))
                .add("Issued", visit.dates.minute(note.getCreatedAt()))
                .add("Tax to declare", TaxFragments.converted(note.getConvertedTax()))
                .add("Id", Text.code(note.getId()));
        var parties =
                new Facts().add("From", Labels.party(note.getSeller())).add("Billed to", Labels.party(note.getBuyer()));
        return visit.show(new Page("Credit note " + Labels.number(note.getDocumentNumber()))
                .under("Credit notes", Addresses.CREDIT_NOTES)
                .offering(List.of(new Link("PDF", Addresses.creditNote(note.getId() + "/pdf"))))
                .add(new Columns(
                        List.of(new Section("Summary", lines), new Section("How it was settled", settled)),
                        List.of(
                                new Section("Details", details),
                                new Section("As issued", parties),
                                EInvoices.section(Addresses.creditNote(note.getId()))))));
    }

    private static HttpResponse pdf(Visit visit) {
        return Html.pdf(Pdf.of(visit.rpcs
                .creditNotes()
                .getCreditNoteDocument(GetCreditNoteDocumentRequest.newBuilder()
                        .setId(visit.id())
                        .build())));
    }

    private static Text invoice(CreditNote note) {
        return Text.of(Labels.number(note.getInvoiceDocumentNumber())).to(Addresses.invoice(note.getInvoiceId()));
    }

    private static String unlessZero(long minor, String currency) {
        return minor == 0 ? "" : Amounts.money(minor, currency);
    }
}
