package dev.rondo.billing.receivables;

import static dev.rondo.billing.Examples.assertRefused;
import static dev.rondo.billing.Refusal.Reason.AMOUNT_TOO_SMALL;
import static dev.rondo.billing.Refusal.Reason.CARD_NOT_RETRYABLE;
import static dev.rondo.billing.Refusal.Reason.PAYMENT_METHOD_REQUIRED;
import static dev.rondo.billing.Refusal.Reason.PAYMENT_PENDING;
import static dev.rondo.billing.ScriptedCard.DECLINES;
import static dev.rondo.billing.ScriptedCard.DECLINES_HARD;
import static dev.rondo.billing.ScriptedCard.FAILS;
import static dev.rondo.billing.ScriptedCard.PAYS;
import static dev.rondo.billing.ScriptedCard.UNANSWERED;
import static dev.rondo.billing.Story.customerAt;
import static dev.rondo.billing.Story.customerWithoutCardAt;
import static dev.rondo.billing.receivables.Receivable.State.OPEN;
import static dev.rondo.billing.receivables.Receivable.State.PAID;
import static dev.rondo.billing.receivables.Receivable.State.UNCOLLECTIBLE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.billing.ScriptedCard;
import dev.rondo.billing.Story;
import dev.rondo.billing.StoryInvoice;
import org.junit.jupiter.api.Test;

class OneOffsTest {
    private final Story story = customerAt("2026-04-01");

    private StoryInvoice chargedTo(ScriptedCard card) {
        story.addCard(card);
        return story.chargeInvoice(5000);
    }

    @Test
    void aDeclineThatTheCustomerCanConfirmIsAnnouncedAsBoth() {
        assertThat(chargedTo(ScriptedCard.NEEDS_CONFIRMING).state()).isEqualTo(OPEN);
        assertThat(story.eventTypes())
                .containsExactly("invoice.issued", "invoice.payment_failed", "invoice.action_required");
    }

    @Test
    void aDeclinedInvoiceIsRetriedThreeTimesAndThenWrittenOff() {
        var invoice = chargedTo(DECLINES);
        story.advanceTo("2026-04-21");
        assertThat(invoice.state()).isEqualTo(OPEN);
        story.advanceTo("2026-04-22");
        assertThat(invoice.state()).isEqualTo(UNCOLLECTIBLE);
        assertThat(invoice.attemptDates()).containsExactly("04-01", "04-04", "04-09", "04-16");
        story.addCard(PAYS);
        invoice.collect();
        assertThat(invoice.state()).isEqualTo(PAID);
    }

    @Test
    void afterAHardDeclineOnlyANewDefaultCardIsTried() {
        var invoice = chargedTo(DECLINES_HARD);
        story.advanceTo("2026-04-10");
        assertRefused(CARD_NOT_RETRYABLE, invoice::collect);
        story.addCard(PAYS);
        story.advanceTo("2026-05-01");
        assertThat(invoice.attemptDates()).containsExactly("04-01", "04-16");
        assertThat(invoice.state()).isEqualTo(PAID);
    }

    @Test
    void aPaymentByHandEndsTheRetries() {
        var invoice = chargedTo(DECLINES);
        invoice.payInFull();
        story.advanceTo("2026-05-01");
        assertThat(invoice.attempts()).containsExactly(Payment.State.DECLINED, Payment.State.PAID);
    }

    @Test
    void aFailureThatIsNotTheCustomersNeverLeadsToAWriteOff() {
        var invoice = chargedTo(FAILS);
        story.advanceTo("2026-05-01");
        assertThat(invoice.state()).isEqualTo(OPEN);
        assertThat(story.eventTypes()).containsOnly("invoice.issued", "invoice.collection_failed");
        story.addCard(PAYS);
        story.advanceTo("2026-05-02");
        assertThat(invoice.state()).isEqualTo(PAID);
    }

    @Test
    void nothingIsRetriedWhileTheOutcomeIsUnknown() {
        var invoice = chargedTo(UNANSWERED);
        story.advanceTo("2026-05-01");
        assertThat(invoice.attempts()).containsExactly(Payment.State.UNKNOWN);
        assertRefused(PAYMENT_PENDING, invoice::collect);
        invoice.answer(PAYS);
        assertThat(invoice.state()).isEqualTo(PAID);
    }

    @Test
    void chargingNeedsACardAndTheGatewaysMinimum() {
        assertRefused(
                PAYMENT_METHOD_REQUIRED,
                () -> customerWithoutCardAt("2026-04-01").chargeInvoice(5000));
        assertRefused(AMOUNT_TOO_SMALL, () -> story.chargeInvoice(49));
        assertThat(story.chargeInvoice(50).state()).isEqualTo(PAID);
    }

    @Test
    void whatCreditLeavesUnderTheMinimumIsWrittenOff() {
        story.grant(4980);
        assertThat(story.chargeInvoice(5000).state()).isEqualTo(Receivable.State.UNCOLLECTIBLE);
        assertThat(story.credit()).isZero();
    }

    @Test
    void aSentInvoiceBecomesOverdueOnceAndStaysOpen() {
        var invoice = story.sendInvoice(5000);
        story.advanceTo("2027-04-01");
        assertThat(invoice.state()).isEqualTo(OPEN);
        assertThat(story.eventTypes()).containsExactly("invoice.issued", "invoice.overdue");
    }
}
