package dev.rondo.billing.receivables;

import static dev.rondo.billing.Examples.assertRefused;
import static dev.rondo.billing.Examples.monthly;
import static dev.rondo.billing.Refusal.Reason.PAYMENT_PENDING;
import static dev.rondo.billing.Refusal.Reason.REFUND_EXCEEDS_PAYMENT;
import static dev.rondo.billing.ScriptedCard.FAILS;
import static dev.rondo.billing.ScriptedCard.PAYS;
import static dev.rondo.billing.ScriptedCard.UNANSWERED;
import static dev.rondo.billing.Story.customerAt;
import static dev.rondo.billing.receivables.CreditNotes.Settle.CREDIT;
import static dev.rondo.billing.subscriptions.Repricing.Behavior.ALWAYS_INVOICE;
import static dev.rondo.billing.subscriptions.Repricing.Behavior.CREATE_PRORATIONS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.billing.Story;
import dev.rondo.billing.StoryInvoice;
import dev.rondo.billing.StorySubscription;
import dev.rondo.billing.subscriptions.Repricing;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Money goes back once. The customer has paid 10000 for April, and on the 4th 27 of its 30 days are unused. */
class RefundsTest {
    private final Story story = customerAt("2026-04-01");
    private final StorySubscription subscription = story.subscribe(monthly(10000));
    private final StoryInvoice april = subscription.lastInvoice();

    private void downgrade(Repricing.Behavior behavior) {
        story.advanceTo("2026-04-04");
        subscription.changePlan(monthly(0), behavior);
    }

    @Test
    void aRefundTakesBackTheCreditOfADowngrade() {
        downgrade(ALWAYS_INVOICE);
        assertThat(story.credit()).isEqualTo(9000);
        april.refundInFull();
        assertThat(april.refunded()).isEqualTo(10000);
        assertThat(story.credit()).isZero();
        // The negative invoice already documents the other 9000.
        assertThat(april.noteTotals()).containsExactly(1000L);
        assertRefused(REFUND_EXCEEDS_PAYMENT, april::refundInFull);
    }

    @Test
    void aRefundWithdrawsCreditThatWaitsForTheNextInvoice() {
        downgrade(CREATE_PRORATIONS);
        april.refundInFull();
        story.advanceTo("2026-05-01");
        assertThat(april.refunded()).isEqualTo(10000);
        assertThat(april.noteTotals()).containsExactly(10000L);
        assertThat(subscription.totals()).containsExactly(10000L, 0L);
        assertThat(story.credit()).isZero();
    }

    @ParameterizedTest
    @EnumSource(names = {"ALWAYS_INVOICE", "CREATE_PRORATIONS"})
    void aPartRefundComesOutOfTheCreditFirst(Repricing.Behavior behavior) {
        downgrade(behavior);
        april.refund(3000);
        story.advanceTo("2026-05-01");
        assertThat(april.refunded()).isEqualTo(3000);
        assertThat(story.credit()).isEqualTo(6000);
    }

    @Test
    void creditThatIsSpentIsNotRefundedToo() {
        downgrade(ALWAYS_INVOICE);
        story.chargeInvoice(4000);
        assertThat(assertRefused(REFUND_EXCEEDS_PAYMENT, () -> april.refund(6001)))
                .hasMessageContaining("Refund of 60.01 exceeds the 60.00 still refundable.");
        april.refundInFull();
        assertThat(april.refunded()).isEqualTo(6000);
        assertThat(story.credit()).isZero();
    }

    @Test
    void aRefundLeavesOtherCreditAlone() {
        story.grant(500);
        downgrade(ALWAYS_INVOICE);
        april.refundInFull();
        assertThat(april.refunded()).isEqualTo(10000);
        assertThat(story.credit()).isEqualTo(500);
    }

    @ParameterizedTest
    @CsvSource({"10000, 0", "4000, 5400"})
    void aDowngradeAfterARefundCreditsOnlyWhatStillStands(long refund, long credit) {
        april.refund(refund);
        downgrade(ALWAYS_INVOICE);
        story.advanceTo("2026-05-01");
        assertThat(april.noteTotals()).containsExactly(refund);
        assertThat(story.credit()).isEqualTo(credit);
    }

    @ParameterizedTest
    @EnumSource(names = {"ALWAYS_INVOICE", "CREATE_PRORATIONS"})
    void aCreditNoteAfterADowngradeCoversOnlyTheUsedDays(Repricing.Behavior behavior) {
        downgrade(behavior);
        assertThat(april.creditNote(CREDIT).total()).isEqualTo(1000);
        story.advanceTo("2026-05-01");
        assertThat(story.credit()).isEqualTo(10000);
    }

    @Test
    void aRefundThatFailsLeavesNoCreditNote() {
        story.answerRefundsAs(FAILS);
        april.refundInFull();
        assertThat(april.refunded()).isZero();
        assertThat(april.noteTotals()).isEmpty();
        assertThat(story.credit()).isZero();
        assertThat(story.eventTypes()).endsWith("invoice.updated", "invoice.refund_failed");
    }

    @Test
    void aRefundThatFailsPutsTheCreditBack() {
        downgrade(ALWAYS_INVOICE);
        story.answerRefundsAs(FAILS);
        april.refundInFull();
        assertThat(april.refunded()).isZero();
        assertThat(april.noteTotals()).isEmpty();
        assertThat(story.credit()).isEqualTo(9000);
    }

    @ParameterizedTest
    @EnumSource(names = {"ALWAYS_INVOICE", "CREATE_PRORATIONS"})
    void aRefundThatFailedCanBeMadeAgain(Repricing.Behavior behavior) {
        downgrade(behavior);
        story.answerRefundsAs(FAILS);
        april.refundInFull();
        story.answerRefundsAs(PAYS);
        april.refundInFull();
        story.advanceTo("2026-05-01");
        assertThat(april.refunded()).isEqualTo(10000);
        assertThat(story.credit()).isZero();
    }

    @Test
    void aRefundThatIsUnansweredHoldsUpAnotherAndADowngrade() {
        story.answerRefundsAs(UNANSWERED);
        april.refundInFull();
        assertRefused(PAYMENT_PENDING, april::refundInFull);
        assertRefused(PAYMENT_PENDING, () -> downgrade(ALWAYS_INVOICE));
        april.answer(PAYS);
        assertThat(april.refunded()).isEqualTo(10000);
    }

    @Test
    void refundingAnExcessPaymentTakesItsCreditAndNeedsNoNote() {
        var invoice = story.sendInvoice(5000);
        invoice.pay(7000);
        invoice.refund(2000);
        assertThat(story.credit()).isZero();
        assertThat(invoice.noteTotals()).isEmpty();
    }
}
