package dev.rondo.billing.subscriptions;

import static dev.rondo.billing.Examples.at;
import static dev.rondo.billing.Examples.monthly;
import static dev.rondo.billing.Examples.net;
import static dev.rondo.billing.ScriptedCard.DECLINES;
import static dev.rondo.billing.Story.customerWithoutCardAt;
import static dev.rondo.billing.receivables.Receivable.State.OPEN;
import static dev.rondo.billing.receivables.Receivable.State.PAID;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.billing.Story;
import dev.rondo.billing.StorySubscription;
import org.junit.jupiter.api.Test;

class NetTermsTest {
    private final Story story = customerWithoutCardAt("2026-04-01");
    private final StorySubscription subscription = story.subscribe(monthly(3000), net(14));

    @Test
    void itNeedsNoCardAndIsActiveAtOnce() {
        assertThat(subscription.status()).isEqualTo(Status.ACTIVE);
        assertThat(subscription.lastInvoice().due()).isEqualTo(3000);
        assertThat(subscription.lastInvoice().document().dueAt()).isEqualTo(at("2026-04-15"));
        assertThat(subscription.lastInvoice().attempts()).isEmpty();
    }

    @Test
    void itIsPastDueFromTheDueDateUntilAllIsPaid() {
        story.advanceTo("2026-04-14T23:59:59Z");
        assertThat(subscription.status()).isEqualTo(Status.ACTIVE);
        story.advanceTo("2026-04-15");
        assertThat(subscription.status()).isEqualTo(Status.PAST_DUE);
        assertThat(story.eventTypes()).endsWith("invoice.overdue", "subscription.past_due");
        subscription.lastInvoice().pay(2999);
        assertThat(subscription.status()).isEqualTo(Status.PAST_DUE);
        subscription.lastInvoice().pay(1);
        assertThat(subscription.status()).isEqualTo(Status.ACTIVE);
    }

    @Test
    void onlyOverdueInvoicesKeepItPastDue() {
        story.advanceTo("2026-06-02");
        subscription.invoices().get(0).payInFull();
        assertThat(subscription.status()).isEqualTo(Status.PAST_DUE);
        subscription.invoices().get(1).payInFull();
        assertThat(subscription.status()).isEqualTo(Status.ACTIVE);
        assertThat(subscription.invoiceStates()).containsExactly(PAID, PAID, OPEN);
    }

    @Test
    void timeNeitherEndsItNorWritesOff() {
        story.advanceTo("2026-07-02");
        assertThat(subscription.status()).isEqualTo(Status.PAST_DUE);
        assertThat(subscription.invoiceStates()).containsExactly(OPEN, OPEN, OPEN, OPEN);
    }

    @Test
    void aCancelLeavesTheInvoiceOwed() {
        story.advanceTo("2026-04-20");
        subscription.cancel();
        story.advanceTo("2026-08-01");
        assertThat(subscription.invoiceStates()).containsExactly(OPEN);
        assertThat(subscription.lastInvoice().due()).isEqualTo(3000);
        subscription.lastInvoice().payInFull();
        assertThat(subscription.invoiceStates()).containsExactly(PAID);
        assertThat(subscription.status()).isEqualTo(Status.CANCELED);
    }

    @Test
    void aWriteOffByHandEndsPastDue() {
        story.advanceTo("2026-04-20");
        subscription.lastInvoice().writeOff();
        assertThat(subscription.status()).isEqualTo(Status.ACTIVE);
    }

    @Test
    void creditThatCoversTheInvoiceEndsPastDue() {
        story.advanceTo("2026-04-20");
        story.grant(3000);
        assertThat(subscription.status()).isEqualTo(Status.ACTIVE);
    }

    @Test
    void aDeclinedCollectionByHandBeginsNoDunning() {
        story.addCard(DECLINES);
        subscription.lastInvoice().collect();
        story.advanceTo("2026-04-30");
        assertThat(subscription.lastInvoice().attemptDates()).containsExactly("04-01");
        assertThat(subscription.invoiceStates()).containsExactly(OPEN);
    }
}
