package dev.rondo.billing.receivables;

import static dev.rondo.billing.Examples.assertInvalid;
import static dev.rondo.billing.Examples.assertRefused;
import static dev.rondo.billing.Examples.monthly;
import static dev.rondo.billing.Examples.percentOff;
import static dev.rondo.billing.Examples.with;
import static dev.rondo.billing.Refusal.Reason.CREDIT_EXCEEDS_INVOICE;
import static dev.rondo.billing.Refusal.Reason.INVOICE_NOT_OPEN;
import static dev.rondo.billing.Refusal.Reason.INVOICE_PARTLY_PAID;
import static dev.rondo.billing.Refusal.Reason.PAYMENT_PENDING;
import static dev.rondo.billing.ScriptedCard.FAILS;
import static dev.rondo.billing.ScriptedCard.UNANSWERED;
import static dev.rondo.billing.Story.customerAt;
import static dev.rondo.billing.receivables.CreditNotes.Settle.CREDIT;
import static dev.rondo.billing.receivables.CreditNotes.Settle.REFUND;
import static dev.rondo.billing.receivables.Receivable.State.PAID;
import static dev.rondo.billing.receivables.Receivable.State.VOID;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.rondo.billing.Story;
import dev.rondo.billing.invoicing.CreditNote;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CreditNotesTest {
    private final Story story = customerAt("2026-04-01");

    @Test
    void aNoteFirstLowersWhatIsDue() {
        var invoice = story.sendInvoice(10000);
        invoice.pay(4000);
        invoice.creditNote(CREDIT, invoice.line(0, 1000));
        assertThat(invoice.due()).isEqualTo(5000);
        assertThat(story.credit()).isZero();
        invoice.creditNote(CREDIT, invoice.line(0, 6500));
        assertThat(invoice.state()).isEqualTo(PAID);
        assertThat(invoice.get().amountCredited()).isEqualTo(6000);
        assertThat(story.credit()).isEqualTo(1500);
    }

    @ParameterizedTest
    @CsvSource({"CREDIT, 3000, 0, 0", "REFUND, 0, 3000, 0", "ELSEWHERE, 0, 0, 3000"})
    void whatWasPaidIsSettledAsAsked(CreditNotes.Settle settle, long credit, long toCard, long elsewhere) {
        var invoice = story.chargeInvoice(10000);
        invoice.creditNote(settle, invoice.line(0, 3000));
        assertThat(story.credit()).isEqualTo(credit);
        assertThat(invoice.refunded()).isEqualTo(toCard + elsewhere);
        assertThat(invoice.get().payments().stream()
                        .filter(it -> it.paid(Payment.Kind.REFUND) && it.cardId() != null)
                        .mapToLong(Payment::amount)
                        .sum())
                .isEqualTo(toCard);
        assertThat(invoice.noteTotals()).containsExactly(3000L);
        assertThat(invoice.get().amountCredited()).isZero();
    }

    @Test
    void whatCreditPaidGoesBackAsCreditAndNotAsMoney() {
        story.grant(3000);
        var invoice = story.chargeInvoice(10000);
        assertThat(invoice.creditNote(REFUND).total()).isEqualTo(10000);
        assertThat(invoice.refunded()).isEqualTo(7000);
        assertThat(story.credit()).isEqualTo(3000);
    }

    @Test
    void noAmountAndNoLinesMeanAllThatRemains() {
        var invoice = story.chargeInvoice(6000, 3000, 1000);
        assertThat(invoice.creditNote(CREDIT, invoice.line(0, 500), invoice.line(1, 1000))
                        .total())
                .isEqualTo(1500);
        assertThat(invoice.creditNote(CREDIT, invoice.line(1)).total()).isEqualTo(2000);
        assertThat(invoice.creditNote(CREDIT).items())
                .extracting(CreditNote.Item::line, CreditNote.Item::amount)
                .containsExactly(tuple(0, 5500L), tuple(2, 1000L));
        assertThat(story.credit()).isEqualTo(10000);
        assertRefused(CREDIT_EXCEEDS_INVOICE, () -> invoice.creditNote(CREDIT));
    }

    @Test
    void aLineIsCreditedAfterItsDiscount() {
        var invoice = story.subscribe(monthly(10000), with(percentOff(20, 1))).lastInvoice();
        assertThat(assertRefused(CREDIT_EXCEEDS_INVOICE, () -> invoice.creditNote(CREDIT, invoice.line(0, 8001))))
                .hasMessageContainingAll("80.01", "80.00");
        assertThat(invoice.creditNote(CREDIT, invoice.line(0)).total()).isEqualTo(8000);
    }

    @Test
    void aLineMustBeTheInvoicesOwnAndBeNamedOnce() {
        var invoice = story.chargeInvoice(6000, 4000);
        var other = story.chargeInvoice(1000);
        assertInvalid("lines[0].invoice_line_id", () -> invoice.creditNote(CREDIT, other.line(0)));
        assertInvalid(
                "lines[1].invoice_line_id", () -> invoice.creditNote(CREDIT, invoice.line(0, 1), invoice.line(0, 1)));
        assertRefused(CREDIT_EXCEEDS_INVOICE, () -> invoice.creditNote(CREDIT, invoice.line(1, 4001)));
    }

    @Test
    void aNoteWaitsForAChargeThatIsUnderWay() {
        story.addCard(UNANSWERED);
        var invoice = story.chargeInvoice(10000);
        assertRefused(PAYMENT_PENDING, () -> invoice.creditNote(CREDIT));
    }

    @Test
    void aCarriedInvoiceCannotBeCredited() {
        var invoice = story.subscribe(monthly(30)).lastInvoice();
        assertRefused(INVOICE_NOT_OPEN, () -> invoice.creditNote(CREDIT));
    }

    @Test
    void aNoteWhoseRefundFailsLeavesCredit() {
        var invoice = story.chargeInvoice(10000);
        story.answerRefundsAs(FAILS);
        invoice.creditNote(REFUND, invoice.line(0, 3000));
        assertThat(invoice.refunded()).isZero();
        assertThat(story.credit()).isEqualTo(3000);
    }

    @Test
    void aVoidIssuesANoteAndGivesBackTheCreditThatWasUsed() {
        story.grant(3000);
        var invoice = story.sendInvoice(10000);
        assertThat(invoice.due()).isEqualTo(7000);
        invoice.makeVoid();
        assertThat(invoice.state()).isEqualTo(VOID);
        assertThat(invoice.noteTotals()).containsExactly(10000L);
        assertThat(story.credit()).isEqualTo(3000);
        assertRefused(CREDIT_EXCEEDS_INVOICE, () -> invoice.creditNote(CREDIT));
    }

    @Test
    void aVoidDoesNotReviveCreditThatHasExpiredSince() {
        story.grantUntil(3000, "2026-04-10");
        story.grant(500);
        var invoice = story.sendInvoice(10000);
        story.advanceTo("2026-04-11");
        invoice.makeVoid();
        assertThat(story.credit()).isEqualTo(500);
    }

    @Test
    void aVoidCancelsOnlyWhatEarlierNotesLeft() {
        story.grant(3000);
        var invoice = story.sendInvoice(10000);
        invoice.creditNote(CREDIT, invoice.line(0, 2000));
        invoice.makeVoid();
        assertThat(invoice.noteTotals()).containsExactly(2000L, 8000L);
        assertThat(story.credit()).isEqualTo(3000);
    }

    @Test
    void aPartlyPaidInvoiceCannotBeVoided() {
        var invoice = story.sendInvoice(10000);
        invoice.pay(1);
        assertRefused(INVOICE_PARTLY_PAID, invoice::makeVoid);
    }
}
