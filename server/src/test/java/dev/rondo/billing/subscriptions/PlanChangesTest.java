package dev.rondo.billing.subscriptions;

import static dev.rondo.billing.Examples.amountOff;
import static dev.rondo.billing.Examples.assertInvalid;
import static dev.rondo.billing.Examples.assertRefused;
import static dev.rondo.billing.Examples.at;
import static dev.rondo.billing.Examples.both;
import static dev.rondo.billing.Examples.callsAt;
import static dev.rondo.billing.Examples.committed;
import static dev.rondo.billing.Examples.monthly;
import static dev.rondo.billing.Examples.percentOff;
import static dev.rondo.billing.Examples.repriced;
import static dev.rondo.billing.Examples.runningFor;
import static dev.rondo.billing.Examples.seatsAt;
import static dev.rondo.billing.Examples.with;
import static dev.rondo.billing.Examples.withSeats;
import static dev.rondo.billing.Examples.yearly;
import static dev.rondo.billing.Refusal.Reason.COMMITMENT_ACTIVE;
import static dev.rondo.billing.Refusal.Reason.PAYMENT_METHOD_REQUIRED;
import static dev.rondo.billing.Story.customerAt;
import static dev.rondo.billing.Story.customerWithoutCardAt;
import static dev.rondo.billing.subscriptions.Commitment.Billing.UPFRONT;
import static dev.rondo.billing.subscriptions.Commitment.EarlyCancel.FORBID;
import static dev.rondo.billing.subscriptions.Repricing.Behavior.ALWAYS_INVOICE;
import static dev.rondo.billing.subscriptions.Repricing.Behavior.CREATE_PRORATIONS;
import static dev.rondo.billing.subscriptions.Repricing.Behavior.NEXT_PERIOD;
import static dev.rondo.billing.subscriptions.Repricing.Behavior.NONE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.billing.Story;
import dev.rondo.billing.pricing.Cadence;
import dev.rondo.billing.pricing.Plan;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What a change of plan may cost, what comes back, and what is refused. */
class PlanChangesTest {
    private static final Cadence QUARTER = Cadence.months(3);

    private final Story story = customerAt("2025-04-01");

    @Test
    void aCheaperPlanNeverMakesACharge() {
        var subscription = story.subscribe(monthly(10_000), with(amountOff(4000, 1)));
        story.advanceTo("2025-04-16");
        subscription.changePlan(monthly(9000), ALWAYS_INVOICE);
        assertThat(subscription.lastInvoice().lineAmounts()).containsExactly(-3000L, 3000L);
    }

    @ParameterizedTest
    @EnumSource(names = {"CREATE_PRORATIONS", "ALWAYS_INVOICE", "NONE"})
    void aPlanComesBackWithItsOldPriceAmountAndCycles(Repricing.Behavior behavior) {
        Plan plan = runningFor(3, monthly(10_000));
        var subscription = story.subscribe(
                plan,
                both(with(percentOff(50, 1)), it -> it.withPrice(it.price().withAmount(8000))));
        story.advanceTo("2025-04-16");
        subscription.changePlan(monthly(20_000), behavior);
        subscription.changePlan(repriced(15_000, plan), behavior);
        story.advanceTo("2025-12-01");
        assertThat(subscription.totals().stream().mapToLong(Long::longValue).sum())
                .isEqualTo(4000 + 8000 + 8000);
        assertThat(subscription.endDate()).isEqualTo(at("2025-07-01"));
    }

    @Test
    void aPlanThatComesBackInALaterPeriodIsNew() {
        Plan plan = monthly(1000);
        var subscription = story.subscribe(plan);
        subscription.changePlan(monthly(2000), NONE);
        story.advanceTo("2025-05-01");
        subscription.changePlan(repriced(1500, plan), NONE);
        assertThat(subscription.get().price().amount()).isEqualTo(1500);
    }

    @Test
    void seatsThatChangedMeanwhileAreSettledOnTopOfThePlanThatComesBack() {
        Plan plan = monthly(0, seatsAt(1000));
        var subscription = story.subscribe(plan, both(withSeats(10), with(percentOff(50, 1))));
        story.advanceTo("2025-04-16");
        subscription.changePlan(monthly(0, seatsAt(2000)), Map.of("seats", 12L), CREATE_PRORATIONS);
        subscription.changePlan(plan, ALWAYS_INVOICE);
        assertThat(subscription.totals()).containsExactly(5000L, 1000L);
    }

    @Test
    void anAmountForTheNextPeriodIsNotThisOnesListPrice() {
        var raised = story.subscribe(monthly(1000));
        raised.changeAmount(3000);
        raised.changePlan(monthly(3000), ALWAYS_INVOICE);
        assertThat(raised.totals()).containsExactly(1000L, 2000L);

        var lowered = story.subscribe(monthly(1200), with(percentOff(50, 1)));
        lowered.changeAmount(1000);
        lowered.changePlan(monthly(1100), ALWAYS_INVOICE);
        assertThat(lowered.totals()).containsExactly(1200L - 600, 0L);

        var upfront = story.subscribe(monthly(1000), committed(12, UPFRONT, FORBID, false));
        upfront.changeAmount(0);
        assertRefused(COMMITMENT_ACTIVE, () -> upfront.changePlan(monthly(0), ALWAYS_INVOICE));
    }

    @Test
    void anotherCadenceCreditsPaidTimeEvenWithNone() {
        var subscription = story.subscribe(yearly(36_500));
        story.advanceTo("2025-04-02");
        subscription.changePlan(monthly(1000), NONE);
        assertThat(subscription.totals()).containsExactly(36_500L, -35_400L);
    }

