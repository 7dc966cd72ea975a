package dev.rondo.billing.subscriptions;

import static dev.rondo.billing.Examples.amountOff;
import static dev.rondo.billing.Examples.callsBeyond;
import static dev.rondo.billing.Examples.committed;
import static dev.rondo.billing.Examples.monthly;
import static dev.rondo.billing.Examples.tiered;
import static dev.rondo.billing.Examples.upTo;
import static dev.rondo.billing.Examples.with;
import static dev.rondo.billing.Examples.yearly;
import static dev.rondo.billing.Story.customerAt;
import static dev.rondo.billing.pricing.Component.Aggregation.MAX;
import static dev.rondo.billing.pricing.Component.Aggregation.SUM;
import static dev.rondo.billing.pricing.Component.Model.GRADUATED;
import static dev.rondo.billing.pricing.Component.Model.VOLUME;
import static dev.rondo.billing.subscriptions.Commitment.Billing.QUARTERLY;
import static dev.rondo.billing.subscriptions.Commitment.EarlyCancel.FORBID;
import static dev.rondo.billing.subscriptions.Repricing.Behavior.CREATE_PRORATIONS;
import static dev.rondo.billing.subscriptions.Repricing.Behavior.NONE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.billing.Story;
import dev.rondo.billing.pricing.Cadence;
import dev.rondo.billing.pricing.Component;
import dev.rondo.billing.pricing.Plan;
import java.math.BigDecimal;
import java.util.List;
import org.junit.jupiter.api.Test;

/** A meter keeps counting through a change of plan, and through a period of several months starts afresh each month. */
class UsageAcrossChangesTest {
    private final Story story = customerAt("2025-04-01");

    @Test
    void goingThereAndBackGivesNoFreshAllowance() {
        Plan plan = monthly(0, callsBeyond(1000, 10));
        var subscription = story.subscribe(plan);
        subscription.use(1000);
        story.advanceTo("2025-04-16");
        subscription.changePlan(monthly(0), CREATE_PRORATIONS);
        subscription.changePlan(plan, CREATE_PRORATIONS);
        subscription.use(1000, "2025-04-20");
        story.advanceTo("2025-05-01");
        assertThat(subscription.totals()).containsExactly(0L, 10_000L);
    }

    @Test
    void tiersCountOnWhereTheOldPlanLeftOff() {
        var subscription = story.subscribe(monthly(0, tiered(SUM, GRADUATED, 0, upTo(100, 10), upTo(null, 5))));
        subscription.use(80);
        story.advanceTo("2025-04-16");
        subscription.changePlan(monthly(0, tiered(SUM, GRADUATED, 0, upTo(100, 8), upTo(null, 2))), NONE);
        subscription.use(70, "2025-04-20");
        story.advanceTo("2025-05-01");
        assertThat(subscription.lastInvoice().lineAmounts()).containsExactly(0L, 800L, 20 * 8 + 50 * 2L);
    }

    @Test
    void aHighWaterMarkCountsByShareOfTime() {
        var subscription = story.subscribe(monthly(0, tiered(MAX, VOLUME, 0, upTo(null, 100))));
        subscription.use(30);
        story.advanceTo("2025-04-11");
        subscription.changePlan(monthly(0, tiered(MAX, VOLUME, 0, upTo(null, 400))), NONE);
        story.advanceTo("2025-05-01");
        assertThat(subscription.lastInvoice().lineAmounts()).containsExactly(0L, 1000L, 8000L);
    }

    @Test
    void aPlanThatBringsTheMeterBringsItsShareOfTheAllowance() {
        var subscription = story.subscribe(monthly(0));
        story.advanceTo("2025-04-16");
        subscription.changePlan(monthly(0, callsBeyond(1000, 10)), NONE);
        subscription.use(600);
        story.advanceTo("2025-05-01");
        assertThat(subscription.totals()).containsExactly(0L, 1000L);
    }

    @Test
    void aQuarterHasThreeAllowancesAndInvoicesOverageMonthly() {
        var subscription =
                story.subscribe(monthly(1000, callsBeyond(1000, 1)), committed(12, QUARTERLY, FORBID, false));
        subscription.use(1500);
        subscription.use(400, "2025-05-10");
        subscription.use(1200, "2025-06-10");
        story.advanceTo("2025-07-01");
        assertThat(subscription.invoiceDates()).containsExactly("2025-04-01", "2025-05-01", "2025-07-01");
        assertThat(subscription.totals()).containsExactly(3000L, 500L, 3200L);
    }

