package dev.rondo.billing.subscriptions;

import static dev.rondo.billing.Examples.WEEKLY;
import static dev.rondo.billing.Examples.at;
import static dev.rondo.billing.Examples.monthly;
import static dev.rondo.billing.Examples.plan;
import static dev.rondo.billing.Story.customerAt;
import static dev.rondo.billing.receivables.Receivable.State.PAID;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.billing.pricing.Cadence;
import dev.rondo.billing.receivables.Payment;
import java.time.ZoneId;
import org.junit.jupiter.api.Test;

class ScheduleTest {
    private static Cadence anchoredOn(int day, int months) {
        return new Cadence(Cadence.Unit.MONTH, months, day);
    }

    @Test
    void aYearGivesTwelveMorePaidInvoices() {
        var story = customerAt("2026-01-15");
        var subscription = story.subscribe(monthly(2999));
        assertThat(subscription.status()).isEqualTo(Status.ACTIVE);
        story.advanceTo("2027-01-15");
        assertThat(subscription.invoiceStates()).hasSize(13).containsOnly(PAID);
    }

    @Test
    void monthEndAnchorSurvivesFebruary() {
        var story = customerAt("2024-01-31");
        var subscription = story.subscribe(monthly(3000));
        story.advanceTo("2024-04-30");
        assertThat(subscription.invoiceDates()).containsExactly("2024-01-31", "2024-02-29", "2024-03-31", "2024-04-30");
    }

    @Test
    void shortFirstAndLastPeriodsCostTheirShare() {
        var story = customerAt("2011-01-01");
        var subscription = story.subscribe(
                monthly(3100), it -> it.withCadence(anchoredOn(15, 1)).withEndDate(at("2011-02-27")));
        story.advanceTo("2011-02-26");
        assertThat(subscription.status()).isEqualTo(Status.ACTIVE);
        assertThat(subscription.nextBillingDate()).isNull();
        story.advanceTo("2011-06-01");
        assertThat(subscription.totals()).containsExactly(1400L, 3100L, 1329L);
        assertThat(subscription.status()).isEqualTo(Status.COMPLETED);
        assertThat(subscription.endDate()).isEqualTo(at("2011-02-27"));
        assertThat(subscription.get().updatedAt()).isEqualTo(at("2011-02-27"));
    }

    @Test
    void aShortQuarterIsAShareOfTheQuarterThatEndsWithIt() {
        var story = customerAt("2011-02-01");
        var subscription = story.subscribe(monthly(9200), it -> it.withCadence(anchoredOn(13, 3)));
        story.advanceTo("2011-05-13");
        assertThat(subscription.totals()).containsExactly(1200L, 9200L, 9200L);
        assertThat(subscription.invoiceDates()).containsExactly("2011-02-01", "2011-02-13", "2011-05-13");
    }

    @Test
    void anInstalmentPlanChargesItsShortFirstPeriodWhole() {
        var story = customerAt("2026-01-01");
        var subscription = story.subscribe(
                monthly(1000),
                it -> it.withCadence(anchoredOn(15, 1))
                        .withFullFirstPeriod(true)
                        .withCycleLimit(3));
        assertThat(subscription.endDate()).isEqualTo(at("2026-03-15"));
        story.advanceTo("2026-12-01");
        assertThat(subscription.totals()).containsExactly(1000L, 1000L, 1000L);
        assertThat(subscription.status()).isEqualTo(Status.COMPLETED);
        assertThat(subscription.endDate()).isEqualTo(at("2026-03-15"));
        assertThat(subscription.get().cyclesInvoiced()).isEqualTo(3);
    }

    @Test
    void theEarlierOfTwoEndsWins() {
        var story = customerAt("2026-01-01");
        var brief = story.subscribe(monthly(1000), it -> it.withCycleLimit(2).withEndDate(at("2026-06-01")));
        var lengthy = story.subscribe(monthly(1000), it -> it.withCycleLimit(9).withEndDate(at("2026-06-01")));
        assertThat(brief.endDate()).isEqualTo(at("2026-03-01"));
        assertThat(lengthy.endDate()).isEqualTo(at("2026-06-01"));
    }

    @Test
    void periodsKeepTheirWallClockTimeAcrossDaylightSaving() {
        var story = customerAt("2017-03-01T23:30:00-08:00", ZoneId.of("America/Los_Angeles"));
        var subscription = story.subscribe(monthly(1000), it -> it.withTrialDays(30));
        story.advanceTo("2017-05-02");
        assertThat(subscription.invoices())
                .map(it -> it.document().issuedAt())
                .containsExactly(at("2017-04-01T06:30:00Z"), at("2017-05-01T06:30:00Z"));
    }

    @Test
    void yenHaveNoDecimals() {
        var invoice = customerAt("2026-01-01")
                .subscribe(plan(10000, "jpy", 0, Cadence.months(1)), it -> it.withEndDate(at("2026-01-07")))
                .lastInvoice();
        assertThat(invoice.document().currency()).isEqualTo("jpy");
        assertThat(invoice.document().total()).isEqualTo(1935);
        assertThat(invoice.attempts()).containsExactly(Payment.State.PAID);
        assertThat(invoice.get().amountPaid()).isEqualTo(1935);
    }

    @Test
    void aChangedCycleStartsWithTheNextPeriod() {
        var story = customerAt("2026-01-10");
        var subscription = story.subscribe(monthly(700));
        subscription.changeCadence(WEEKLY);
        assertThat(subscription.get().currentPeriod().end()).isEqualTo(at("2026-02-10"));
        story.advanceTo("2026-02-20");
        assertThat(subscription.invoiceDates()).containsExactly("2026-01-10", "2026-02-10", "2026-02-17");
    }

    @Test
    void aFutureStartDefersTheFirstCharge() {
        var story = customerAt("2026-01-01");
        var subscription = story.subscribe(monthly(1000), it -> it.withStart(at("2026-02-10")));
        assertThat(subscription.status()).isEqualTo(Status.PENDING_ACTIVATION);
        assertThat(subscription.get().currentPeriod()).isNull();
        assertThat(subscription.nextBillingDate()).isEqualTo(at("2026-02-10"));
        assertThat(subscription.invoices()).isEmpty();
        story.advanceTo("2026-03-10");
        assertThat(subscription.invoiceDates()).containsExactly("2026-02-10", "2026-03-10");
        assertThat(subscription.status()).isEqualTo(Status.ACTIVE);
    }
}
