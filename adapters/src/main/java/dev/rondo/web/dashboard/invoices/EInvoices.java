package dev.rondo.web.dashboard.invoices;

import static dev.rondo.web.kit.view.Table.Column.text;

import com.linecorp.armeria.common.HttpData;
import com.linecorp.armeria.common.HttpHeaderNames;
import com.linecorp.armeria.common.HttpResponse;
import com.linecorp.armeria.common.HttpStatus;
import com.linecorp.armeria.common.MediaType;
import com.linecorp.armeria.common.ResponseHeaders;
import dev.rondo.documents.Xml;
import dev.rondo.v1.CreditNoteDocument;
import dev.rondo.v1.GetCreditNoteXmlRequest;
import dev.rondo.v1.GetInvoiceXmlRequest;
import dev.rondo.v1.InvoiceDocument;
import dev.rondo.v1.XmlSyntax;
import dev.rondo.web.dashboard.shell.Addresses;
import dev.rondo.web.dashboard.shell.Visit;
import dev.rondo.web.kit.Labels;
import dev.rondo.web.kit.view.Block.Notice;
import dev.rondo.web.kit.view.Block.Section;
import dev.rondo.web.kit.view.Facts;
import dev.rondo.web.kit.view.Link;
import dev.rondo.web.kit.view.Page;
import dev.rondo.web.kit.view.Table;
import dev.rondo.web.kit.view.Text;
import dev.rondo.web.kit.view.Tone;
import dev.rondo.wire.ApiException;

/** Downloads of an invoice or a credit note as XML, or a page that says what it lacks for that. */
final class EInvoices {
    private EInvoices() {}

    /** @param document the address of its page */
    static Section section(String document) {
        return new Section(
                "E-invoice",
                new Facts()
                        .add("XRechnung", Text.of("Download CII").to(document + "/xml?syntax=cii"))
                        .add("Peppol", Text.of("Download UBL").to(document + "/xml?syntax=ubl")));
    }

    static HttpResponse ofInvoice(Visit visit) {
        var request = GetInvoiceXmlRequest.newBuilder()
                .setId(visit.id())
                .setSyntax(syntax(visit))
                .build();
        InvoiceDocument document = visit.rpcs.invoices().getInvoiceXml(request);
        return download(
                visit,
                Xml.of(request, document),
                new Link(
                        "Invoice " + Labels.number(document.getInvoice().getDocumentNumber()),
                        Addresses.invoice(document.getInvoice().getId())));
    }

    static HttpResponse ofCreditNote(Visit visit) {
        var request = GetCreditNoteXmlRequest.newBuilder()
                .setId(visit.id())
                .setSyntax(syntax(visit))
                .build();
        CreditNoteDocument document = visit.rpcs.creditNotes().getCreditNoteXml(request);
        return download(
                visit,
                Xml.of(request, document),
                new Link(
                        "Credit note " + Labels.number(document.getCreditNote().getDocumentNumber()),
                        Addresses.creditNote(document.getCreditNote().getId())));
    }

    private static XmlSyntax syntax(Visit visit) {
        return visit.request.query("syntax").equals("ubl") ? XmlSyntax.XML_SYNTAX_UBL : XmlSyntax.XML_SYNTAX_CII;
    }

    private static HttpResponse download(Visit visit, Xml xml, Link document) {
        try {
            return HttpResponse.of(
                    ResponseHeaders.builder(HttpStatus.OK)
                            .contentType(MediaType.APPLICATION_XML_UTF_8)
                            .add(HttpHeaderNames.CONTENT_DISPOSITION, xml.disposition())
                            .build(),
                    HttpData.wrap(xml.bytes()));
        } catch (ApiException e) {
            var table = new Table(text("Of"), text("Detail"), text("Problem"));
            e.fieldErrors()
                    .forEach(error ->
                            table.row(owner(error.field()), detail(error.field()), "It " + error.message() + "."));
            return visit.show(
                    HttpStatus.BAD_REQUEST,
                    new Page("This can't be an e-invoice")
                            .under(document.text(), document.href())
                            .saying(
                                    "A document keeps the details that it was issued with. Add these, and new invoices will have them.")
                            .add(table.or(new Notice(Tone.BAD, e.getMessage()))));
        }
    }

    private static Text owner(String field) {
        if (field.startsWith("business.")) {
            return Text.of("Your business").to(Addresses.SETTINGS + "/business");
        }
        return Text.of(field.startsWith("customer.") ? "The customer" : "The document");
    }

    private static String detail(String field) {
        return Labels.sentence(field.substring(field.lastIndexOf('.') + 1).replace("line1", "street"));
    }
}
