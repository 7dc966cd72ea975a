package dev.rondo.api.invoices;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.testing.Reply;
import dev.rondo.testing.TestServer;
import dev.rondo.v1.GetInvoiceDocumentRequest;
import dev.rondo.v1.InvoiceDocument;
import dev.rondo.v1.InvoiceServiceGrpc;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What the server gives the PDF and the e-invoices. Their content is tested in the adapters. */
class DocumentTest extends BooksStory {
    @Test
    void aReceiptKnowsItsCardEvenAfterThatIsRemoved() {
        String customer = shop.customerWithoutCard();
        String card = shop.card(customer, "card_visa");
        String invoice = shop.invoice(customer, 5000).id();
        shop.delete("/v1/customers/" + customer + "/payment_methods/" + card).ok();

        InvoiceDocument document = shop.signed(
                        InvoiceServiceGrpc.newBlockingStub(TestServer.shared().channel()))
                .getInvoiceDocument(
                        GetInvoiceDocumentRequest.newBuilder().setId(invoice).build());
        assertThat(document.getCardsList())
                .containsExactly(InvoiceDocument.Card.newBuilder()
                        .setPaymentMethodId(card)
                        .setBrand("visa")
                        .setLastFour("4242")
                        .build());
    }

    @Test
    void anEInvoiceNamesWhatItLacks() {
        String invoice = shop.invoice(shop.customerWithoutCard(), 5000, SENT).id();
        String note = shop.creditNote(invoice).id();

        assertThat(lacking("/v1/invoices/" + invoice + "/xml"))
                .contains("business.phone", "customer.address.country")
                .doesNotContain("customer.peppol_id");
        assertThat(lacking("/v1/credit_notes/" + note + "/xml?syntax=ubl")).contains("customer.peppol_id");
        shop.get("/v1/invoices/" + invoice + "/xml?syntax=edifact").invalid("syntax");
    }

    private List<String> lacking(String path) {
        return Reply.column(
                shop.get(path).refused(400, "einvoice_incomplete").json().at("/error/field_errors"), "/field");
    }
}
