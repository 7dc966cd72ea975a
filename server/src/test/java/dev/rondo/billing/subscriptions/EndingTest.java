package dev.rondo.billing.subscriptions;

import static dev.rondo.billing.Examples.assertInvalid;
import static dev.rondo.billing.Examples.assertRefused;
import static dev.rondo.billing.Examples.at;
import static dev.rondo.billing.Examples.both;
import static dev.rondo.billing.Examples.callsAt;
import static dev.rondo.billing.Examples.committed;
import static dev.rondo.billing.Examples.monthly;
import static dev.rondo.billing.Examples.net;
import static dev.rondo.billing.Examples.runningFor;
import static dev.rondo.billing.Examples.seatsAt;
import static dev.rondo.billing.Examples.tiered;
import static dev.rondo.billing.Examples.upTo;
import static dev.rondo.billing.Examples.withSeats;
import static dev.rondo.billing.Refusal.Reason.COMMITMENT_ACTIVE;
import static dev.rondo.billing.Refusal.Reason.PAYMENT_METHOD_REQUIRED;
import static dev.rondo.billing.Story.customerAt;
import static dev.rondo.billing.Story.customerWithoutCardAt;
import static dev.rondo.billing.pricing.Component.Aggregation.MAX;
import static dev.rondo.billing.pricing.Component.Model.VOLUME;
import static dev.rondo.billing.subscriptions.Commitment.Billing.MONTHLY;
import static dev.rondo.billing.subscriptions.Commitment.EarlyCancel.CHARGE_REMAINING;
import static dev.rondo.billing.subscriptions.Commitment.EarlyCancel.FORBID;
import static dev.rondo.billing.subscriptions.Repricing.Behavior.NEXT_PERIOD;
import static dev.rondo.billing.subscriptions.Repricing.Behavior.NONE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.billing.Story;
import dev.rondo.billing.StorySubscription;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

/** Ends that are asked for: of a trial, on a date, after some cycles, with credit, and within a commitment. */
class EndingTest {
    private final Story story = customerAt("2025-04-01");

    @Test
    void aCancelOnADateRenewsUntilThenAndMayCreditTheRest() {
        var kept = story.subscribe(monthly(3100));
        kept.cancelAt("2025-05-11", false);
        story.advanceTo("2025-05-11");
        assertThat(kept.totals()).containsExactly(3100L, 3100L);
        assertThat(kept.status()).isEqualTo(Status.CANCELED);

        var credited = story.subscribe(monthly(3100));
        credited.cancelAt("2025-06-01", true);
        story.advanceTo("2025-07-01");
        assertThat(credited.totals()).containsExactly(3100L, -1000L);
    }

    @Test
    void theCreditOfACancelComesOffAnUnpaidInvoice() {
        var subscription = story.subscribe(monthly(3000), net(30));
        story.advanceTo("2025-04-11");
        subscription.cancelWithCredit();
        assertThat(subscription.lastInvoice().due()).isEqualTo(1000);
        assertThat(story.credit()).isZero();
    }

    @Test
    void anEndDateCanBeSetMovedAndRemoved() {
        var subscription = story.subscribe(monthly(3100));
        subscription.changeEnd("2025-05-11", null);
        story.advanceTo("2025-05-05");
        subscription.changeEnd(null, null);
        story.advanceTo("2025-06-01");
        assertThat(subscription.totals()).containsExactly(3100L, 1000L, 2100L, 3100L);
        assertInvalid("end_date", () -> subscription.changeEnd("2025-05-01", null));
        assertInvalid("billing_cycles", () -> subscription.changeEnd(null, 3));
    }

    @Test
    void aPeriodThatAnEndDateHadCutShortIsStillOneCycle() {
        for (int cycles : new int[] {2, 3}) {
            var own = customerAt("2025-04-01");
            var subscription =
                    own.subscribe(monthly(3100), it -> it.withCycleLimit(cycles).withEndDate(at("2025-05-11")));
            own.advanceTo("2025-05-05");
            subscription.changeEnd(null, cycles);
            assertThat(subscription.endDate()).isEqualTo(at("2025-0" + (4 + cycles) + "-01"));
            own.advanceTo("2025-12-01");
            assertThat(subscription.totals().stream().mapToLong(Long::longValue).sum())
                    .isEqualTo(3100L * cycles);
        }
    }

