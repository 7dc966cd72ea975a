package dev.rondo.billing.subscriptions;

import static dev.rondo.billing.Examples.amountOff;
import static dev.rondo.billing.Examples.assertInvalid;
import static dev.rondo.billing.Examples.assertRefused;
import static dev.rondo.billing.Examples.at;
import static dev.rondo.billing.Examples.monthly;
import static dev.rondo.billing.Examples.percentOff;
import static dev.rondo.billing.Examples.plan;
import static dev.rondo.billing.Examples.seatsAt;
import static dev.rondo.billing.Examples.with;
import static dev.rondo.billing.Examples.withSeats;
import static dev.rondo.billing.Examples.yearly;
import static dev.rondo.billing.Refusal.Reason.CURRENCY_MISMATCH;
import static dev.rondo.billing.Refusal.Reason.SUBSCRIPTION_NOT_MODIFIABLE;
import static dev.rondo.billing.ScriptedCard.PAYS_ONCE;
import static dev.rondo.billing.Story.customerAt;
import static dev.rondo.billing.receivables.Receivable.State.OPEN;
import static dev.rondo.billing.receivables.Receivable.State.PAID;
import static dev.rondo.billing.subscriptions.Repricing.Behavior.ALWAYS_INVOICE;
import static dev.rondo.billing.subscriptions.Repricing.Behavior.CREATE_PRORATIONS;
import static dev.rondo.billing.subscriptions.Repricing.Behavior.NEXT_PERIOD;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.billing.Story;
import dev.rondo.billing.StorySubscription;
import dev.rondo.billing.invoicing.Invoice;
import dev.rondo.billing.invoicing.Line;
import dev.rondo.billing.pricing.Cadence;
import dev.rondo.billing.pricing.Period;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class RepricingTest {
    private static final String HALF_WAY = "2026-04-16";

    private final Story story = customerAt("2026-04-01");

    private Invoice preview(StorySubscription subscription, Repricing.Change change) {
        SubscriptionBooks changed =
                Editing.apply(subscription.books(), Editing.Edit.NOTHING.withChange(change), story.now());
        return Forecast.upcomingInvoice(subscription.books(), changed)
                .orElseThrow()
                .invoice();
    }

    @Test
    void anUpgradeAtHalfPeriodIsSettledOnTheNextInvoice() {
        var subscription = story.subscribe(monthly(1000));
        story.advanceTo(HALF_WAY);
        var plan = monthly(2000);
        Invoice preview = preview(subscription, new Repricing.Change(plan, Map.of(), CREATE_PRORATIONS));
        subscription.changePlan(plan, CREATE_PRORATIONS);
        assertThat(subscription.get().price().amount()).isEqualTo(2000);
        assertThat(subscription.get().currentPeriod().end()).isEqualTo(at("2026-05-01"));
        story.advanceTo("2026-05-01");
        assertThat(subscription.totals()).containsExactly(1000L, 2500L);
        assertThat(subscription.lastInvoice().lineAmounts()).containsExactly(2000L, -500L, 1000L);
        assertThat(subscription.lastInvoice().lineTypes())
                .containsExactly(Line.Type.RECURRING, Line.Type.PRORATION, Line.Type.PRORATION);
        assertThat(subscription.lastInvoice().document().lines()).isEqualTo(preview.lines());
    }

    @Test
    void onlyWhatWasReallyBilledIsCredited() {
        var cheap = monthly(1000);
        var subscription = story.subscribe(cheap);
        story.advanceTo("2026-04-11");
        subscription.changePlan(monthly(2000), Repricing.Behavior.NONE);
        story.advanceTo("2026-04-21");
        subscription.changePlan(cheap, ALWAYS_INVOICE);
        assertThat(subscription.lastInvoice().state()).isEqualTo(PAID);
        assertThat(subscription.lastInvoice().lineAmounts()).containsExactly(-333L, 333L);
    }

    @Test
    void aOnceOnlyCouponShrinksTheCreditAndNotTheDebit() {
        var subscription = story.subscribe(monthly(10000), with(amountOff(4000, 1)));
        story.advanceTo(HALF_WAY);
        subscription.changePlan(monthly(20000), ALWAYS_INVOICE);
        assertThat(subscription.lastInvoice().state()).isEqualTo(PAID);
        assertThat(subscription.lastInvoice().get().amountPaid()).isEqualTo(7000);
        assertThat(subscription.lastInvoice().lineAmounts()).containsExactly(-3000L, 10000L);
    }

    @Test
    void aLastingCouponDiscountsTheDebitByTheSameShare() {
        var subscription = story.subscribe(monthly(10000), with(amountOff(4000, null)));
        story.advanceTo(HALF_WAY);
        subscription.changePlan(monthly(20000), ALWAYS_INVOICE);
        assertThat(subscription.lastInvoice().document().discount()).isZero();
        assertThat(subscription.lastInvoice().lineAmounts()).containsExactly(-3000L, 8000L);
    }

    @Test
    void moreSeatsUnderAFullCouponCostNothing() {
        var subscription = story.subscribe(
                monthly(0, seatsAt(1000)), it -> withSeats(1).apply(it).withCoupons(List.of(percentOff(100, null))));
        story.advanceTo(HALF_WAY);
        subscription.changeSeats(2, ALWAYS_INVOICE);
        assertThat(subscription.status()).isEqualTo(Status.ACTIVE);
        assertThat(subscription.get().price().seats()).isEqualTo(Map.of("seats", 2L));
        assertThat(subscription.totals()).containsOnly(0L);
    }

    @Test
    void aChangeOfSeatsLeavesTheRecurringFeeAlone() {
        var subscription = story.subscribe(monthly(5000, seatsAt(1000)), withSeats(2));
        story.advanceTo(HALF_WAY);
        assertThat(preview(subscription, new Repricing.Change(null, Map.of("seats", 5L), CREATE_PRORATIONS))
                        .total())
                .isEqualTo(11500);
        subscription.changeSeats(5, ALWAYS_INVOICE);
        assertThat(subscription.lastInvoice().lineAmounts()).containsExactly(1500L);
        assertInvalid(
                "quantities.chairs",
                () -> preview(subscription, new Repricing.Change(null, Map.of("chairs", 5L), CREATE_PRORATIONS)));
    }

    @Test
    void aDowngradeLeavesCreditThatLaterInvoicesUseFirst() {
        var subscription = story.subscribe(monthly(5000));
        story.advanceTo(HALF_WAY);
        subscription.changePlan(monthly(1200), ALWAYS_INVOICE);
        assertThat(story.credit()).isEqualTo(1900);
        story.advanceTo("2026-06-01");
        var may = subscription.invoices().get(2);
        assertThat(may.document().total()).isEqualTo(1200);
        assertThat(may.get().creditUsed()).isEqualTo(1200);
        assertThat(may.state()).isEqualTo(PAID);
        assertThat(may.attempts()).isEmpty();
        var june = subscription.lastInvoice();
        assertThat(june.get().creditUsed()).isEqualTo(700);
        assertThat(june.get().amountPaid()).isEqualTo(500);
        assertThat(june.due()).isZero();
        assertThat(story.credit()).isZero();
    }

    @Test
    void whatWasRefundedIsNotCreditedAgain() {
        var subscription = story.subscribe(monthly(5000));
        subscription.lastInvoice().refund(3000);
        story.advanceTo(HALF_WAY);
        subscription.changePlan(monthly(1000), ALWAYS_INVOICE);
        assertThat(subscription.lastInvoice().lineAmounts()).containsExactly(-1000L, 500L);
    }

    @Test
    void moneyNeverPaidComesOffTheDebtAndNeverBecomesCredit() {
        story.addCard(PAYS_ONCE);
        var subscription = story.subscribe(monthly(6200));
        story.advanceTo("2026-05-11");
        subscription.act(Lifecycle::activate);
        subscription.changePlan(monthly(0), ALWAYS_INVOICE);
        var invoice = subscription.lastInvoice();
        assertThat(invoice.state()).isEqualTo(OPEN);
        assertThat(invoice.document().total()).isEqualTo(6200);
        assertThat(invoice.get().waived()).isEqualTo(4200);
        assertThat(invoice.due()).isEqualTo(2000);
        invoice.makeVoid();
        assertThat(story.credit()).isZero();
    }

    @Test
    void aChangeCanWaitForTheNextPeriod() {
        var subscription = story.subscribe(monthly(5000));
        var yearly = yearly(40000);
        subscription.changePlan(yearly, NEXT_PERIOD);
        assertThat(subscription.get().price().amount()).isEqualTo(5000);
        assertThat(subscription.get().nextPrice().plan()).isEqualTo(yearly);
        story.advanceTo("2026-05-01");
        assertThat(subscription.get().price().amount()).isEqualTo(40000);
        assertThat(subscription.get().pending()).isNull();
        assertThat(subscription.get().currentPeriod().end()).isEqualTo(at("2027-05-01"));
        assertThat(subscription.totals()).containsExactly(5000L, 40000L);
    }

    @Test
    void anotherCadenceStartsANewPeriodNow() {
        var subscription = story.subscribe(monthly(1000));
        story.advanceTo(HALF_WAY);
        subscription.changePlan(yearly(10000), CREATE_PRORATIONS);
        assertThat(subscription.get().currentPeriod()).isEqualTo(new Period(at("2026-04-16"), at("2027-04-16")));
        assertThat(subscription.get().cyclesInvoiced()).isEqualTo(2);
        assertThat(subscription.lastInvoice().state()).isEqualTo(PAID);
        assertThat(subscription.lastInvoice().lineAmounts()).containsExactly(10000L, -500L);
    }

    @Test
    void anotherCurrencyIsRefused() {
        var subscription = story.subscribe(monthly(1000));
        assertRefused(
                CURRENCY_MISMATCH,
                () -> subscription.changePlan(plan(900, "eur", 0, Cadence.months(1)), CREATE_PRORATIONS));
    }

    @Test
    void changesInATrialCostNothing() {
        var subscription = story.subscribe(monthly(1000), it -> it.withTrialDays(14));
        subscription.changePlan(monthly(2000), ALWAYS_INVOICE);
        assertThat(subscription.status()).isEqualTo(Status.TRIALING);
        assertThat(subscription.get().latestInvoiceId()).isNull();
        story.advanceTo("2026-04-15");
        assertThat(subscription.totals()).containsExactly(2000L);
    }

    @Test
    void theLastInvoiceBillsProrationsThatWereWaiting() {
        var subscription = story.subscribe(monthly(1000));
        story.advanceTo(HALF_WAY);
        subscription.changePlan(monthly(2000), CREATE_PRORATIONS);
        subscription.cancelAtPeriodEnd();
        story.advanceTo("2026-09-01");
        assertThat(subscription.totals()).containsExactly(1000L, 500L);
    }

    @Test
    void aRefundReducesCreditOnceOverSeveralChanges() {
        var subscription = story.subscribe(monthly(5000, seatsAt(1000)), withSeats(2));
        subscription.lastInvoice().refund(1000);
        story.advanceTo(HALF_WAY);
        subscription.changeSeats(0, CREATE_PRORATIONS);
        subscription.changePlan(monthly(0), CREATE_PRORATIONS);
        story.advanceTo("2026-05-01");
        assertThat(subscription.totals()).containsExactly(7000L, -3000L);
    }

    @ParameterizedTest
    @EnumSource(names = {"NEXT_PERIOD", "NONE"})
    void seatsThatWaitOutlastAChangeOfPlan(Repricing.Behavior behavior) {
        var subscription = story.subscribe(monthly(100, seatsAt(1000)), withSeats(10));
        subscription.changeSeats(2, NEXT_PERIOD);
        subscription.changePlan(monthly(200, seatsAt(1000)), behavior);
        story.advanceTo("2026-05-01");
        assertThat(subscription.totals()).containsExactly(10_100L, 2200L);
    }

    @Test
    void anotherCadenceCannotBeginWhileACancellationIsScheduled() {
        var subscription = story.subscribe(monthly(1000));
        subscription.cancelAtPeriodEnd();
        assertRefused(SUBSCRIPTION_NOT_MODIFIABLE, () -> subscription.changePlan(yearly(10_000), CREATE_PRORATIONS));
        story.advanceTo("2026-06-01");
        assertThat(subscription.totals()).containsExactly(1000L);
    }

    @Test
    void theEndDateCountsWithACadenceThatWaits() {
        var subscription = story.subscribe(monthly(1000), it -> it.withCycleLimit(3));
        subscription.changePlan(yearly(10_000), NEXT_PERIOD);
        assertThat(subscription.endDate()).isEqualTo(at("2028-05-01"));
    }
}
