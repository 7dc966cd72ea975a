package dev.rondo.delivery.webhooks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import com.fasterxml.jackson.databind.JsonNode;
import dev.rondo.store.webhooks.Attempt;
import dev.rondo.testing.Reply;
import dev.rondo.testing.Shop;
import dev.rondo.testing.TestDatabase;
import dev.rondo.testing.TestServer;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.slf4j.LoggerFactory;

class WebhookTest {
    private static final String ENDPOINTS = "/v1/webhook_endpoints";

    private final Shop shop = Shop.merchantAt("2026-01-01");
    private final String plan = shop.plan(1000);

    /** Nothing may go on dialling a port that another test could be given. */
    @AfterEach
    void deleteEndpoints() {
        shop.get(ENDPOINTS + "?limit=100")
                .column("/id")
                .forEach(id -> shop.delete(ENDPOINTS + "/" + id).ok());
    }

    @Test
    void sendsSignedEventsInTheStyleOfItsKey() throws Exception {
        try (var receiver = new Receiver(request -> 204)) {
            shop.subscribe(plan);
            Shop prefixed = shop.prefixed();
            String secret = prefixed.post(
                            ENDPOINTS,
                            "{'url':'%s/in//é?a=b%%20c&sig=%%2f%%7E+==','enabled_events':['invoice.*']}"
                                    .formatted(receiver.url()))
                    .is(201)
                    .text("/signing_secret");
            shop.subscribe(plan, "'metadata':{'name':'Łódź 日本'}");

            Receiver.Request request = receiver.awaitRequests(1).get(0);
            assertThat(request.event())
                    .isEqualTo(prefixed.get("/v1/events?after=4&types=invoice.issued")
                            .json()
                            .at("/data/0"));
            assertThat(request.target()).isEqualTo("/in//%C3%A9?a=b%20c&sig=%2f%7E+==");
            assertThat(request.header("webhook-id"))
                    .startsWith("evt_")
                    .isEqualTo(request.event().get("id").asText());
            assertThat(request.signedWith(secret))
                    .as("signed, and stamped with real time")
                    .isTrue();
            assertThat(request.signedWith("whsec_c2VjcmV0")).isFalse();
            assertThat(shop.get(ENDPOINTS).body()).doesNotContain("signing_secret");
            byte[] stored = TestDatabase.sql(TestServer.shared().config().database(), sql -> (byte[])
                    sql.fetchValue("select secret from webhook_endpoint where merchant_id = ?::uuid", shop.id()));
            assertThat(new String(stored, StandardCharsets.ISO_8859_1)).doesNotContain(secret.substring(6));
        }
    }

    @Test
    void bothSecretsSignDuringTheOverlap() throws Exception {
        try (var receiver = new Receiver(request -> 200)) {
            String subscription = shop.subscribe(plan, "'metadata':{'name':'Łódź 日本'}");
            Reply endpoint = endpoint(receiver.url());
            String first = endpoint.text("/signing_secret");
            String second =
                    shop.post(path(endpoint) + "/rotate-secret", "{}").ok().text("/signing_secret");
            shop.act(subscription, "pause").ok();
            Receiver.Request during = receiver.awaitRequests(1).get(0);
            assertThat(List.of(during.signedWith(first), during.signedWith(second)))
                    .containsOnly(true);

            String third = shop.post(path(endpoint) + "/rotate-secret", "{'overlap_seconds':0}")
                    .has("{'previous_secret_expires_at':null}")
                    .text("/signing_secret");
            shop.act(subscription, "resume").ok();
            Receiver.Request later = receiver.awaitRequests(2).get(1);
            assertThat(List.of(later.signedWith(first), later.signedWith(second), later.signedWith(third)))
                    .containsExactly(false, false, true);
        }
    }

