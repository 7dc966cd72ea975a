package dev.rondo.api.subscriptions;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.testing.Api;
import dev.rondo.testing.Reply;
import dev.rondo.testing.Shop;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Minor units that are given without a currency: a coupon's, and the processing fee's. */
class CurrencyTermsTest {
    private final Shop shop = Shop.merchantAt("2025-04-01");
    private final String dollars = shop.plan(2500);
    private final String yen = shop.plan(3000, "'currency':'jpy'");

    @ParameterizedTest
    @ValueSource(strings = {"'amount':500", "'percentage':50,'max_discount_amount':500"})
    void aCouponsAmountIsInTheCurrencyOfItsFirstSubscription(String terms) {
        String coupon = coupon(terms);

        assertThat(shop.totals(redeem("card_visa", yen).id())).containsExactly(2500L);

        shop.get(coupon).has("{'currency':'jpy'}");
        redeem("card_visa", dollars).refused(400, "currency_mismatch");
        shop.act(shop.subscribe(dollars), "discounts", "'coupon_code':'OFF'").refused(400, "currency_mismatch");
        redeem("card_visa", yen).ok();
    }

    @Test
    void aPlainPercentageFitsEveryCurrency() {
        String coupon = coupon("'amount':500");
        redeem("card_visa", yen).ok();
        shop.patch(coupon, "{'name':'Renamed'}").has("{'currency':'jpy'}");

        shop.patch(coupon, "{'percentage':10}").has("{'currency':null}");

        redeem("card_visa", dollars).ok();
        redeem("card_visa", yen).ok();
    }

    @Test
    void aFirstChargeThatFailsChoosesNoCurrency() {
        String coupon = coupon("'amount':500");
        redeem("card_visa_declined", yen);
        shop.get(coupon).has("{'currency':null,'times_redeemed':0}");

        redeem("card_visa", dollars).ok();
        redeem("card_visa_declined", dollars);
        shop.get(coupon).has("{'currency':'usd','times_redeemed':1}");
    }

    @Test
    void aFirstChargeThatFailsLeavesTheMerchantsCurrency() {
        String coupon = coupon("'amount':500,'currency':'jpy'");
        redeem("card_visa_declined", yen);
        shop.get(coupon).has("{'currency':'jpy','times_redeemed':0}");
    }

    @Test
    void theFixedFeeOfACurrencyReplacesTheGeneralOne() {
        fixedFees("{'JPY':0,'eur':25}").has("{'processing_fee':{'fixed':30,'fixed_by_currency':{'jpy':0,'eur':25}}}");

        assertThat(shop.totals(shop.subscribe(yen, "'cover_fee':true"))).containsExactly(3090L);
        assertThat(shop.totals(shop.subscribe(dollars, "'cover_fee':true"))).containsExactly(2606L);
    }

    @Test
    void fixedFeesAreMergedAndCleared() {
        fixedFees("{'jpy':0,'eur':25}").ok();
        shop.patch("/v1/settings", "{'processing_fee':{'fixed':40}}").ok();

        assertThat(fixedFees("{'jpy':null,'gbp':20}").json().at("/processing_fee/fixed_by_currency"))
                .isEqualTo(Api.json("{'eur':25,'gbp':20}"));
        fixedFees("{'pounds':20}").invalid("processing_fee.fixed_by_currency.pounds");
        fixedFees("{'gbp':-1}").is(400);
        fixedFees("null").has("{'processing_fee':{'fixed':40,'fixed_by_currency':{}}}");
    }

    private String coupon(String terms) {
        return "/v1/catalog/coupons/" + shop.coupon("OFF", terms + ",'duration':'forever'");
    }

    private Reply redeem(String token, String plan) {
        return shop.signUp(shop.customer(token), plan, "'coupon_code':'OFF'");
    }

    private Reply fixedFees(String json) {
        return shop.patch("/v1/settings", "{'processing_fee':{'fixed_by_currency':" + json + "}}");
    }
}
