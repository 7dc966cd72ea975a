package dev.rondo.billing.receivables;

import static dev.rondo.billing.Examples.assertInvalid;
import static dev.rondo.billing.Examples.assertRefused;
import static dev.rondo.billing.Examples.monthly;
import static dev.rondo.billing.Refusal.Reason.CREDIT_EXCEEDS_INVOICE;
import static dev.rondo.billing.Refusal.Reason.INSUFFICIENT_CREDIT;
import static dev.rondo.billing.Refusal.Reason.REFUND_EXCEEDS_PAYMENT;
import static dev.rondo.billing.ScriptedCard.DECLINES;
import static dev.rondo.billing.ScriptedCard.UNANSWERED;
import static dev.rondo.billing.Story.customerAt;
import static dev.rondo.billing.receivables.CreditNotes.Settle.REFUND;
import static dev.rondo.billing.receivables.Receivable.State.PAID;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.billing.Story;
import dev.rondo.billing.invoicing.PaymentTerms;
import dev.rondo.billing.money.Money;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CreditsTest {
    private final Story story = customerAt("2026-04-01");

    @Test
    void whatExpiresFirstIsUsedFirst() {
        story.grant(1000);
        story.grantUntil(2000, "2026-06-01");
        story.grantUntil(3000, "2026-05-01");
        assertThat(story.chargeInvoice(3500).attempts()).isEmpty();
        story.advanceTo("2026-05-01");
        assertThat(story.credit()).isEqualTo(2500);
        story.advanceTo("2026-06-01");
        assertThat(story.creditHistory())
                .containsExactly(
                        "GRANTED 1000",
                        "GRANTED 2000",
                        "GRANTED 3000",
                        "APPLIED -3000",
                        "APPLIED -500",
                        "EXPIRED -1500");
        assertThat(story.credit()).isEqualTo(1000);
    }

    @Test
    void creditDoesNotPayARenewalAtTheInstantItExpires() {
        var subscription = story.subscribe(monthly(1000));
        story.grantUntil(600, "2026-05-01");
        story.advanceTo("2026-04-30T23:59:59Z");
        assertThat(story.credit()).isEqualTo(600);
        story.advanceTo("2026-05-01");
        assertThat(subscription.lastInvoice().get().amountPaid()).isEqualTo(1000);
        assertThat(story.credit()).isZero();
    }

    @Test
    void creditCannotExpireBeforeItIsGiven() {
        assertInvalid("expires_at", () -> story.grantUntil(600, "2026-04-01"));
    }

    @Test
    void creditCanBeTakenBackAsFarAsThereIsAny() {
        story.grant(1000);
        story.grantUntil(500, "2026-05-01");
        assertRefused(INSUFFICIENT_CREDIT, () -> story.takeBack(1501));
        story.takeBack(700);
        story.advanceTo("2026-06-01");
        assertThat(story.credit()).isEqualTo(800);
    }

    @Test
    void newCreditPaysOpenInvoicesOldestFirst() {
        var first = story.sendInvoice(3000);
        story.advanceTo("2026-04-02");
        var second = story.sendInvoice(2000);
        var third = story.sendInvoice(1000);
        story.grant(4000);
        assertThat(first.state()).isEqualTo(PAID);
        assertThat(second.due()).isEqualTo(1000);
        assertThat(third.due()).isEqualTo(1000);
        assertThat(story.credit()).isZero();
    }

    @Test
    void creditPaysOnlyInItsOwnCurrency() {
        story.grant(new Money(5000, "eur"), null);
        assertThat(story.sendInvoice(3000).due()).isEqualTo(3000);
    }

    @Test
    void creditWaitsForAChargeThatIsUnderWay() {
        story.addCard(UNANSWERED);
        var invoice = story.chargeInvoice(3000);
        story.grant(1000);
        assertThat(invoice.due()).isEqualTo(3000);
        invoice.answer(DECLINES);
        assertThat(invoice.due()).isEqualTo(2000);
    }

    @Test
    void prepaidCreditComesWhenItsInvoiceIsPaid() {
        var invoice = story.sellCredit(12000, 10000, PaymentTerms.NET_30);
        invoice.pay(4000);
        assertThat(story.credit()).isZero();
        invoice.pay(6000);
        assertThat(story.credit()).isEqualTo(12000);
    }

    @Test
    void creditNeverBuysCredit() {
        story.grant(5000);
        assertThat(story.sellCredit(12000, 10000, PaymentTerms.AUTOMATIC).get().amountPaid())
                .isEqualTo(10000);
        assertThat(story.credit()).isEqualTo(17000);
    }

    @ParameterizedTest
    @CsvSource({"0, 10000", "3000, 7500"})
    void refundingPrepaidCreditPaysForWhatIsUnspent(long spent, long refund) {
        var invoice = story.sellCredit(12000, 10000, PaymentTerms.AUTOMATIC);
        story.chargeInvoice(spent);
        invoice.refundInFull();
        assertThat(invoice.refunded()).isEqualTo(refund);
        assertThat(invoice.noteTotals()).containsExactly(refund);
        assertThat(story.credit()).isZero();
    }

    @Test
    void aPartRefundTakesBackItsShareOfPrepaidCredit() {
        story.sellCredit(12000, 10000, PaymentTerms.AUTOMATIC).refund(2500);
        assertThat(story.credit()).isEqualTo(9000);
    }

    @Test
    void prepaidCreditThatIsSpentCannotBeRefunded() {
        var invoice = story.sellCredit(12000, 10000, PaymentTerms.AUTOMATIC);
        story.chargeInvoice(12000);
        assertRefused(REFUND_EXCEEDS_PAYMENT, invoice::refundInFull);
        assertRefused(CREDIT_EXCEEDS_INVOICE, () -> invoice.creditNote(REFUND));
    }
}
