package dev.rondo.billing.subscriptions;

import static dev.rondo.billing.Examples.WEEKLY;
import static dev.rondo.billing.Examples.assertRefused;
import static dev.rondo.billing.Examples.at;
import static dev.rondo.billing.Examples.callsAt;
import static dev.rondo.billing.Examples.committed;
import static dev.rondo.billing.Examples.monthly;
import static dev.rondo.billing.Examples.plan;
import static dev.rondo.billing.Examples.seatsAt;
import static dev.rondo.billing.Examples.tiered;
import static dev.rondo.billing.Examples.upTo;
import static dev.rondo.billing.Examples.withSeats;
import static dev.rondo.billing.Examples.yearly;
import static dev.rondo.billing.Refusal.Reason.SUBSCRIPTION_NOT_MODIFIABLE;
import static dev.rondo.billing.ScriptedCard.DECLINES;
import static dev.rondo.billing.ScriptedCard.DECLINES_HARD;
import static dev.rondo.billing.ScriptedCard.PAYS;
import static dev.rondo.billing.ScriptedCard.PAYS_ONCE;
import static dev.rondo.billing.ScriptedCard.UNANSWERED;
import static dev.rondo.billing.Story.customerAt;
import static dev.rondo.billing.pricing.Component.Aggregation.SUM;
import static dev.rondo.billing.pricing.Component.Model.VOLUME;
import static dev.rondo.billing.receivables.Receivable.State.OPEN;
import static dev.rondo.billing.receivables.Receivable.State.PAID;
import static dev.rondo.billing.receivables.Receivable.State.UNCOLLECTIBLE;
import static dev.rondo.billing.receivables.Receivable.State.VOID;
import static dev.rondo.billing.subscriptions.Commitment.Billing.MONTHLY;
import static dev.rondo.billing.subscriptions.Commitment.Billing.UPFRONT;
import static dev.rondo.billing.subscriptions.Commitment.EarlyCancel.FORBID;
import static dev.rondo.billing.subscriptions.Repricing.Behavior.ALWAYS_INVOICE;
import static dev.rondo.billing.subscriptions.Repricing.Behavior.CREATE_PRORATIONS;
import static dev.rondo.billing.subscriptions.Repricing.Behavior.NEXT_PERIOD;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.billing.Story;
import dev.rondo.billing.StorySubscription;
import dev.rondo.billing.pricing.Cadence;
import dev.rondo.billing.pricing.Plan;
import dev.rondo.billing.receivables.DunningPolicy;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What dunning leaves when it gives up, and what a new card does before that. It gives up after 21 days. */
class GivingUpTest {
    private final Story story = customerAt("2025-04-01");

    @BeforeEach
    void theCardPaysOnlyOnce() {
        story.addCard(PAYS_ONCE);
    }

    @Test
    void anUnpaidUpgradeIsUndoneAndTheOldInvoiceCanBeRefundedWhole() {
        Plan plan = yearly(36_500);
        var subscription = story.subscribe(plan);
        story.advanceTo("2025-04-11");
        subscription.changePlan(yearly(73_000), ALWAYS_INVOICE);
        story.advanceTo("2025-06-01");
        assertThat(subscription.status()).isEqualTo(Status.ACTIVE);
        assertThat(subscription.get().price().plan()).isEqualTo(plan);
        assertThat(subscription.invoiceStates()).containsExactly(PAID, VOID);
        subscription.invoices().get(0).refundInFull();
        assertThat(subscription.invoices().get(0).refunded()).isEqualTo(36_500);
    }

    @Test
    void anUnpaidChangeOfCadenceGoesBackToThePaidPeriod() {
        var subscription = story.subscribe(plan(9100, "usd", 0, Cadence.months(3)), it -> it.withCycleLimit(2));
        story.advanceTo("2025-04-11");
        subscription.changePlan(yearly(36_500), CREATE_PRORATIONS);
        story.advanceTo("2025-06-01");
        story.newDefaultCard(PAYS);
        story.advanceTo("2026-06-01");
        assertThat(subscription.invoiceStates()).containsExactly(PAID, VOID, PAID);
        assertThat(subscription.totals()).containsExactly(9100L, 28_400L, 9100L);
        assertThat(subscription.endDate()).isEqualTo(at("2025-10-01"));
    }

    @Test
    void aChargeOnTheChangesInvoiceIsWrittenOffAndNotCredited() {
        var subscription = story.subscribe(yearly(0, seatsAt(1000)), withSeats(1));
        subscription.addCharge(300);
        subscription.changeSeats(2, ALWAYS_INVOICE);
        story.advanceTo("2025-06-01");
        assertThat(subscription.get().price().seats()).containsEntry("seats", 1L);
        assertThat(subscription.lastInvoice().state()).isEqualTo(UNCOLLECTIBLE);
        assertThat(subscription.lastInvoice().due()).isEqualTo(300);
    }

