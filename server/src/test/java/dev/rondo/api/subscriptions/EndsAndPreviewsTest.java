package dev.rondo.api.subscriptions;

import static dev.rondo.testing.Reply.assertHas;
import static dev.rondo.testing.Shop.merchantAt;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.testing.Bookkeeping;
import dev.rondo.testing.Reply;
import dev.rondo.testing.Shop;
import dev.rondo.testing.TestServer;
import org.junit.jupiter.api.Test;

/** The routes that change a subscription's prices or end, and the preview of each. */
class EndsAndPreviewsTest {
    private final Shop shop = merchantAt("2025-04-01");

    @Test
    void theLatestPricesReplaceThoseThatWereKept() {
        var id = shop.subscribe(shop.plan(1000));
        shop.patch("/v1/catalog/plans/" + shop.subscription(id).text("/plan/id"), "{'amount':2000}")
                .ok();
        shop.advanceTo("2025-04-16");
        preview(id, "latest_prices=true&proration_behavior=always_invoice")
                .has(
                        "{'subscription':{'amount':2000,'status':'active'},'issued_now':1,'invoices':[{'total':500},{'total':2000}]}");
        shop.update(id, "'latest_prices':true,'proration_behavior':'next_period'")
                .has("{'amount':1000,'pending_change':{'amount':2000}}");
        shop.update(id, "'latest_prices':true,'proration_behavior':'always_invoice'")
                .has("{'amount':2000,'plan':{'amount':2000},'pending_change':null}");
        assertThat(shop.totals(id)).containsExactly(1000L, 500L);
    }

    @Test
    void clearingAnAmountNeverBillsAMonthsPriceForAYear() {
        var id = shop.subscribe(
                shop.plan(1000), "'billing_cycle':{'interval':'month','interval_count':12},'amount':11000");
        shop.update(id, "'amount':null").invalid("billing_cycle");
        shop.update(id, "'amount':null,'billing_cycle':{'interval_count':1}").has("{'amount':1000}");
    }

    @Test
    void theEndIsSetAndCleared() {
        var id = shop.subscribe(shop.plan(3100, "'billing_cycles':6"));
        preview(id, "end_date=2025-05-11").has("{'issued_now':0,'has_more':false,'invoices':[{'total':1000}]}");
        preview(id, "billing_cycles=40").has("{'has_more':true}");
        shop.update(id, "'end_date':'2025-05-11'").has("{'end_date':'2025-05-11'}");
        preview(id, "no_end_date=true").has("{'subscription':{'end_date':'2025-10-01'}}");
        shop.update(id, "'end_date':null,'billing_cycles':0").has("{'end_date':null,'total_billing_cycles':0}");
        shop.update(id, "'billing_cycles':null").has("{'end_date':'2025-10-01','total_billing_cycles':6}");
        shop.update(id, "'end_date':'2025-03-01'").invalid("end_date");
    }

    @Test
    void aCancelOnADateCreditsTheUnusedTimeAndCanBeUndone() {
        var id = shop.subscribe(shop.plan(3100));
        String cancel = "'cancel_at':'2025-05-11','prorate':true";
        preview(id, "cancel_at=2025-05-11&prorate=true").has("{'invoices':[{'total':3100},{'total':-2100}]}");
        shop.act(id, "cancel", cancel, "'at':'now'").invalid("cancel_at");
        shop.act(id, "cancel", cancel)
                .has("{'status':'active','cancel_at':'2025-05-11','cancel_at_period_end':false,'cancel_prorate':true}");
        shop.act(id, "reactivate").has("{'cancel_at':null}");
        shop.act(id, "cancel", cancel).ok();
        shop.advanceTo("2025-06-01");
        shop.subscription(id).has("{'status':'canceled','canceled_at':'2025-05-11'}");
        assertThat(shop.totals(id)).containsExactly(3100L, 3100L, -2100L);
        new Bookkeeping(shop).check(TestServer.shared().admin());
    }

    @Test
    void aCancelInDunningShowsWhatComesOffAndWhatIsWrittenOff() {
        var id = shop.signUp(shop.customer("card_fails_after_first"), shop.plan(3100))
                .id();
        shop.advanceTo("2025-05-11");
        preview(id, "cancel=now&prorate=true").has("{'invoices':[],'amount_credited':2100,'amount_written_off':1000}");
        shop.subscription(id).has("{'status':'past_due'}");
        shop.act(id, "cancel", "'prorate':true").has("{'status':'canceled'}");
        assertHas(shop.lastInvoice(id), "{'status':'uncollectible','amount_due':1000}");
    }

    @Test
    void aTrialIsEndedNow() {
        var id = shop.subscribe(shop.plan(1000, "'trial_days':14"));
        shop.advanceTo("2025-04-05");
        preview(id, "end_trial=true").has("{'issued_now':1,'subscription':{'next_billing_date':'2025-05-05'}}");
        shop.act(id, "end-trial").has("{'status':'active','trial_end':'2025-04-05','current_period_end':'2025-05-05'}");
        assertThat(shop.invoiceStatuses(id)).containsExactly("paid");
    }

    @Test
    void theCreateOrElseThePlanSaysHowATrialEndsWithoutACard() {
        var plan = shop.plan(1000, "'trial_days':7,'trial_end_without_card':'cancel'");
        var canceled = shop.signUp(shop.customerWithoutCard(), plan)
                .has("{'trial_end_without_card':'cancel'}")
                .id();
        var dunned = shop.signUp(shop.customerWithoutCard(), plan, "'trial_end_without_card':'dun'")
                .id();
        var inTime = shop.signUp(shop.customerWithoutCard(), plan);
        shop.card(inTime.text("/customer_id"), "card_visa");
        shop.advanceTo("2025-04-08");
        shop.subscription(canceled)
                .has("{'status':'canceled','cancel_reason':'trial_ended_without_card','latest_invoice_id':null}");
        shop.subscription(dunned).has("{'status':'past_due'}");
        shop.subscription(inTime.id()).has("{'status':'active'}");
    }

    private Reply preview(String id, String query) {
        return shop.get("/v1/subscriptions/" + id + "/preview?" + query);
    }
}
