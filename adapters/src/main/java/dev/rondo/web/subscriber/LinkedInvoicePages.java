package dev.rondo.web.subscriber;

import static dev.rondo.web.kit.view.Table.Column.number;
import static dev.rondo.web.kit.view.Table.Column.text;

import com.linecorp.armeria.common.HttpResponse;
import dev.rondo.documents.Pdf;
import dev.rondo.documents.content.Parties;
import dev.rondo.v1.CollectionMethod;
import dev.rondo.v1.CreditNote;
import dev.rondo.v1.GetLinkedCreditNoteRequest;
import dev.rondo.v1.GetLinkedInvoiceRequest;
import dev.rondo.v1.Invoice;
import dev.rondo.v1.InvoicePageServiceGrpc;
import dev.rondo.v1.LinkedInvoice;
import dev.rondo.v1.Party;
import dev.rondo.v1.PayLinkedInvoiceRequest;
import dev.rondo.web.kit.Html;
import dev.rondo.web.kit.view.Block.Empty;
import dev.rondo.web.kit.view.Block.Notice;
import dev.rondo.web.kit.view.Block.Section;
import dev.rondo.web.kit.view.Facts;
import dev.rondo.web.kit.view.Page;
import dev.rondo.web.kit.view.Table;
import dev.rondo.web.kit.view.Text;
import dev.rondo.web.kit.view.Tone;
import java.util.List;

/** The page on which whoever has its link sees and pays an invoice. */
final class LinkedInvoicePages {
    private static final String PATH = "/pay/invoice/";

    private LinkedInvoicePages() {}

    static void route(GuestRoutes routes) {
        routes.linked(PATH + "{token}", LinkedInvoicePages::show);
        routes.linked(PATH + "{token}/pdf", guest -> Html.pdf(Pdf.of(load(guest).getDocument())));
        routes.linked(
                PATH + "{token}/credit-notes/{id}",
                guest -> Html.pdf(Pdf.of(rpcs(guest)
                        .getLinkedCreditNote(GetLinkedCreditNoteRequest.newBuilder()
                                .setId(guest.request.path("id"))
                                .build()))));
    }

    private static HttpResponse show(Guest guest) {
        LinkedInvoice linked = load(guest);
        Invoice invoice = linked.getDocument().getInvoice();
        guest.speak(invoice.getBuyer().getLocale());
        if (!guest.request.query("from").isEmpty()) {
            guest.back = guest.link("portal", GuestRoutes.PORTAL);
        }
        String address = PATH + guest.token;
        boolean sent = invoice.getCollectionMethod() == CollectionMethod.COLLECTION_METHOD_SEND_INVOICE;
        var page = new Page(guest.say("invoice") + " " + invoice.getDocumentNumber())
                .marked(Bills.status(guest, invoice))
                .offering(List.of(guest.link("invoice.pdf", address + "/pdf")))
                .add(new Facts()
                        .add(guest.say("issued"), guest.voice.day(invoice.getCreatedAt()))
                        .add(guest.say("due"), sent ? guest.voice.day(invoice.getDueAt()) : "")
                        .add(guest.say("buyer"), invoice.getBuyer().getName()))
                .add(Bills.table(guest, invoice));
        if (linked.getCreditNotesCount() > 0) {
            page.add(new Section(guest.say("credit_notes"), creditNotes(guest, linked, address)));
        }
        if (!linked.getPayable()) {

            return guest.request.posts()
                    ? Html.redirect(address)
                    : guest.show(
                            Bills.beingPaid(invoice) ? page.add(new Notice(Tone.INFO, guest.say("processing"))) : page);
        }
        Party seller = invoice.getSeller();
        if (sent && seller.hasIban()) {
            page.add(new Section(
                    guest.say("transfer"),
                    new Facts()
                            .add(guest.say("transfer.holder"), seller.getName())
                            .add("IBAN", Parties.iban(seller))
                            .add("BIC", seller.getBic())
                            .add(guest.say("transfer.reference"), invoice.getDocumentNumber())));
        }
        return guest.serve(
                guest.form(),
                page.add(new Empty(guest.say(sent ? "invoice.card_once" : "invoice.card_kept"))),
                guest.say("invoice.pay", guest.voice.money(invoice.getAmountDue(), invoice.getCurrency())),
                () -> guest.follow(rpcs(guest).payLinkedInvoice(PayLinkedInvoiceRequest.getDefaultInstance())));
    }

    private static Table creditNotes(Guest guest, LinkedInvoice linked, String address) {
        var table = new Table(text(guest.say("credit_note")), number(guest.say("total")));
        for (CreditNote note : linked.getCreditNotesList()) {
            table.row(
                    Text.of(note.getDocumentNumber() + " (PDF)")
                            .over(guest.voice.day(note.getCreatedAt()))
                            .to(address + "/credit-notes/" + note.getId()),
                    guest.voice.money(note.getTotal(), note.getCurrency()));
        }
        return table;
    }

    private static LinkedInvoice load(Guest guest) {
        return rpcs(guest).getLinkedInvoice(GetLinkedInvoiceRequest.getDefaultInstance());
    }

    private static InvoicePageServiceGrpc.InvoicePageServiceBlockingStub rpcs(Guest guest) {
        return InvoicePageServiceGrpc.newBlockingStub(guest.channel);
    }
}
