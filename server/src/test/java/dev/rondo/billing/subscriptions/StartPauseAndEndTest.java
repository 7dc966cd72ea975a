package dev.rondo.billing.subscriptions;

import static dev.rondo.billing.Examples.assertInvalid;
import static dev.rondo.billing.Examples.assertRefused;
import static dev.rondo.billing.Examples.at;
import static dev.rondo.billing.Examples.monthly;
import static dev.rondo.billing.Examples.yearly;
import static dev.rondo.billing.Refusal.Reason.PAYMENT_METHOD_REQUIRED;
import static dev.rondo.billing.ScriptedCard.DECLINES;
import static dev.rondo.billing.ScriptedCard.PAYS;
import static dev.rondo.billing.ScriptedCard.UNANSWERED;
import static dev.rondo.billing.Story.customerAt;
import static dev.rondo.billing.Story.customerWithoutCardAt;
import static dev.rondo.billing.receivables.Receivable.State.VOID;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.billing.Story;
import dev.rondo.billing.pricing.Period;
import dev.rondo.billing.receivables.Payment;
import java.util.List;
import org.junit.jupiter.api.Test;

class StartPauseAndEndTest {
    private final Story story = customerAt("2026-04-01");

    @Test
    void aTrialIsAnnouncedExtendedAndThenCharged() {
        var subscription = story.subscribe(monthly(1000), it -> it.withTrialDays(14));
        assertThat(subscription.status()).isEqualTo(Status.TRIALING);
        assertThat(subscription.get().trial().period()).isEqualTo(new Period(at("2026-04-01"), at("2026-04-15")));
        story.advanceTo("2026-04-12");
        assertInvalid("trial_end", () -> subscription.act((books, now) -> Trials.extend(books, at("2026-04-14"), now)));
        subscription.act((books, now) -> Trials.extend(books, at("2026-04-20"), now));
        assertThat(subscription.get().schedule().anchor()).isEqualTo(at("2026-04-20"));
        story.advanceTo("2026-05-20");
        assertThat(subscription.invoiceDates()).containsExactly("2026-04-20", "2026-05-20");
        assertThat(story.eventTypes())
                .containsExactly(
                        "subscription.created",
                        "subscription.trial_will_end",
                        "subscription.trial_extended",
                        "subscription.trial_will_end",
                        "invoice.issued",
                        "subscription.updated",
                        "invoice.paid",
                        "subscription.active",
                        "invoice.issued",
                        "subscription.renewed",
                        "invoice.paid");
    }

    @Test
    void aTrialWithNoCardGoesPastDueUntilOneIsAdded() {
        var cardless = customerWithoutCardAt("2026-04-01");
        assertRefused(PAYMENT_METHOD_REQUIRED, () -> cardless.subscribe(monthly(1000)));
        var subscription = cardless.subscribe(monthly(1000), it -> it.withTrialDays(7));
        cardless.advanceTo("2026-04-09");
        assertThat(subscription.status()).isEqualTo(Status.PAST_DUE);
        assertThat(subscription.get().dunning().attempts()).isEqualTo(1);
        subscription.switchCard(PAYS);
        cardless.advanceTo("2026-04-11");
        assertThat(subscription.status()).isEqualTo(Status.ACTIVE);
        assertThat(subscription.get().dunning()).isNull();
    }

    @Test
    void aDeclinedFirstChargeFailsForGood() {
        story.addCard(DECLINES);
        var subscription = story.subscribe(monthly(1000));
        story.advanceTo("2026-09-01");
        assertThat(subscription.status()).isEqualTo(Status.FAILED);
        assertThat(subscription.invoiceStates()).containsExactly(VOID);
    }

    @Test
    void aSubscriptionIsPendingUntilItsFirstChargeIsAnswered() {
        story.addCard(UNANSWERED);
        var subscription = story.subscribe(monthly(1000));
        assertThat(subscription.status()).isEqualTo(Status.PENDING_ACTIVATION);
        subscription.lastInvoice().answer(PAYS);
        assertThat(subscription.status()).isEqualTo(Status.ACTIVE);
        assertThat(subscription.lastInvoice().attempts()).containsExactly(Payment.State.PAID);
    }

    @Test
    void pausingWithinAPaidYearCostsNothing() {
        var subscription = story.subscribe(yearly(12000));
        for (String date : List.of("2026-06-01", "2026-11-01")) {
            subscription.pause();
            assertThat(subscription.status()).isEqualTo(Status.PAUSED);
            assertThat(subscription.nextBillingDate()).isNull();
            story.advanceTo(date);
            subscription.act(Lifecycle::resume);
            assertThat(subscription.status()).isEqualTo(Status.ACTIVE);
        }
        story.advanceTo("2027-04-01");
        assertThat(subscription.invoiceDates()).containsExactly("2026-04-01", "2027-04-01");
    }

    @Test
    void aPauseKeepsTheAnchorAndItsSkippedPeriodsAreNoCycles() {
        var subscription = story.subscribe(monthly(3000), it -> it.withCycleLimit(3));
        assertInvalid("until", () -> subscription.pauseUntil("2026-03-01"));
        subscription.pauseUntil("2026-06-21");
        assertThat(subscription.endDate()).isEqualTo(at("2026-08-01"));
        story.advanceTo("2026-12-01");
        assertThat(subscription.totals()).containsExactly(3000L, 1000L, 3000L);
        assertThat(subscription.invoiceDates()).containsExactly("2026-04-01", "2026-06-21", "2026-07-01");
    }

    @Test
    void anEndDateArrivesWhilePaused() {
        var subscription = story.subscribe(monthly(3000), it -> it.withEndDate(at("2026-07-10")));
        subscription.pause();
        story.advanceTo("2026-07-10");
        assertThat(subscription.status()).isEqualTo(Status.COMPLETED);
    }

    @Test
    void aCancelAtPeriodEndCanBeUndoneUntilItArrives() {
        var subscription = story.subscribe(monthly(1000));
        subscription.cancelAtPeriodEnd();
        assertThat(subscription.status()).isEqualTo(Status.ACTIVE);
        assertThat(subscription.get().cancellation().at()).isEqualTo(at("2026-05-01"));
        assertThat(subscription.nextBillingDate()).isNull();
        assertThat(Forecast.upcomingInvoice(subscription.books(), subscription.books()))
                .isEmpty();
        subscription.act(Lifecycle::reactivate);
        story.advanceTo("2026-05-10");
        subscription.cancelAtPeriodEnd();
        story.advanceTo("2026-09-01");
        assertThat(subscription.status()).isEqualTo(Status.CANCELED);
        assertThat(subscription.endDate()).isEqualTo(at("2026-06-01"));
        assertThat(subscription.totals()).containsExactly(1000L, 1000L);
    }
}