    @Test
    void theRestOfATermCostsNoMoreThanStayingWould() {
        var subscription = story.subscribe(
                monthly(0, seatsAt(1000)), both(withSeats(5), committed(12, MONTHLY, CHARGE_REMAINING, false)));
        subscription.changeSeats(50, NONE);
        subscription.changeSeats(5, NEXT_PERIOD);
        subscription.cancel();
        assertThat(subscription.totals()).containsExactly(5000L, 55_000L);
    }

    @Test
    void aLimitThatAPauseHasOutlastedEndsItAtOnce() {
        var subscription = story.subscribe(monthly(1000));
        subscription.pause();
        story.advanceTo("2025-06-10");
        subscription.changeEnd(null, 1);
        assertThat(subscription.status()).isEqualTo(Status.COMPLETED);
    }

    @Test
    void everyEarlyEndingOwesTheRestOfTheTerm() {
        List<Consumer<StorySubscription>> endings = List.of(
                StorySubscription::cancel,
                StorySubscription::cancelWithCredit,
                it -> it.cancelAt("2025-06-10", true),
                it -> it.changeEnd("2025-06-16", null),
                it -> it.changeEnd(null, 2),
                it -> it.changePlan(runningFor(2, monthly(1000)), NONE));
        for (var ending : endings) {
            var own = customerAt("2025-04-01");
            var subscription = own.subscribe(monthly(1000), committed(12, MONTHLY, CHARGE_REMAINING, true));
            own.advanceTo("2025-04-16");
            ending.accept(subscription);
            own.advanceTo("2026-06-01");
            assertThat(subscription.totals().stream().mapToLong(Long::longValue).sum())
                    .isEqualTo(12_000);
        }
    }

    @Test
    void forbidRefusesEveryEarlyEnding() {
        var forbid = committed(12, MONTHLY, FORBID, true);
        var subscription = story.subscribe(monthly(1000), forbid);
        assertRefused(COMMITMENT_ACTIVE, () -> subscription.cancelAt("2025-06-10", false));
        assertRefused(COMMITMENT_ACTIVE, () -> subscription.changeEnd("2025-06-10", null));
        assertRefused(COMMITMENT_ACTIVE, () -> subscription.changePlan(runningFor(2, monthly(2000)), NONE));
        assertInvalid("commitment.months", () -> story.subscribe(runningFor(3, monthly(1000)), forbid));

        // The second term begins when this end is known already.
        subscription.changeEnd(null, 14);
        story.advanceTo("2027-06-01");
        assertThat(subscription.totals()).hasSize(14).containsOnly(1000L);
    }

    @Test
    void aTrialThatIsEndedAnchorsAndChargesNowAndItsUsageStaysFree() {
        var subscription = story.subscribe(monthly(1000, callsAt(10)), it -> it.withTrialDays(30));
        story.advanceTo("2025-04-10");
        subscription.use(50);
        subscription.act(Trials::endNow);
        assertThat(subscription.status()).isEqualTo(Status.ACTIVE);
        story.advanceTo("2025-05-10");
        assertThat(subscription.totals()).containsExactly(1000L, 1000L);
    }

    @Test
    void aTrialWithoutACardCanLapseWithNoInvoice() {
        var cardless = customerWithoutCardAt("2025-04-01");
        var subscription =
                cardless.subscribe(monthly(1000), it -> it.withTrialDays(7).withCancelsWithoutCard(true));
        assertRefused(PAYMENT_METHOD_REQUIRED, () -> subscription.act(Trials::endNow));
        cardless.advanceTo("2025-04-08");
        assertThat(subscription.status()).isEqualTo(Status.CANCELED);
        assertThat(subscription.totals()).isEmpty();
        assertThat(Revenue.counts(subscription.get())).isFalse();
    }

    @Test
    void usageThatFollowsAChangeOfPlanAtOnceIsNotTakenForStampedAhead() {
        var subscription = story.subscribe(monthly(0, callsAt(10)));
        story.advanceTo("2025-04-02");
        subscription.changePlan(monthly(0, tiered(MAX, VOLUME, 0, upTo(null, 100))), NONE);
        subscription.use(300, "2025-04-02T00:00:00.000001Z");
        subscription.cancel();
        assertThat(subscription.totals())
                .as("the new plan has had none of the time")
                .containsExactly(0L);
    }
}
