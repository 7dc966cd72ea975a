package dev.rondo.api.subscriptions;

import static dev.rondo.testing.Reply.assertHas;
import static dev.rondo.testing.Shop.merchantAt;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.testing.Reply;
import dev.rondo.testing.Shop;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ProrationTest {
    private static final String SEATS = "'components':[{'code':'seats','type':'seat','unit_amount':1000}]";
    private static final String NOW = "'proration_behavior':'always_invoice'";
    private static final String HALF_WAY = "2026-04-16";

    private final Shop shop = merchantAt("2026-04-01");

    private static String to(String plan) {
        return "'plan_code':'" + plan + "'";
    }

    private Reply customerOf(String subscription) {
        return shop.get("/v1/customers/" + shop.subscription(subscription).text("/customer_id"));
    }

    @Test
    void anUpgradeAtHalfPeriodIsSettledOnTheNextInvoice() {
        var subscription = shop.subscribe(shop.plan(1000));
        shop.advanceTo(HALF_WAY);
        var plan = shop.plan(2000);
        var expected =
                "{'total':2500,'lines':[{'type':'recurring','amount':2000},{'type':'proration','amount':-500},{'type':'proration','amount':1000}]}";
        shop.get("/v1/subscriptions/" + subscription + "/upcoming-invoice?plan_code=" + plan)
                .has(expected)
                .has("{'id':null,'number':null}");
        shop.subscription(subscription).has("{'amount':1000}");
        shop.update(subscription, to(plan)).has("{'amount':2000,'current_period_end':'2026-05-01'}");
        shop.advanceTo("2026-05-01");
        assertHas(shop.lastInvoice(subscription), expected);
    }

    @Test
    void aOnceOnlyCouponShrinksTheCreditAndNotTheDebit() {
        shop.coupon("ONCE", "'amount':4000,'duration':'once'");
        var subscription = shop.subscribe(shop.plan(10000), "'coupon_code':'ONCE'");
        shop.advanceTo(HALF_WAY);
        shop.update(subscription, to(shop.plan(20000)), NOW).ok();
        assertHas(
                shop.lastInvoice(subscription),
                "{'status':'paid','amount_paid':7000,'lines':[{'amount':-3000},{'amount':10000}]}");
    }

    @Test
    void aLastingCouponDiscountsTheDebitByTheSameShare() {
        shop.coupon("ALWAYS", "'amount':4000,'duration':'forever'");
        var subscription = shop.subscribe(shop.plan(10000), "'coupon_code':'ALWAYS'");
        shop.advanceTo(HALF_WAY);
        shop.update(subscription, to(shop.plan(20000)), NOW).ok();
        assertHas(shop.lastInvoice(subscription), "{'discount':0,'lines':[{'amount':-3000},{'amount':8000}]}");
    }

    @Test
    void moreSeatsUnderAFullCouponCostNothing() {
        shop.coupon("FREE", "'percentage':100,'duration':'forever'");
        var subscription = shop.subscribe(shop.plan(0, SEATS), "'coupon_code':'FREE','quantities':{'seats':1}");
        shop.advanceTo(HALF_WAY);
        shop.act(subscription, "quantities", "'quantities':{'seats':2}", NOW)
                .has("{'status':'active','quantities':{'seats':2}}");
        assertThat(shop.totals(subscription)).containsOnly(0L);
    }

    @Test
    void aChangeOfSeatsLeavesTheRecurringFeeAlone() {
        var subscription = shop.subscribe(shop.plan(5000, SEATS), "'quantities':{'seats':2}");
        shop.advanceTo(HALF_WAY);
        shop.get("/v1/subscriptions/" + subscription + "/upcoming-invoice?quantities[seats]=5")
                .has("{'total':11500}");
        shop.update(subscription, "'quantities':{'seats':5}", NOW).ok();
        assertHas(shop.lastInvoice(subscription), "{'lines':[{'amount':1500,'quantity':3}]}");
        shop.update(subscription, "'quantities':{'chairs':5}").invalid("quantities.chairs");
    }

    @Test
    void aDowngradeLeavesCreditThatLaterInvoicesUseFirst() {
        var subscription = shop.subscribe(shop.plan(5000));
        shop.advanceTo(HALF_WAY);
        shop.update(subscription, to(shop.plan(1200)), NOW).ok();
        customerOf(subscription).has("{'credit_balance':{'usd':1900}}");
        shop.advanceTo("2026-06-01");
        assertHas(
                shop.invoices(subscription).get(2),
                "{'total':1200,'credit_applied':1200,'status':'paid','payments':[]}");
        assertHas(shop.lastInvoice(subscription), "{'credit_applied':700,'amount_paid':500,'amount_due':0}");
        customerOf(subscription).has("{'credit_balance':{}}");
    }

    @Test
    void whatWasRefundedIsNotCreditedAgain() {
        var subscription = shop.subscribe(shop.plan(5000));
        shop.post("/v1/invoices/" + shop.lastInvoice(subscription).get("id").asText() + "/refund", "{'amount':3000}")
                .ok();
        shop.advanceTo(HALF_WAY);
        shop.update(subscription, to(shop.plan(1000)), NOW).ok();
        assertHas(shop.lastInvoice(subscription), "{'lines':[{'amount':-1000},{'amount':500}]}");
    }

    @Test
    void moneyNeverPaidComesOffTheDebtAndNeverBecomesCredit() {
        var subscription = shop.signUp(shop.customer("card_fails_after_first"), shop.plan(6200))
                .id();
        shop.advanceTo("2026-05-11");
        shop.manage(subscription, "activate").ok();
        shop.update(subscription, to(shop.plan(0)), NOW).ok();
        assertHas(
                shop.lastInvoice(subscription),
                "{'status':'open','total':6200,'credit_applied':4200,'amount_due':2000}");
        shop.post("/v1/invoices/" + shop.lastInvoice(subscription).get("id").asText() + "/void", "")
                .ok();
        customerOf(subscription).has("{'credit_balance':{}}");
    }

    @Test
    void aChangeCanWaitForTheNextPeriod() {
        var subscription = shop.subscribe(shop.plan(5000));
        var yearly = shop.plan(40000, "'billing_cycle':{'interval':'month','interval_count':12}");
        shop.update(subscription, to(yearly), "'proration_behavior':'next_period'")
                .has("{'amount':5000,'pending_change':{'plan_code':'" + yearly + "'}}");
        shop.advanceTo("2026-05-01");
        shop.subscription(subscription).has("{'amount':40000,'pending_change':null,'current_period_end':'2027-05-01'}");
        assertThat(shop.totals(subscription)).containsExactly(5000L, 40000L);
    }

    @Test
    void anotherCadenceStartsANewPeriodNow() {
        var subscription = shop.subscribe(shop.plan(1000));
        shop.advanceTo(HALF_WAY);
        shop.update(subscription, to(shop.plan(10000, "'billing_cycle':{'interval':'month','interval_count':12}")))
                .has(
                        "{'current_period_start':'2026-04-16','current_period_end':'2027-04-16','current_billing_cycle':2}");
        assertHas(shop.lastInvoice(subscription), "{'status':'paid','lines':[{'amount':10000},{'amount':-500}]}");
    }

    @Test
    void anotherCurrencyIsRefused() {
        shop.update(shop.subscribe(shop.plan(1000)), to(shop.plan(900, "'currency':'eur'")))
                .refused(400, "currency_mismatch");
    }

    @Test
    void theLastInvoiceBillsProrationsThatWereWaiting() {
        var subscription = shop.subscribe(shop.plan(1000));
        shop.advanceTo(HALF_WAY);
        shop.update(subscription, to(shop.plan(2000))).ok();
        shop.act(subscription, "cancel", "'at':'period_end'").ok();
        shop.advanceTo("2026-09-01");
        assertThat(shop.totals(subscription)).containsExactly(1000L, 500L);
    }

    @Test
    void aRefundReducesCreditOnceOverSeveralChanges() {
        var subscription = shop.subscribe(shop.plan(5000, SEATS), "'quantities':{'seats':2}");
        shop.post("/v1/invoices/" + shop.lastInvoice(subscription).get("id").asText() + "/refund", "{'amount':1000}")
                .ok();
        shop.advanceTo("2026-04-16");
        shop.update(subscription, "'quantities':{'seats':0}").ok();
        shop.update(subscription, "'plan_code':'" + shop.plan(0) + "'").ok();
        shop.advanceTo("2026-05-01");
        assertThat(shop.totals(subscription)).containsExactly(7000L, -3000L);
    }

    @ParameterizedTest
    @ValueSource(strings = {"next_period", "none"})
    void seatsThatWaitOutlastAChangeOfPlan(String behavior) {
        var subscription = shop.subscribe(shop.plan(100, SEATS), "'quantities':{'seats':10}");
        shop.update(subscription, "'quantities':{'seats':2},'proration_behavior':'next_period'")
                .ok();
        shop.update(
                        subscription,
                        "'plan_code':'%s','proration_behavior':'%s'".formatted(shop.plan(200, SEATS), behavior))
                .ok();
        shop.advanceTo("2026-05-01");
        assertThat(shop.totals(subscription)).containsExactly(10_100L, 2200L);
    }
}
