package dev.rondo.billing.subscriptions;

import static dev.rondo.billing.Examples.WEEKLY;
import static dev.rondo.billing.Examples.amountOff;
import static dev.rondo.billing.Examples.assertRefused;
import static dev.rondo.billing.Examples.at;
import static dev.rondo.billing.Examples.both;
import static dev.rondo.billing.Examples.callsBeyond;
import static dev.rondo.billing.Examples.committed;
import static dev.rondo.billing.Examples.monthly;
import static dev.rondo.billing.Examples.net;
import static dev.rondo.billing.Examples.percentOff;
import static dev.rondo.billing.Examples.plan;
import static dev.rondo.billing.Examples.seatsAt;
import static dev.rondo.billing.Examples.tiered;
import static dev.rondo.billing.Examples.upTo;
import static dev.rondo.billing.Examples.with;
import static dev.rondo.billing.Examples.withSeats;
import static dev.rondo.billing.Examples.yearly;
import static dev.rondo.billing.Refusal.Reason.COMMITMENT_ACTIVE;
import static dev.rondo.billing.ScriptedCard.PAYS_ONCE;
import static dev.rondo.billing.Story.customerAt;
import static dev.rondo.billing.pricing.Component.Aggregation.SUM;
import static dev.rondo.billing.pricing.Component.Model.VOLUME;
import static dev.rondo.billing.receivables.Receivable.State.PAID;
import static dev.rondo.billing.receivables.Receivable.State.UNCOLLECTIBLE;
import static dev.rondo.billing.subscriptions.Commitment.Billing.MONTHLY;
import static dev.rondo.billing.subscriptions.Commitment.EarlyCancel.CHARGE_REMAINING;
import static dev.rondo.billing.subscriptions.Repricing.Behavior.ALWAYS_INVOICE;
import static dev.rondo.billing.subscriptions.Repricing.Behavior.NEXT_PERIOD;
import static dev.rondo.billing.subscriptions.Repricing.Behavior.NONE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.billing.Story;
import dev.rondo.billing.pricing.Cadence;
import java.time.ZoneId;
import org.junit.jupiter.api.Test;

/**
 * Stories retold from other billing systems' public trackers, each under the report that suggested it. The answers were
 * worked out from the laws by a model that had not run Rondo.
 */
class PublicReportsTest {
    private Story story = customerAt("2025-04-01");

    /** github.com/laravel/cashier-stripe/issues/647 */
    @Test
    void anUpgradeAfterAnUnsettledDowngradeStartsFromWhatWasPaid() {
        var subscription = story.subscribe(monthly(6000));
        story.advanceTo("2025-04-11");
        subscription.changePlan(monthly(3000), NONE);
        story.advanceTo("2025-04-21");
        subscription.changePlan(monthly(9000), ALWAYS_INVOICE);
        story.advanceTo("2025-05-01");
        assertThat(subscription.totals()).containsExactly(6000L, 1000L, 9000L);
    }

    /** github.com/laravel/cashier-stripe/issues/1817 */
    @Test
    void aDeclinedUpgradeIsNotFreeWhenItsDunningCrossesTheRenewal() {
        story.addCard(PAYS_ONCE);
        var subscription = story.subscribe(monthly(3000));
        story.advanceTo("2025-04-16");
        subscription.changePlan(monthly(9000), ALWAYS_INVOICE);
        story.advanceTo("2025-05-08");
        assertThat(subscription.totals()).containsExactly(3000L, 3000L, 9000L);
        assertThat(subscription.invoiceStates()).containsExactly(PAID, UNCOLLECTIBLE, UNCOLLECTIBLE);
        assertThat(subscription.status()).isEqualTo(Status.CANCELED);
    }

