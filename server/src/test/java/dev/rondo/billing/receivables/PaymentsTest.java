package dev.rondo.billing.receivables;

import static dev.rondo.billing.Examples.assertInvalid;
import static dev.rondo.billing.Examples.assertRefused;
import static dev.rondo.billing.Examples.at;
import static dev.rondo.billing.Refusal.Reason.INVOICE_NOT_OPEN;
import static dev.rondo.billing.Refusal.Reason.PAYMENT_METHOD_REQUIRED;
import static dev.rondo.billing.ScriptedCard.PAYS;
import static dev.rondo.billing.Story.customerWithoutCardAt;
import static dev.rondo.billing.receivables.CreditNotes.Settle.CREDIT;
import static dev.rondo.billing.receivables.Receivable.State.OPEN;
import static dev.rondo.billing.receivables.Receivable.State.PAID;
import static dev.rondo.billing.receivables.Receivable.State.UNCOLLECTIBLE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.billing.Story;
import dev.rondo.billing.StoryInvoice;
import org.junit.jupiter.api.Test;

class PaymentsTest {
    private final Story story = customerWithoutCardAt("2026-04-01");
    private final StoryInvoice invoice = story.sendInvoice(10000);

    @Test
    void partPaymentsAddUp() {
        invoice.pay(4000);
        assertThat(invoice.state()).isEqualTo(OPEN);
        assertThat(invoice.due()).isEqualTo(6000);
        assertThat(invoice.get().paidAt()).isNull();
        story.advanceTo("2026-04-10");
        invoice.pay(6000);
        assertThat(invoice.state()).isEqualTo(PAID);
        assertThat(invoice.get().paidAt()).isEqualTo(at("2026-04-10"));
        assertThat(story.credit()).isZero();
        assertThat(story.eventTypes()).containsExactly("invoice.issued", "invoice.updated", "invoice.paid");
    }

    @Test
    void anExcessBecomesCredit() {
        invoice.pay(4000);
        invoice.pay(7000);
        assertThat(invoice.due()).isZero();
        assertThat(story.creditHistory()).containsExactly("OVERPAYMENT 1000");
    }

    @Test
    void anExcessPaysTheNextOpenInvoice() {
        var next = story.sendInvoice(3000);
        invoice.pay(11000);
        assertThat(next.due()).isEqualTo(2000);
        assertThat(story.credit()).isZero();
    }

    @Test
    void aPaymentMayBeDatedBetweenTheInvoiceAndNow() {
        story.advanceTo("2026-04-10");
        assertInvalid("paid_at", () -> invoice.pay(null, at("2026-03-31")));
        assertInvalid("paid_at", () -> invoice.pay(null, at("2026-04-11")));
        invoice.pay(null, at("2026-04-07"));
        assertThat(invoice.get().paidAt()).isEqualTo(at("2026-04-07"));
    }

    @Test
    void anInvoiceThatWasWrittenOffCanBePaidButOnlyOnce() {
        invoice.writeOff();
        invoice.pay(4000);
        assertThat(invoice.state()).isEqualTo(UNCOLLECTIBLE);
        invoice.payInFull();
        assertThat(invoice.state()).isEqualTo(PAID);
        assertThat(invoice.get().amountPaid()).isEqualTo(10000);
        assertRefused(INVOICE_NOT_OPEN, () -> invoice.pay(1));
        assertRefused(INVOICE_NOT_OPEN, invoice::writeOff);
    }

    @Test
    void aCardIsChargedOnlyForTheRest() {
        invoice.pay(4000);
        assertRefused(PAYMENT_METHOD_REQUIRED, invoice::collect);
        story.addCard(PAYS);
        invoice.collect();
        assertThat(invoice.get().cardPayment().orElseThrow().amount()).isEqualTo(6000);
        assertThat(invoice.state()).isEqualTo(PAID);
    }

    @Test
    void halfIsPaidAndTheRestIsCreditedOnceOverdue() {
        invoice.pay(5000);
        story.advanceTo("2026-04-20");
        invoice.creditNote(CREDIT, invoice.line(0, 5000));
        assertThat(invoice.state()).isEqualTo(PAID);
        assertThat(invoice.get().amountCredited()).isEqualTo(5000);
        assertThat(story.credit()).isZero();
        assertThat(story.eventTypes())
                .containsExactly(
                        "invoice.issued", "invoice.updated", "invoice.overdue", "credit_note.issued", "invoice.paid");
    }
}
