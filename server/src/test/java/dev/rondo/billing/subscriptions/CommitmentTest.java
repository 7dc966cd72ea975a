package dev.rondo.billing.subscriptions;

import static dev.rondo.billing.Examples.WEEKLY;
import static dev.rondo.billing.Examples.assertInvalid;
import static dev.rondo.billing.Examples.assertRefused;
import static dev.rondo.billing.Examples.at;
import static dev.rondo.billing.Examples.monthly;
import static dev.rondo.billing.Examples.plan;
import static dev.rondo.billing.Examples.repriced;
import static dev.rondo.billing.Refusal.Reason.COMMITMENT_ACTIVE;
import static dev.rondo.billing.Refusal.Reason.SUBSCRIPTION_NOT_MODIFIABLE;
import static dev.rondo.billing.Story.customerAt;
import static dev.rondo.billing.receivables.Receivable.State.PAID;
import static dev.rondo.billing.subscriptions.Commitment.Billing.MONTHLY;
import static dev.rondo.billing.subscriptions.Commitment.Billing.QUARTERLY;
import static dev.rondo.billing.subscriptions.Commitment.Billing.UPFRONT;
import static dev.rondo.billing.subscriptions.Commitment.EarlyCancel.CHARGE_REMAINING;
import static dev.rondo.billing.subscriptions.Commitment.EarlyCancel.FORBID;
import static dev.rondo.billing.subscriptions.Repricing.Behavior.CREATE_PRORATIONS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.billing.Examples;
import dev.rondo.billing.Story;
import dev.rondo.billing.StorySubscription;
import dev.rondo.billing.invoicing.Line;
import dev.rondo.billing.pricing.Cadence;
import dev.rondo.billing.pricing.Period;
import dev.rondo.billing.pricing.Plan;
import java.util.Map;
import org.junit.jupiter.api.Test;

class CommitmentTest {
    private final Story story = customerAt("2026-04-01");

    private StorySubscription committed(
            int months, Commitment.Billing billing, Commitment.EarlyCancel earlyCancel, boolean renews) {
        return story.subscribe(
                monthly(1000), it -> it.withCommitment(new Commitment.Terms(months, billing, earlyCancel, renews)));
    }

    @Test
    void aForbiddingCommitmentHoldsUntilItsEnd() {
        var subscription = committed(12, MONTHLY, FORBID, true);
        assertThat(subscription.get().commitment().term()).isEqualTo(new Period(at("2026-04-01"), at("2027-04-01")));
        assertRefused(COMMITMENT_ACTIVE, subscription::cancel);
        assertRefused(COMMITMENT_ACTIVE, subscription::pause);
        assertRefused(COMMITMENT_ACTIVE, () -> subscription.changePlan(monthly(999), CREATE_PRORATIONS));
        assertRefused(COMMITMENT_ACTIVE, () -> subscription.changeCadence(Cadence.months(2)));
        assertRefused(COMMITMENT_ACTIVE, () -> subscription.act((books, now) -> Gift.changeAmount(books, 999, now)));
        story.advanceTo("2027-04-02");
        subscription.cancelAtPeriodEnd();
        assertThat(subscription.get().cancellation().at()).isEqualTo(at("2028-04-01"));
        assertThat(subscription.get().commitment().term().start()).isEqualTo(at("2027-04-01"));
        story.advanceTo("2028-09-01");
        assertThat(subscription.invoices()).hasSize(24);
    }

    @Test
    void aCommitmentIsBilledInItsOwnPeriodsAndThenMonthly() {
        var quarterly = committed(6, QUARTERLY, FORBID, false);
        var upfront = committed(6, UPFRONT, FORBID, false);
        story.advanceTo("2026-11-01");
        assertThat(quarterly.totals()).containsExactly(3000L, 3000L, 1000L, 1000L);
        assertThat(upfront.totals()).containsExactly(6000L, 1000L, 1000L);
        assertThat(upfront.get().commitment()).isNull();
    }

    @Test
    void cancellingEarlyCanChargeTheRestOfTheTerm() {
        var subscription = committed(12, MONTHLY, CHARGE_REMAINING, false);
        story.advanceTo("2026-06-10");
        subscription.cancelRevivably();
        assertThat(subscription.lastInvoice().state()).isEqualTo(PAID);
        assertThat(subscription.lastInvoice().lineTypes()).containsExactly(Line.Type.FEE);
        assertThat(subscription.lastInvoice().lineAmounts()).containsExactly(9000L);
        assertRefused(SUBSCRIPTION_NOT_MODIFIABLE, () -> subscription.act(Lifecycle::activate));
    }

    @Test
    void aCommitmentNeedsAMonthlyPlan() {
        var terms = new Commitment.Terms(12, MONTHLY, FORBID, false);
        assertInvalid("commitment", () -> story.subscribe(plan(700, "usd", 0, WEEKLY), it -> it.withCommitment(terms)));
    }

    @Test
    void anAnchorJustPastDoesNotDoubleAnUpfrontTerm() {
        var late = customerAt("2026-03-31T10:30:00Z");
        var subscription = late.subscribe(
                monthly(3000),
                it -> it.withAnchor(at("2026-03-31")).withCommitment(new Commitment.Terms(12, UPFRONT, FORBID, false)));
        assertThat(subscription.get().commitment().term().end()).isEqualTo(at("2027-04-30"));
        late.advanceTo("2027-05-31");
        assertThat(subscription.invoiceDates()).containsExactly("2026-03-31", "2026-04-30", "2027-04-30", "2027-05-31");
    }

    @Test
    void aCadenceThatIsSetForAfterTheTermDoesNotComeEarlyWithAChangeOfPrice() {
        var subscription = story.subscribe(
                monthly(1000),
                Examples.committed(3, Commitment.Billing.UPFRONT, Commitment.EarlyCancel.CHARGE_REMAINING, true));
        subscription.changeCadence(Cadence.months(3));
        var dearer = new Repricing.Change(
                repriced(1100, subscription.get().price().plan()), Map.of(), CREATE_PRORATIONS, true);
        assertRefused(COMMITMENT_ACTIVE, () -> subscription.edit(Editing.Edit.NOTHING.withChange(dearer)));
    }

    @Test
    void aPlanComesBackWithItsBillingCycleWhenThatBeginsAfterTheTerm() {
        Plan plan = monthly(1000);
        var subscription = story.subscribe(
                plan,
                Examples.committed(6, Commitment.Billing.UPFRONT, Commitment.EarlyCancel.CHARGE_REMAINING, false));
        subscription.changePlan(monthly(2000), Repricing.Behavior.CREATE_PRORATIONS);
        subscription.changeCadence(Cadence.months(12));
        subscription.changePlan(plan, Repricing.Behavior.CREATE_PRORATIONS);
        assertThat(subscription.get().schedule().cadence()).isEqualTo(Cadence.months(1));
        assertThat(subscription.totals()).containsExactly(6000L);
    }
}