    @Test
    void aSubscriptionsEventsArriveInOrderWhileAnotherReceiverHangs() throws Exception {
        var never = new CompletableFuture<Integer>();
        try (var hanging = new Receiver(request -> never.join());
                var healthy = new Receiver(request -> {
                    LockSupport.parkNanos(ThreadLocalRandom.current().nextInt(3_000_000));
                    return 200;
                })) {
            endpoint(hanging.url());
            endpoint(healthy.url());
            IntStream.range(0, 12).forEach(i -> shop.subscribe(plan));
            shop.advanceTo("2027-01-01");

            int events = 12 * (4 + 3 * 12);
            List<JsonNode> arrived = healthy.awaitRequests(events).stream()
                    .map(Receiver.Request::event)
                    .toList();
            assertThat(arrived.stream().map(event -> event.get("sequence").asLong()))
                    .doesNotHaveDuplicates()
                    .hasSize(events);
            assertThat(arrived.stream()
                            .collect(Collectors.groupingBy(
                                    event ->
                                            event.at("/data/object/customer_id").asText(),
                                    Collectors.mapping(
                                            event -> event.get("sequence").asLong(), Collectors.toList())))
                            .values())
                    .hasSize(12)
                    .allSatisfy(sequences -> assertThat(sequences).isSorted());
            assertThat(hanging.requests()).hasSizeBetween(1, 8);
        } finally {
            never.complete(200);
        }
    }

    @Test
    void onlyTheStatusCountsAndARedirectIsNotFollowed() throws Exception {
        try (var receiver = new Receiver(request -> request.target().equals("/old") ? 307 : 200)) {
            String subscription = shop.subscribe(plan);
            Reply redirecting = endpoint(receiver.url() + "/old");
            Reply talkative = endpoint(receiver.url() + "/talkative");
            shop.act(subscription, "pause").ok();
            awaitDeliveries(
                    redirecting, "", "[{'status':'pending','attempts':[{'response_status':307,'error':null}]}]");
            awaitDeliveries(
                    talkative,
                    "",
                    "[{'status':'succeeded','next_attempt_at':null,'attempts':[{'response_status':200}]}]");
            assertThat(receiver.requests())
                    .extracting(Receiver.Request::target)
                    .containsExactlyInAnyOrder("/old", "/talkative");
        }
    }

    @Test
    void replaysOneDeliveryOrTheLogFromASequence() throws Exception {
        try (var receiver = new Receiver(request -> 200)) {
            String subscription = shop.subscribe(plan);
            Reply endpoint = endpoint(receiver.url());
            shop.act(subscription, "pause").ok();
            awaitDeliveries(endpoint, "?status=succeeded", "[{'event_sequence':5,'event_type':'subscription.paused'}]");

            String delivery =
                    shop.get(path(endpoint) + "/deliveries").column("/id").get(0);
            shop.post(path(endpoint) + "/deliveries/" + delivery + "/replay", "")
                    .has("{'status':'pending','attempts':[]}");
            List<Receiver.Request> twice = receiver.awaitRequests(2);
            assertThat(twice.get(1).header("webhook-id")).isEqualTo(twice.get(0).header("webhook-id"));

            shop.post(path(endpoint) + "/replay", "{'after':6}").invalid("after");
            shop.post(path(endpoint) + "/replay", "{}").invalid("after");
            shop.post(path(endpoint) + "/replay", "{'after':0}").ok();
            assertThat(receiver.awaitRequests(7).stream()
                            .map(request -> request.event().get("sequence").asInt()))
                    .containsExactly(5, 5, 1, 2, 3, 4, 5);
        }
    }

    @Test
    void aDisabledEndpointKeepsItsPlace() throws Exception {
        try (var receiver = new Receiver(request -> 200)) {
            Reply endpoint = endpoint(receiver.url() + "/old");
            Reply deleted = endpoint(receiver.url() + "/deleted");
            shop.delete(path(deleted)).ok();
            shop.get(path(deleted)).is(404);
            shop.patch(path(endpoint), "{'enabled':false,'description':'Orders'}")
                    .has("{'enabled':false,'description':'Orders','enabled_events':['*']}");
            endpoint(receiver.url() + "/witness");
            shop.subscribe(plan);
            assertThat(receiver.awaitRequests(4))
                    .extracting(Receiver.Request::target)
                    .containsOnly("/witness");

            shop.patch(
                            path(endpoint),
                            "{'enabled':true,'description':null,'url':'%s/new','enabled_events':['subscription.created']}"
                                    .formatted(receiver.url()))
                    .has("{'description':null}");
            awaitDeliveries(endpoint, "", "[{'status':'succeeded','event_sequence':1}]");
            assertThat(receiver.requests().get(4).target()).isEqualTo("/new");
        }
    }

