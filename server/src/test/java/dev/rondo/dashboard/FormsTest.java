package dev.rondo.dashboard;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.rondo.testing.Reply;
import dev.rondo.testing.Shop;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class FormsTest {
    private final Shop shop = Shop.merchantAt("2027-01-01");
    private final Tab tab = Tab.signedIn(shop);

    @Test
    void aDoubleClickRefundsOnce() {
        String subscription = shop.subscribe(shop.plan(3000));
        String path = "/dashboard/invoices/"
                + shop.lastInvoice(subscription).get("id").asText() + "/refund";
        Map<String, String> form = tab.form(path, "amount", "10");
        var first = CompletableFuture.supplyAsync(() -> tab.post(path, form));
        tab.post(path, form).is(303);
        first.join().is(303);
        assertThat(shop.lastInvoice(subscription).get("amount_refunded").asLong())
                .isEqualTo(1000);
    }

    @Test
    void aChangeWaitsForItsConfirmationAndActsOnce() {
        String subscription = shop.subscribe(shop.plan(1000));
        shop.plan(2000);
        String path = "/dashboard/subscriptions/" + subscription + "/change";
        Map<String, String> form = tab.form(
                path,
                "plan_id",
                shop.get("/v1/plans?search=2000").text("/data/0/id"),
                "proration_behavior",
                "PRORATION_BEHAVIOR_ALWAYS_INVOICE");
        assertThat(tab.post(path, form).is(200).body()).contains("-$10.00", "$20.00");
        assertThat(shop.totals(subscription)).containsExactly(1000L);
        form.put("_confirmed", "true");
        tab.post(path, form).is(303);
        tab.post(path, form).is(303);
        assertThat(shop.totals(subscription)).containsExactly(1000L, 1000L);
    }

    @Test
    void aRefusalStandsBesideItsFieldWithTheInputKept() {
        String page = tab.submit("/dashboard/customers/new", "email", "ada at home", "first_name", "Ada")
                .is(422)
                .body();
        assertThat(page).contains("value=\"ada at home\"", "value=\"Ada\"", "id=\"email-note\" class=\"error\"");
    }

    @Test
    void everyStepOfALifeCanBeTaken() {
        shop.coupon("TEN", "'percentage':10,'duration':'forever'");
        String id = shop.subscribe(shop.plan(1000), "'trial_days':7");
        act(id, "extend-trial", "trial_end", "2027-01-15").has("{'trial_end':'2027-01-15'}");
        shop.advanceTo("2027-01-16");
        act(id, "pause", "until", "2027-01-20").has("{'status':'paused','paused_until':'2027-01-20'}");
        act(id, "resume").has("{'status':'active'}");
        String discount = act(id, "add-coupon", "coupon_code", "ten").text("/discounts/0/id");
        act(id, "remove-coupon", "discount_id", discount).has("{'discounts':[]}");
        act(id, "fee", "amount", "12,50").has("{'amount':1250}");
        act(id, "cycle", "billing_cycle.interval", "INTERVAL_MONTH", "billing_cycle.interval_count", "2");
        act(id, "shipping").has("{'shipping_address':null}");
        act(id, "cancel", "at", "AT_PERIOD_END").has("{'cancel_at':'2027-02-15'}");
        Reply kept = act(id, "reactivate").has("{'cancel_at':null}");

        String declined = shop.card(kept.text("/customer_id"), "card_visa_declined");
        act(id, "payment-method", "payment_method_id", declined);
        shop.advanceTo("2027-02-15");
        act(id, "pause-retries")
                .has("{'status':'past_due','dunning':{'paused':true},'billing_cycle':{'interval_count':2}}");
        act(id, "resume-retries").has("{'dunning':{'paused':false}}");
        act(id, "retry-payment", "payment_method_id", kept.text("/payment_method/id"))
                .has("{'status':'active'}");
    }

    @Test
    void couponsShippingKeysAndSettingsAreSavedAsTyped() {
        String coupon = tab.submit(
                        "/dashboard/coupons/new",
                        "code",
                        "YEN",
                        "name",
                        "Yen",
                        "_off",
                        "amount",
                        "amount",
                        "1,299",
                        "currency",
                        "jpy",
                        "duration",
                        "COUPON_DURATION_ONCE",
                        "expires_at",
                        "2027-03-01T00:00")
                .is(303)
                .header("location");
        shop.get("/v1/catalog/coupons").has("{'data':[{'amount':1299,'expires_at':'2027-03-01'}]}");
        assertThat(tab.get(coupon + "/edit").body()).contains("value=\"1299\"", "value=\"2027-03-01T00:00\"");
        tab.submit(
                        coupon + "/edit",
                        "name",
                        "Half",
                        "_off",
                        "percentage",
                        "percentage",
                        "50%",
                        "amount",
                        "1299",
                        "duration",
                        "COUPON_DURATION_FOREVER")
                .is(303);
        shop.get("/v1/catalog/coupons")
                .has("{'data':[{'percentage':50,'amount':null,'expires_at':null,'active':false}]}");

        tab.submit("/dashboard/shipping/new", "name", "Post", "amount", "1.25", "currency", "kwd")
                .is(303);
        shop.get("/v1/catalog/shipping_options").has("{'data':[{'amount':1250}]}");

        assertThat(tab.submit("/dashboard/keys/new", "scopes", "catalog:read")
                        .is(200)
                        .body())
                .contains("epd_test_sk_");
        tab.submit("/dashboard/keys/new").is(422);

        tab.submit(
                        "/dashboard/settings",
                        "name",
                        "Café",
                        "dunning.retry_days",
                        "2, 5",
                        "dunning.exhaust_days",
                        "9",
                        "dunning.on_exhaustion",
                        "ON_EXHAUSTION_PAUSE",
                        "processing_fee.percentage",
                        "1,5",
                        "processing_fee.fixed",
                        "25")
                .is(303);
        shop.get("/v1/settings")
                .has(
                        "{'name':'Café','dunning':{'retry_days':[2,5],'on_exhaustion':'pause'},'processing_fee':{'percentage':1.5}}");
    }

    @Test
    void aWebhookEndpointIsAddedAndItsDeliveryReplayed() {
        // The node's own health check is a receiver that is sure to be there.
        assertThat(tab.submit(
                                "/dashboard/webhooks/new",
                                "url",
                                shop.url() + "/healthz",
                                "enabled_events",
                                "invoice.paid")
                        .is(200)
                        .body())
                .contains("whsec_");
        String endpoint = shop.get("/v1/webhook_endpoints").text("/data/0/id");
        assertThat(tab.get("/dashboard/webhooks/" + endpoint + "/edit").body()).contains("value=\"invoice.paid\"");
        String deliveries = "/v1/webhook_endpoints/" + endpoint + "/deliveries";
        shop.subscribe(shop.plan(1000));
        await().until(() -> shop.get(deliveries).column("/id").size() == 1);
        String replay = "/dashboard/webhooks/" + endpoint + "/replay/"
                + shop.get(deliveries).text("/data/0/id");
        assertThat(tab.get("/dashboard/webhooks/" + endpoint).body()).contains(replay);
        tab.submit(replay).is(303);
        assertThat(shop.get(deliveries).column("/event_type")).containsExactly("invoice.paid", "invoice.paid");
        tab.submit("/dashboard/webhooks/" + endpoint + "/delete").is(303);
        assertThat(shop.get("/v1/webhook_endpoints").column("/id")).isEmpty();
    }

    @Test
    void openInvoicesAreVoidedOrMarkedPaidAndPlansArchived() {
        String subscription = shop.signUp(
                        shop.customer("card_fails_after_first"),
                        shop.plan(1000, "'billing_cycle':{'interval':'day','interval_count':1}"))
                .id();
        shop.advanceTo("2027-01-03");
        List<String> invoices = Reply.column(shop.invoices(subscription), "/id");
        tab.submit("/dashboard/invoices/" + invoices.get(1) + "/void").is(303);
        tab.submit("/dashboard/invoices/" + invoices.get(2) + "/pay").is(303);
        assertThat(shop.invoiceStatuses(subscription)).containsExactly("paid", "void", "paid");

        String plan = shop.subscription(subscription).text("/plan/id");
        tab.submit("/dashboard/plans/" + plan + "/archive").is(303);
        shop.get("/v1/plans/" + plan).has("{'active':false}");
    }

    @Test
    void invoicesDownloadAsCsvAndPdf() {
        String invoice =
                shop.lastInvoice(shop.subscribe(shop.plan(2999))).get("id").asText();
        assertThat(tab.get("/dashboard/invoices/export").is(200).body())
                .startsWith("\uFEFF")
                .contains("29.99");
        assertThat(tab.get("/dashboard/subscriptions/export").is(200).body()).contains("customer@example.com");
        assertThat(tab.get("/dashboard/invoices/" + invoice + "/pdf").is(200).body())
                .startsWith("%PDF");
    }

    @CanIgnoreReturnValue
    private Reply act(String subscription, String action, String... fields) {
        String page = "/dashboard/subscriptions/" + subscription;
        assertThat(tab.get(page).is(200).body()).contains(page + "/" + action + "\"");
        if (Set.of("fee", "cycle", "cancel").contains(action)) {
            tab.review(page + "/" + action, fields).confirm();
        } else {
            tab.submit(page + "/" + action, fields).is(303);
        }
        return shop.subscription(subscription);
    }

    @Test
    void aBrokenMultipartBodyIsABadRequest() {
        for (String type : List.of("multipart/form-data", "multipart/form-data; boundary=x")) {
            shop.send("POST", "/dashboard/sign-in", "--x\r\nbroken", "Content-Type", type)
                    .is(400);
        }
    }
}