    @Test
    void aPlanThatIsTakenInAPauseOwesNoFlatAmountForTheTimeBefore() {
        Component flat = tiered(SUM, GRADUATED, 0, new Component.Tier(null, BigDecimal.ONE, 500));
        var beyondItsPeriod = story.subscribe(monthly(0));
        var cutShort = story.subscribe(yearly(0));
        beyondItsPeriod.pause();
        cutShort.pause();
        story.advanceTo("2025-06-01");
        for (var subscription : List.of(beyondItsPeriod, cutShort)) {
            subscription.changePlan(monthly(0, flat), CREATE_PRORATIONS);
            subscription.act(Lifecycle::resume);
            assertThat(subscription.totals()).containsExactly(0L, 0L);
        }
    }

    @Test
    void usageFromTheTrialsLastInstantStaysFreeWhenItsMeterComesBack() {
        Plan metered = monthly(0, callsBeyond(0, 10));
        var subscription = story.subscribe(metered, it -> it.withTrialDays(14));
        subscription.use(100);
        subscription.changePlan(monthly(0), CREATE_PRORATIONS);
        subscription.act(Trials::endNow);
        subscription.changePlan(metered, CREATE_PRORATIONS);
        story.advanceTo("2025-05-01");
        assertThat(subscription.totals()).containsExactly(0L, 0L);
    }

    @Test
    void goingThereAndBackLeavesTheDiscountOfUsageThatACancelHadBilled() {
        Plan plan = monthly(1000, tiered(SUM, GRADUATED, 0, new Component.Tier(null, BigDecimal.ONE, 900)));
        var subscription = story.subscribe(plan, with(amountOff(1000, null)));
        story.advanceTo("2025-04-11");
        subscription.cancelRevivably();
        subscription.act(Lifecycle::activate);
        subscription.changePlan(monthly(0), CREATE_PRORATIONS);
        subscription.changePlan(plan, CREATE_PRORATIONS);
        story.advanceTo("2025-05-01");
        assertThat(subscription.totals()).containsExactly(0L, 0L, 0L);
    }

    @Test
    void aMeterThatComesInAPauseCountsWithTheLastMonthOfALongPeriod() {
        var subscription = story.subscribe(
                monthly(0), committed(12, Commitment.Billing.QUARTERLY, Commitment.EarlyCancel.ALLOW, false));
        subscription.pause();
        story.advanceTo("2025-07-01");
        subscription.changePlan(monthly(0, callsBeyond(1000, 10)), CREATE_PRORATIONS);
        story.advanceTo("2025-07-31");
        subscription.use(600);
        subscription.act(Lifecycle::resume);
        assertThat(subscription.totals()).containsExactly(0L, 1000L);
    }

    @Test
    void aLongPeriodKeepsItsMonthsWhenItsCadenceIsLeftAndComesBack() {
        Plan plan = monthly(1000);
        var subscription = story.subscribe(plan, committed(12, QUARTERLY, Commitment.EarlyCancel.ALLOW, false));
        subscription.pause();
        story.advanceTo("2025-07-02");
        subscription.changePlan(yearly(12_000, callsBeyond(0, 10)), CREATE_PRORATIONS);
        subscription.use(46);
        subscription.changePlan(plan, CREATE_PRORATIONS);
        story.advanceTo("2025-07-20");
        assertThat(subscription.totals()).containsExactly(3000L);

        subscription.act(Lifecycle::resume);
        assertThat(subscription.lastInvoice().lineAmounts()).contains(460L);
    }

    @Test
    void aLongPeriodThatEndsInAShortMonthKeepsItsMonthsWhenAnotherCadenceIsSet() {
        story.advanceTo("2026-01-31");
        var subscription = story.subscribe(
                monthly(1000, callsBeyond(1000, 1)), committed(12, QUARTERLY, Commitment.EarlyCancel.ALLOW, false));
        subscription.changeCadence(Cadence.months(12));
        subscription.use(1500, "2026-03-30");
        story.advanceTo("2026-04-01");
        assertThat(subscription.invoiceDates()).containsExactly("2026-01-31", "2026-03-31");
    }
}