    @Test
    void needsTheScopeOfWhatItCarries() {
        String url = "'url':'http://127.0.0.1:1/'";
        Shop limited = shop.withKey("'scopes':['webhooks:write','subscriptions:read']");
        Reply wide = endpoint("http://127.0.0.1:1/");
        Reply narrow = limited.post(ENDPOINTS, "{%s,'enabled_events':['subscription.*']}".formatted(url))
                .is(201);
        Stream.of(
                        limited.post(ENDPOINTS, "{" + url + "}"),
                        limited.patch(path(narrow), "{'enabled_events':['invoice.paid']}"),
                        limited.patch(path(wide), "{" + url + "}"),
                        limited.patch(path(wide), "{'enabled':false}"),
                        limited.delete(path(wide)),
                        limited.post(path(wide) + "/rotate-secret", ""),
                        limited.post(path(wide) + "/replay", "{'after':0}"))
                .forEach(reply -> reply.refused(403, "insufficient_permissions"));
        limited.delete(path(narrow)).ok();
    }

    @Test
    void anEndpointOutlivesItsKeyAndCanBeVerifiedWithoutALibrary() throws Exception {
        try (var receiver = new Receiver(request -> 200)) {
            Shop maker = shop.withKey();
            String secret =
                    maker.post(ENDPOINTS, "{'url':'" + receiver.url() + "'}").text("/signing_secret");
            shop.delete("/v1/keys/" + maker.get("/v1/identity").text("/key_id")).ok();
            shop.subscribe(plan);

            Receiver.Request request = receiver.awaitRequests(4).get(0);
            Mac mac = Mac.getInstance("HmacSHA256");
            mac.init(new SecretKeySpec(Base64.getDecoder().decode(secret.substring("whsec_".length())), "HmacSHA256"));
            String signed =
                    String.join(".", request.header("webhook-id"), request.header("webhook-timestamp"), request.body());
            assertThat(request.header("webhook-signature"))
                    .isEqualTo("v1,"
                            + Base64.getEncoder().encodeToString(mac.doFinal(signed.getBytes(StandardCharsets.UTF_8))));
        }
    }

    @Test
    void theOldSecretSignsForADayOrAtMostAWeek() {
        String rotate = path(endpoint("http://127.0.0.1:1/")) + "/rotate-secret";
        Instant expiry = Instant.parse(shop.post(rotate, "{}").text("/previous_secret_expires_at"));
        assertThat(Duration.between(Instant.now(), expiry)).isBetween(Duration.ofHours(23), Duration.ofHours(24));
        shop.post(rotate, "{'overlap_seconds':604800}").ok();
        shop.post(rotate, "{'overlap_seconds':604801}").invalid("overlap_seconds");
    }

    @Test
    void aCustomersOneOffInvoicesGoOneAtATimeAndAFailedEventHoldsNoneBack() throws Exception {
        var inFlight = new AtomicInteger();
        var most = new AtomicInteger();
        try (var receiver = new Receiver(request -> {
            most.accumulateAndGet(inFlight.incrementAndGet(), Math::max);
            LockSupport.parkNanos(10_000_000);
            inFlight.decrementAndGet();
            return request.event().get("sequence").asInt() == 1 ? 500 : 200;
        })) {
            String customer = shop.customer("card_visa");
            IntStream.range(0, 4).forEach(i -> shop.invoice(customer, 1000).ok());
            Reply endpoint = endpoint(receiver.url());
            shop.post(path(endpoint) + "/replay", "{'after':0}").ok();

            assertThat(receiver.awaitRequests(8).stream()
                            .map(request -> request.event().get("sequence").asInt()))
                    .startsWith(1, 2, 3, 4, 5, 6, 7, 8);
            assertThat(most).hasValue(1);
            awaitDeliveries(endpoint, "?status=pending", "[{'event_sequence':1,'attempts':[{'response_status':500}]}]");
            awaitDeliveries(endpoint, "?status=failed", "[]");
        }
    }