    @Test
    void seatsThatAreUndoneDoNotComeBackWithAScheduledPlan() {
        var subscription = story.subscribe(yearly(0, seatsAt(1000)), withSeats(10));
        subscription.changePlan(yearly(0, seatsAt(500)), NEXT_PERIOD);
        subscription.changeSeats(15, ALWAYS_INVOICE);
        story.advanceTo("2026-04-01");
        assertThat(subscription.totals()).endsWith(5000L);
    }

    @Test
    void resumingCollectsTheInstalmentThatWasGivenUpOnAndNoOther() {
        story.dunBy(new DunningPolicy(List.of(3), 21, DunningPolicy.OnExhaustion.PAUSE));
        var subscription =
                story.subscribe(monthly(30_000), it -> it.withCycleLimit(3).withFullFirstPeriod(true));
        story.advanceTo("2025-05-25");
        story.newDefaultCard(PAYS);
        subscription.act(Lifecycle::resume);
        assertThat(subscription.invoiceStates()).containsExactly(PAID, PAID);
        story.advanceTo("2025-12-01");
        assertThat(subscription.totals()).containsExactly(30_000L, 30_000L, 30_000L);
    }

    @Test
    void noChangeBuildsOnOneThatIsUnpaid() {
        var subscription = story.subscribe(yearly(0, seatsAt(1000)), withSeats(1));
        subscription.changeSeats(2, ALWAYS_INVOICE);
        subscription.act(Lifecycle::activate);
        assertRefused(SUBSCRIPTION_NOT_MODIFIABLE, () -> subscription.changeSeats(3, ALWAYS_INVOICE));
    }

    @Test
    void cancelingAtPeriodEndKeepsThePaidYearThoughAChangeIsUnpaid() {
        var subscription = story.subscribe(yearly(0, seatsAt(1000)), withSeats(1));
        subscription.changeSeats(2, ALWAYS_INVOICE);
        subscription.cancelAtPeriodEnd();
        story.advanceTo("2026-03-31");
        assertThat(subscription.status()).isEqualTo(Status.ACTIVE);
    }

    @Test
    void unpaidUsageDoesNotEndAYearThatIsPaid() {
        var subscription = story.subscribe(monthly(1000, callsAt(10)), committed(12, UPFRONT, FORBID, false));
        subscription.use(100);
        story.advanceTo("2025-06-01");
        assertThat(subscription.invoiceStates()).containsExactly(PAID, UNCOLLECTIBLE);
        assertThat(subscription.status()).isEqualTo(Status.ACTIVE);
    }

    @Test
    void resumingIsFreeOnceTheInvoiceThatWasGivenUpOnIsPaid() {
        var subscription = pausedByDunning();
        subscription.lastInvoice().payInFull();
        subscription.act(Lifecycle::resume);
        assertThat(subscription.totals()).containsExactly(3100L, 3100L);
    }

    @Test
    void cancelingAndRevivingIsNoWayAroundAnUnpaidPeriod() {
        var subscription = pausedByDunning();
        story.newDefaultCard(PAYS);
        subscription.cancelRevivably();
        subscription.act(Lifecycle::activate);
        assertThat(subscription.totals()).containsExactly(3100L, 3100L, 700L);
    }

    @ParameterizedTest
    @EnumSource(names = {"FORBID", "CHARGE_REMAINING"})
    void aCommitmentIsOwedEvenWhereDunningWouldPause(Commitment.EarlyCancel earlyCancel) {
        story.dunBy(new DunningPolicy(List.of(3), 21, DunningPolicy.OnExhaustion.PAUSE));
        var subscription = story.subscribe(monthly(1000), committed(12, MONTHLY, earlyCancel, true));
        story.advanceTo("2025-06-01");
        story.newDefaultCard(PAYS);
        assertThat(subscription.totals()).containsExactly(1000L, 1000L, 10_000L);
        assertThat(subscription.invoiceStates()).containsOnly(PAID);
    }

    @Test
    void aNewDefaultIsKeptByASubscriptionThatNamedAnotherOnlyIfItPays() {
        var subscription =
                story.subscribe(monthly(1000), it -> it.withDetails(it.details().withCardNamed(true)));
        UUID named = subscription.get().details().cardId();
        story.advanceTo("2025-05-20");
        story.newDefaultCard(DECLINES);
        assertThat(subscription.get().details().cardId()).isEqualTo(named);
        story.newDefaultCard(PAYS);
        assertThat(subscription.get().details().cardId())
                .isEqualTo(story.ledger().defaultCardId());
        assertThat(subscription.status()).isEqualTo(Status.ACTIVE);
    }

    @Test
    void aCardThatComesWhileAChargeIsUnderWayIsTriedAfterIt() {
        var subscription = story.subscribe(monthly(1000));
        story.advanceTo("2025-05-20");
        story.newDefaultCard(UNANSWERED);
        story.newDefaultCard(PAYS);
        subscription.lastInvoice().answer(DECLINES);
        story.advanceTo("2025-05-20");
        assertThat(subscription.status()).isEqualTo(Status.ACTIVE);
    }

