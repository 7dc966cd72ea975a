package dev.rondo.api.subscriptions;

import static dev.rondo.testing.Reply.assertHas;
import static dev.rondo.testing.Shop.merchantAt;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.testing.Reply;
import dev.rondo.testing.TestServer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CalendarTest {
    private static String anchoredOn(int day, int months) {
        return "'billing_cycle':{'interval':'month','interval_count':%d,'anchor_day':%d}".formatted(months, day);
    }

    @Test
    void aYearGivesTwelveMorePaidInvoices() {
        var shop = merchantAt("2026-01-15");
        var subscription = shop.signUp(shop.customer("card_visa"), shop.plan(2999))
                .is(201)
                .has("{'status':'active'}")
                .id();
        shop.advanceTo("2027-01-15");
        assertThat(shop.invoiceStatuses(subscription)).hasSize(13).containsOnly("paid");
        assertThat(Reply.column(shop.invoices(subscription), "/number"))
                .isEqualTo(
                        IntStream.rangeClosed(1, 13).mapToObj(String::valueOf).toList());
    }

    @Test
    void shortFirstAndLastPeriodsCostTheirShare() {
        var shop = merchantAt("2011-01-01");
        var subscription = shop.subscribe(shop.plan(3100), anchoredOn(15, 1), "'end_date':'2011-02-27'");
        shop.advanceTo("2011-02-26");
        shop.subscription(subscription).has("{'status':'active','next_billing_date':null}");
        shop.advanceTo("2011-06-01");
        assertThat(shop.totals(subscription)).containsExactly(1400L, 3100L, 1329L);
        shop.subscription(subscription).has("{'status':'completed','end_date':'2011-02-27','updated_at':'2011-02-27'}");
    }

    @Test
    void aShortQuarterIsAShareOfTheQuarterThatEndsWithIt() {
        var shop = merchantAt("2011-02-01");
        var subscription = shop.subscribe(shop.plan(9200), anchoredOn(13, 3));
        shop.advanceTo("2011-05-13");
        assertThat(shop.totals(subscription)).containsExactly(1200L, 9200L, 9200L);
        assertThat(shop.invoiceDates(subscription)).containsExactly("2011-02-01", "2011-02-13", "2011-05-13");
    }

    @Test
    void anInstalmentPlanChargesItsShortFirstPeriodWhole() {
        var shop = merchantAt("2026-01-01");
        var subscription =
                shop.subscribe(shop.plan(1000), anchoredOn(15, 1), "'first_period':'full','billing_cycles':3");
        shop.subscription(subscription).has("{'end_date':'2026-03-15','total_billing_cycles':3}");
        shop.advanceTo("2026-12-01");
        assertThat(shop.totals(subscription)).containsExactly(1000L, 1000L, 1000L);
        shop.subscription(subscription).has("{'status':'completed','end_date':'2026-03-15','current_billing_cycle':3}");
        shop.prefixed().subscription(subscription).has("{'status':'ended'}");
    }

    @Test
    void thePlansCyclesApplyOnlyWithThePlansCadence() {
        var shop = merchantAt("2026-01-01");
        var plan = shop.plan(1000, "'billing_cycles':6");
        shop.subscription(shop.subscribe(plan)).has("{'total_billing_cycles':6}");
        shop.subscription(shop.subscribe(plan, anchoredOn(1, 1))).has("{'total_billing_cycles':0,'end_date':null}");
    }

    @Test
    void periodsKeepTheirWallClockTimeAcrossDaylightSaving() {
        var shop = TestServer.shared()
                .merchant(
                        "{'name':'West','mode':'test','timezone':'America/Los_Angeles','clock':'2017-03-01T23:30:00-08:00'}");
        var subscription = shop.subscribe(shop.plan(1000), "'trial_days':30");
        shop.advanceTo("2017-05-02");
        assertThat(Reply.column(shop.invoices(subscription), "/created_at"))
                .containsExactly("2017-04-01T06:30:00.000Z", "2017-05-01T06:30:00.000Z");
    }

    @Test
    void yenHaveNoDecimals() {
        var shop = merchantAt("2026-01-01");
        var subscription = shop.subscribe(shop.plan(10000, "'currency':'JPY'"), "'end_date':'2026-01-07'");
        assertHas(
                shop.lastInvoice(subscription),
                "{'currency':'jpy','total':1935,'payments':[{'status':'paid','amount':1935}]}");
    }

    @Test
    void aChangedCycleStartsWithTheNextPeriod() {
        var shop = merchantAt("2026-01-10");
        var subscription = shop.subscribe(shop.plan(700));
        shop.update(subscription, "'billing_cycle':{'interval':'day','interval_count':7}")
                .has("{'current_period_end':'2026-02-10'}");
        shop.advanceTo("2026-02-20");
        assertThat(shop.invoiceDates(subscription)).containsExactly("2026-01-10", "2026-02-10", "2026-02-17");
    }

    @Test
    void aFutureStartDefersTheFirstCharge() {
        var shop = merchantAt("2026-01-01");
        var subscription = shop.subscribe(shop.plan(1000), "'start_date':'2026-02-10'");
        shop.subscription(subscription)
                .has(
                        "{'status':'pending_activation','current_period_start':null,'next_billing_date':'2026-02-10','latest_invoice_id':null}");
        shop.advanceTo("2026-03-10");
        assertThat(shop.invoiceDates(subscription)).containsExactly("2026-02-10", "2026-03-10");
        shop.subscription(subscription).has("{'status':'active'}");
    }

    @Test
    void aJumpNumbersInvoicesInTheOrderOfTheirDates() {
        var shop = merchantAt("2026-01-01");
        shop.subscribe(shop.plan(100, "'billing_cycle':{'interval':'day','interval_count':7}"));
        shop.subscribe(shop.plan(3000));
        shop.advanceTo("2026-04-01");
        var numbers = shop.all("/v1/invoices?sort=created_at[asc]", "starting_after").stream()
                .map(invoice -> invoice.get("number").asInt())
                .toList();
        assertThat(numbers).hasSize(17).isSorted();
    }

    @Test
    void theClockNeitherGoesBackNorJumpsAbsurdlyFar() {
        var shop = merchantAt("2026-01-01");
        shop.subscribe(shop.plan(100));
        shop.post("/v1/test/clock", "{'now':'2025-12-31T00:00:00Z'}").invalid("now");
        shop.post("/v1/test/clock", "{'now':'8000-01-01T00:00:00Z'}").invalid("now");
        shop.get("/v1/test/clock").has("{'now':'2026-01-01','frozen':true}");
    }
}