    @Test
    void aChangeReachesDeliveriesUnderWayWithinFiveSeconds() throws Exception {
        try (var receiver = new Receiver(request -> {
            LockSupport.parkNanos(request.target().equals("/old") ? 500_000_000 : 0);
            return 200;
        })) {
            shop.subscribe(plan);
            shop.advanceTo("2026-07-01");
            Reply endpoint = endpoint(receiver.url() + "/old");
            shop.post(path(endpoint) + "/replay", "{'after':0}").ok();
            receiver.awaitRequests(1);
            shop.patch(path(endpoint), "{'url':'" + receiver.url() + "/new'}").ok();

            assertThat(receiver.awaitRequests(22))
                    .filteredOn(request -> request.target().equals("/old"))
                    .as("half a second each")
                    .hasSizeLessThanOrEqualTo(11);
        }
    }

    @Test
    void anEndpointThatPruningOvertakesSkipsWhatIsGoneAndTheServerSaysSo() throws Exception {
        var log = new ListAppender<ILoggingEvent>();
        var logger = (ch.qos.logback.classic.Logger) LoggerFactory.getLogger(Batch.class);
        log.start();
        logger.addAppender(log);
        try (var receiver = new Receiver(request -> 200)) {
            Reply endpoint = endpoint(receiver.url());
            shop.patch(path(endpoint), "{'enabled':false}").has("{'disabled_reason':null}");
            shop.subscribe(plan);
            TestDatabase.execute(
                    TestServer.shared().config().database(),
                    "delete from event where merchant_id = ?::uuid and sequence < 4",
                    shop.id());
            shop.patch(path(endpoint), "{'enabled':true}").ok();

            awaitDeliveries(endpoint, "", "[{'status':'succeeded','event_sequence':4}]");
            assertThat(log.list)
                    .anySatisfy(line -> assertThat(line.getFormattedMessage())
                            .contains(endpoint.id(), "up to 3 are no longer kept"));
        } finally {
            logger.detachAppender(log);
        }
    }

    @Test
    void anAnswerThatTakesTooLongIsAFailure() throws Exception {
        var late = new CompletableFuture<Integer>();
        try (var receiver = new Receiver(request -> late.join());
                var sender =
                        new WebhookSender(new Destinations(true), InstantSource.system(), Duration.ofMillis(200))) {
            Attempt attempt = sender.post(receiver.url(), List.of("whsec_c2VjcmV0"), "evt_1", new byte[0])
                    .join()
                    .attempt();
            late.complete(200);
            assertThat(attempt.responseStatus()).isNull();
            assertThat(attempt.error()).isEqualTo("No answer came within 15 seconds.");
        }
    }

    @Test
    void refusesBadEndpoints() {
        shop.post(ENDPOINTS, "{}").invalid("url");
        shop.post(ENDPOINTS, "{'url':'mailto:shop@example.com'}").invalid("url");
        shop.post(ENDPOINTS, "{'url':'http://127.0.0.1:1/','enabled_events':['order.*']}")
                .invalid("enabled_events");
        shop.patch(path(endpoint("http://127.0.0.1:1/")), "{'url':null}").invalid("url");
        IntStream.range(1, 20).forEach(i -> endpoint("http://127.0.0.1:1/"));
        shop.post(ENDPOINTS, "{'url':'http://127.0.0.1:1/'}").refused(400, "too_many_endpoints");
    }

    private Reply endpoint(String url) {
        return shop.post(ENDPOINTS, "{'url':'" + url + "'}").is(201);
    }

    private static String path(Reply endpoint) {
        return ENDPOINTS + "/" + endpoint.id();
    }

    private void awaitDeliveries(Reply endpoint, String query, String expected) {
        await().untilAsserted(
                        () -> shop.get(path(endpoint) + "/deliveries" + query).has("{'data':" + expected + "}"));
    }
}
