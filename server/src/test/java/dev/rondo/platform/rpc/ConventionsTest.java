package dev.rondo.platform.rpc;

import static dev.rondo.testing.Shop.merchantAt;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.testing.Api;
import dev.rondo.testing.Reply;
import dev.rondo.testing.Shop;
import dev.rondo.testing.TestDatabase;
import dev.rondo.testing.TestServer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What holds for every route: errors, paging, idempotency, versions, keys and the rate limit. */
class ConventionsTest {
    private final Shop shop = merchantAt("2026-01-01");
    private final String bearer = "Bearer " + shop.key();

    private Reply raw(String body) {
        return shop.send("POST", "/v1/customers", body, "Authorization", bearer);
    }

    @Test
    void everyBadFieldIsNamedAtOnce() {
        Reply reply = shop.post("/v1/catalog/plans", """
                {'name':'a\\u0000b','amount':1000000000001,'one_time_amount':'x','colour':'red','billing_cycle':{'interval':'year','interval_count':366}}""");
        reply.invalid(
                "name",
                "amount",
                "one_time_amount",
                "colour",
                "currency",
                "billing_cycle.interval",
                "billing_cycle.interval_count");
        assertThat(reply.text("/error/type")).isEqualTo("invalid_request_error");
        assertThat(reply.text("/error/request_id"))
                .isEqualTo(reply.header("X-Request-Id"))
                .startsWith("req_");
        shop.get("/v1/plans").has("{'data':[]}");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{",
                "[]",
                "null",
                "{\"email\":1}",
                "{\"email\":\"a@example.com\",\"metadata\":{\"a\\u0000\":\"b\"}}",
                "{\"email\":\"a@example.com\"} x"
            })
    void aBadBodyIs400(String body) {
        raw(body).refused(400, "validation_error");
    }

    @ParameterizedTest
    @CsvSource({
        "limit=0,limit",
        "limit=101,limit",
        "limit=x,limit",
        "colour=red,colour",
        "sort=amount,sort",
        "expand=everything,expand",
        "customer_id=x,customer_id",
        "fields[subscriptions]=nope,fields[subscriptions]",
        "starting_after=6ba7b812-9dad-11d1-80b4-00c04fd430c8,starting_after"
    })
    void aBadQueryNamesItsParameter(String query, String field) {
        shop.get("/v1/subscriptions?" + query).invalid(field);
    }

    @Test
    void theKeyIsCheckedBeforeTheBody() {
        shop.send("POST", "/v1/customers", "{").refused(401, "missing_api_key");
        shop.send("POST", "/v1/customers", "{", "x-api-key", "nope").refused(401, "invalid_api_key");
        shop.get("/v1/nothing").is(404);
    }

    @Test
    void aByteOrderMarkIsFine() {
        raw("\uFEFF{\"email\":\"a@example.com\"}").is(201);
    }

    @Test
    void aCardNumberIsRefusedAndNotRepeated() {
        Reply reply = shop.post(
                        "/v1/customers/" + shop.customerWithoutCard() + "/payment_methods",
                        "{'billing_id':'4242 4242 4242 4242'}")
                .invalid("billing_id");
        assertThat(reply.text("/error/message")).doesNotContain("4242");
    }

    @Test
    void thereIsOneVersion() {
        assertThat(shop.get("/v1/plans").header("EPD-Version")).isEqualTo("2026-02-11");
        shop.send("GET", "/v1/plans", "", "Authorization", bearer, "EPD-Version", "2020-01-01")
                .refused(400, "invalid_api_version");
    }

    @Test
    void rowsCreatedAtOneInstantAreEachReadOnceInBothDirections() {
        var plan = shop.plan(100, "'trial_days':30");
        var customer = shop.customerWithoutCard();
        List<String> created = new ArrayList<>(IntStream.range(0, 156)
                .mapToObj(i -> shop.signUp(customer, plan).id())
                .toList());
        Collections.reverse(created);

        List<String> forwards = new ArrayList<>();
        Reply page = shop.get("/v1/subscriptions?limit=40").has("{'cursors':{'previous':null}}");
        for (forwards.addAll(page.column("/id"));
                page.text("/has_more").equals("true");
                forwards.addAll(page.column("/id"))) {
            page = shop.get("/v1/subscriptions?limit=40&starting_after=" + page.text("/cursors/next"));
        }
        assertThat(forwards).isEqualTo(created);

        List<String> backwards =
                new ArrayList<>(page.has("{'cursors':{'next':null}}").column("/id"));
        do {
            page = shop.get("/v1/subscriptions?limit=40&status=trialing,active&ending_before="
                    + page.text("/cursors/previous"));
            backwards.addAll(0, page.column("/id"));
        } while (page.text("/has_more").equals("true"));
        assertThat(backwards).isEqualTo(created);
    }

