package dev.rondo.delivery.webhooks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.rondo.db.Database;
import dev.rondo.db.schema.tables.records.WebhookEndpointRecord;
import dev.rondo.store.webhooks.Deliveries;
import dev.rondo.testing.Reply;
import dev.rondo.testing.Shop;
import dev.rondo.testing.TestDatabase;
import dev.rondo.testing.TestServer;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;

/** Receivers that are gone, busy or down, on a node whose real time the test moves. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class StandingTest {
    private static final String ALL_BUT_UPDATES =
            "['invoice.*','subscription.created','subscription.active','subscription.paused']";

    private final AtomicReference<Instant> now =
            new AtomicReference<>(Instant.now().truncatedTo(ChronoUnit.SECONDS));
    private final TestServer server =
            new TestServer(TestServer.config(TestDatabase.migrated()).withRealTime(now::get));
    private final AtomicInteger status = new AtomicInteger();
    private Receiver receiver;
    private Shop shop;
    private String subscription;
    private String endpoint;

    @BeforeEach
    void open() throws IOException {
        receiver = new Receiver(request -> request.target().equals("/healthy") ? 200 : status.get());
        shop = server.merchantAt("2026-01-01");
        subscription = shop.subscribe(shop.plan(1000));
        endpoint = "/v1/webhook_endpoints/"
                + shop.post(
                                "/v1/webhook_endpoints",
                                "{'url':'%s','enabled_events':%s}".formatted(receiver.url(), ALL_BUT_UPDATES))
                        .id();
    }

    @AfterEach
    void close() {
        shop.delete(endpoint).ok();
        receiver.close();
    }

    @AfterAll
    void stop() {
        server.close();
    }

    @Test
    void aReceiverThatIsGoneIsDisabledAndCatchesUpOnceEnabled() {
        status.set(410);
        shop.post(endpoint + "/replay", "{'after':0}").ok();
        nudge();
        awaitEndpoint("{'enabled':false,'disabled_reason':'gone'}");
        assertThat(Instant.parse(shop.get(endpoint).text("/disabled_at"))).isEqualTo(now.get());
        assertThat(server.admin().get("/metrics").body()).contains("rondo_webhook_endpoints_disabled 1");

        shop.act(subscription, "pause").ok();
        pass(Duration.ofDays(1));
        assertThat(sequences()).containsExactly(1);

        status.set(200);
        shop.patch(endpoint, "{'enabled':true}")
                .has("{'disabled_reason':null,'disabled_at':null,'failing_since':null}");
        await().untilAsserted(() -> assertThat(sequences()).containsExactly(1, 1, 2, 3, 4, 6));
    }

    @Test
    void aBusyReceiverIsSentNothingUntilItsRetryAfter() {
        status.set(429);
        receiver.retryAfter("600");
        shop.post(endpoint + "/replay", "{'after':0}").ok();
        nudge();
        Instant until = now.get().plusSeconds(600);
        awaitEndpoint("{'enabled':true,'waiting_until':'" + until.toString().replace("Z", ".000Z") + "'}");

        status.set(200);
        shop.act(subscription, "pause").ok();
        pass(Duration.ofSeconds(599));
        assertThat(sequences()).containsExactly(1);

        now.set(until);
        nudge();
        await().untilAsserted(() -> assertThat(sequences()).containsExactly(1, 1, 2, 3, 4, 6));
        awaitEndpoint("{'waiting_until':null,'failing_since':null}");
    }

    @Test
    void aReceiverThatIsDownForThreeDaysIsDisabledAndLosesNothing() {
        status.set(500);
        Instant began = now.get();
        shop.act(subscription, "pause").ok();
        for (int attempts = 1; attempts <= 10; attempts++) {
            Instant next = Instant.parse(awaitAttempts(attempts).text("/data/0/next_attempt_at"));
            assertThat(Instant.parse(shop.get(endpoint).has("{'enabled':true}").text("/failing_since")))
                    .isEqualTo(began);
            now.set(next.plusSeconds(1));
            nudge();
        }
        awaitEndpoint("{'enabled':false,'disabled_reason':'failing'}");
        assertThat(Duration.between(began, now.get())).isBetween(Duration.ofHours(71), Duration.ofHours(80));

        now.set(now.get().plusSeconds(1));
        shop.patch(endpoint, "{'enabled':true}").ok();
        nudge();
        Reply tooSoon = awaitAttempts(12).has("{'data':[{'status':'pending'}]}");
        assertThat(Instant.parse(tooSoon.text("/data/0/next_attempt_at")))
                .as("the retries begin afresh")
                .isBefore(now.get().plusSeconds(10));
        shop.get(endpoint).has("{'enabled':true}");

        shop.patch(endpoint, "{'enabled':false}").ok();
        shop.act(subscription, "resume").ok();
        try (var database = new Database("pruning", server.config().database(), 1)) {
            int pruned = database.transaction(transaction -> Deliveries.prune(
                    transaction, UUID.fromString(shop.id()), Instant.now().plus(Duration.ofDays(89))));
            assertThat(pruned).isZero();
        }
        status.set(200);
        shop.patch(endpoint, "{'enabled':true}").ok();
        nudge();
        receiver.awaitRequests(14);
        assertThat(sequences()).hasSize(14).endsWith(5, 17);
    }

    @Test
    void aNewAddressGetsWhatIsPendingAtOnce() {
        status.set(503);
        receiver.retryAfter("3600");
        shop.act(subscription, "pause").ok();
        awaitAttempts(1);

        shop.patch(endpoint, "{'url':'" + receiver.url() + "/healthy'}")
                .has("{'waiting_until':null,'failing_since':null}");
        nudge();

        awaitAttempts(2).has("{'data':[{'status':'succeeded'}]}");
    }

    @Test
    void enablingHastensTheOldestTenThousandDeliveries() {
        status.set(410);
        shop.act(subscription, "pause").ok();
        awaitEndpoint("{'enabled':false}");
        TestDatabase.execute(server.config().database(), """
        insert into webhook_delivery
        select merchant_id, endpoint_id, gen_random_uuid(), event_id, event_sequence + n, event_type, status, attempts,
            next_attempt_at, created_at + n * interval '1 ms'
        from webhook_delivery, generate_series(1, 10001) n where merchant_id = ?::uuid""", shop.id());
        var row = new WebhookEndpointRecord();
        row.setMerchantId(UUID.fromString(shop.id()));
        row.setId(UUID.fromString(shop.get(endpoint).id()));

        try (var database = new Database("hastening", server.config().database(), 1)) {
            List<Long> left = database.transaction(transaction -> {
                Deliveries.hasten(transaction, row);
                return transaction
                        .sql()
                        .fetch(
                                "select event_sequence from webhook_delivery where merchant_id = ?::uuid and next_attempt_at > 'epoch'",
                                shop.id())
                        .getValues(0, Long.class);
            });
            assertThat(left).containsExactlyInAnyOrder(10_005L, 10_006L);
        }
    }

    @Test
    void anAnswerFromTheOldAddressSaysNothingAboutTheNewOne() throws IOException {
        var answer = new CompletableFuture<Integer>();
        try (var old = new Receiver(request -> answer.join())) {
            shop.patch(endpoint, "{'url':'" + old.url() + "'}").ok();
            shop.act(subscription, "pause").ok();
            old.awaitRequests(1);
            shop.patch(endpoint, "{'url':'" + receiver.url() + "/healthy'}").ok();
            answer.complete(410);

            awaitAttempts(1);
            shop.get(endpoint).has("{'enabled':true,'failing_since':null}");
        }
    }

    /** Moves time on, and returns once a later endpoint has been served, so that this one has had its chance. */
    private void pass(Duration time) {
        now.set(now.get().plus(time));
        String witness = "/v1/webhook_endpoints/"
                + shop.post("/v1/webhook_endpoints", "{'url':'" + receiver.url() + "/healthy'}")
                        .id();
        shop.post(witness + "/replay", "{'after':4}").ok();
        nudge();
        await().until(() -> !shop.get(witness + "/deliveries?status=succeeded")
                .column("/id")
                .isEmpty());
        shop.delete(witness).ok();
    }

    /** Adds an event that the endpoint doesn't take, which saves waiting for the next sweep. */
    private void nudge() {
        shop.update(subscription, "'metadata':{'nudge':'" + UUID.randomUUID() + "'}")
                .ok();
    }

    private List<Integer> sequences() {
        return receiver.requests().stream()
                .filter(request -> request.target().equals("/"))
                .map(request -> request.event().get("sequence").asInt())
                .toList();
    }

    private void awaitEndpoint(String expected) {
        await().untilAsserted(() -> shop.get(endpoint).has(expected));
    }

    @CanIgnoreReturnValue
    private Reply awaitAttempts(int count) {
        return await().pollInterval(Duration.ofMillis(30))
                .until(
                        () -> shop.get(endpoint + "/deliveries"),
                        log -> log.json().at("/data/0/attempts").size() == count);
    }
}
