package dev.rondo.documents;

import static dev.rondo.documents.Sample.EXEMPT;
import static dev.rondo.documents.Sample.REDUCED;
import static dev.rondo.documents.Sample.REVERSE_CHARGE;
import static dev.rondo.documents.Sample.STANDARD;
import static dev.rondo.v1.InvoiceLine.Type.TYPE_CARRIED;
import static dev.rondo.v1.InvoiceLine.Type.TYPE_ONE_OFF;
import static dev.rondo.v1.InvoiceLine.Type.TYPE_RECURRING;
import static dev.rondo.v1.InvoiceLine.Type.TYPE_SETUP;
import static dev.rondo.v1.InvoiceLine.Type.TYPE_USAGE;
import static dev.rondo.v1.TaxBehavior.TAX_BEHAVIOR_INCLUSIVE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import org.junit.jupiter.api.Test;

class TaxInPdfTest {
    private final Sample sample = new Sample();

    @Test
    void showsBothPartiesIdsTheCouponFreeUnitsAndTheTaxAtEachRate() throws IOException {
        sample.line(TYPE_RECURRING, "Plan", "1", 10_000, STANDARD)
                .setDiscountAmount(1000)
                .addCouponNames("Spring");
        sample.line(TYPE_USAGE, "Calls", "1200", 400, REDUCED).setFreeQuantity("1000");
        sample.line(TYPE_CARRIED, "Carried from an earlier invoice", "1", 30);
        sample.invoice
                .getConvertedTaxBuilder()
                .setCurrency("chf")
                .setExchangeRate("0.94")
                .setAmount(1634);
        assertThat(text())
                .contains(
                        "Invoice NL-2027-42",
                        "VAT ID DE123456789",
                        "HRB 204711 B",
                        "VAT ID DE987654321",
                        "Your reference: PO-7731",
                        "Feb 1, 2027 – Feb 28, 2027",
                        "Discount: Spring -€10.00",
                        "1,200 1,000 free €0.02 7% €4.00",
                        "Total before tax €94.30 VAT 19% on €90.00 €17.10 VAT 7% on €4.00 €0.28 Total €111.68",
                        "Any tax on a carried amount is on the earlier invoice.",
                        "Tax in CHF: CHF 16.34, at 1 EUR = 0.94 CHF.");
    }

    @Test
    void inclusivePricesArePrintedAsQuotedUntilAnExclusiveOneJoinsThem() throws IOException {
        sample.line(TYPE_ONE_OFF, "Book", "2", 2380, STANDARD)
                .setDiscountAmount(119)
                .setTaxBehavior(TAX_BEHAVIOR_INCLUSIVE);
        assertThat(text())
                .contains(
                        "Book 2 €11.90 €10.00 net €23.80 Discount -€1.19",
                        "Total €22.61 Includes VAT 19% on €19.00 €3.61");
        sample.line(TYPE_ONE_OFF, "Course", "1", 10_000, STANDARD);
        assertThat(text())
                .contains("Book 2 €10.00 €20.00 Discount -€1.00", "Total before tax €119.00", "Total €141.61");
    }

    @Test
    void aBuyerWhoIsFreedFromTaxSeesTheNetPriceAndWhy() throws IOException {
        sample.line(TYPE_ONE_OFF, "Book", "1", 1190, REVERSE_CHARGE).setTaxBehavior(TAX_BEHAVIOR_INCLUSIVE);
        sample.line(
                TYPE_ONE_OFF,
                "Course",
                "1",
                500,
                EXEMPT.toBuilder().setExemptionReason("§ 4 Nr. 21 UStG").build());
        assertThat(text())
                .contains("Book 1 €10.00", "Reverse charge", "§ 4 Nr. 21 UStG")
                .doesNotContain("11.90");
    }

    @Test
    void anAustralianInvoiceIsATaxInvoice() throws IOException {
        sample.seller.setTaxId("51824753556").getAddressBuilder().setCountry("AU");
        sample.line(TYPE_ONE_OFF, "Book", "1", 1000, Sample.rate("GST", "10", "S"));
        assertThat(text()).contains("Tax invoice NL-2027-42", "ABN 51824753556", "GST 10% on");
    }

    @Test
    void twoRatesOnALineMakeAPlainPdf() throws IOException {
        sample.line(TYPE_ONE_OFF, "Book", "1", 1000, STANDARD);
        assertThat(new Printed(sample.build()).attachment())
                .hasValueSatisfying(xml -> assertThat(new String(xml, UTF_8)).contains(">11.90<"));

        sample.buyer.setLocale("en");
        sample.line(TYPE_ONE_OFF, "Desk", "1", 10_000, Sample.rate("GST", "5", "S"), Sample.rate("PST", "7", "S"));
        var printed = new Printed(sample.build());
        assertThat(printed.attachment()).isEmpty();
        assertThat(printed.text()).contains("GST 5% on €100.00 €5.00", "PST 7% on €100.00 €7.00");
    }

    @Test
    void aGermanCreditNoteIsARechnungskorrektur() throws IOException {
        sample.line(TYPE_SETUP, "Setup fee", "1", 123_400, STANDARD);
        assertThat(new Printed(sample.creditNote(0)).text())
                .contains(
                        "Rechnungskorrektur NL-K-3",
                        "Rechnung NL-2027-42 vom 01.02.2027",
                        "Einrichtungsgebühr",
                        "USt. 19 % auf 1.234,00 € 234,46 €",
                        "Deutschland")
                .doesNotContain("Gutschrift");
    }

    private String text() throws IOException {
        sample.buyer.setLocale("en");
        return new Printed(sample.build()).text();
    }
}