    @Test
    void aRepeatedRequestGetsTheSameAnswerWhateverItsSpelling() {
        Function<String, Reply> send = body -> shop.send(
                "POST", "/v1/customers", body.replace('\'', '"'), "Authorization", bearer, "Idempotency-Key", "k");
        send.apply("{'email':'bad'}").invalid("email");
        Reply first = send.apply("{'email':'a@example.com','metadata':{'a':'1','b':'2'}}")
                .is(201);
        Reply again = send.apply("{ 'metadata': {'b':'2','a':'1'}, 'email': 'a@example.com' }")
                .is(201);
        assertThat(again.body()).isEqualTo(first.body());
        assertThat(first.header("Idempotent-Replayed")).isNull();
        assertThat(again.header("Idempotent-Replayed")).isEqualTo("true");
        assertThat(send.apply("{'email':'b@example.com'}")
                        .refused(409, "idempotency_key_conflict")
                        .text("/error/type"))
                .isEqualTo("idempotency_error");
        shop.write("POST", "/v1/customers", "{'email':'a@example.com'}", "short")
                .refused(400, "invalid_idempotency_key");
    }

    @Test
    void aRefusedCommandDoesNotUseUpItsKeyAndAReplayIsAuthorised() {
        var subscription = shop.subscribe(shop.plan(100));
        Function<Shop, Reply> resume = caller ->
                caller.write("POST", "/v1/subscriptions/" + subscription + "/resume", "", "the-same-key-each-time");
        resume.apply(shop).is(400);
        shop.act(subscription, "pause").ok();
        resume.apply(shop).ok();
        resume.apply(shop).ok();
        resume.apply(shop.withKey("'scopes':['subscriptions:read']")).is(403);
    }

    @Test
    void aKeyMakesOnlyKeysNoStrongerThanItselfAndCanBeRevoked() {
        var limited = shop.withKey("'style':'prefixed','scopes':['keys:write','catalog:read']");
        limited.post("/v1/keys", "{'scopes':['catalog:write']}").refused(403, "insufficient_permissions");
        Reply made = limited.post("/v1/keys", "{'scopes':['catalog:read']}").is(201);
        assertThat(made.text("/secret")).startsWith("rondo_test_sk_");
        var child = new Api(shop.url(), made.text("/secret"));
        child.get("/v1/plans").ok();
        assertThat(shop.get("/v1/keys").ok().body()).doesNotContain(child.key());
        String stored = TestDatabase.sql(
                TestServer.shared().config().database(),
                sql -> sql.fetch(
                                "select k::text from api_key k union all select encode(reply, 'escape') from idempotency_record where merchant_id = ?::uuid",
                                shop.id())
                        .formatCSV());
        assertThat(stored).doesNotContain(child.key());
        shop.delete("/v1/keys/" + made.id()).ok();
        child.get("/v1/plans").refused(401, "invalid_api_key");
    }

    @Test
    void aKeyOverItsRateGets429() {
        var slow = shop.withKey("'rate_limit':1");
        Reply refused = Stream.generate(() -> slow.get("/v1/plans"))
                .limit(50)
                .filter(reply -> reply.status() != 200)
                .findFirst()
                .orElseThrow();
        refused.refused(429, "rate_limit_exceeded");
        assertThat(Stream.of("Retry-After", "X-RateLimit-Limit", "X-RateLimit-Remaining")
                        .map(refused::header))
                .containsExactly("1", "1", "0");
        shop.get("/v1/plans").ok();
    }

    @Test
    void aLiveMerchantHasNoTestGatewayAndNoClock() {
        var admin = TestServer.shared().admin();
        admin.post("/admin/merchants", "{'name':'L','mode':'live'}").invalid("gateway");
        admin.post(
                        "/admin/merchants",
                        "{'name':'L','mode':'live','gateway':{'type':'stripe','secret_key':'sk_test_1'}}")
                .invalid("gateway.secret_key");
        var live = TestServer.shared()
                .merchant("{'name':'L','mode':'live','gateway':{'type':'stripe','secret_key':'sk_live_1'}}");
        assertThat(live.key()).startsWith("epd_live_sk_");
        live.post("/v1/test/clock", "{'now':'2040-01-01T00:00:00Z'}").refused(400, "test_mode_only");
    }

    @Test
    void aCardNumberIsRefusedAsTheGatewaysCustomerToo() {
        shop.post(
                        "/v1/customers/" + shop.customerWithoutCard() + "/payment_methods",
                        "{'billing_id':'card_visa','gateway_customer_id':'4242424242424242'}")
                .invalid("gateway_customer_id");
    }

    @Test
    void theCodeMadeFromALongNameCanBeSentBack() {
        shop.signUp(shop.customer("card_visa"), shop.plan(100, "'name':'" + "n".repeat(200) + "'"))
                .is(201);
    }
}