    @Test
    void theLatestPricesDoNotPushAScheduledPlanAside() {
        Plan plan = monthly(3000);
        var subscription = story.subscribe(plan);
        subscription.changePlan(monthly(1000), NEXT_PERIOD);
        var latest = new Repricing.Change(repriced(3500, plan), Map.of(), NEXT_PERIOD, true);
        assertInvalid("latest_prices", () -> subscription.edit(Editing.Edit.NOTHING.withChange(latest)));
    }

    @Test
    void aScheduledPlanCarriesOnFromALastCycle() {
        var subscription = story.subscribe(runningFor(1, monthly(1000)));
        subscription.changePlan(runningFor(2, monthly(500)), NEXT_PERIOD);
        assertThat(subscription.endDate()).isEqualTo(at("2025-07-01"));
        story.advanceTo("2025-12-01");
        assertThat(subscription.totals()).containsExactly(1000L, 500L, 500L);
    }

    @Test
    void aLimitOfItsOwnOutlastsAChange() {
        var subscription = story.subscribe(monthly(1000), it -> it.withCycleLimit(2));
        subscription.changePlan(runningFor(5, monthly(500)), NONE);
        story.advanceTo("2025-05-01");
        assertInvalid("proration_behavior", () -> subscription.changePlan(monthly(700), NEXT_PERIOD));
        assertThat(subscription.endDate()).isEqualTo(at("2025-06-01"));
    }

    @Test
    void anAmountFollowsAScheduledChangeOfSeatsAlone() {
        var subscription = story.subscribe(monthly(1000, seatsAt(100)), withSeats(5));
        subscription.changeSeats(2, NEXT_PERIOD);
        subscription.changeAmount(1100);
        story.advanceTo("2025-05-01");
        assertThat(subscription.totals()).containsExactly(1500L, 1300L);
    }

    @Test
    void aCadenceOfItsOwnNeedsAPriceThatIsMeantForIt() {
        var subscription = story.subscribe(
                monthly(1000),
                it -> it.withCadence(QUARTER).withPrice(it.price().withAmount(3000)));
        var change = Editing.Edit.NOTHING.withChange(new Repricing.Change(monthly(2000), Map.of(), ALWAYS_INVOICE));
        assertInvalid("amount", () -> subscription.edit(change));
        subscription.edit(change.withAmount(6000L));
        assertThat(subscription.totals()).containsExactly(3000L, 3000L);
        assertThat(subscription.nextBillingDate()).isEqualTo(at("2025-07-01"));
    }

    @Test
    void aPlanWithACadenceOfItsOwnIsNotProratedOverTheOldPeriod() {
        var subscription = story.subscribe(monthly(1000));
        story.advanceTo("2025-04-16");
        subscription.edit(new Editing.Edit(
                null, QUARTER, 6000L, new Repricing.Change(monthly(2000), Map.of(), ALWAYS_INVOICE), null));
        assertThat(subscription.totals()).containsExactly(1000L, 5500L);
        assertThat(subscription.nextBillingDate()).isEqualTo(at("2025-07-16"));
    }

    @Test
    void aScheduledPlanIsNotBilledOnACadenceThatWasSetForAnother() {
        var subscription = story.subscribe(monthly(1000));
        Plan next = monthly(2000);
        subscription.changePlan(next, NEXT_PERIOD);
        assertInvalid("billing_cycle", () -> subscription.changeCadence(QUARTER));
        subscription.edit(
                new Editing.Edit(null, QUARTER, 6000L, new Repricing.Change(next, Map.of(), NEXT_PERIOD), null));
        story.advanceTo("2025-08-01");
        assertThat(subscription.totals()).containsExactly(1000L, 6000L, 6000L);
    }

    @Test
    void theLatestPricesAreTakenLikeAChangeOfPlan() {
        Plan plan = runningFor(3, monthly(1000));
        var subscription = story.subscribe(plan);
        story.advanceTo("2025-05-16T12:00:00Z");
        subscription.edit(Editing.Edit.NOTHING.withChange(
                new Repricing.Change(repriced(2000, plan), Map.of(), CREATE_PRORATIONS, true)));
        story.advanceTo("2025-12-01");
        assertThat(subscription.totals()).containsExactly(1000L, 1000L, 2500L);
    }

    @Test
    void aPaidPlanNeedsAWayToPayExceptInATrial() {
        var cardless = customerWithoutCardAt("2025-04-01");
        var free = cardless.subscribe(monthly(0));
        assertRefused(PAYMENT_METHOD_REQUIRED, () -> free.changePlan(monthly(1000), CREATE_PRORATIONS));
        assertRefused(PAYMENT_METHOD_REQUIRED, () -> free.changePlan(monthly(0, callsAt(1)), NEXT_PERIOD));
        var trial = cardless.subscribe(monthly(0), it -> it.withTrialDays(7));
        trial.changePlan(monthly(1000), CREATE_PRORATIONS);
        assertThat(trial.get().price().amount()).isEqualTo(1000);
    }

    @Test
    void aChangeBeforeTheStartCostsNothing() {
        var subscription = story.subscribe(monthly(1000), it -> it.withStart(at("2025-04-20")));
        subscription.changePlan(yearly(9000), ALWAYS_INVOICE);
        story.advanceTo("2025-06-01");
        assertThat(subscription.totals()).containsExactly(9000L);
        assertThat(subscription.nextBillingDate()).isEqualTo(at("2026-04-20"));
    }
}
