package dev.rondo.api.imports;

import static dev.rondo.testing.Shop.merchantAt;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.testing.Reply;
import dev.rondo.testing.Shop;
import dev.rondo.testing.TestServer;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ImportRpcTest {
    private static final String PATH = "/v1/import/subscriptions";

    private static Shop shop() {
        var shop = merchantAt("2027-02-10");
        shop.plan(3000, "'plan_code':'basic','one_time_amount':999,'trial_days':14");
        return shop;
    }

    /** Later fields replace the defaults. */
    private static String row(String fields) {
        return "{'email':'ada@example.com','plan_code':'basic','billing_id':'card_visa','next_billing_date':'2027-02-28'"
                + (fields.isEmpty() ? "" : ",") + fields + "}";
    }

    private static Reply send(Shop shop, String... rows) {
        return shop.post(PATH, "{'rows':[" + String.join(",", rows) + "]}");
    }

    private static String importOne(Shop shop, String fields) {
        send(shop, row(fields)).has("{'imported':1}");
        return shop.get("/v1/subscriptions").text("/data/0/id");
    }

    @Test
    void chargesNothingUntilItsDateAndNeverTheSetupFee() {
        var shop = shop();
        var id = importOne(shop, "'amount':24.5,'anchor_day':31,'external_id':'old-1'");
        shop.subscription(id)
                .has(
                        "{'status':'active','external_id':'old-1','current_period_start':'2027-01-31','next_billing_date':'2027-02-28','payment_method':{'card_last_four':'4242'}}");
        shop.advanceTo("2027-02-27T23:59:59Z");
        assertThat(shop.invoices(id)).isEmpty();
        shop.advanceTo("2027-04-30");
        assertThat(shop.invoiceDates(id)).containsExactly("2027-02-28", "2027-03-31", "2027-04-30");
        assertThat(shop.totals(id)).containsOnly(2450L);
        assertThat(shop.invoiceStatuses(id)).containsOnly("paid");
    }

    @Test
    void aFirstCardIsTriedAtTheNextRetryAndARemovedOneIsNotReused() {
        var shop = shop();
        String customer =
                shop.post("/v1/customers", "{'email':'ada@example.com'}").id();
        String removed = shop.card(customer, "card_visa");
        shop.delete("/v1/customers/" + customer + "/payment_methods/" + removed).ok();
        String lapsed = shop.signUp(customer, shop.plan(1000), "'trial_days':1").id();
        Instant trialEnd = Instant.parse(shop.subscription(lapsed).text("/trial_end"));
        shop.advanceTo(trialEnd.toString());

        String card = shop.subscription(importOne(shop, "")).text("/payment_method/id");

        assertThat(card).isNotEqualTo(removed);
        shop.advanceTo(trialEnd.plus(Duration.ofDays(2)).toString());
        shop.subscription(lapsed).has("{'status':'past_due','payment_method':{'id':'" + card + "'}}");
        shop.advanceTo(trialEnd.plus(Duration.ofDays(3)).toString());
        shop.subscription(lapsed).has("{'status':'active'}");
    }

    @Test
    void aTrialEndsOnItsDateAndAPauseWaitsToBeResumed() {
        var shop = shop();
        var trial = importOne(shop, "'status':'trialing'");
        var paused = importOne(shop, "'email':'bo@example.com','status':'paused','next_billing_date':'2026-11-01'");
        shop.advanceTo("2027-03-01");
        assertThat(shop.totals(trial)).containsExactly(3999L);
        assertThat(shop.totals(paused)).isEmpty();
        shop.act(paused, "resume").has("{'next_billing_date':'2027-04-01'}");
        assertThat(shop.totals(paused)).containsExactly(3000L);
    }

    @Test
    void keepsSeatsAndTheCyclesThatRemain() {
        var shop = shop();
        shop.plan(
                1000,
                "'plan_code':'course','billing_cycles':12,'components':[{'code':'seats','type':'seat','model':'per_unit','unit_amount':100}]");
        var id = importOne(shop, "'plan_code':'course','remaining_cycles':2,'quantities':{'seats':3}");
        shop.advanceTo("2027-12-01");
        assertThat(shop.totals(id)).containsExactly(1300L, 1300L);
        shop.subscription(id).has("{'status':'completed','end_date':'2027-04-28'}");
    }

    @Test
    void datesAreTheMerchantsAndAmountsTheCurrencys() {
        var shop = TestServer.shared()
                .merchant("{'name':'Shop','mode':'test','clock':'2027-02-10T00:00:00Z','timezone':'Asia/Tokyo'}");
        shop.plan(3000, "'plan_code':'basic','currency':'jpy'");
        shop.subscription(importOne(shop, "'amount':1500,'currency':'¥','next_billing_date':'2027-02-28T09:30'"))
                .has("{'amount':1500,'next_billing_date':'2027-02-28T00:30:00.000Z'}");
    }

    @Test
    void reusesACustomerAndACard() {
        var shop = shop();
        var customer = shop.customer("card_visa");
        send(
                        shop,
                        row("'email':'Customer@Example.com','external_id':'1'"),
                        row("'email':'customer@example.com','external_id':'2','billing_id':'card_amex'"))
                .ok();
        assertThat(shop.get("/v1/customers").column("/id")).containsExactly(customer);
        assertThat(shop.get("/v1/customers/" + customer + "/payment_methods").column("/card_brand"))
                .containsExactlyInAnyOrder("visa", "amex");
    }

    @Test
    void aRowThatComesAgainAddsNothingEvenAfterItsDateOrWithAnotherCard() {
        var shop = shop();
        send(shop, row(""), row("'email':'bo@example.com','external_id':'2'")).has("{'imported':2}");
        shop.advanceTo("2027-03-05");
        send(
                        shop,
                        row("'email':'ADA@example.com','billing_id':'card_amex'"),
                        row("'email':'bo@example.com','external_id':'2'"))
                .has("{'imported':0,'already_imported':2}");
        assertThat(shop.get("/v1/subscriptions").column("/id")).hasSize(2);
    }

    @Test
    void importsThatRaceAddEachRowOnce() {
        var shop = shop();
        String[] rows = IntStream.range(0, 40)
                .mapToObj(i -> row("'email':'c" + i + "@example.com'"))
                .toArray(String[]::new);
        var racing = IntStream.range(0, 4)
                .mapToObj(i -> CompletableFuture.supplyAsync(() -> send(shop, rows), task -> new Thread(task).start()))
                .toList();
        assertThat(racing.stream().map(reply -> reply.join().ok().text("/imported")))
                .containsExactlyInAnyOrder("40", "0", "0", "0");
        assertThat(shop.get("/v1/customers?limit=100").column("/id")).hasSize(40);
    }

    @Test
    void refusesWhatMightBeASecondCopy() {
        var shop = shop();
        shop.subscribe("basic");
        send(shop, row(""), row("'email':'bo@example.com','external_id':'2'")).ok();
        send(shop, row("'email':'customer@example.com'")).invalid("rows[0].external_id");
        send(shop, row("'external_id':'1'")).invalid("rows[0].external_id");
        send(shop, row("'email':'bo@example.com'")).invalid("rows[0].external_id");
        send(shop, row("'email':'cy@example.com','external_id':'2'")).invalid("rows[0].external_id");
        send(shop, row("'email':'cy@example.com'"), row("'email':'cy@example.com'"))
                .invalid("rows[1].external_id");
        send(shop, row("'email':'cy@example.com','external_id':'3'"), row("'email':'di@example.com','external_id':'3'"))
                .invalid("rows[1].external_id");
    }

    @Test
    void aDryRunNamesEveryBadColumnAndOneBadRowStopsTheBatch() {
        var shop = shop();
        String rows = String.join(
                ",",
                row(""),
                row(
                        "'email':'nobody','billing_id':'4242 4242 4242 4242','next_billing_date':'2027-02-10','amount':1.234"),
                row("'email':'bo@example.com','plan_code':'gone','billing_id':'tok','status':'past_due'"),
                row("'email':'cy@example.com','anchor_day':15,'currency':'€'"));
        Reply checked =
                shop.post(PATH, "{'dry_run':true,'rows':[" + rows + "]}").ok();
        assertThat(checked.json().get("problems"))
                .map(it -> it.get("index") + " " + it.get("column").asText())
                .containsExactly(
                        "1 email",
                        "1 billing_id",
                        "1 next_billing_date",
                        "1 amount",
                        "2 billing_id",
                        "2 status",
                        "2 plan_code",
                        "3 currency",
                        "3 anchor_day");
        assertThat(checked.body()).doesNotContain("4242");
        send(shop, rows).refused(400, "validation_error");
        assertThat(shop.get("/v1/customers").column("/id")).isEmpty();
    }

    @Test
    void stripesTokensAreStoredWithoutCallingIt() {
        var shop = TestServer.shared()
                .merchant(
                        "{'name':'Shop','mode':'test','clock':'2027-02-10T00:00:00Z','gateway':{'type':'stripe','secret_key':'sk_test_placeholder'}}");
        shop.plan(3000, "'plan_code':'basic'");
        send(shop, row("'billing_id':'pm_1'")).invalid("rows[0].gateway_customer_id");
        shop.subscription(importOne(shop, "'billing_id':'pm_1','gateway_customer_id':'cus_1'"))
                .has("{'status':'active'}");
    }

    @Test
    void needsBothScopesAndStaysWithinItsMerchant() {
        var shop = shop();
        send(shop.withKey("'scopes':['subscriptions:write']"), row("")).refused(403, "insufficient_permissions");
        send(shop.withKey("'scopes':['customers:write']"), row("")).refused(403, "insufficient_permissions");
        var id = importOne(shop, "'external_id':'1'");
        var other = shop();
        assertThat(other.get("/v1/customers").column("/id")).isEmpty();
        other.get("/v1/subscriptions/" + id).is(404);
        assertThat(other.subscription(importOne(other, "'external_id':'1'")).text("/customer_id"))
                .isNotEqualTo(shop.subscription(id).text("/customer_id"));
    }
}
