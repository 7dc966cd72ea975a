package dev.rondo.documents;

import static dev.rondo.documents.Sample.REDUCED;
import static dev.rondo.documents.Sample.REVERSE_CHARGE;
import static dev.rondo.documents.Sample.STANDARD;
import static dev.rondo.v1.InvoiceLine.Type.TYPE_ONE_OFF;
import static dev.rondo.v1.InvoiceLine.Type.TYPE_PRORATION;
import static dev.rondo.v1.InvoiceLine.Type.TYPE_RECURRING;
import static dev.rondo.v1.InvoiceLine.Type.TYPE_USAGE;
import static dev.rondo.v1.TaxBehavior.TAX_BEHAVIOR_INCLUSIVE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertThrows;

import com.google.protobuf.Message;
import dev.rondo.documents.content.Content;
import dev.rondo.documents.einvoice.Profile;
import dev.rondo.v1.Party;
import dev.rondo.wire.ApiException;
import dev.rondo.wire.ApiException.FieldError;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.w3c.dom.Element;

/** What the validators can't know: that an e-invoice asks for the right amount, and what a refusal says. */
class EInvoiceTest {
    private final Sample sample = new Sample();

    @Test
    void anInclusivePricesOddCentIsTheRounding() {
        sample.line(TYPE_RECURRING, "Plan", "1", 999, STANDARD).setTaxBehavior(TAX_BEHAVIOR_INCLUSIVE);
        assertThat(cii("TaxBasisTotalAmount", "TaxTotalAmount", "RoundingAmount", "DuePayableAmount"))
                .containsExactly("8.39", "1.59", "0.01", "9.99");
        assertThat(ubl("TaxExclusiveAmount", "PayableRoundingAmount", "PayableAmount"))
                .containsExactly("8.39", "0.01", "9.99");
    }

    @Test
    void paymentsAndTheBalanceArePrepaidAndACreditNoteIsNot() {
        sample.line(TYPE_RECURRING, "Plan", "1", 10_000, STANDARD);
        sample.invoice.setAmountPaid(1000).setCreditApplied(700).setAmountCredited(300);
        sample.document.setPaidFromBalance(500);
        assertThat(cii("TotalPrepaidAmount", "DuePayableAmount", "IBANID"))
                .containsExactly("15.00", "104.00", "DE89370400440532013000");
    }

    @Test
    void aCardLeavesNothingToPay() {
        sample.line(TYPE_RECURRING, "Plan", "1", 10_000, STANDARD);
        sample.paidByCard();
        assertThat(ubl("PaymentMeansCode", "PrimaryAccountNumberID", "PayableAmount"))
                .containsExactly("48", "4242", "0.00");
    }

    @Test
    void freeUnitsAreNotBilledACreditHasANegativeQuantityAndPeriodsEndOnTheirLastDay() {
        sample.line(TYPE_USAGE, "Calls", "1200", 400, STANDARD).setFreeQuantity("1000");
        sample.line(TYPE_PRORATION, "Unused time on Plan", "1", -150, STANDARD);
        assertThat(ubl("InvoicedQuantity", "PriceAmount")).containsExactly("200", "-1", "0.02", "1.50");
        assertThat(ubl("EndDate")).containsOnly("2027-02-28");
    }

    @Test
    void aCreditNoteNamesItsInvoiceAndReturnsExactlyItsTotal() {
        sample.line(TYPE_RECURRING, "Plan", "1", 10_000, STANDARD);
        assertThat(values(
                        Profile.XRECHNUNG,
                        sample.creditNote(-2),
                        "IssuerAssignedID",
                        "RoundingAmount",
                        "DuePayableAmount"))
                .containsExactly("NL-2027-42", "-0.02", "118.98");
    }

    @Test
    void markupStaysTextAndWhatXmlCannotHoldBecomesASpace() {
        sample.line(TYPE_ONE_OFF, "<a>&amp;]]>\u0000x\uFFFFy\uD800z 😀", "1", 100, STANDARD);
        assertThat(cii("Name")).contains("<a>&amp;]]> x y z 😀", "Huber & Söhne KG");
        assertThat(ubl("Name")).contains("<a>&amp;]]> x y z 😀");
    }

    @Test
    void aFrenchSellerGivesItsSirenAndTheTermsOfLatePayment() {
        sample.line(TYPE_RECURRING, "Plan", "1", 100, STANDARD);
        sample.seller
                .setTaxId("FR40303265045")
                .clearRegistrationId()
                .getAddressBuilder()
                .setCountry("FR");
        assertThat(values(Profile.FACTUR_X, sample.build(), "ID", "SubjectCode"))
                .contains("S1", "303265045", "PMD", "PMT", "AAB");
    }

    @Test
    void aRefusalNamesEveryMissingDetail() {
        sample.line(TYPE_RECURRING, "Plan", "1", 100, REVERSE_CHARGE);
        sample.seller.clearTaxId().clearPhone().setPeppolId("1234:x");
        sample.buyer = Party.newBuilder().setName("\u0007").setEmail("anna@huber.example");
        assertThat(unmet(Profile.FACTUR_X))
                .containsExactly("business.tax_id", "customer.address.country", "customer.company", "customer.tax_id");
        assertThat(unmet(Profile.XRECHNUNG))
                .containsExactly(
                        "business.phone",
                        "business.tax_id",
                        "customer.address.city",
                        "customer.address.country",
                        "customer.address.line1",
                        "customer.address.postal_code",
                        "customer.buyer_reference",
                        "customer.company",
                        "customer.tax_id");
        assertThat(unmet(Profile.PEPPOL))
                .contains("business.peppol_id", "customer.peppol_id", "customer.buyer_reference")
                .doesNotContain("business.phone");
    }

    @Test
    void threeDecimalsAndTwoRatesOnALineCannotBeWritten() {
        sample.invoice.setCurrency("kwd");
        sample.line(TYPE_RECURRING, "Plan", "1", 1001, STANDARD, REDUCED);
        assertThat(unmet(Profile.PEPPOL)).containsExactly("currency", "taxes");
    }

    private List<String> unmet(Profile profile) {
        ApiException refusal = assertThrows(ApiException.class, () -> profile.write(Content.of(sample.build())));
        List<String> fields =
                refusal.fieldErrors().stream().map(FieldError::field).toList();
        assertThat(refusal.getMessage()).contains(fields);
        return fields;
    }

    private List<String> cii(String... names) {
        return values(Profile.XRECHNUNG, sample.build(), names);
    }

    private List<String> ubl(String... names) {
        return values(Profile.PEPPOL, sample.build(), names);
    }

    private static List<String> values(Profile profile, Message document, String... names) {
        var xml = Validators.parse(new String(profile.write(Content.of(document)), UTF_8));
        return Stream.of(names)
                .flatMap(name -> Validators.all(xml, name))
                .map(Element::getTextContent)
                .toList();
    }
}
