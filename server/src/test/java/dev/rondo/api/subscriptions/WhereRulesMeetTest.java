package dev.rondo.api.subscriptions;

import static dev.rondo.testing.Reply.assertHas;
import static dev.rondo.testing.Shop.merchantAt;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.testing.Bookkeeping;
import dev.rondo.testing.Reply;
import dev.rondo.testing.Shop;
import dev.rondo.testing.TestServer;
import java.time.LocalDate;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Stories in which two rules meet, each of which release 0.1.0 got wrong. They go through the API and the store. */
class WhereRulesMeetTest {
    private static final String YEARLY = "'billing_cycle':{'interval':'month','interval_count':12}";
    private static final String NOW = "'proration_behavior':'always_invoice'";
    private static final String DEAD_CARD = "card_fails_after_first";

    private Shop shop = merchantAt("2025-04-01");

    @AfterEach
    void theBooksAreWhole() {
        new Bookkeeping(shop).check(TestServer.shared().admin());
    }

    @Test
    void aRemovedSeatGivesBackWhatWasPaidForIt() {
        shop.coupon("HALF", "'percentage':50,'duration':'once'");
        var id = shop.subscribe(
                shop.plan(0, YEARLY, seats("seats", 10_000)), "'quantities':{'seats':10},'coupon_code':'HALF'");
        shop.advanceTo("2025-04-02");
        shop.update(id, "'quantities':{'seats':9}", NOW).ok();
        assertThat(shop.totals(id)).containsExactly(50_000L, -4986L);
        shop.update(id, "'quantities':{'seats':10}", NOW).ok();
        assertThat(shop.totals(id)).containsExactly(50_000L, -4986L, 4986L);
    }

    @Test
    void aRefundTakesBackTheCreditOfADowngrade() {
        var id = shop.subscribe(shop.plan(10_000));
        String invoice = shop.lastInvoice(id).get("id").asText();
        shop.advanceTo("2025-04-04");
        shop.update(id, to(shop.plan(0)), NOW).ok();
        shop.post("/v1/invoices/" + invoice + "/refund", "{}").has("{'amount_refunded':10000}");
        shop.get("/v1/customers/" + shop.subscription(id).text("/customer_id")).has("{'credit_balance':{}}");
    }

    @Test
    void anAmountLeavesAScheduledPlanAlone() {
        var id = shop.subscribe(shop.plan(1000));
        shop.update(id, to(shop.plan(12_000, YEARLY)), "'proration_behavior':'next_period'")
                .ok();
        shop.update(id, "'amount':1100").has("{'amount':1100,'pending_change':{'amount':12000}}");
        shop.update(id, "'amount':null").has("{'amount':1000,'pending_change':{'amount':12000}}");
        shop.advanceTo("2025-05-01");
        assertThat(shop.totals(id)).containsExactly(1000L, 12_000L);
    }

    @Test
    void aCouponForOnePlanStaysWithIt() {
        var small = shop.plan(1000);
        String planId = shop.get("/v1/plans").text("/data/0/id");
        shop.coupon("FREE", "'percentage':100,'duration':'forever','plan_ids':['" + planId + "']");
        var id = shop.subscribe(small, "'coupon_code':'FREE'");
        shop.advanceTo("2025-04-16");
        shop.update(id, to(shop.plan(50_000))).ok();
        shop.advanceTo("2025-06-01");
        assertThat(shop.totals(id)).containsExactly(0L, 75_000L, 50_000L);
    }

    @Test
    void threeFreeMonthsAreNotThreeFreeYears() {
        shop.coupon("FREE", "'percentage':100,'duration':'repeating','duration_in_cycles':3");
        var id = shop.subscribe(shop.plan(1000), "'coupon_code':'FREE'");
        shop.advanceTo("2025-04-16");
        shop.update(id, to(shop.plan(12_000, YEARLY))).ok();
        shop.advanceTo("2026-04-16");
        assertThat(shop.totals(id)).containsExactly(0L, 9501L, 12_000L);
    }

    @Test
    void aOnceOnlyCouponWaitsForSomethingToLower() {
        shop.coupon("HALF", "'percentage':50,'duration':'once'");
        var id = shop.subscribe(shop.plan(0, meter("'unit_amount':10")), "'coupon_code':'HALF'");
        use(id, 100);
        shop.advanceTo("2025-05-01");
        use(id, 100);
        shop.advanceTo("2025-06-01");
        assertThat(shop.totals(id)).containsExactly(0L, 500L, 1000L);
    }

