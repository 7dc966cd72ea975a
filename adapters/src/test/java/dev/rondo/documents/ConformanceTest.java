package dev.rondo.documents;

import static dev.rondo.documents.Sample.EXEMPT;
import static dev.rondo.documents.Sample.EXPORT;
import static dev.rondo.documents.Sample.OUT_OF_SCOPE;
import static dev.rondo.documents.Sample.REDUCED;
import static dev.rondo.documents.Sample.REVERSE_CHARGE;
import static dev.rondo.documents.Sample.STANDARD;
import static dev.rondo.documents.Sample.ZERO_RATED;
import static dev.rondo.v1.InvoiceLine.Type.TYPE_ONE_OFF;
import static dev.rondo.v1.InvoiceLine.Type.TYPE_PRORATION;
import static dev.rondo.v1.InvoiceLine.Type.TYPE_RECURRING;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.Message;
import dev.rondo.documents.content.Content;
import dev.rondo.documents.einvoice.Profile;
import dev.rondo.v1.CreditNoteDocument;
import dev.rondo.v1.Tax;
import dev.rondo.v1.TaxBehavior;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/**
 * Mustang and Peppol's own rules judge what Rondo writes. They are slow, so a few documents hold many cases each, and
 * {@code -Deinvoice.matrix=true} adds every case on its own.
 */
class ConformanceTest {
    private final Sample sample = new Sample();

    @Test
    void anInvoiceOfEveryLineTypeAndTaxCategory() {
        mixed().invoice
                .setCreditApplied(500)
                .getConvertedTaxBuilder()
                .setCurrency("chf")
                .setExchangeRate("0.94")
                .setAmount(61_234);
        sample.document.setPaidFromBalance(500);
        // The PDF has a transparent logo, a QR code, and a character that its font lacks.
        sample.buyer.setName("<b>Huber</b> & \"Söhne\" ]]> \u0007 日");
        sample.invoice.setFooter("#abc# & <i>");
        assertAccepted(sample.build());
    }

    @Test
    void aCreditNoteOfTheSameWhoseTaxIsSomeCentsOff() {
        CreditNoteDocument note = mixed().creditNote(3);
        assertThat(Validators.mustang(write(Profile.XRECHNUNG, note), "cii.xml"))
                .isEmpty();
        assertPeppol(note);
    }

    @Test
    void aCardPaymentWithNoTaxAtAll() {
        sample.seller.clearRegistrationId();
        sample.line(TYPE_ONE_OFF, "Workshop", "3", 1000);
        sample.line(TYPE_ONE_OFF, "Travel", "1", 500, OUT_OF_SCOPE);
        assertAccepted(sample.paidByCard().build());
    }

    @Test
    void aTaxThatIsHalfAEuroOffIsRejected() {
        sample.line(TYPE_RECURRING, "Plan", "1", 10_000, STANDARD);
        byte[] wrong = planted(
                Profile.XRECHNUNG, xml -> xml.replace(">19.00<", ">19.50<").replace(">119.00<", ">119.50<"));
        assertThat(Validators.mustang(wrong, "cii.xml")).anyMatch(finding -> finding.contains("Arithmetical"));
    }

    @Test
    void aPriceThatDoesNotGiveItsLineIsRejected() {
        sample.line(TYPE_RECURRING, "Plan", "2", 10_000, STANDARD);
        byte[] wrong = planted(Profile.PEPPOL, xml -> xml.replace(">50.00<", ">51.00<"));
        assertThat(Validators.peppol(wrong)).singleElement().asString().contains("PEPPOL-EN16931-R120");
    }