    /** github.com/laravel/cashier-stripe/issues/1680 */
    @Test
    void usageIsBilledAtAChangeOfCadenceAndLateUsageAtTheOldPrice() {
        var subscription = story.subscribe(monthly(3000, callsBeyond(1000, 2)));
        subscription.use(1500, "2025-04-10");
        story.advanceTo("2025-04-16");
        subscription.changePlan(yearly(30_000, callsBeyond(12_000, 1)), ALWAYS_INVOICE);
        // Half of the period has half of the allowance.
        subscription.use(200, "2025-04-14");
        story.advanceTo("2026-04-16");
        assertThat(subscription.totals()).containsExactly(3000L, 30_500L, 30_400L);
    }

    /** github.com/killbill/killbill/issues/146 */
    @Test
    void aYearlyPlanKeepsItsAnniversaryThroughPauses() {
        story = customerAt("2025-03-02");
        var subscription = story.subscribe(yearly(36_500), with(percentOff(50, 2)));
        story.advanceTo("2025-03-11");
        subscription.pauseUntil("2025-04-12");
        story.advanceTo("2026-02-01");
        subscription.pauseUntil("2026-04-12");
        story.advanceTo("2027-03-02");
        assertThat(subscription.totals()).containsExactly(18_250L, 16_200L, 36_500L);
    }

    /** github.com/killbill/killbill/issues/590 */
    @Test
    void anInvoiceThatWasWrittenOffGivesCreditOnlyForWhatWasPaid() {
        var subscription = story.subscribe(monthly(3000), net(30));
        var invoice = subscription.lastInvoice();
        invoice.pay(2500);
        invoice.writeOff();
        story.advanceTo("2025-04-11");
        subscription.cancelWithCredit();
        assertThat(invoice.get().waived()).isEqualTo(500);
        assertThat(story.credit()).isEqualTo(1500);
    }

    /** github.com/killbill/killbill/issues/743 */
    @Test
    void aTrialAcrossAChangeOfTheClocksEndsOnItsDay() {
        story = customerAt("2025-03-02T07:30:00Z", ZoneId.of("America/Los_Angeles"));
        var subscription = story.subscribe(monthly(7210), it -> it.withTrialDays(30));
        story.advanceTo("2025-11-16T07:30:00Z");
        subscription.cancelWithCredit();
        assertThat(subscription.invoiceDates()).hasSize(9).startsWith("2025-03-31", "2025-04-30", "2025-05-31");
        assertThat(story.credit()).as("360 of 721 hours").isEqualTo(3600);
    }

    /** github.com/killbill/killbill/pull/1439 */
    @Test
    void usageOfTheDayOfACancelIsBilledAndALowerVolumePriceGoesBackOnce() {
        var subscription = story.subscribe(monthly(2000, tiered(SUM, VOLUME, 0, upTo(1000, 10), upTo(null, 6))));
        subscription.use(900);
        story.advanceTo("2025-04-16T12:00:00Z");
        subscription.use(50, "2025-04-16T12:03:00Z");
        subscription.cancel();
        var last = subscription.lastInvoice();
        subscription.use(150, "2025-04-16T11:00:00Z");
        story.advanceTo("2025-04-21");
        assertThat(subscription.totals()).containsExactly(2000L, 9500L, -2900L);
        last.refundInFull();
        assertThat(last.refunded()).isEqualTo(9500);
        assertThat(story.credit()).isZero();
    }

    /** github.com/getlago/lago-api/pull/6194 */
    @Test
    void aShortFirstPeriodIsProratedAtTheWholePeriodsRate() {
        story = customerAt("2025-05-20");
        Cadence quarter = Cadence.months(3);
        var subscription = story.subscribe(plan(9100, "usd", 0, quarter), it -> it.withAnchor(at("2025-07-01")));
        story.advanceTo("2025-06-01");
        subscription.changePlan(plan(18_200, "usd", 0, quarter), ALWAYS_INVOICE);
        story.advanceTo("2025-06-16");
        subscription.cancelWithCredit();
        assertThat(subscription.totals()).containsExactly(4200L, 3000L, -3000L);
    }

