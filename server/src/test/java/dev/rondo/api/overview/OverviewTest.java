package dev.rondo.api.overview;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.testing.Reply;
import dev.rondo.testing.Shop;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class OverviewTest {
    private final Shop shop = Shop.merchantAt("2027-01-01");

    @Test
    void anEmptyMerchantHasNoFigures() {
        shop.get("/v1/overview").has("{'currencies':[],'renewals':[]}");
    }

    @Test
    void eachCurrencyHasFiguresOfItsOwn() {
        String monthly = shop.plan(3000);
        String yearly = shop.subscribe(shop.plan(12000, "'billing_cycle':{'interval':'month','interval_count':12}"));
        String failing =
                shop.signUp(shop.customer("card_fails_after_first"), monthly).id();
        String leaving = shop.subscribe(monthly);
        shop.act(shop.subscribe(monthly), "cancel").ok();
        shop.advanceTo("2027-01-10");
        String yen = shop.subscribe(shop.plan(500, "'currency':'jpy'"));
        shop.advanceTo("2027-02-02");
        String trial = shop.subscribe(monthly, "'trial_days':14");
        shop.act(leaving, "cancel").ok();

        Reply overview = shop.get("/v1/overview").has("""
                {'currencies':[{'currency':'usd','mrr':4000,'mrr_at_risk':3000,'canceled_count':1,'churn_rate':0.3333,
                                'statuses':[{'status':'trialing','count':1},{'status':'active','count':1},
                                            {'status':'past_due','count':1},{'status':'canceled','count':2}]},
                               {'currency':'jpy','mrr':500,'mrr_at_risk':0,'canceled_count':0}]}""");
        assertThat(Stream.of(332, 333, 364, 365).map(day -> overview.text("/currencies/0/daily_mrr/" + day)))
                .containsExactly("0", "7000", "7000", "4000");
        assertThat(Reply.column(overview.json().get("renewals"), "/subscription_id"))
                .containsExactly(yen, trial, failing, yearly);
    }

    @Test
    void trialsThatLapseAreNeitherRevenueNorChurn() {
        String plan = shop.plan(1000);
        shop.subscribe(plan);
        for (int i = 0; i < 9; i++) {
            shop.signUp(shop.customerWithoutCard(), plan, "'trial_days':7").ok();
        }

        shop.advanceTo("2027-01-09");
        shop.get("/v1/overview").has("""
                {'currencies':[{'mrr':1000,'paying_count':1,'mrr_at_risk':0,
                  'statuses':[{'status':'active','count':1},{'status':'past_due','count':9}]}]}""");

        shop.advanceTo("2027-02-02");
        Reply overview = shop.get("/v1/overview").has("""
                {'currencies':[{'mrr':1000,'canceled_count':0,'churn_rate':0,
                  'statuses':[{'status':'active','count':1},{'status':'canceled','count':9}]}]}""");
        assertThat(Reply.column(overview.json().at("/currencies/0/daily_mrr"), "")
                        .subList(333, 366))
                .containsOnly("1000");
    }

    @Test
    void aSubscriptionCountsOnceItPaysOrIfItIsInvoicedOrFree() {
        String late = shop.customerWithoutCard();
        shop.signUp(late, shop.plan(1000), "'trial_days':1").ok();
        shop.signUp(shop.customerWithoutCard(), shop.plan(200), "'collection_method':'send_invoice'")
                .ok();
        shop.act(shop.subscribe(shop.plan(0)), "cancel").ok();
        shop.advanceTo("2027-01-03");
        shop.get("/v1/overview").has("{'currencies':[{'mrr':200,'canceled_count':1,'churn_rate':0.5}]}");

        shop.card(late, "card_visa");

        shop.get("/v1/overview").has("{'currencies':[{'mrr':1200,'churn_rate':0.3333}]}");
    }

    @Test
    void aCouponLowersRevenueForAsLongAsThePeriodsThatItLowered() {
        shop.coupon("HALF", "'percentage':50,'duration':'repeating','duration_in_cycles':2");
        shop.subscribe(shop.plan(1000), "'coupon_code':'HALF'");

        shop.advanceTo("2027-02-28");
        shop.get("/v1/overview").has("{'currencies':[{'mrr':500}]}");
        shop.advanceTo("2027-03-01");
        shop.get("/v1/overview").has("{'currencies':[{'mrr':1000}]}");
    }

    @Test
    void revenueFromBeforeTheHistoryStillCounts() {
        shop.subscribe(shop.plan(1000));
        shop.advanceTo("2028-03-01");
        assertThat(shop.get("/v1/overview").has("{'currencies':[{'mrr':1000}]}").text("/currencies/0/daily_mrr/0"))
                .isEqualTo("1000");
    }
}
