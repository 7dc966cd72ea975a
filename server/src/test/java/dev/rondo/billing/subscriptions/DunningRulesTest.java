package dev.rondo.billing.subscriptions;

import static dev.rondo.billing.Examples.WEEKLY;
import static dev.rondo.billing.Examples.assertInvalid;
import static dev.rondo.billing.Examples.assertRefused;
import static dev.rondo.billing.Examples.at;
import static dev.rondo.billing.Examples.callsAt;
import static dev.rondo.billing.Examples.monthly;
import static dev.rondo.billing.Refusal.Reason.CARD_NOT_RETRYABLE;
import static dev.rondo.billing.Refusal.Reason.NO_OPEN_INVOICE;
import static dev.rondo.billing.Refusal.Reason.SUBSCRIPTION_NOT_MODIFIABLE;
import static dev.rondo.billing.ScriptedCard.DECLINES_HARD;
import static dev.rondo.billing.ScriptedCard.PAYS;
import static dev.rondo.billing.ScriptedCard.PAYS_ONCE;
import static dev.rondo.billing.Story.customerAt;
import static dev.rondo.billing.receivables.Receivable.State.OPEN;
import static dev.rondo.billing.receivables.Receivable.State.PAID;
import static dev.rondo.billing.receivables.Receivable.State.UNCOLLECTIBLE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.billing.Story;
import dev.rondo.billing.StorySubscription;
import dev.rondo.billing.receivables.Dunning;
import dev.rondo.billing.receivables.DunningPolicy;
import dev.rondo.billing.receivables.Payment;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Most stories begin with a renewal that was declined on 2026-05-01. */
class DunningRulesTest {
    private final Story story = customerAt("2026-04-01");

    private StorySubscription declined() {
        story.addCard(PAYS_ONCE);
        var subscription = story.subscribe(monthly(1000));
        story.advanceTo("2026-05-01");
        return subscription;
    }

    private static void assertDunning(
            StorySubscription subscription, int attempts, String nextRetry, String exhaustsAt) {
        Dunning dunning = subscription.get().dunning();
        assertThat(dunning.attempts()).isEqualTo(attempts);
        assertThat(dunning.nextRetry()).isEqualTo(at(nextRetry));
        assertThat(dunning.exhaustsAt()).isEqualTo(at(exhaustsAt));
    }

    @Test
    void theDefaultPolicyRetriesThreeTimesAndThenCancels() {
        var subscription = declined();
        story.advanceTo("2026-05-05");
        assertThat(subscription.status()).isEqualTo(Status.PAST_DUE);
        assertThat(subscription.get().dunning().startedAt()).isEqualTo(at("2026-05-01"));
        assertDunning(subscription, 2, "2026-05-09", "2026-05-22");
        assertThat(assertRefused(SUBSCRIPTION_NOT_MODIFIABLE, () -> subscription.changeCadence(WEEKLY)))
                .hasMessageContaining("retry-payment");
        story.advanceTo("2026-08-01");
        assertThat(subscription.status()).isEqualTo(Status.CANCELED);
        assertThat(subscription.endDate()).isEqualTo(at("2026-05-22"));
        assertThat(subscription.get().dunning()).isNull();
        assertThat(subscription.invoiceStates()).containsExactly(PAID, UNCOLLECTIBLE);
        assertThat(subscription.lastInvoice().attemptDates()).containsExactly("05-01", "05-04", "05-09", "05-16");
        assertThat(story.eventTypes()).endsWith("dunning.exhausted", "invoice.uncollectible", "subscription.cancelled");
    }

    @Test
    void aForcedRetryLeavesTheScheduleAlone() {
        var subscription = declined();
        subscription.retry();
        assertThat(subscription.status()).isEqualTo(Status.PAST_DUE);
        assertDunning(subscription, 2, "2026-05-04", "2026-05-22");
        subscription.retryWith(PAYS);
        assertThat(subscription.status()).isEqualTo(Status.ACTIVE);
        assertThat(subscription.get().dunning()).isNull();
        assertRefused(NO_OPEN_INVOICE, subscription::retry);
    }

    @Test
    void periodsAreInvoicedMeanwhileAndCollectedOldestFirst() {
        var subscription = declined();
        subscription.act((books, now) -> DunningRules.pause(books, null, now));
        assertThat(subscription.get().dunning().nextRetry()).isNull();
        assertThat(subscription.get().dunning().exhaustsAt()).isNull();
        story.advanceTo("2026-07-02");
        assertThat(subscription.invoiceStates()).containsExactly(PAID, OPEN, OPEN, OPEN);
        assertThat(subscription.lastInvoice().attempts()).isEmpty();
        subscription.retryWith(PAYS_ONCE);
        assertThat(subscription.status()).isEqualTo(Status.PAST_DUE);
        assertThat(subscription.invoiceStates()).containsExactly(PAID, PAID, OPEN, OPEN);
        assertThat(subscription.lastInvoice().attempts()).isEmpty();
        subscription.retryWith(PAYS);
        assertThat(subscription.status()).isEqualTo(Status.ACTIVE);
        assertThat(subscription.invoiceStates()).containsOnly(PAID);
    }

    @Test
    void aPauseStopsTheCountdown() {
        var subscription = declined();
        story.advanceTo("2026-05-02");
        subscription.act((books, now) -> DunningRules.pause(books, at("2026-05-12"), now));
        assertDunning(subscription, 1, "2026-05-14", "2026-06-01");
        story.advanceTo("2026-05-07");
        subscription.act(DunningRules::resume);
        assertDunning(subscription, 1, "2026-05-09", "2026-05-27");
    }