    /** github.com/getlago/lago/issues/771 */
    @Test
    void anExtendedTrialIsBilledFromItsNewEnd() {
        story = customerAt("2026-06-15");
        var subscription = story.subscribe(
                monthly(15_500), it -> it.withTrialDays(30).withCadence(new Cadence(Cadence.Unit.MONTH, 1, 1)));
        story.advanceTo("2026-07-10");
        subscription.act((books, now) -> Trials.extend(books, at("2026-07-26"), now));
        story.advanceTo("2026-09-01");
        assertThat(subscription.totals()).containsExactly(3000L, 15_500L, 15_500L);
    }

    /** github.com/getlago/lago-api/pull/6123 */
    @Test
    void aDowngradeAtTheEndOfATermSetsTheNextTermsPrice() {
        story = customerAt("2025-01-01");
        var subscription = story.subscribe(monthly(5000), committed(6, MONTHLY, CHARGE_REMAINING, true));
        story.advanceTo("2025-03-10");
        assertRefused(COMMITMENT_ACTIVE, () -> subscription.changePlan(monthly(2000), NEXT_PERIOD));
        story.advanceTo("2025-06-10");
        subscription.changePlan(monthly(2000), NEXT_PERIOD);
        story.advanceTo("2025-08-16");
        subscription.cancelWithCredit();
        assertThat(subscription.totals()).hasSize(9).endsWith(5000L, 2000L, 2000L, 8000L);
    }

    /** github.com/polarsource/polar/pull/11556 */
    @Test
    void anAmountOffIsNotTakenAgainFromAnAddedSeat() {
        var subscription = story.subscribe(monthly(0, seatsAt(5000)), both(withSeats(1), with(amountOff(1000, null))));
        story.advanceTo("2025-04-16");
        subscription.changeSeats(2, ALWAYS_INVOICE);
        story.advanceTo("2025-05-16T12:00:00Z");
        subscription.changeSeats(1, ALWAYS_INVOICE);
        story.advanceTo("2025-06-01");
        assertThat(subscription.totals()).containsExactly(4000L, 2500L, 9000L, -2250L, 4000L);
    }

    /** github.com/polarsource/polar/issues/11129 */
    @Test
    void aChangeOfSeatsKeepsAScheduledPlan() {
        var subscription = story.subscribe(monthly(0, seatsAt(2000)), withSeats(5));
        subscription.changePlan(monthly(0, seatsAt(1000)), NEXT_PERIOD);
        story.advanceTo("2025-04-16");
        subscription.changeSeats(8, ALWAYS_INVOICE);
        story.advanceTo("2025-05-01");
        assertThat(subscription.totals()).containsExactly(10_000L, 3000L, 8000L);
    }

    /** github.com/Automattic/woocommerce-payments/issues/9702 */
    @Test
    void aSecondUpgradeCreditsTheFirst() {
        story = customerAt("2024-10-26");
        var subscription = story.subscribe(monthly(3000));
        story.advanceTo("2024-11-05");
        subscription.changePlan(monthly(4000), ALWAYS_INVOICE);
        story.advanceTo("2024-11-10");
        subscription.changePlan(monthly(5000), ALWAYS_INVOICE);
        story.advanceTo("2024-11-26");
        assertThat(subscription.totals()).containsExactly(3000L, 678L, 516L, 5000L);
    }

    /** github.com/Automattic/woocommerce-subscriptions-core/issues/524 */
    @Test
    void paidTimeSurvivesTwoChangesOfCadenceAndARefund() {
        var subscription = story.subscribe(monthly(3000));
        story.advanceTo("2025-04-11");
        subscription.changePlan(yearly(36_500), ALWAYS_INVOICE);
        var year = subscription.lastInvoice();
        story.advanceTo("2025-04-21");
        subscription.changePlan(plan(700, "usd", 0, WEEKLY), ALWAYS_INVOICE);
        story.advanceTo("2025-05-06");
        year.refundInFull();
        assertThat(subscription.totals()).containsExactly(3000L, 34_500L, -34_800L, 700L, 700L);
        assertThat(year.refunded() + story.credit()).isEqualTo(33_400);
    }
}
