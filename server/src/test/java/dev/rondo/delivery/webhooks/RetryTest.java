package dev.rondo.delivery.webhooks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.rondo.app.Config;
import dev.rondo.db.Database;
import dev.rondo.store.webhooks.Backlog;
import dev.rondo.store.webhooks.Backoff;
import dev.rondo.store.webhooks.Deliveries;
import dev.rondo.testing.Reply;
import dev.rondo.testing.Shop;
import dev.rondo.testing.TestDatabase;
import dev.rondo.testing.TestServer;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;

/** Nodes of their own, whose real time the test moves. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class RetryTest {
    private final AtomicReference<Instant> now =
            new AtomicReference<>(Instant.now().truncatedTo(ChronoUnit.SECONDS));
    private final Config config = TestServer.config(TestDatabase.migrated()).withRealTime(now::get);

    @Test
    void retriesForThreeDaysAcrossARestartAndThenGivesUpOnAnEventThatAloneFails() throws Exception {
        try (var receiver =
                        new Receiver(request -> request.event().get("sequence").asInt() == 1 ? 500 : 200);
                var database = new Database("test", config.database(), 1)) {
            Shop shop;
            String deliveries;
            Instant began = now.get();
            try (var first = new TestServer(config)) {
                shop = first.merchantAt("2026-01-01");
                deliveries = oneDelivery(shop, receiver);
                assertThat(nextAttempt(shop, deliveries, 1)).isBetween(began.plusSeconds(5), began.plusSeconds(7));
                await().until(() -> database.autoCommit(Backlog::read).equals(new Backlog(0, 1)));
            }
            try (var second = new TestServer(config)) {
                shop = shop.on(second.url());
                for (int attempts = 1; attempts <= 10; attempts++) {
                    Instant next = nextAttempt(shop, deliveries, attempts);
                    if (attempts == 10) {
                        shop.subscribe(shop.plan(2000));
                        Shop merchant = shop;
                        await().until(() -> !merchant.get(deliveries + "?status=succeeded")
                                .column("/id")
                                .isEmpty());
                        // Only the delivery that fails is of interest from here on.
                        TestDatabase.execute(
                                config.database(),
                                "delete from webhook_delivery where status = 'succeeded' and merchant_id = ?::uuid",
                                shop.id());
                    }
                    now.set(next.plusSeconds(1));
                }
                awaitAttempts(shop, deliveries, 11).has("{'data':[{'status':'failed','next_attempt_at':null}]}");
                assertThat(Duration.between(began, now.get())).isBetween(Duration.ofHours(71), Duration.ofHours(80));
                shop.get(deliveries.replace("/deliveries", "")).has("{'enabled':true,'failing_since':null}");
                List<Receiver.Request> attempts = receiver.requests().stream()
                        .filter(request -> request.event().get("sequence").asInt() == 1)
                        .toList();
                assertThat(attempts.stream()
                                .map(request -> request.header("webhook-id"))
                                .distinct())
                        .hasSize(1);
                assertThat(attempts.stream()
                                .map(request -> request.header("webhook-timestamp"))
                                .distinct())
                        .hasSize(11);
                assertThat(database.autoCommit(Backlog::read)).isEqualTo(new Backlog(0, 0));

                UUID merchant = UUID.fromString(shop.id());
                for (int days : new int[] {29, 31}) {
                    int pruned = database.transaction(transaction -> Deliveries.prune(
                            transaction, merchant, Instant.now().plus(Duration.ofDays(days))));
                    assertThat(pruned).isEqualTo(days / 30);
                }
                shop.get(deliveries).has("{'data':[]}");
            }
        }
    }

    @Test
    void twoNodesSendEachEventOnceAndTakeOverADeadNodesLease() throws Exception {
        try (var receiver = new Receiver(request -> 200);
                var first = new TestServer(config);
                var second = new TestServer(config)) {
            Shop shop = first.merchantAt("2026-01-01");
            String subscription = shop.subscribe(shop.plan(1000));
            String endpoint = shop.post("/v1/webhook_endpoints", "{'url':'%s'}".formatted(receiver.url()))
                    .id();
            for (int i = 0; i < 40; i++) {
                if (i == 30) {
                    await().until(() ->
                            shop.get("/v1/webhook_endpoints/" + endpoint + "/deliveries?limit=100&status=succeeded")
                                            .column("/id")
                                            .size()
                                    == 30);
                    TestDatabase.execute(
                            config.database(),
                            "update webhook_endpoint set lease = id, lease_until = ?::timestamptz where id = ?::uuid",
                            now.get().plusSeconds(30).toString(),
                            endpoint);
                }
                shop.on((i % 2 == 0 ? first : second).url())
                        .update(subscription, "'metadata':{'n':'" + i + "'}")
                        .ok();
            }
            assertThat(receiver.requests()).hasSize(30);
            now.set(now.get().plusSeconds(31));
            assertThat(receiver.awaitRequests(40).stream()
                            .map(request -> request.event().get("sequence").asInt()))
                    .isEqualTo(IntStream.rangeClosed(5, 44).boxed().toList());
        }
    }

    @Test
    void aRequestCutOffByAStopIsSentAgainByTheNextNode() throws Exception {
        var answer = new CompletableFuture<Integer>();
        try (var receiver = new Receiver(request -> answer.join())) {
            Shop shop;
            String deliveries;
            try (var first = new TestServer(config)) {
                shop = first.merchantAt("2026-01-01");
                deliveries = oneDelivery(shop, receiver);
                receiver.awaitRequests(1);
            }
            answer.complete(200);
            try (var second = new TestServer(config)) {
                awaitAttempts(shop.on(second.url()), deliveries, 1).has("{'data':[{'status':'succeeded'}]}");
                assertThat(receiver.requests()).hasSize(2);
            }
        }
    }

    @Test
    void jitterLengthensAWaitByUpToATenth() {
        assertThat(IntStream.rangeClosed(1, 11)
                        .mapToObj(failures -> Backoff.after(failures, 0)
                                .map(Duration::toString)
                                .orElse("none")))
                .containsExactly(
                        "PT5S", "PT30S", "PT5M", "PT30M", "PT2H", "PT5H", "PT10H", "PT14H", "PT20H", "PT20H", "none");
        assertThat(Backoff.after(3, 1)).contains(Duration.ofSeconds(330));
    }

    /** Returns the path of the delivery log. */
    private static String oneDelivery(Shop shop, Receiver receiver) {
        String endpoint = shop.post(
                        "/v1/webhook_endpoints",
                        "{'url':'%s','enabled_events':['subscription.created']}".formatted(receiver.url()))
                .id();
        shop.subscribe(shop.plan(1000));
        return "/v1/webhook_endpoints/" + endpoint + "/deliveries";
    }

    private static Instant nextAttempt(Shop shop, String deliveries, int attemptsSoFar) {
        return Instant.parse(awaitAttempts(shop, deliveries, attemptsSoFar).text("/data/0/next_attempt_at"));
    }

    private static Reply awaitAttempts(Shop shop, String deliveries, int count) {
        return await().pollInterval(Duration.ofMillis(30))
                .until(
                        () -> shop.get(deliveries),
                        log -> log.json().at("/data/0/attempts").size() == count);
    }
}
