package dev.rondo.subscribers;

import static dev.rondo.subscribers.Store.soon;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.stripe.net.Webhook;
import dev.rondo.testing.Bookkeeping;
import dev.rondo.testing.Reply;
import dev.rondo.testing.Shop;
import dev.rondo.testing.TestDatabase;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GatewayNewsTest {
    private static final String SECRET = "whsec_of_the_tests";

    @Test
    void aLostDisputeTakesTheMoneyBackAndReopensNothing() {
        Store store = Store.open();
        Shop shop = store.shop();
        String subscription =
                shop.signUp(shop.customer("card_disputed"), shop.plan(3100)).id();
        String invoice = store.invoiceOf(subscription);
        shop.advanceTo("2026-01-01");

        shop.get("/v1/disputes").has("{'data':[{'status':'open','amount':3100,'respond_by':'2026-01-15'}]}");
        shop.get("/v1/attention_items").has("{'data':[{'kind':'dispute','amount':3100}]}");
        shop.post(invoice + "/refund", "{}").refused(400, "charge_disputed");
        shop.advanceTo("2026-01-15");

        shop.get(invoice).has("{'status':'paid','amount_disputed':0,'amount_charged_back':3100}");
        shop.subscription(subscription).has("{'status':'active'}");
        shop.post(invoice + "/refund", "{}").refused(400, "refund_exceeds_payment");
        shop.act(subscription, "cancel", "'prorate':true").ok();
        var books = new Bookkeeping(shop);
        assertThat(List.of(
                        books.balance("assets:gateway"),
                        books.balance("expenses:disputes"),
                        books.balance("liabilities:customer-credit")))
                .containsExactly(0L, 3100L, 0L);
        assertThat(store.events("dispute.*")).containsExactly("dispute.opened", "dispute.closed");
        store.booksAreRight();
    }

    @Test
    void aDisputeThatIsWonCostsNothing() {
        Store store = Store.open();
        Shop shop = store.shop();
        String invoice = shop.invoice(shop.customer("card_disputed"), 5000).id();
        soon(() -> shop.get("/v1/disputes").has("{'data':[{'status':'open'}]}"));

        shop.post("/v1/test/disputes/" + shop.get("/v1/disputes").text("/data/0/id") + "/close", "{'status':'won'}")
                .has("{'status':'won'}");

        shop.post("/v1/invoices/" + invoice + "/refund", "{'amount':1000}").ok();
        assertThat(new Bookkeeping(shop).balance("assets:gateway")).isEqualTo(4000);
        store.booksAreRight();
    }

    @ParameterizedTest
    @CsvSource({"debit_pending,paid,active", "debit_bounces,open,past_due"})
    void aDebitIsAnsweredAfterThreeDaysOfTheMerchantsClock(String token, String invoiceStatus, String status) {
        Store store = Store.open();
        Shop shop = store.shop();
        String subscription = shop.signUp(shop.customer(token), shop.plan(3000), "'trial_days':1")
                .id();
        shop.advanceTo("2026-01-02");
        shop.advanceTo("2026-01-04T23:59:59Z");
        shop.get(store.invoiceOf(subscription)).has("{'status':'open','payments':[{'status':'pending'}]}");

        shop.advanceTo("2026-01-05");

        shop.get(store.invoiceOf(subscription)).has("{'status':'" + invoiceStatus + "'}");
        shop.subscription(subscription).has("{'status':'" + status + "'}");
        store.booksAreRight();
    }

    @Test
    void eventsThatRepeatOrComeOutOfOrderChangeNothingTwice() throws Exception {
        Store store = Store.onStripe();
        Shop shop = store.shop();
        store.settings("{'gateway_webhook_secret':'" + SECRET + "'}");
        shop.post("/v1/catalog/tax_rates", "{'name':'VAT','percentage':25}").is(201);
        String invoice =
                "/v1/invoices/" + shop.invoice(shop.customer("pm_news"), 8000).id();
        String charge = shop.get(invoice).text("/payments/0/gateway_reference");
        shop.post(invoice + "/refund", "{'amount':1000}").ok();
        store.stripe().refundByHand(charge, 2500);
        store.stripe().closeDispute(store.stripe().dispute(charge, 4000), "lost");

        List<String> events = new ArrayList<>(store.stripe().events());
        events.addAll(store.stripe().events());
        Collections.shuffle(events, new Random(1));
        for (String event : events) {
            send(store, event, SECRET, Instant.now()).is(200);
        }
        soon(() -> shop.get(invoice).has("{'amount_charged_back':4000}"));
        poll(store);

        shop.get(invoice)
                .has(
                        "{'total':10000,'amount_refunded':3500,'amount_charged_back':4000,'refunds':[{'amount':1000},{'amount':2500}]}");
        shop.get("/v1/credit_notes").has("{'data':[{'total':2500,'tax':500},{'total':1000,'tax':200}]}");
        assertThat(store.events("dispute.*")).containsExactly("dispute.opened", "dispute.closed");
        shop.post(invoice + "/refund", "{}").has("{'amount_refunded':6000}");
        shop.get("/v1/credit_notes?limit=1").has("{'data':[{'total':2500,'tax':500}]}");
        assertThat(new Bookkeeping(shop).balance("assets:gateway")).isZero();
        store.booksAreRight();
    }

    @Test
    void aWebhookNeedsAFreshSignatureAndIsOnlyAHint() throws Exception {
        Store store = Store.onStripe();
        Shop shop = store.shop();
        String invoice =
                "/v1/invoices/" + shop.invoice(shop.customer("pm_hint"), 8000).id();
        String lie =
                "{\"type\":\"refund.created\",\"data\":{\"object\":{\"id\":\"re_1\",\"status\":\"succeeded\",\"amount\":8000,\"payment_intent\":\""
                        + shop.get(invoice).text("/payments/0/gateway_reference") + "\"}}}";

        send(store, lie, SECRET, Instant.now()).is(400);
        assertThat(shop.patch("/v1/settings", "{'gateway_webhook_secret':'" + SECRET + "'}")
                        .has("{'has_gateway_webhook_secret':true}")
                        .body())
                .doesNotContain(SECRET);
        send(store, lie, "whsec_another", Instant.now()).is(400);
        send(store, lie, SECRET, Instant.now().minusSeconds(301)).is(400);
        send(store, lie, SECRET, Instant.now()).is(200);

        shop.advanceTo("2026-01-01");
        shop.get(invoice).has("{'amount_refunded':0}");
    }

    @Test
    void aRefundThatComesBackBecomesCreditAndCanBeMadeAgain() {
        Store store = Store.onStripe();
        Shop shop = store.shop();
        String customer = shop.customer("pm_returned");
        String invoice = "/v1/invoices/" + shop.invoice(customer, 8000).id();
        shop.post(invoice + "/refund", "{}").has("{'amount_refunded':8000}");

        store.stripe().returnRefunds();
        poll(store);
        poll(store);

        shop.get(invoice).has("{'amount_refunded':0}");
        shop.get("/v1/customers/" + customer).has("{'credit_balance':{'usd':8000}}");
        shop.get("/v1/attention_items").has("{'data':[{'kind':'refund_failed','amount':8000}]}");
        assertThat(store.events("invoice.refund_failed")).hasSize(1);
        store.booksAreRight();

        shop.post(invoice + "/refund", "{}").has("{'amount_refunded':8000}");
        assertThat(shop.get("/v1/credit_notes").column("/total")).containsExactly("8000");
        assertThat(new Bookkeeping(shop).balance("assets:gateway")).isZero();
        store.booksAreRight();
    }

    @Test
    void cardsThatTheBankReplacedOrThatWereDetachedAreFollowed() {
        Store store = Store.onStripe();
        Shop shop = store.shop();
        String customer = shop.customer("pm_gone");
        String kept = shop.card(customer, "pm_replaced");
        String subscription = shop.signUp(customer, shop.plan(3000)).id();

        store.stripe().replaceCard("pm_replaced", "1881", 2035);
        store.stripe().detachByHand("pm_gone");
        poll(store);

        shop.get("/v1/customers/" + customer + "/payment_methods")
                .has("{'data':[{'card_last_four':'1881','card_exp_year':2035,'is_default':true}]}");
        shop.subscription(subscription).has("{'payment_method':{'id':'" + kept + "'}}");
    }

    /** Returns when Stripe's events have been read once more, and their hints followed. */
    private static void poll(Store store) {
        String feed = " where merchant_id = '" + store.shop().id() + "'";
        Store.sql("update gateway_feed set check_at = now(), read_from = now() - interval '1 hour'" + feed);
        await().atMost(Duration.ofSeconds(20))
                .until(() -> TestDatabase.sql(
                                Store.SERVER.config().database(),
                                sql -> sql.fetch("select from gateway_feed" + feed
                                                + " and read_from > now() - interval '30 minutes'")
                                        .size())
                        == 1);
        store.shop().advanceTo("2026-01-01");
    }

    private static Reply send(Store store, String event, String secret, Instant at) throws Exception {
        String signature = "t=" + at.getEpochSecond() + ",v1="
                + Webhook.Util.computeHmacSha256(secret, at.getEpochSecond() + "." + event);
        return store.shop()
                .send(
                        "POST",
                        store.shop().get("/v1/settings").text("/gateway_webhook_url"),
                        event,
                        "Stripe-Signature",
                        signature);
    }
}
