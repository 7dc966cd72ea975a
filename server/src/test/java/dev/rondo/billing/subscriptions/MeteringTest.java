package dev.rondo.billing.subscriptions;

import static dev.rondo.billing.Examples.at;
import static dev.rondo.billing.Examples.callsAt;
import static dev.rondo.billing.Examples.monthly;
import static dev.rondo.billing.Examples.percentOff;
import static dev.rondo.billing.Examples.upTo;
import static dev.rondo.billing.Examples.with;
import static dev.rondo.billing.ScriptedCard.DECLINES;
import static dev.rondo.billing.Story.customerAt;
import static dev.rondo.billing.pricing.Component.Aggregation.SUM;
import static dev.rondo.billing.pricing.Component.Model.GRADUATED;
import static dev.rondo.billing.pricing.Component.Model.PER_UNIT;
import static dev.rondo.billing.pricing.Component.Model.VOLUME;
import static dev.rondo.billing.subscriptions.Repricing.Behavior.CREATE_PRORATIONS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.billing.Examples;
import dev.rondo.billing.Story;
import dev.rondo.billing.pricing.Component;
import dev.rondo.billing.pricing.Period;
import java.math.BigDecimal;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class MeteringTest {
    private static final List<Component.Tier> TIERS = List.of(tier(5L, 700, 0), tier(10L, 650, 0), tier(null, 600, 0));
    private static final Component CHEAPER_IN_BULK = tiered(VOLUME, 0, List.of(tier(10L, 100, 0), tier(null, 50, 0)));

    private final Story story = customerAt("2026-04-01");

    private static Component.Tier tier(@Nullable Long upTo, long unitAmount, long flatAmount) {
        return new Component.Tier(upTo, BigDecimal.valueOf(unitAmount), flatAmount);
    }

    private static Component tiered(Component.Model model, long included, List<Component.Tier> tiers) {
        return new Component("calls", SUM, model, BigDecimal.ZERO, included, 1, tiers);
    }

    private static Component perUnit(Component.Aggregation aggregation, String unitAmount) {
        return new Component("calls", aggregation, PER_UNIT, new BigDecimal(unitAmount), 0, 1, List.of());
    }

    static Stream<Arguments> twentyUnitsCost() {
        return Stream.of(
                Arguments.of(tiered(VOLUME, 0, TIERS), 12000),
                Arguments.of(tiered(GRADUATED, 0, TIERS), 12750),
                Arguments.of(tiered(GRADUATED, 12, TIERS), 5450),
                Arguments.of(perUnit(SUM, "0.125"), 3),
                Arguments.of(
                        new Component("calls", SUM, Component.Model.PACKAGE, BigDecimal.valueOf(500), 0, 8, List.of()),
                        1500),
                Arguments.of(perUnit(Component.Aggregation.MAX, "10"), 120),
                Arguments.of(perUnit(Component.Aggregation.LAST, "10"), 5),
                Arguments.of(tiered(VOLUME, 99, List.of(tier(null, 0, 900))), 900));
    }

    @ParameterizedTest
    @MethodSource
    void twentyUnitsCost(Component meter, long amount) {
        var subscription = story.subscribe(monthly(0, meter));
        subscription.use(7.5);
        subscription.use(12);
        subscription.use(0.5);
        assertThat(Metering.soFar(subscription.books(), story.now()))
                .singleElement()
                .satisfies(total -> {
                    assertThat(total.usage().window()).isEqualTo(new Period(at("2026-04-01"), at("2026-05-01")));
                    assertThat(total.amount()).isEqualTo(amount);
                });
        story.advanceTo("2026-05-01");
        assertThat(subscription.totals()).containsExactly(0L, amount);
    }

    @Test
    void usageStampedInTheNewPeriodBelongsToItThoughTheRenewalHasNotRun() {
        var subscription = story.subscribe(monthly(0, callsAt(1)));
        story.advanceTo("2026-04-30T23:59:00Z");
        subscription.use(40, "2026-05-01T00:01:00Z");
        story.advanceTo("2026-06-01");
        assertThat(subscription.totals()).containsExactly(0L, 0L, 40L);
    }

    @Test
    void aLateEventIsBilledAsTheDifferenceAtItsOwnPeriodsTiers() {
        var subscription = story.subscribe(monthly(0, tiered(GRADUATED, 0, TIERS)));
        subscription.use(9);
        story.advanceTo("2026-05-10");
        subscription.changePlan(monthly(0), CREATE_PRORATIONS);
        subscription.use(2, "2026-04-20");
        story.advanceTo("2026-07-01");
        assertThat(subscription.totals()).containsExactly(0L, 6100L, 1250L, 0L);
        assertThat(subscription.books().closedUsage().get(0).amount()).isEqualTo(7350);
    }

    @Test
    void aLateEventThatLowersAVolumePriceGivesBackOnlyWhatWasPaid() {
        var subscription = story.subscribe(monthly(0, CHEAPER_IN_BULK), with(percentOff(50, 2)));
        subscription.use(10);
        story.advanceTo("2026-05-02");
        subscription.use(2, "2026-04-20");
        story.advanceTo("2026-06-01");
        assertThat(subscription.totals()).containsExactly(0L, 500L, -200L);
    }

    @Test
    void usageInATrialIsFree() {
        var subscription = story.subscribe(monthly(0, callsAt(1)), it -> it.withTrialDays(10));
        subscription.use(50);
        story.advanceTo("2026-05-11");
        assertThat(subscription.totals()).containsExactly(0L, 0L);
    }

    @ParameterizedTest
    @CsvSource({"cancel, 0", "void, 0", "pay, -400"})
    void aLowerVolumePriceBecomesCreditOnlyOnceTheHigherIsPaid(String then, long credited) {
        story.addCard(DECLINES);
        var subscription = story.subscribe(monthly(0, CHEAPER_IN_BULK));
        subscription.use(10);
        story.advanceTo("2026-05-02");
        subscription.use(2, "2026-04-20");
        if (then.equals("void")) {
            subscription.lastInvoice().makeVoid();
        } else if (then.equals("pay")) {
            subscription.lastInvoice().payInFull();
        }
        subscription.cancel();
        assertThat(subscription.totals().stream().mapToLong(total -> total).sum())
                .isEqualTo(1000 + credited);
    }

    @Test
    void usageClosedByAChangeOfPlanRemembersItsDiscount() {
        var subscription = story.subscribe(monthly(0, CHEAPER_IN_BULK), with(percentOff(50, 2)));
        subscription.use(10);
        story.advanceTo("2026-04-21");
        subscription.changePlan(monthly(0), CREATE_PRORATIONS);
        story.advanceTo("2026-05-02");
        subscription.use(2, "2026-04-20");
        story.advanceTo("2026-06-01");
        assertThat(subscription.totals()).containsExactly(0L, 500L, -200L);
    }

    @ParameterizedTest
    @CsvSource({"00:00:00.300", "00:01:30"})
    void aCancelBillsWhatAClientWithAFastClockHasJustReported(String time) {
        var subscription = story.subscribe(monthly(0, callsAt(2)));
        subscription.use(100, "2026-04-01T" + time + "Z");
        subscription.cancel();
        assertThat(subscription.totals()).containsExactly(0L, 200L);
    }

    @Test
    void aPeriodThatIsCancelledAndRevivedHasOneAllowanceAndOneFlatAmount() {
        var subscription = story.subscribe(monthly(0, tiered(GRADUATED, 100, List.of(tier(null, 10, 900)))));
        for (String day : List.of("2026-04-10", "2026-04-20")) {
            subscription.use(100);
            story.advanceTo(day);
            subscription.cancelRevivably();
            subscription.act(Lifecycle::activate);
        }
        subscription.use(5);
        story.advanceTo("2026-06-01");
        assertThat(subscription.totals()).containsExactly(0L, 900L, 1000L, 50L, 900L);
    }

    @Test
    void aCorrectionCreditsTheInvoiceThatChargedMostOfThePeriod() {
        var subscription = story.subscribe(monthly(0, Examples.tiered(SUM, VOLUME, 0, upTo(400, 10), upTo(null, 7))));
        subscription.use(390);
        story.advanceTo("2026-05-02");
        subscription.use(5, "2026-04-20");
        story.advanceTo("2026-06-02");
        subscription.use(20, "2026-04-20");
        story.advanceTo("2026-07-01");
        assertThat(subscription.totals()).containsExactly(0L, 3900L, 50L, 415 * 7 - 3950L);
        subscription.invoices().get(1).refundInFull();
        assertThat(story.credit()).as("the refund takes that credit back").isZero();
    }
}