    @Test
    void aMerchantsOwnPolicyMayPauseInstead() {
        assertInvalid(
                "dunning.retry_days",
                () -> story.dunBy(new DunningPolicy(List.of(5, 1), 21, DunningPolicy.OnExhaustion.CANCEL)));
        story.dunBy(new DunningPolicy(List.of(1, 2), 5, DunningPolicy.OnExhaustion.PAUSE));
        var subscription = declined();
        story.advanceTo("2026-08-01");
        assertThat(subscription.status()).isEqualTo(Status.PAUSED);
        assertThat(subscription.get().updatedAt()).isEqualTo(at("2026-05-06"));
        assertThat(subscription.lastInvoice().attemptDates()).containsExactly("05-01", "05-02", "05-03");
    }

    @Test
    void aHardDeclineIsNotRetriedOnThatCard() {
        var subscription = story.subscribe(monthly(1000));
        subscription.switchCard(DECLINES_HARD);
        story.advanceTo("2026-05-10");
        assertThat(subscription.get().dunning().attempts()).isEqualTo(1);
        assertRefused(CARD_NOT_RETRYABLE, subscription::retry);
        subscription.switchCard(PAYS);
        story.advanceTo("2026-05-20");
        assertThat(subscription.lastInvoice().attemptDates()).containsExactly("05-01", "05-10");
        assertThat(subscription.status()).isEqualTo(Status.ACTIVE);
    }

    @Test
    void noCardIsTriedAfterFifteenFailuresInThirtyDays() {
        var subscription = declined();
        IntStream.range(1, 15).forEach(i -> subscription.retry());
        assertRefused(CARD_NOT_RETRYABLE, subscription::retry);
        story.advanceTo("2026-05-20");
        assertThat(subscription.lastInvoice().attempts()).hasSize(15);
    }

    @Test
    void cancellingAtPeriodEndWhilePastDueCancelsNow() {
        var subscription = declined();
        subscription.cancelAtPeriodEnd();
        assertThat(subscription.status()).isEqualTo(Status.CANCELED);
        assertThat(subscription.get().dunning()).isNull();
        story.advanceTo("2026-06-01");
        assertThat(subscription.lastInvoice().state()).isEqualTo(UNCOLLECTIBLE);
        assertThat(subscription.lastInvoice().get().payments())
                .map(Payment::code)
                .containsExactly("insufficient_funds");
    }

    @Test
    void activatingLiftsPastDueUntilTheNextDecline() {
        var subscription = declined();
        subscription.act(Lifecycle::activate);
        assertThat(subscription.status()).isEqualTo(Status.ACTIVE);
        story.advanceTo("2026-05-04");
        assertThat(subscription.status()).isEqualTo(Status.PAST_DUE);
        assertThat(subscription.get().dunning().attempts()).isEqualTo(2);
    }

    @Test
    void revivingReopensWhatTheCancelWroteOff() {
        var subscription = declined();
        subscription.cancelRevivably();
        story.advanceTo("2026-05-11");
        subscription.act(Lifecycle::activate);
        assertThat(subscription.invoiceStates()).containsExactly(PAID, OPEN);
        assertThat(subscription.status()).isEqualTo(Status.ACTIVE);
        assertThat(subscription.get().cancellation()).isNull();
        assertDunning(subscription, 1, "2026-05-14", "2026-06-01");
    }

    @Test
    void aDeclinedLastInvoiceIsRetriedAfterTheEnd() {
        story.addCard(PAYS_ONCE);
        var subscription = story.subscribe(monthly(1000, callsAt(2)));
        subscription.use(100);
        subscription.cancel();
        subscription.switchCard(PAYS);
        story.advanceTo("2026-06-01");
        assertThat(subscription.totals()).containsExactly(1000L, 200L);
        assertThat(subscription.lastInvoice().state()).isEqualTo(PAID);
        assertThat(subscription.lastInvoice().attempts()).containsExactly(Payment.State.DECLINED, Payment.State.PAID);
        assertThat(subscription.status()).isEqualTo(Status.CANCELED);
        assertThat(subscription.get().dunning()).isNull();
    }

    @Test
    void aLastInvoiceGetsItsOwnRetriesAfterTheOthersAreUsedUp() {
        story.addCard(PAYS_ONCE);
        var subscription = story.subscribe(monthly(1000, callsAt(2)), it -> it.withEndDate(at("2026-05-18")));
        story.advanceTo("2026-05-02");
        subscription.use(100);
        story.advanceTo("2026-05-19");
        subscription.switchCard(PAYS);
        story.advanceTo("2026-06-01");
        assertThat(subscription.invoiceStates()).containsExactly(PAID, PAID, PAID);
    }

    @Test
    void aRevivedSubscriptionChargesTheCardThatReplacedItsOwn() {
        story.addCard(PAYS_ONCE);
        var subscription = story.subscribe(monthly(1000));
        subscription.cancelRevivably();
        subscription.switchCard(PAYS);
        story.advanceTo("2026-05-11");
        subscription.act(Lifecycle::activate);
        assertThat(subscription.status()).isEqualTo(Status.ACTIVE);
        assertThat(subscription.invoiceStates()).containsExactly(PAID, PAID);
    }
}
