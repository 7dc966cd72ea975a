package dev.rondo.documents;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.v1.CreditNote;
import dev.rondo.v1.CreditNoteDocument;
import dev.rondo.v1.Party;
import dev.rondo.wire.Times;
import java.io.IOException;
import java.time.Instant;
import org.apache.pdfbox.Loader;
import org.apache.pdfbox.text.PDFTextStripper;
import org.junit.jupiter.api.Test;

class CreditNotePdfTest {
    @Test
    void namesTheInvoiceThatItCorrectsAndHowItWasSettled() throws IOException {
        var note = CreditNote.newBuilder()
                .setNumber(3)
                .setInvoiceNumber(42)
                .setCurrency("kwd")
                .setReason("<b>Damaged</b>")
                .addLines(CreditNote.Line.newBuilder()
                        .setDescription("Workbook")
                        .setAmount(1250)
                        .setNetAmount(1250))
                .setSubtotal(1250)
                .setTotal(1250)
                .setAmountOffInvoice(1000)
                .setAmountToCredit(250)
                .setSeller(Party.newBuilder().setName("Shop").addAddressLines("1 Example Street"))
                .setBuyer(Party.newBuilder().setEmail("ada@example.com"))
                .setCreatedAt(Times.timestamp(Instant.parse("2024-02-09T20:00:00Z")));
        Pdf pdf = Pdf.of(CreditNoteDocument.newBuilder()
                .setCreditNote(note)
                .setTimezone("Asia/Tokyo")
                .setInvoiceCreatedAt(Times.timestamp(Instant.parse("2024-01-31T20:00:00Z")))
                .build());

        assertThat(pdf.disposition()).contains("credit-note-3.pdf");
        try (var printed = Loader.loadPDF(pdf.render())) {
            assertThat(new PDFTextStripper().getText(printed))
                    .contains(
                            "Credit note 3",
                            "Feb 10, 2024",
                            "Invoice 42 of Feb 1, 2024",
                            "<b>Damaged</b>",
                            "1 Example Street",
                            "ada@example.com",
                            "Workbook",
                            "Test mode")
                    .containsPattern("Total credited \\D+1.250")
                    .containsPattern("Taken off the invoice \\D+1.000")
                    .containsPattern("Added to credit balance \\D+0.250")
                    .doesNotContain("Paid back", "Amount due");
        }
    }
}
