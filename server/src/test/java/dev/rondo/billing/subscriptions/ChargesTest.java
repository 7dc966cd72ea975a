package dev.rondo.billing.subscriptions;

import static dev.rondo.billing.Examples.assertInvalid;
import static dev.rondo.billing.Examples.assertRefused;
import static dev.rondo.billing.Examples.monthly;
import static dev.rondo.billing.Examples.percentOff;
import static dev.rondo.billing.Examples.with;
import static dev.rondo.billing.Refusal.Reason.SUBSCRIPTION_NOT_MODIFIABLE;
import static dev.rondo.billing.Story.customerAt;
import static dev.rondo.billing.receivables.Receivable.State.PAID;
import static dev.rondo.billing.subscriptions.Repricing.Behavior.ALWAYS_INVOICE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.billing.Story;
import dev.rondo.billing.invoicing.Line;
import dev.rondo.billing.money.Money;
import dev.rondo.billing.receivables.Receivable;
import java.util.UUID;
import org.junit.jupiter.api.Test;

class ChargesTest {
    private final Story story = customerAt("2026-04-01");

    @Test
    void aChargeGoesOnTheNextInvoiceOnceAndUndiscounted() {
        var subscription = story.subscribe(monthly(1000), with(percentOff(50, null)));
        subscription.addCharge(700);
        story.advanceTo("2026-06-01");
        assertThat(subscription.totals()).containsExactly(500L, 1200L, 500L);
        assertThat(subscription.invoices().get(1).lineTypes()).containsExactly(Line.Type.RECURRING, Line.Type.ONE_OFF);
    }

    @Test
    void aChargeCanBeRemovedUntilThen() {
        var subscription = story.subscribe(monthly(1000));
        UUID mistake = subscription.addCharge(700);
        subscription.addCharge(200);
        subscription.act((books, now) -> Charges.remove(books, mistake));
        story.advanceTo("2026-05-01");
        assertThat(subscription.totals()).containsExactly(1000L, 1200L);
    }

    @Test
    void anInvoiceForAChangeOfPlanIsTheNextInvoice() {
        var subscription = story.subscribe(monthly(1000));
        subscription.addCharge(700);
        story.advanceTo("2026-04-16");
        subscription.changePlan(monthly(2000), ALWAYS_INVOICE);
        story.advanceTo("2026-05-01");
        assertThat(subscription.totals()).containsExactly(1000L, 1200L, 2000L);
    }

    @Test
    void theLastInvoiceBillsWhatWaitsAndNoChargeCanFollow() {
        var subscription = story.subscribe(monthly(1000));
        subscription.addCharge(700);
        subscription.cancel();
        assertThat(subscription.totals()).containsExactly(1000L, 700L);
        assertThat(subscription.invoiceStates()).containsExactly(PAID, PAID);
        assertRefused(SUBSCRIPTION_NOT_MODIFIABLE, () -> subscription.addCharge(100));
    }

    @Test
    void aChargeUnderTheGatewaysMinimumIsCarriedUntilThereIsEnough() {
        var subscription = story.subscribe(monthly(0));
        subscription.addCharge(30);
        story.advanceTo("2026-05-01");
        subscription.addCharge(20);
        story.advanceTo("2026-06-01");
        assertThat(subscription.totals()).containsExactly(0L, 30L, 50L);
        assertThat(subscription.invoiceStates()).containsExactly(PAID, Receivable.State.CARRIED, PAID);
    }

    @Test
    void waitingChargesStayWithinTheLargestAmount() {
        var subscription = story.subscribe(monthly(1000));
        subscription.addCharge(Money.MAX);
        assertInvalid("amount", () -> subscription.addCharge(1));
    }
}