    @Test
    void aNewPlanBringsItsOwnCycleLimit() {
        var three = shop.plan(1000, "'billing_cycles':3");
        var endless = shop.plan(2000);
        var goesOn = shop.subscribe(three);
        var ends = shop.subscribe(endless);
        shop.advanceTo("2025-05-01");
        shop.update(goesOn, to(endless)).has("{'total_billing_cycles':0,'end_date':null}");
        shop.update(ends, to(three)).has("{'total_billing_cycles':4,'end_date':'2025-08-01'}");
        shop.advanceTo("2025-09-01");
        shop.subscription(goesOn).has("{'status':'active'}");
        shop.subscription(ends).has("{'status':'completed'}");
        assertThat(shop.totals(ends)).containsExactly(2000L, 2000L, 0L, 1000L);
    }

    @Test
    void seatsAreNotDroppedUnasked() {
        var id = shop.subscribe(shop.plan(0, seats("seats", 1000)), "'quantities':{'seats':10}");
        var other = shop.plan(0, seats("users", 1000));
        shop.update(id, to(other)).invalid("quantities");
        shop.update(id, to(other), "'quantities':{'users':10}").has("{'quantities':{'users':10}}");
    }

    @Test
    void anInstalmentIsWholeAfterAPause() {
        shop = merchantAt("2025-03-01");
        var id = shop.subscribe(shop.plan(30_000), "'billing_cycles':3,'first_period':'full'");
        shop.act(id, "pause", "'until':'2025-04-30'").ok();
        shop.advanceTo("2025-07-01");
        assertThat(shop.totals(id)).containsExactly(30_000L, 30_000L, 30_000L);
    }

    @Test
    void resumingAfterDunningBillsTheRestOfTheYear() {
        shop = merchantAt("2025-01-01");
        shop.patch("/v1/settings", "{'dunning':{'on_exhaustion':'pause'}}").ok();
        var customer = shop.customer(DEAD_CARD);
        var id = shop.signUp(customer, shop.plan(36_500, YEARLY)).id();
        shop.advanceTo("2026-01-25");
        shop.update(id, "'payment_method_id':'" + shop.card(customer, "card_visa") + "'")
                .has("{'status':'paused'}");
        shop.act(id, "resume").has("{'status':'active','current_period_end':'2027-01-01'}");
        assertHas(shop.lastInvoice(id), "{'amount_paid':34100}");
        assertHas(shop.invoices(id).get(1), "{'status':'uncollectible','amount_due':2400}");
    }

    @Test
    void aSeatThatIsNeverPaidForDoesNotCostTheYear() {
        var id = shop.signUp(
                        shop.customer(DEAD_CARD),
                        shop.plan(0, YEARLY, seats("seats", 10_000)),
                        "'quantities':{'seats':10}")
                .id();
        shop.advanceTo("2025-04-02");
        shop.update(id, "'quantities':{'seats':11}", NOW).has("{'status':'past_due'}");
        shop.advanceTo("2025-06-01");
        shop.subscription(id).has("{'status':'active','quantities':{'seats':10},'dunning':null}");
        assertHas(shop.lastInvoice(id), "{'status':'void','total':9973,'amount_credited':9973,'amount_due':0}");
    }

    @Test
    void aCardThatIsMovedToTheSubscriptionIsTriedAfterTheLastRetry() {
        var customer = shop.customer(DEAD_CARD);
        var id = shop.signUp(customer, shop.plan(1000)).id();
        shop.advanceTo("2025-05-20");
        shop.update(id, "'payment_method_id':'" + shop.card(customer, "card_visa") + "'")
                .has("{'status':'active','dunning':null,'follows_default_payment_method':false}");
        assertThat(shop.invoiceStatuses(id)).containsExactly("paid", "paid");
    }

    @Test
    void aDeadCardDoesNotEndACommitmentForFree() {
        var id = shop.signUp(
                        shop.customer(DEAD_CARD),
                        shop.plan(1000),
                        "'commitment':{'months':12,'early_cancel':'charge_remaining'}")
                .id();
        shop.advanceTo("2025-05-23");
        shop.subscription(id).has("{'status':'canceled'}");
        assertThat(shop.totals(id)).containsExactly(1000L, 1000L, 10_000L);
        assertThat(shop.invoiceStatuses(id)).containsExactly("paid", "open", "open");
    }

