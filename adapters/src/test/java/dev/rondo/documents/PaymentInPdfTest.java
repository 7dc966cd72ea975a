package dev.rondo.documents;

import static dev.rondo.documents.Sample.STANDARD;
import static dev.rondo.v1.InvoiceLine.Type.TYPE_RECURRING;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.zxing.ReaderException;
import dev.rondo.v1.InvoiceStatus;
import dev.rondo.v1.Payment;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class PaymentInPdfTest {
    private final Sample sample = new Sample();

    PaymentInPdfTest() {
        sample.buyer.setLocale("en");
        sample.line(TYPE_RECURRING, "Plan", "1", 10_000, STANDARD);
    }

    @Test
    void theQrCodeTransfersWhatIsLeftToPay() throws IOException, ReaderException {
        sample.seller.setName("Müller\nGmbH");
        sample.invoice
                .setAmountPaid(1900)
                .addPaymentsBuilder()
                .setStatus(Payment.Status.STATUS_PAID)
                .setAmount(1900)
                .setReference("SEPA 881")
                .setPaidAt(Sample.day("2027-02-05"));
        var printed = new Printed(sample.build());
        assertThat(printed.qrCode())
                .isEqualTo(
                        "BCD\n002\n1\nSCT\nCOBADEFFXXX\nMüller GmbH\nDE89370400440532013000\nEUR100.00\n\n\nNL-2027-42");
        assertThat(printed.text())
                .contains(
                        "€100.00 due by Mar 3, 2027",
                        "IBAN DE89 3704 0044 0532 0130 00",
                        "Feb 5, 2027 Payment received · SEPA 881 €19.00");
    }

    @Test
    void onlyEurosHaveAQrCode() throws IOException {
        sample.invoice.setCurrency("gbp");
        assertThat(new Printed(sample.build()).text()).contains("IBAN").doesNotContain("Scan");
    }

    @Test
    void namesTheCardThatPaidAndNotTheOneThatWasDeclined() throws IOException {
        assertThat(new Printed(sample.paidByCard().build()).text())
                .contains("€119.00 paid on Feb 2, 2027", "Visa •••• 4242 €119.00")
                .doesNotContain("Mastercard", "IBAN");
    }

    @Test
    void aVoidInvoiceAsksForNoTransfer() throws IOException {
        sample.invoice.setStatus(InvoiceStatus.INVOICE_STATUS_VOID);
        assertThat(new Printed(sample.build()).text())
                .contains("Withdrawn", "Amount due €0.00")
                .doesNotContain("IBAN");
    }
}
