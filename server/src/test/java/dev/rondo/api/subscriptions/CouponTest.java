package dev.rondo.api.subscriptions;

import static dev.rondo.testing.Reply.assertHas;
import static dev.rondo.testing.Shop.merchantAt;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.testing.Shop;
import java.util.Map;
import org.junit.jupiter.api.Test;

class CouponTest {
    private final Shop shop = merchantAt("2026-01-01");

    @Test
    void aRepeatingCouponDiscountsItsCyclesAndNotTheSetupFee() {
        shop.coupon("SAVE10", "'percentage':10,'duration':'repeating','duration_in_cycles':3");
        var subscription = shop.subscribe(shop.plan(2999, "'one_time_amount':999"), "'coupon_code':'save10'");
        shop.subscription(subscription)
                .has(
                        "{'applied_coupon':{'discount_amount':300},'discounts':[{'coupon_code':'SAVE10','remaining_cycles':2}]}");
        shop.advanceTo("2026-04-01");
        assertThat(shop.totals(subscription)).containsExactly(3698L, 2699L, 2699L, 2999L);
        shop.subscription(subscription).has("{'applied_coupon':{'discount_amount':300},'discounts':[]}");
    }

    @Test
    void editingACouponOrPlanChangesNothingForThoseWhoHaveIt() {
        var coupon = shop.coupon("HALF", "'percentage':50,'max_discount_amount':500,'duration':'forever'");
        var subscription = shop.subscribe(shop.plan(3000), "'coupon_code':'HALF'");
        shop.patch("/v1/catalog/coupons/" + coupon, "{'percentage':90,'max_discount_amount':null}")
                .has("{'percentage':90,'max_discount_amount':null}");
        shop.patch("/v1/catalog/plans/" + shop.subscription(subscription).text("/plan/id"), "{'amount':9000}")
                .ok();
        shop.advanceTo("2026-02-01");
        assertThat(shop.totals(subscription)).containsExactly(2500L, 2500L);
        shop.subscription(subscription)
                .has("{'applied_coupon':{'percentage':50,'max_discount_amount':500},'plan':{'amount':3000}}");
    }

    @Test
    void couponsCompoundInOrderAndApplyOnceEvenIfRemoved() {
        shop.coupon("FIVE", "'amount':500,'currency':'usd','duration':'forever'");
        shop.coupon("TENTH", "'percentage':10,'duration':'forever'");
        var plan = shop.plan(2000);
        var subscription = shop.subscribe(plan, "'coupons':['FIVE']");
        var discount = shop.act(subscription, "discounts", "'coupon_code':'TENTH'")
                .is(200)
                .text("/discounts/0/id");
        shop.advanceTo("2026-02-01");
        shop.delete("/v1/subscriptions/" + subscription + "/discounts/" + discount)
                .has("{'discounts':[{'coupon_code':'TENTH','remaining_cycles':null}]}");
        shop.delete("/v1/subscriptions/" + subscription + "/discounts/" + discount)
                .refused(404, "resource_not_found");
        shop.act(subscription, "discounts", "'coupon_code':'FIVE'").refused(400, "coupon_already_applied");
        shop.advanceTo("2026-03-01");
        assertThat(shop.totals(subscription)).containsExactly(1500L, 1350L, 1800L);
        assertThat(shop.totals(shop.subscribe(plan, "'coupons':['TENTH','FIVE']")))
                .containsExactly(1300L);
    }

    @Test
    void aCouponLeavesShippingAloneAndNeverGoesBelowZero() {
        shop.coupon("BIG", "'amount':5000,'duration':'once'");
        var option = shop.post("/v1/catalog/shipping_options", "{'name':'Post','amount':450,'currency':'usd'}")
                .id();
        var subscription = shop.subscribe(
                shop.plan(1000),
                "'coupon_code':'BIG','shipping_option_id':'" + option + "'",
                ReferenceSamplesTest.ADDRESS);
        assertHas(
                shop.lastInvoice(subscription),
                "{'subtotal':1450,'discount':1000,'total':450,'lines':[{'type':'recurring'},{'type':'shipping','discount_amount':0}]}");
    }

    @Test
    void aCodeThatCannotBeRedeemedCreatesNothing() {
        var plan = shop.plan(1000);
        var other =
                shop.get("/v1/plans?search=" + shop.plan(2000)).column("/id").get(0);
        shop.coupon("OLD", "'percentage':5,'duration':'once','expires_at':'2025-12-31T00:00:00Z'");
        shop.coupon("SOON", "'percentage':5,'duration':'once','starts_at':'2026-02-01T00:00:00Z'");
        shop.coupon("OTHER", "'percentage':5,'duration':'once','plan_ids':['" + other + "']");
        shop.coupon("EURO", "'amount':5,'currency':'eur','duration':'once'");
        var customer = shop.customer("card_visa");
        Map.of(
                        "NOPE",
                        "coupon_not_found",
                        "OLD",
                        "coupon_expired",
                        "SOON",
                        "coupon_not_yet_valid",
                        "OTHER",
                        "plan_not_eligible",
                        "EURO",
                        "currency_mismatch")
                .forEach((code, error) -> shop.signUp(customer, plan, "'coupon_code':'" + code + "'")
                        .refused(400, error));
        shop.get("/v1/subscriptions").has("{'data':[]}");
    }

    @Test
    void aGeneratedCodeWorksOnceAndIsReleasedByADeclinedFirstCharge() {
        var coupon = shop.coupon("GIFT", "'kind':'generated','percentage':20,'duration':'once'");
        var code = "'coupon_code':'"
                + shop.post("/v1/catalog/coupons/" + coupon + "/codes", "{'count':2}")
                        .is(201)
                        .text("/codes/0") + "'";
        var plan = shop.plan(1000);
        shop.signUp(shop.customer("card_visa"), plan, "'coupon_code':'GIFT'").refused(400, "coupon_not_found");
        shop.signUp(shop.customer("card_expired"), plan, code).has("{'status':'failed'}");
        shop.signUp(shop.customer("card_visa"), plan, code)
                .has("{'applied_coupon':{'kind':'generated','discount_amount':200}}");
        shop.signUp(shop.customer("card_visa"), plan, code).refused(400, "coupon_exhausted");
        shop.get("/v1/catalog/coupons/" + coupon).has("{'times_redeemed':1}");
    }
}
