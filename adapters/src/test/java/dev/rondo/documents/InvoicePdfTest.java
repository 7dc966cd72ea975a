package dev.rondo.documents;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.v1.CollectionMethod;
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
            .setNetAmount(1935)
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
        invoice.getSellerBuilder()
                .setName("Łukasz Zoe\u0308 Nguyễn")
                .addAddressLines("Οδός Ερμού 1")
                .addAddressLines("Москва\u0007");
        invoice.getBuyerBuilder().setName("<img src='x'/> & <b>Co</b>");
        assertThat(text()).contains("Łukasz Zoë Nguyễn", "Οδός Ερμού 1", "Москва", "<img src='x'/> & <b>Co</b>");
    }

    @Test
    void marksWhatTheFontLacks() throws IOException {
        invoice.getBuyerBuilder().setName("A日B 𠮷 שלום");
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

    @Test
    void thePartiesAreThoseOfTheInvoice() throws IOException {
        document.setMerchantName("Seller today").setCustomerName("Buyer today").setCustomerEmail("today@example.com");
        invoice.getSellerBuilder().setName("Seller then");
        invoice.getBuyerBuilder().setName("Buyer then").setEmail("then@example.com");
        assertThat(text())
                .contains("Seller then", "Buyer then", "then@example.com")
                .doesNotContain("today");
    }

    @Test
    void onlyAnInvoiceOnTermsHasADueDate() throws IOException {
        invoice.setDueAt(Times.timestamp(Instant.parse("2024-02-14T20:00:00Z")));
        assertThat(text()).doesNotContain("Feb 15, 2024");
        invoice.setCollectionMethod(CollectionMethod.COLLECTION_METHOD_SEND_INVOICE);
        assertThat(text()).contains("Feb 15, 2024");
    }

    @Test
    void aOneOffHasNoPeriod() throws IOException {
        invoice.getLinesBuilder(0).setPeriodStart(invoice.getCreatedAt()).setPeriodEnd(invoice.getCreatedAt());
        assertThat(text()).doesNotContainIgnoringCase("period");
        invoice.getLinesBuilder(0).setPeriodEnd(Times.timestamp(Instant.parse("2024-02-29T20:00:00Z")));
        assertThat(text()).containsIgnoringCase("period").contains("Feb 1, 2024 – Mar 1, 2024");
    }

    @Test
    void unitPricesKeepTheirFractionsAndTheTotalsShowEverySettlement() throws IOException {
        invoice.setLines(0, line.toBuilder().setUnitAmount("1.612"))
                .setAmountCredited(300)
                .setAmountPaid(2000)
                .setAmountOverpaid(365);
        assertThat(text())
                .contains("$0.01612", "Credit notes -$3.00", "Paid -$20.00", "Overpaid, kept as credit $3.65");
    }

    @Test
    void anAveragePriceIsShortenedAndATypedOneIsNot() throws IOException {
        var seats = line.toBuilder()
                .setQuantity("7")
                .setAmount(4800)
                .setNetAmount(4800)
                .setUnitAmount("685.714286");
        invoice.setLines(0, seats.setType(InvoiceLine.Type.TYPE_SEAT));
        assertThat(text()).contains("7 $6.857 $48.00");
        invoice.setLines(0, seats.setType(InvoiceLine.Type.TYPE_ONE_OFF));
        assertThat(text()).contains("7 $6.85714286 $48.00");
    }

    private String text() throws IOException {
        try (var pdf =
                Loader.loadPDF(Pdf.of(document.setInvoice(invoice).build()).render())) {
            return new PDFTextStripper().getText(pdf);
        }
    }
}