    @Test
    void aMistypedAmountIsNotTheCommitmentsFloor() {
        var id = shop.subscribe(shop.plan(1000), "'commitment':{'months':12}");
        shop.update(id, "'amount':110000").ok();
        shop.update(id, "'amount':1100").ok();
        shop.update(id, "'amount':999").refused(400, "commitment_active");
        shop.advanceTo("2025-05-01");
        assertThat(shop.totals(id)).containsExactly(1000L, 1100L);
    }

    @Test
    void flatAmountsCountByTime() {
        String flat = "'model':'graduated','tiers':[{'unit_amount':0,'flat_amount':%d}]";
        var id = shop.subscribe(shop.plan(0, meter(flat.formatted(5000))));
        shop.advanceTo("2025-04-16");
        shop.update(id, to(shop.plan(0, meter(flat.formatted(8000))))).ok();
        shop.advanceTo("2025-05-01");
        assertThat(shop.totals(id)).containsExactly(0L, 6500L);
    }

    @Test
    void payingUpfrontKeepsTheMonthlyAllowance() {
        var id = shop.subscribe(
                shop.plan(1000, meter("'unit_amount':5,'included_units':1000")),
                "'commitment':{'months':12,'billing':'upfront'}");
        for (int month = 1; month <= 12; month++) {
            use(id, 900);
            shop.advanceTo(LocalDate.of(2025, 4, 1).plusMonths(month).toString());
        }
        assertThat(shop.totals(id)).containsExactly(12_000L, 1000L);
    }

    @Test
    void aMeterKeepsOneAllowanceThroughAChangeAndForLateUsage() {
        var id = shop.subscribe(shop.plan(0, meter("'unit_amount':10,'included_units':1000")));
        use(id, 1800);
        shop.advanceTo("2025-04-16");
        shop.update(id, to(shop.plan(0, meter("'unit_amount':4,'included_units':3000"))))
                .ok();
        use(id, 500);
        shop.get("/v1/subscriptions/" + id + "/usage").has("{'data':[{'quantity':2300,'amount':1200}]}");
        shop.advanceTo("2025-05-01");
        // These use up the last 200 of the allowance, so 100 of them cost 10, and 200 more of the later ones cost 4.
        use(id, 300, "'timestamp':'2025-04-10T00:00:00Z'").ok();
        shop.advanceTo("2025-06-01");
        assertThat(shop.totals(id)).containsExactly(0L, 1200L, 1800L);
    }

    @Test
    void usageFromBeforeAnEndingIsTakenForThreeDays() {
        var id = shop.subscribe(shop.plan(0, meter("'unit_amount':10")));
        use(id, 10);
        shop.advanceTo("2025-04-16");
        shop.act(id, "cancel").ok();
        use(id, 1, "").refused(400, "subscription_not_modifiable");
        shop.advanceTo("2025-04-18");
        use(id, 20, "'timestamp':'2025-04-15T00:00:00Z'").ok();
        use(id, 30, "'timestamp':'2025-04-15T12:00:00Z'").ok();
        use(id, 1, "'timestamp':'2025-04-17T00:00:00Z'").refused(400, "subscription_not_modifiable");
        shop.advanceTo("2025-04-19");
        use(id, 1, "'timestamp':'2025-04-15T00:00:00Z'").refused(400, "subscription_not_modifiable");
        assertThat(shop.totals(id)).containsExactly(0L, 100L, 500L);
        assertThat(shop.invoiceStatuses(id)).containsOnly("paid");
    }

    private void use(String subscription, long quantity) {
        use(subscription, quantity, "").ok();
    }

    private Reply use(String subscription, long quantity, String field) {
        return shop.post(
                "/v1/usage",
                "{'subscription_id':'%s','meter':'calls','quantity':%d%s}"
                        .formatted(subscription, quantity, field.isEmpty() ? "" : "," + field));
    }

    private static String to(String planCode) {
        return "'plan_code':'" + planCode + "'";
    }

    private static String seats(String code, long unitAmount) {
        return "'components':[{'code':'%s','type':'seat','unit_amount':%d}]".formatted(code, unitAmount);
    }

    private static String meter(String pricing) {
        return "'components':[{'code':'calls','type':'metered'," + pricing + "}]";
    }
}
