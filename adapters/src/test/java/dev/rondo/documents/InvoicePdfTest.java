package dev.rondo.documents;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.v1.Invoice;
import dev.rondo.v1.InvoiceDocument;
import dev.rondo.v1.InvoiceLine;
import dev.rondo.v1.InvoiceStatus;
import dev.rondo.wire.Times;
import java.io.IOException;
import java.time.Instant;
import org.apache.pdfbox.Loader;
import org.apache.pdfbox.text.PDFTextStripper;
import org.junit.jupiter.api.Test;

class InvoicePdfTest {
    private final InvoiceLine line = InvoiceLine.newBuilder()
            .setDescription("Pro")
            .setQuantity("1200.5")
            .setAmount(1935)
            .build();
    private final Invoice.Builder invoice = Invoice.newBuilder()
            .setNumber(42)
            .setStatus(InvoiceStatus.INVOICE_STATUS_OPEN)
            .setCurrency("usd")
            .setCreatedAt(Times.timestamp(Instant.parse("2024-01-31T20:00:00Z")))
            .addLines(line);
    private final InvoiceDocument.Builder document =
            InvoiceDocument.newBuilder().setTimezone("Asia/Tokyo");

    @Test
    void printsNamesAsTheyWereTyped() throws IOException {
        document.setMerchantName("Łukasz Zoe\u0308 Nguyễn")
                .setMerchantAddress("Οδός Ερμού 1\nМосква\u0007")
                .setCustomerName("<img src='x'/> & <b>Co</b>");
        assertThat(text()).contains("Łukasz Zoë Nguyễn", "Οδός Ερμού 1", "Москва", "<img src='x'/> & <b>Co</b>");
    }

    @Test
    void marksWhatTheFontLacks() throws IOException {
        document.setCustomerName("A日B 𠮷 שלום");
        assertThat(text()).contains("A\uFFFDB");
    }

    @Test
    void moneyHasItsCurrencysDecimalsAndDatesTheMerchantsZone() throws IOException {
        assertThat(text()).contains("Invoice 42", "$19.35", "1,200.5", "Feb 1, 2024", "Test mode");
        invoice.setCurrency("jpy");
        document.setLivemode(true);
        assertThat(text()).contains("¥1,935").doesNotContain("Test mode");
        invoice.setCurrency("kwd");
        assertThat(text()).contains("1.935");
    }

    @Test
    void aLongInvoiceRunsOverPages() throws IOException {
        for (int i = 0; i < 30; i++) {
            invoice.addLines(line.toBuilder().setDescription("Line " + i));
        }
        assertThat(text()).contains("Line 29", "Page 2 of 2", "Amount due");
    }

    private String text() throws IOException {
        try (var pdf =
                Loader.loadPDF(InvoicePdf.render(document.setInvoice(invoice).build()))) {
            return new PDFTextStripper().getText(pdf);
        }
    }
}