    @Test
    void dunningThatStoodStillGivesUpAsOfTheDayOnWhichItLearnsTheOutcome() {
        var subscription = story.subscribe(monthly(1000, callsAt(10)));
        story.advanceTo("2025-05-02");
        subscription.retryWith(UNANSWERED);
        story.advanceTo("2025-05-27");
        subscription.use(50);
        story.advanceTo("2025-05-28");
        subscription.lastInvoice().answer(DECLINES_HARD);
        story.advanceTo("2025-05-29");
        assertThat(subscription.endDate()).isEqualTo(at("2025-05-28"));
        assertThat(subscription.totals()).containsExactly(1000L, 1000L, 500L);
    }

    @Test
    void aRevivalReopensTheLastInvoiceThatWasGivenUpOn() {
        var subscription = story.subscribe(yearly(36_500));
        subscription.changePlan(yearly(73_000), CREATE_PRORATIONS);
        subscription.cancelRevivably();
        story.advanceTo("2025-05-01");
        assertThat(subscription.invoiceStates()).containsExactly(PAID, UNCOLLECTIBLE);
        subscription.act(Lifecycle::activate);
        story.advanceTo("2025-05-02");
        assertThat(subscription.invoiceStates()).containsExactly(PAID, OPEN);
        assertThat(subscription.status()).isEqualTo(Status.PAST_DUE);
    }

    @Test
    void anUnpaidUpgradeIsStillUndoneAfterARevival() {
        Plan plan = yearly(36_500);
        var subscription = story.subscribe(plan);
        subscription.changePlan(yearly(73_000), ALWAYS_INVOICE);
        subscription.cancelRevivably();
        subscription.act(Lifecycle::activate);
        story.advanceTo("2025-06-01");
        assertThat(subscription.status()).isEqualTo(Status.ACTIVE);
        assertThat(subscription.get().price().plan()).isEqualTo(plan);
    }

    @Test
    void aLimitThatWasClearedInDunningStaysCleared() {
        var subscription = story.subscribe(yearly(36_500), it -> it.withCycleLimit(2));
        subscription.changePlan(yearly(73_000), ALWAYS_INVOICE);
        subscription.changeEnd(null, null);
        story.advanceTo("2025-06-01");
        assertThat(subscription.endDate()).isNull();
    }

    @Test
    void aChangeThatWasCoveredDoesNotCoverTheRenewalAfterIt() {
        var subscription = story.subscribe(monthly(1000));
        subscription.addCharge(2000);
        subscription.changePlan(plan(700, "usd", 0, WEEKLY), CREATE_PRORATIONS);
        story.advanceTo("2025-04-23");
        assertThat(subscription.status()).isEqualTo(Status.CANCELED);
    }

    @Test
    void aPaidPeriodOfTheNewPlanIsKeptThoughTheChangeIsUnpaid() {
        Plan fortnightly = plan(7000, "usd", 0, new Cadence(Cadence.Unit.DAY, 14, null));
        var subscription = story.subscribe(monthly(1000));
        subscription.changePlan(fortnightly, CREATE_PRORATIONS);
        story.advanceTo("2025-04-16");
        var renewal = subscription.lastInvoice();
        renewal.pay(renewal.due());
        story.advanceTo("2025-04-23");
        assertThat(subscription.status()).isEqualTo(Status.ACTIVE);
        assertThat(subscription.get().price().plan()).isEqualTo(fortnightly);
    }

    @Test
    void aUsageCorrectionOnTheInvoiceOfAnUndoneChangeIsNotLost() {
        story.addCard(PAYS);
        var subscription = story.subscribe(monthly(1000, tiered(SUM, VOLUME, 0, upTo(400, 10), upTo(null, 7))));
        subscription.use(400);
        story.advanceTo("2025-05-01");
        subscription.use(100, "2025-04-20");
        subscription.switchCard(DECLINES_HARD);
        subscription.changePlan(yearly(36_500), CREATE_PRORATIONS);
        story.advanceTo("2025-05-23");
        assertThat(story.credit()).isEqualTo(4000 - 3500);
    }

    @Test
    void anUnpaidChargeDoesNotEndARevivedTrial() {
        story.addCard(DECLINES);
        var subscription = story.subscribe(monthly(1000), it -> it.withTrialDays(45));
        subscription.addCharge(800);
        subscription.cancelRevivably();
        subscription.act(Lifecycle::activate);
        story.advanceTo("2025-05-01");
        assertThat(subscription.status()).isEqualTo(Status.TRIALING);
        assertThat(subscription.invoiceStates()).containsExactly(UNCOLLECTIBLE);
    }

    private StorySubscription pausedByDunning() {
        story.dunBy(new DunningPolicy(List.of(3), 21, DunningPolicy.OnExhaustion.PAUSE));
        var subscription = story.subscribe(monthly(3100));
        story.advanceTo("2025-05-25");
        assertThat(subscription.status()).isEqualTo(Status.PAUSED);
        return subscription;
    }
}
