package dev.rondo.billing.subscriptions;

import static dev.rondo.billing.Examples.both;
import static dev.rondo.billing.Examples.monthly;
import static dev.rondo.billing.Examples.percentOff;
import static dev.rondo.billing.Examples.seatsAt;
import static dev.rondo.billing.Examples.tiered;
import static dev.rondo.billing.Examples.upTo;
import static dev.rondo.billing.Examples.with;
import static dev.rondo.billing.Examples.withSeats;
import static dev.rondo.billing.Story.customerAt;
import static dev.rondo.billing.pricing.Component.Model.GRADUATED;
import static dev.rondo.billing.pricing.Component.Model.VOLUME;
import static dev.rondo.billing.subscriptions.Repricing.Behavior.ALWAYS_INVOICE;
import static dev.rondo.billing.subscriptions.Repricing.Behavior.CREATE_PRORATIONS;
import static dev.rondo.billing.subscriptions.Repricing.Behavior.NONE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.billing.Story;
import org.junit.jupiter.api.Test;

/** A change of seats settles the difference alone. April has 30 days, so the 16th is half way. */
class SeatChangesTest {
    private final Story story = customerAt("2025-04-01");

    @Test
    void theNewestSeatsGoFirstAtWhatWasPaidForThem() {
        var subscription = story.subscribe(monthly(0, seatsAt(1000)), both(withSeats(10), with(percentOff(50, 1))));
        story.advanceTo("2025-04-11");
        subscription.changeSeats(12, ALWAYS_INVOICE);
        story.advanceTo("2025-04-16");
        subscription.changeSeats(9, ALWAYS_INVOICE);
        // Two were bought at list price, and one at half of it.
        assertThat(subscription.totals()).containsExactly(5000L, 1333L, -1250L);
        assertThat(subscription.lastInvoice().lineAmounts()).containsExactly(-250L, -1000L);
    }

    @Test
    void seatsComeBackAtTheirOldRateAndFurtherOnesAtListPrice() {
        var subscription = story.subscribe(monthly(0, seatsAt(1000)), both(withSeats(10), with(percentOff(50, 1))));
        story.advanceTo("2025-04-07");
        subscription.changeSeats(6, ALWAYS_INVOICE);
        story.advanceTo("2025-04-16");
        subscription.changeSeats(11, ALWAYS_INVOICE);
        assertThat(subscription.totals()).containsExactly(5000L, -1600L, 1000L + 500L);
    }

    @Test
    void aTierGivesEachSeatItsOwnWorth() {
        var seats = tiered(null, GRADUATED, 2, upTo(3, 1000), upTo(null, 200));
        var subscription = story.subscribe(monthly(0, seats), withSeats(8));
        story.advanceTo("2025-04-16");
        subscription.changeSeats(4, ALWAYS_INVOICE);
        subscription.changeSeats(1, ALWAYS_INVOICE);
        assertThat(subscription.totals()).containsExactly(3600L, -800L, -1000L);
    }

    @Test
    void oneMoreSeatThatReachesACheaperVolumeTierGivesCredit() {
        var seats = tiered(null, VOLUME, 0, upTo(10, 1000), upTo(null, 800));
        var subscription = story.subscribe(monthly(0, seats), both(withSeats(10), with(percentOff(50, 1))));
        story.advanceTo("2025-04-16");
        subscription.changeSeats(11, ALWAYS_INVOICE);
        subscription.changeSeats(10, ALWAYS_INVOICE);
        assertThat(subscription.totals()).containsExactly(5000L, -300L, 300L);
    }

    @Test
    void seatsThatWereNotSettledGiveNothingBackAndCostNothingAgain() {
        var subscription = story.subscribe(monthly(0, seatsAt(1000)), withSeats(5));
        subscription.changeSeats(10, NONE);
        subscription.changeSeats(8, ALWAYS_INVOICE);
        subscription.changeSeats(10, ALWAYS_INVOICE);
        subscription.changeSeats(2, NONE);
        subscription.changeSeats(5, ALWAYS_INVOICE);
        assertThat(subscription.totals()).containsExactly(5000L);
        subscription.changeSeats(1, ALWAYS_INVOICE);
        assertThat(subscription.totals()).containsExactly(5000L, -1000L);
    }

    @Test
    void twoEqualAdditionsAreEachGivenBack() {
        var subscription = story.subscribe(monthly(0, seatsAt(1000)), withSeats(1));
        subscription.changeSeats(2, CREATE_PRORATIONS);
        subscription.changeSeats(3, ALWAYS_INVOICE);
        subscription.changeSeats(2, ALWAYS_INVOICE);
        subscription.changeSeats(1, ALWAYS_INVOICE);
        assertThat(subscription.totals()).containsExactly(1000L, 2000L, -1000L, -1000L);
    }

    @Test
    void aRefundIsNotCreditedAgainSeatBySeat() {
        var subscription = story.subscribe(monthly(0, seatsAt(1000)), withSeats(10));
        subscription.lastInvoice().refund(4000);
        subscription.changeSeats(5, ALWAYS_INVOICE);
        subscription.changeSeats(0, ALWAYS_INVOICE);
        assertThat(subscription.totals()).containsExactly(10_000L, -3000L, -3000L);
    }

    @Test
    void aRefundOfWaitingCreditLeavesTheOtherSeatsTheirWorth() {
        var subscription = story.subscribe(monthly(0, seatsAt(1000)), withSeats(10));
        subscription.changeSeats(5, CREATE_PRORATIONS);
        subscription.lastInvoice().refund(5000);
        subscription.changeSeats(0, ALWAYS_INVOICE);
        assertThat(subscription.totals()).containsExactly(10_000L, -5000L);
    }

    @Test
    void aLineThatItsOwnInvoiceOffsetsBearsNoneOfARefund() {
        var subscription = story.subscribe(monthly(0, seatsAt(500)), withSeats(1));
        subscription.changeSeats(3, CREATE_PRORATIONS);
        subscription.changeSeats(2, ALWAYS_INVOICE);
        subscription.lastInvoice().refundInFull();
        subscription.changeSeats(1, ALWAYS_INVOICE);
        assertThat(subscription.totals()).containsExactly(500L, 500L);
        assertThat(story.credit()).isZero();
    }

    @Test
    void seatsRemovedWithNoCreditGiveNoneByComingAndGoingAgain() {
        var subscription = story.subscribe(monthly(0, seatsAt(1000)), withSeats(10));
        subscription.changeSeats(5, NONE);
        subscription.changeSeats(10, ALWAYS_INVOICE);
        subscription.changeSeats(5, ALWAYS_INVOICE);
        assertThat(subscription.totals()).containsExactly(10_000L);
        subscription.cancelWithCredit();
        assertThat(story.credit()).as("all that was billed is still unused").isEqualTo(10_000);
    }
}
