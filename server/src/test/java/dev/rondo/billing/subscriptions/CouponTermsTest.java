package dev.rondo.billing.subscriptions;

import static dev.rondo.billing.Examples.amountOff;
import static dev.rondo.billing.Examples.both;
import static dev.rondo.billing.Examples.callsAt;
import static dev.rondo.billing.Examples.committed;
import static dev.rondo.billing.Examples.monthly;
import static dev.rondo.billing.Examples.onlyFor;
import static dev.rondo.billing.Examples.percentOff;
import static dev.rondo.billing.Examples.with;
import static dev.rondo.billing.Examples.yearly;
import static dev.rondo.billing.Story.customerAt;
import static dev.rondo.billing.subscriptions.Commitment.Billing.QUARTERLY;
import static dev.rondo.billing.subscriptions.Commitment.Billing.UPFRONT;
import static dev.rondo.billing.subscriptions.Commitment.EarlyCancel.FORBID;
import static dev.rondo.billing.subscriptions.Repricing.Behavior.ALWAYS_INVOICE;
import static dev.rondo.billing.subscriptions.Repricing.Behavior.CREATE_PRORATIONS;
import static dev.rondo.billing.subscriptions.Repricing.Behavior.NEXT_PERIOD;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.billing.Story;
import dev.rondo.billing.pricing.Plan;
import java.util.List;
import org.junit.jupiter.api.Test;

/** A coupon keeps its plans, its length in time and its number of uses. */
class CouponTermsTest {
    private final Story story = customerAt("2025-04-01");

    @Test
    void aCommitmentIsDiscountedByTheMonth() {
        var upfront = committed(12, UPFRONT, FORBID, false);
        assertThat(story.subscribe(monthly(1000), both(upfront, with(percentOff(100, 3))))
                        .totals())
                .containsExactly(9000L);
        assertThat(story.subscribe(monthly(1000), both(upfront, with(percentOff(100, 1))))
                        .totals())
                .containsExactly(11_000L);
        assertThat(story.subscribe(monthly(1000), both(upfront, with(amountOff(200, 3))))
                        .totals())
                .containsExactly(11_400L);
        assertThat(story.subscribe(monthly(1000), both(upfront, with(amountOff(200, null))))
                        .totals())
                .containsExactly(9600L);
    }

    @Test
    void cyclesRunOnIntoTheNextQuarter() {
        var subscription =
                story.subscribe(monthly(1000), both(committed(12, QUARTERLY, FORBID, false), with(percentOff(50, 4))));
        story.advanceTo("2025-10-01");
        assertThat(subscription.totals()).containsExactly(1500L, 2500L, 3000L);
    }

    @Test
    void couponsOfDifferentLengthsCompoundOnlyWhereTheyOverlap() {
        var coupons = with(percentOff(100, 2), percentOff(50, 3));
        assertThat(story.subscribe(monthly(1000), both(committed(12, UPFRONT, FORBID, false), coupons))
                        .totals())
                .containsExactly(9500L);
    }

    @Test
    void aYearlyCouponLastsItsYearsOnAMonthlyPlan() {
        var subscription = story.subscribe(yearly(12_000), with(amountOff(1200, 2)));
        subscription.changePlan(monthly(1000), NEXT_PERIOD);
        story.advanceTo("2027-04-01");
        assertThat(subscription.totals().subList(1, 13)).containsOnly(900L);
        assertThat(subscription.totals()).hasSize(14).endsWith(1000L);
    }

    @Test
    void aTripToAYearlyPlanNeitherAddsNorTakesFreeTime() {
        var subscription = story.subscribe(monthly(3100), with(percentOff(100, 3)));
        story.advanceTo("2025-04-16");
        subscription.changePlan(yearly(36_500), ALWAYS_INVOICE);
        subscription.changePlan(monthly(3000), ALWAYS_INVOICE);
        story.advanceTo("2025-07-16");
        // The coupon ends on 1 July, half way through the period from 16 June.
        assertThat(subscription.totals()).containsExactly(0L, 28_900L, -28_900L, 0L, 1500L, 3000L);
    }

    @Test
    void aCouponForOnePlanDiscountsOnlyTheUsageOnIt() {
        Plan small = monthly(0, callsAt(10));
        var subscription = story.subscribe(small, with(onlyFor(small, percentOff(100, null))));
        subscription.use(100);
        story.advanceTo("2025-04-16");
        subscription.changePlan(monthly(0, callsAt(10)), CREATE_PRORATIONS);
        subscription.use(30, "2025-04-17");
        story.advanceTo("2025-05-01");
        assertThat(subscription.totals()).containsExactly(0L, 300L);
    }

    @Test
    void twoCyclesOfAPlanWithOnlyUsageAreTwoMonthsOfUsage() {
        var subscription = story.subscribe(monthly(0, callsAt(10)), with(percentOff(50, 2)));
        List.of("2025-04-02", "2025-05-02", "2025-06-02").forEach(day -> subscription.use(100, day));
        story.advanceTo("2025-07-01");
        assertThat(subscription.totals()).containsExactly(0L, 500L, 500L, 1000L);
    }

    @Test
    void aOnceOnlyCouponThatALastInvoiceSpentIsGoneAfterARevival() {
        var subscription = story.subscribe(monthly(0, callsAt(10)), with(percentOff(50, 1)));
        subscription.use(100);
        story.advanceTo("2025-04-16");
        subscription.cancelRevivably();
        subscription.act(Lifecycle::activate);
        subscription.use(100, "2025-04-20");
        story.advanceTo("2025-05-01");
        assertThat(subscription.totals()).containsExactly(0L, 500L, 1000L);
    }

    @Test
    void usageThatComesAfterTheEndGetsOnlyWhatIsLeftOfAnAmount() {
        var subscription = story.subscribe(monthly(0, callsAt(10)), with(amountOff(500, null)));
        subscription.use(30);
        story.advanceTo("2025-04-16");
        subscription.cancel();
        subscription.use(100, "2025-04-15");
        story.advanceTo("2025-05-01");
        assertThat(subscription.totals()).containsExactly(0L, 0L, 800L);
    }

    @Test
    void revenueIsLoweredForAsLongAsThePeriodsThatWere() {
        var subscription = story.subscribe(monthly(1000), with(percentOff(50, 2)));
        story.advanceTo("2025-05-31");
        assertThat(Revenue.monthly(subscription.get())).isEqualTo(500);
        story.advanceTo("2025-06-01");
        subscription.act((books, now) -> Discounts.add(books, percentOff(10, null), now));
        assertThat(Revenue.monthly(subscription.get())).isEqualTo(1000);
    }

    @Test
    void oneForTheNewPlanLeavesTheOldPlansUsageAloneThoughBothHaveTheSameMeter() {
        var subscription = story.subscribe(monthly(0, callsAt(10)));
        subscription.use(100);
        story.advanceTo("2025-04-16");
        Plan other = monthly(0, callsAt(10));
        subscription.changePlan(other, CREATE_PRORATIONS);
        subscription.act((books, now) -> Discounts.add(books, onlyFor(other, percentOff(100, null)), now));
        subscription.use(30, "2025-04-20");
        story.advanceTo("2025-05-01");
        assertThat(subscription.totals()).containsExactly(0L, 1000L);
    }
}
