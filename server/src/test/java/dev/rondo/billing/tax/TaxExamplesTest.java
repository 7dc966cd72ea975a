package dev.rondo.billing.tax;

import static dev.rondo.billing.Examples.between;
import static dev.rondo.billing.Examples.callsAt;
import static dev.rondo.billing.Examples.inclusive;
import static dev.rondo.billing.Examples.monthly;
import static dev.rondo.billing.Examples.net;
import static dev.rondo.billing.Examples.percentOff;
import static dev.rondo.billing.Examples.plan;
import static dev.rondo.billing.Examples.rate;
import static dev.rondo.billing.Examples.seatsAt;
import static dev.rondo.billing.Examples.taxedAs;
import static dev.rondo.billing.Examples.vat;
import static dev.rondo.billing.Examples.with;
import static dev.rondo.billing.Examples.withSeats;
import static dev.rondo.billing.receivables.CreditNotes.Settle.CREDIT;
import static dev.rondo.billing.subscriptions.Repricing.Behavior.ALWAYS_INVOICE;
import static dev.rondo.billing.subscriptions.Repricing.Behavior.CREATE_PRORATIONS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.billing.Examples;
import dev.rondo.billing.Refusal;
import dev.rondo.billing.Story;
import dev.rondo.billing.invoicing.Address;
import dev.rondo.billing.invoicing.CreditNote;
import dev.rondo.billing.invoicing.Invoice;
import dev.rondo.billing.invoicing.Line;
import dev.rondo.billing.invoicing.Party;
import dev.rondo.billing.invoicing.PaymentTerms;
import dev.rondo.billing.money.Money;
import dev.rondo.billing.pricing.Cadence;
import dev.rondo.billing.pricing.Period;
import dev.rondo.billing.subscriptions.Commitment;
import dev.rondo.billing.subscriptions.Revenue;
import java.math.BigDecimal;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TaxExamplesTest {
    private final Story customer = Story.customerAt("2025-04-01");

    @Test
    void taxIsRoundedOnceForARate() {
        customer.taxAt(vat("5"));
        Invoice invoice = customer.sendInvoice(450, 900).document();
        assertThat(taxes(invoice.taxes())).containsExactly("VAT 5: 68 on 1350");
        assertThat(invoice.total()).isEqualTo(1418);
    }

    @Test
    void anInclusivePriceRoundsItsNetAndLeavesTheRestAsTax() {
        customer.taxAt(vat("10"));
        Invoice invoice = customer.sendInvoice(List.of(inclusiveLine(100_000), inclusiveLine(5000)))
                .document();
        assertThat(taxes(invoice.taxes())).containsExactly("VAT 10: 9545 on 95455");
        assertThat(invoice.total()).isEqualTo(105_000);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1})
    void theNoteThatUsesAnInvoiceUpTakesTheRemainder(int first) {
        customer.taxAt(vat("20"));
        var invoice = customer.sendInvoice(6833, 6833);
        assertThat(invoice.due()).isEqualTo(16399);
        invoice.creditNote(CREDIT, invoice.line(first));
        invoice.creditNote(CREDIT, invoice.line(1 - first));
        assertThat(invoice.noteTotals()).containsExactly(8200L, 8199L);
        assertThat(invoice.due()).isZero();
    }

    @Test
    void ratesThatMatchTheBuyersPlaceAddUpAndDoNotCompound() {
        customer.taxAt(
                rate("GST", "5", "CA", null),
                rate("QST", "9.975", "CA", "QC"),
                rate("PST", "7", "CA", "BC"),
                rate("VAT", "19", "DE", null));
        customer.buyAs(it -> it.withAddress(in("CA", "qc")));
        assertThat(taxes(customer.sendInvoice(10_000).document().taxes()))
                .containsExactly("GST 5: 500 on 10000", "QST 9.975: 998 on 10000");
        assertThat(taxes(customer.sendInvoice(List.of(inclusiveLine(11_498)))
                        .document()
                        .taxes()))
                .containsExactly("GST 5: 500 on 10000", "QST 9.975: 998 on 10000");
    }

    @Test
    void aBuyerWithNoCountryIsInTheSellersAndOneWithNoRatePaysNoTax() {
        customer.taxAt(rate("VAT", "19", "DE", null));
        sellerIn("DE");
        assertThat(customer.sendInvoice(1000).due()).isEqualTo(1190);
        customer.buyAs(it -> it.withAddress(in("US", null)));
        assertThat(customer.sendInvoice(1000).document().taxes()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "FR, true, NONE, AE, 1000",
        "FR, false, NONE, S, 1200",
        "DE, true, NONE, S, 1200",
        "CH, true, NONE, S, 1200",
        "CH, false, REVERSE, AE, 1000",
        "DE, false, EXEMPT, E, 1000"
    })
    void aBuyerWhoIsFreeOfTaxPaysTheNetOfEitherKindOfPrice(
            String country, boolean confirmed, Party.TaxStatus status, Rate.Category category, long total) {
        customer.taxAt(vat("20"));
        sellerIn("DE");
        customer.buyAs(it -> it.withAddress(in(country, null))
                .withTaxId("X")
                .withTaxIdConfirmed(confirmed)
                .withTaxStatus(status));
        for (var invoice : List.of(customer.sendInvoice(1000), customer.sendInvoice(List.of(inclusiveLine(1200))))) {
            assertThat(invoice.due()).isEqualTo(total);
            assertThat(invoice.document().taxes())
                    .extracting(it -> it.rate().category())
                    .containsExactly(category);
            invoice.creditNote(CREDIT, invoice.line(0, 600));
            invoice.makeVoid();
            assertThat(invoice.get().creditNotes().stream()
                            .mapToLong(CreditNote::total)
                            .sum())
                    .isEqualTo(total);
        }
    }

    @Test
    void aSellerWithNoRatesShowsNoTaxWhoeverTheBuyerIs() {
        customer.buyAs(it -> it.withTaxStatus(Party.TaxStatus.REVERSE));
        Invoice invoice = customer.sendInvoice(List.of(inclusiveLine(1200))).document();
        assertThat(invoice.taxes()).isEmpty();
        assertThat(invoice.total()).isEqualTo(1200);
    }

    @Test
    void feeSetupSeatsUsageAndChargesAreTaxedAfterDiscounts() {
        customer.taxAt(vat("19"));
        var subscription = customer.subscribe(
                plan(1000, "usd", 500, Cadence.months(1), seatsAt(200), callsAt(10)),
                it -> with(percentOff(50, null)).apply(withSeats(3).apply(it)));
        subscription.use(100);
        subscription.addCharge(300);
        customer.advanceTo("2025-05-01");
        assertThat(subscription.totals()).containsExactly(1547L, 1904L);
    }

    @Test
    void unusedTimeIsCreditedAtTheRateThatItWasBilledAt() {
        customer.taxAt(between(null, "2025-04-10", vat("19")), between("2025-04-10", null, vat("21")));
        var subscription = customer.subscribe(monthly(1000));
        customer.advanceTo("2025-04-16");
        subscription.changePlan(monthly(3000), ALWAYS_INVOICE);
        var change = subscription.lastInvoice();
        assertThat(taxes(change.document().taxes())).containsExactly("VAT 19: -95 on -500", "VAT 21: 315 on 1500");
        assertThat(change.document().total()).isEqualTo(1220);

        assertThat(taxes(change.creditNote(CREDIT).taxes()))
                .containsExactly("VAT 19: -95 on -500", "VAT 21: 315 on 1500");
        var first = subscription.invoices().get(0);
        assertThat(taxes(first.creditNote(CREDIT).taxes())).containsExactly("VAT 19: 95 on 500");
    }

    @Test
    void timeThatWasBilledBeforeThereWasARateIsCreditedWithoutTax() {
        var subscription = customer.subscribe(monthly(1000));
        customer.advanceTo("2025-04-16");
        customer.taxAt(vat("19"));
        subscription.cancelWithCredit();
        assertThat(customer.credit()).isEqualTo(500);
    }

    @Test
    void eachLineKeepsTheTermsOfItsOwnPlan() {
        customer.taxAt(vat("20"), new TaxRate(vat("5").rate(), "books", null, null));
        var subscription = customer.subscribe(inclusive(monthly(1200, callsAt(12))));
        subscription.use(10);
        customer.advanceTo("2025-04-16");
        subscription.changePlan(taxedAs(new TaxTerms("books", false), monthly(2000)), CREATE_PRORATIONS);
        customer.advanceTo("2025-05-01");
        assertThat(taxes(subscription.lastInvoice().document().taxes()))
                .containsExactly("VAT 5: 150 on 3000", "VAT 20: -80 on -400");
        assertThat(subscription.totals()).containsExactly(1200L, 2670L);
    }

    @Test
    void aChangeBetweenAnInclusiveAndAnExclusivePriceThatIsNoDearerCostsNothing() {
        customer.taxAt(vat("19"));
        var toInclusive = customer.subscribe(monthly(10_000), with(percentOff(50, 1)));
        var toExclusive = customer.subscribe(inclusive(monthly(11_900)), with(percentOff(50, 1)));
        customer.advanceTo("2025-04-16");
        toInclusive.changePlan(inclusive(monthly(11_000)), ALWAYS_INVOICE);
        toExclusive.changePlan(monthly(10_000), ALWAYS_INVOICE);
        assertThat(toInclusive.totals()).containsExactly(5950L, 0L);
        assertThat(toExclusive.totals()).containsExactly(5950L, 0L);
    }

    @Test
    void inclusivePricesThatHoldDifferentRatesAreComparedBeforeTax() {
        customer.taxAt(vat("19"), new TaxRate(vat("7").rate(), "reduced", null, null));
        var year = Examples.committed(12, Commitment.Billing.MONTHLY, Commitment.EarlyCancel.CHARGE_REMAINING, false);
        var reduced = new TaxTerms("reduced", true);
        var subscription = customer.subscribe(inclusive(monthly(11_900)), year);
        Examples.assertRefused(
                Refusal.Reason.COMMITMENT_ACTIVE,
                () -> subscription.changePlan(Examples.taxedAs(reduced, monthly(10_699)), ALWAYS_INVOICE));
        subscription.changePlan(Examples.taxedAs(reduced, monthly(10_700)), ALWAYS_INVOICE);
        subscription.cancel();
        assertThat(subscription.totals()).endsWith(11 * 10_700L);
    }

    @Test
    void aCommitmentsFloorIsBeforeTax() {
        customer.taxAt(vat("19"));
        var year = Examples.committed(12, Commitment.Billing.MONTHLY, Commitment.EarlyCancel.CHARGE_REMAINING, false);
        var exclusive = customer.subscribe(monthly(10_000), year);
        Examples.assertRefused(
                Refusal.Reason.COMMITMENT_ACTIVE,
                () -> exclusive.changePlan(inclusive(monthly(11_899)), ALWAYS_INVOICE));
        exclusive.changePlan(inclusive(monthly(11_900)), ALWAYS_INVOICE);
        exclusive.cancel();
        assertThat(exclusive.totals()).containsExactly(11_900L, 0L, 130_900L);

        var raised = customer.subscribe(inclusive(monthly(11_900)), year);
        raised.changePlan(monthly(11_000), ALWAYS_INVOICE);
        assertThat(raised.totals()).containsExactly(11_900L, 1190L);
    }

    @Test
    void notesThatRoundUpNeverReturnMoreTaxThanIsLeft() {
        customer.taxAt(vat("19"));
        var invoice = customer.sendInvoice(250, 250, 250, 250, 250, 250, 250, 250, 250, 250, 2);
        IntStream.range(0, 11).forEach(line -> invoice.creditNote(CREDIT, invoice.line(line)));
        assertThat(invoice.noteTotals()).hasSize(11).endsWith(298L, 293L, 2L);
    }

    @Test
    void aVatIdOfTheSellersOwnCountryIsNoGroundForReverseCharge() {
        customer.taxAt(vat("20"));
        sellerIn("DE");
        customer.buyAs(
                it -> it.withAddress(in("FR", null)).withTaxId("DE123456788").withTaxIdConfirmed(true));
        assertThat(customer.sendInvoice(1000).due()).isEqualTo(1200);
    }

    @Test
    void aTaxCodeMatchesWhateverItsCase() {
        customer.taxAt(vat("20"));
        assertThat(customer.subscribe(taxedAs(new TaxTerms("Standard", false), monthly(1000)))
                        .totals())
                .containsExactly(1200L);
    }

    @Test
    void unusedTimeComesOffAnUnpaidInvoiceWithItsTax() {
        customer.taxAt(vat("19"));
        var subscription = customer.subscribe(monthly(1000), net(30));
        customer.advanceTo("2025-04-16");
        subscription.changePlan(monthly(0), ALWAYS_INVOICE);
        assertThat(subscription.invoices().get(0).due()).isEqualTo(595);
        assertThat(customer.credit()).isZero();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aRefundTakesBackCreditWithItsTax(boolean invoiced) {
        customer.taxAt(vat("19"));
        var subscription = customer.subscribe(monthly(10_000));
        var paid = subscription.lastInvoice();
        customer.advanceTo("2025-04-04");
        subscription.changePlan(monthly(0), invoiced ? ALWAYS_INVOICE : CREATE_PRORATIONS);
        paid.refund(5000);
        paid.refundInFull();
        customer.advanceTo("2025-05-01");
        assertThat(paid.refunded()).isEqualTo(11_900);
        assertThat(customer.credit()).isZero();
        assertThat(customer.ledger().receivables().stream()
                        .mapToLong(it -> it.invoice().tax()
                                - it.creditNotes().stream()
                                        .mapToLong(note -> Tax.total(note.taxes()))
                                        .sum())
                        .sum())
                .isZero();
    }

    @Test
    void creditIsAPaymentAndTheProcessingFeeCoversTheGross() {
        customer.taxAt(vat("19"));
        customer.grant(1900);
        var invoice = customer.subscribe(
                        monthly(10_000), it -> it.withDetails(it.details().withCoverFee(true)))
                .lastInvoice();
        assertThat(invoice.lineAmounts()).containsExactly(10_000L, 330L);
        assertThat(invoice.document().tax()).isEqualTo(1900);
        assertThat(invoice.get().amountPaid()).isEqualTo(10_330);
    }

    @Test
    void neitherACarriedAmountNorPrepaidCreditIsTaxed() {
        customer.taxAt(vat("20"));
        var subscription = customer.subscribe(monthly(30));
        customer.advanceTo("2025-05-01");
        assertThat(subscription.totals()).containsExactly(36L, 72L);
        assertThat(customer.sellCredit(1000, 900, PaymentTerms.NET_30).due()).isEqualTo(900);
    }

    @Test
    void revenueIsNetOfTax() {
        customer.taxAt(between(null, "2025-05-01", vat("20")), between("2025-05-01", null, vat("25")));
        var gross = customer.subscribe(inclusive(monthly(1200)));
        assertThat(Revenue.monthly(gross.get())).isEqualTo(1000);
        assertThat(Revenue.monthly(customer.subscribe(monthly(1200)).get())).isEqualTo(1200);
        customer.advanceTo("2025-05-01");
        assertThat(Revenue.monthly(gross.get())).isEqualTo(960);
    }

    @Test
    void taxIsConvertedBetweenCurrenciesOfDifferentDecimals() {
        assertThat(new Conversion("eur", new BigDecimal("0.0061")).of(new Money(1900, "jpy")))
                .isEqualTo(new Money(1159, "eur"));
        assertThat(new Conversion("jpy", new BigDecimal("163.5")).of(new Money(-1900, "eur")))
                .isEqualTo(new Money(-3107, "jpy"));
    }

    private void sellerIn(String country) {
        customer.sellAs(it -> it.withParty(it.party().withAddress(in(country, null))));
    }

    private Line inclusiveLine(long amount) {
        return Line.of(Line.Type.ONE_OFF, "Work", amount, new Period(customer.now(), customer.now()))
                .withTaxTerms(new TaxTerms("standard", true));
    }

    private static Address in(String country, String state) {
        return new Address(null, null, null, null, state, country);
    }

    private static List<String> taxes(List<Tax> taxes) {
        return taxes.stream()
                .map(it -> "%s %s: %d on %d"
                        .formatted(it.rate().name(), it.rate().percentage().toPlainString(), it.amount(), it.taxable()))
                .toList();
    }
}
