package dev.rondo.delivery.streams;

import static dev.rondo.delivery.streams.Follower.after;
import static dev.rondo.delivery.streams.Follower.range;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rondo.billing.EventType;
import dev.rondo.db.Database;
import dev.rondo.store.streams.EventPruning;
import dev.rondo.testing.Api;
import dev.rondo.testing.Shop;
import dev.rondo.testing.TestDatabase;
import dev.rondo.testing.TestServer;
import dev.rondo.v1.Event;
import dev.rondo.v1.SubscriptionServiceGrpc;
import dev.rondo.v1.WatchSubscriptionsRequest;
import io.grpc.Context;
import io.grpc.stub.StreamObserver;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class StreamTest {
    private final TestServer server = TestServer.shared();
    private final Shop shop = server.merchantAt("2026-01-01");
    private final String plan = shop.plan(1000);
    private final String subscription = shop.subscribe(plan);

    @Test
    void replaysAndGoesOnLive() {
        long before = last();
        try (Follower grpc = grpc(shop, after(0));
                Follower sse = Follower.sse(shop, "after=0");
                Follower resumed = Follower.sse(shop, "after=0", "Last-Event-ID: 2");
                Follower fromNow = Follower.sse(shop, "")) {
            shop.advanceTo("2026-03-01");
            long last = last();
            assertThat(last).isEqualTo(before + 6);
            assertThat(grpc.take(last)).isEqualTo(range(1, last));
            assertThat(sse.take(last)).isEqualTo(range(1, last));
            assertThat(resumed.take(last - 2)).isEqualTo(range(3, last));
            assertThat(fromNow.take(6)).isEqualTo(range(before + 1, last));
        }
    }

    @Test
    void storedAndLiveEventsAreFilteredAlike() {
        String customer = shop.customer("card_visa");
        shop.signUp(customer, plan).ok();
        Map<String, Predicate<JsonNode>> filters = Map.of(
                "types=invoice.*,subscription.renewed",
                event -> event.get("type").asText().matches("invoice.*|subscription.renewed"),
                "customer_id=" + customer,
                event -> event.at("/data/object/customer_id").asText().equals(customer),
                "types=subscription.*&subscription_id=" + subscription,
                event -> event.at("/data/object/id").asText().equals(subscription));
        Map<String, Follower> streams = new HashMap<>();
        filters.keySet().forEach(query -> streams.put(query, Follower.sse(shop, "after=0&" + query)));
        shop.advanceTo("2026-04-01");

        List<JsonNode> all = shop.all("/v1/events?sort=sequence", "after");
        filters.forEach((query, wanted) -> {
            List<Long> expected = sequences(all.stream().filter(wanted).toList());
            assertThat(expected).as(query).hasSizeBetween(4, all.size() - 1);
            assertThat(sequences(shop.all("/v1/events?" + query, "after")))
                    .as(query)
                    .isEqualTo(expected);
            try (Follower stream = streams.get(query)) {
                assertThat(stream.take(expected.size())).as(query).isEqualTo(expected);
            }
        });
    }

    @Test
    void pagesInBothDirections() {
        shop.advanceTo("2026-02-01");
        assertThat(last()).isEqualTo(7);
        shop.get("/v1/events?after=1&limit=2")
                .has("{'data':[{'sequence':2},{'sequence':3}],'has_more':true,'cursors':{'next':'3'}}");
        shop.get("/v1/events?sort=-sequence&limit=2")
                .has("{'data':[{'sequence':7},{'sequence':6}],'cursors':{'next':'6'}}");
        shop.get("/v1/events?sort=sequence[desc]&before=3")
                .has("{'data':[{'sequence':2},{'sequence':1}],'has_more':false}");
        shop.get("/v1/events?after=7").has("{'data':[],'has_more':false,'last_sequence':7}");
        shop.get("/v1/events?limit=1")
                .has(
                        "{'data':[{'object':'event','type':'subscription.created','created':1767225600,'livemode':false}]}");
    }

    @Test
    void refusesWhatCouldOnlyBeAnsweredWithSilence() {
        for (String route : List.of("/v1/events", "/v1/events/stream")) {
            shop.get(route + "?types=subscription.renewd").invalid("types");
            shop.get(route + "?types=sub*").invalid("types");
            shop.get(route + "?after=-1").invalid("after");
            shop.get(route + "?subscription_id=nonsense").invalid("subscription_id");
        }
        shop.get("/v1/events/stream?after=" + (last() + 1)).invalid("after");
        shop.get("/v1/events?sort=type").invalid("sort");
    }

    @Test
    void needsTheScopeOfWhatItCarries() {
        Shop limited = shop.withKey("'scopes':['events:read','subscriptions:read']");
        for (String path : List.of(
                "/v1/events", "/v1/events/stream", "/v1/events?types=*", "/v1/events/stream?types=invoice.paid")) {
            limited.get(path).refused(403, "insufficient_permissions");
        }
        try (Follower narrowed = Follower.sse(limited, "after=0&types=subscription.*,dunning.*")) {
            assertThat(narrowed.next()).isEqualTo(1);
        }
    }

    @Test
    void endsWhenItsKeyIsRevoked() {
        Shop doomed = shop.withKey();
        long last = last();
        try (Follower grpc = grpc(doomed, after(last - 1));
                Follower sse = Follower.sse(doomed, "");
                Follower other = Follower.sse(shop, "")) {
            assertThat(grpc.next()).isEqualTo(last);
            shop.delete("/v1/keys/" + doomed.get("/v1/identity").text("/key_id"))
                    .ok();
            assertThatThrownBy(grpc::next).hasMessageContaining("UNAUTHENTICATED");
            assertThatThrownBy(sse::next).hasMessageContaining("invalid_api_key");
            shop.act(subscription, "pause").ok();
            assertThat(other.next()).isEqualTo(last + 1);
        }
    }

    @Test
    void aStalledListenerDelaysNobodyAndMissesNothing() {
        try (Follower stalledGrpc = grpc(shop, after(0));
                Follower stalledSse = Follower.sse(shop, "after=0");
                Follower healthy = Follower.sse(shop, "after=0")) {
            assertThat(stalledGrpc.next()).isEqualTo(1);
            // Far more than the sockets, the flow-control windows and the feed's tail can hold.
            long last = copyFirstEvent(12_000);
            assertThat(healthy.take(last)).isEqualTo(range(1, last));
            assertThat(stalledSse.take(last)).isEqualTo(range(1, last));
            assertThat(stalledGrpc.take(last - 1)).isEqualTo(range(2, last));
        }
    }

    @Test
    void aMerchantHasAtMostTwoThousandStreamsOnANode() throws Exception {
        var stub = shop.signed(SubscriptionServiceGrpc.newStub(server.channel()));
        var request =
                WatchSubscriptionsRequest.newBuilder().setHeartbeatSeconds(300).build();
        var opened = new Semaphore(0);
        StreamObserver<Event> counting = new StreamObserver<>() {
            @Override
            public void onNext(Event heartbeat) {
                opened.release();
            }

            @Override
            public void onError(Throwable cancelled) {}

            @Override
            public void onCompleted() {}
        };
        try (Context.CancellableContext streams = Context.current().withCancellation()) {
            for (int round = 0; round < 4; round++) {
                streams.run(() -> IntStream.range(0, 500).forEach(i -> stub.watchSubscriptions(request, counting)));
                assertThat(opened.tryAcquire(500, 30, TimeUnit.SECONDS)).isTrue();
            }

            assertThatThrownBy(grpc(shop, after(0))::next).hasMessageContaining("RESOURCE_EXHAUSTED");
            shop.get("/v1/events/stream").refused(429, "rate_limit_exceeded");
            Follower.sse(server.merchantAt("2026-01-01"), "").close();
        }
        await().ignoreExceptions().untilAsserted(() -> Follower.sse(shop, "").close());
    }

    @Test
    void aCursorOlderThanWhatIsKeptIsRefused() {
        long last = copyFirstEvent(EventPruning.BATCH + 10);
        Instant written = Instant.now();
        try (var database = new Database("pruning", server.config().database(), 1)) {
            ToLongFunction<Duration> pruneAfter = age -> database.transaction(
                    transaction -> EventPruning.prune(transaction, UUID.fromString(shop.id()), written.plus(age)));
            assertThat(pruneAfter.applyAsLong(Duration.ofDays(90).minusMinutes(5)))
                    .isZero();
            assertThat(pruneAfter.applyAsLong(Duration.ofDays(91))).isEqualTo(EventPruning.BATCH);

            shop.get("/v1/events?after=999").refused(410, "cursor_expired");
            shop.get("/v1/events/stream?after=999").refused(410, "cursor_expired");
            assertThatThrownBy(grpc(shop, after(0))::next).hasMessageContaining("OUT_OF_RANGE");
            shop.get("/v1/events?limit=1").has("{'data':[{'sequence':1001}]}");
            shop.get("/v1/events?limit=1&after=1000").has("{'data':[{'sequence':1001}]}");

            assertThat(pruneAfter.applyAsLong(Duration.ofDays(91))).isEqualTo(last - EventPruning.BATCH);
            shop.get("/v1/events?after=" + (last - 1)).refused(410, "cursor_expired");
            shop.get("/v1/events?after=" + last).has("{'data':[]}");
        }
    }

    @Test
    void aListenerThatPruningOvertakesIsToldSo() {
        try (Follower stalled = grpc(shop, after(0))) {
            assertThat(stalled.next()).isEqualTo(1);
            long last = copyFirstEvent(30_000);
            TestDatabase.execute(
                    server.config().database(),
                    "delete from event where merchant_id = ?::uuid and sequence < ?",
                    shop.id(),
                    last - 1000);
            assertThatThrownBy(() -> range(2, last)
                            .forEach(sequence -> assertThat(stalled.next()).isEqualTo(sequence)))
                    .hasMessageContaining("OUT_OF_RANGE");
        }
    }

    @Test
    void theDocsListEveryEvent() throws IOException {
        Path docs = Stream.of("docs/events.md", "../docs/events.md")
                .map(Path::of)
                .filter(Files::exists)
                .findFirst()
                .orElseThrow();
        assertThat(Files.readString(docs))
                .contains(Stream.of(EventType.values())
                        .map(type -> "| `" + type.wireName() + "` |")
                        .toList());
    }

    /** Grows the log behind the node's back, as another node would whose signals are all lost. */
    private long copyFirstEvent(int times) {
        TestDatabase.execute(server.config().database(), """
                with taken as (update counter set value = value + ? where merchant_id = ?::uuid and name = 'events' returning *)
                insert into event
                select e.merchant_id, value - n + 1, id, topic_id, customer_id, created_at, type, data
                from taken join event e on e.merchant_id = taken.merchant_id and sequence = 1, generate_series(1, ?) n
                """, times, shop.id(), times);
        return last();
    }

    private Follower grpc(Api api, WatchSubscriptionsRequest.Builder request) {
        return Follower.grpc(server.channel(), api, request);
    }

    private long last() {
        return shop.get("/v1/events?limit=1").ok().json().get("last_sequence").asLong();
    }

    private static List<Long> sequences(List<JsonNode> events) {
        return events.stream().map(event -> event.get("sequence").asLong()).toList();
    }
}