    @TestFactory
    @EnabledIfSystemProperty(named = "einvoice.matrix", matches = "true")
    Stream<DynamicTest> everyCaseOnItsOwn() {
        Map<String, Consumer<Sample>> cases = new LinkedHashMap<>();
        for (Tax tax : List.of(STANDARD, ZERO_RATED, EXEMPT, REVERSE_CHARGE, EXPORT, OUT_OF_SCOPE)) {
            cases.put(tax.getCategory() + " exclusive", it -> it.everyLine(false, tax));
            cases.put(tax.getCategory() + " inclusive", it -> it.everyLine(true, tax));
        }
        cases.put("negative", it -> it.line(TYPE_PRORATION, "Unused time on Plan", "1", -1050, STANDARD));
        cases.put("free", it -> it.line(TYPE_RECURRING, "Plan", "1", 0, STANDARD));
        cases.put("yen", it -> it.everyLine(true, STANDARD).invoice.setCurrency("jpy"));
        cases.put(
                "test mode, JPEG",
                it -> it.everyLine(false, STANDARD)
                        .document
                        .setLivemode(false)
                        .getBrandingBuilder()
                        .setLogo(Sample.logo("jpg")));
        cases.put("France", it -> domestic(it, "FR", "FR40303265045", "RCS Paris 303 265 045", "0002:303265045"));
        cases.put("Belgium", it -> domestic(it, "BE", "BE0417497106", "0417497106", "0208:0417497106"));
        cases.put("Netherlands", it -> domestic(it, "NL", "NL123456782B01", "12345678", "0106:12345678"));
        cases.put("Spain", it -> domestic(it, "ES", "ESB12345674", "", "9920:ESB12345674"));
        cases.put("Australia", it -> domestic(it, "AU", "51824753556", "", "0151:51824753556"));
        return cases.entrySet().stream()
                .map(each -> DynamicTest.dynamicTest(each.getKey(), () -> {
                    var one = new Sample();
                    each.getValue().accept(one);
                    assertAccepted(one.build());
                    assertAccepted(one.creditNote(0));
                }));
    }

    private Sample mixed() {
        sample.branded().everyLine(true, STANDARD);
        sample.line(TYPE_RECURRING, "Plan", "3", 1999, STANDARD).setDiscountAmount(200);
        for (Tax tax : List.of(REDUCED, Sample.rate("VAT", "5.5", "S"), ZERO_RATED, EXEMPT, REVERSE_CHARGE, EXPORT)) {
            sample.line(TYPE_RECURRING, "Exclusive", "3", 1999, tax).setDiscountAmount(200);
            sample.line(TYPE_RECURRING, "Inclusive", "7", 999, tax)
                    .setDiscountAmount(100)
                    .setTaxBehavior(TaxBehavior.TAX_BEHAVIOR_INCLUSIVE);
        }
        return sample;
    }

    private static void domestic(Sample sample, String country, String taxId, String registration, String peppolId) {
        for (var party : List.of(sample.seller, sample.buyer)) {
            party.setTaxId(taxId)
                    .setPeppolId(peppolId)
                    .clearRegistrationId()
                    .getAddressBuilder()
                    .setCountry(country);
        }
        sample.seller.setRegistrationId(registration);
        sample.everyLine(false, Sample.rate("VAT", "20", "S"));
    }

    private byte[] planted(Profile profile, UnaryOperator<String> error) {
        return error.apply(new String(write(profile, sample.build()), UTF_8)).getBytes(UTF_8);
    }

    private static void assertAccepted(Message document) {
        assertThat(Validators.mustang(Pdf.of(document).render(), "factur-x.pdf"))
                .isEmpty();
        assertThat(Validators.mustang(write(Profile.XRECHNUNG, document), "cii.xml"))
                .isEmpty();
        assertPeppol(document);
    }

    private static void assertPeppol(Message document) {
        byte[] ubl = write(Profile.PEPPOL, document);
        assertThat(Validators.peppol(ubl)).isEmpty();
        assertThat(Validators.mustang(ubl, "ubl.xml")).isEmpty();
    }

    private static byte[] write(Profile profile, Message document) {
        return profile.write(Content.of(document));
    }
}
