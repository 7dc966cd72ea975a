package dev.rondo.delivery.streams;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.rondo.app.Main;
import dev.rondo.platform.encryption.Encryption;
import dev.rondo.testing.Api;
import dev.rondo.testing.Reply;
import dev.rondo.testing.Shop;
import dev.rondo.testing.TestDatabase;
import dev.rondo.testing.TestServer;
import dev.rondo.v1.CreateSessionRequest;
import dev.rondo.v1.DeleteSessionRequest;
import dev.rondo.v1.Event;
import dev.rondo.v1.SessionServiceGrpc;
import dev.rondo.v1.SubscriptionServiceGrpc;
import dev.rondo.v1.WatchSubscriptionsRequest;
import dev.rondo.wire.Headers;
import dev.rondo.wire.Heartbeats;
import io.grpc.Metadata;
import io.grpc.StatusException;
import io.grpc.stub.BlockingClientCall;
import io.grpc.stub.MetadataUtils;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.HttpURLConnection;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** A reader always knows where it is in the log, even while nothing that it wants comes. */
class PlaceTest {
    private final TestServer server = TestServer.shared();
    private final Shop shop = server.merchantAt("2026-01-01");
    private final String plan = shop.plan(1000);
    private final String subscription = shop.subscribe(plan);

    @Test
    void aBrowserThatIsCutOffBeforeItsFirstEventLosesNothing() throws Exception {
        String opening;
        try (BufferedReader stream = sse(shop, "")) {
            opening = frame(stream);
        }
        assertThat(opening).isEqualTo(": keep-alive\nid: 4");

        shop.act(subscription, "pause").ok();
        try (BufferedReader stream = sse(shop, "", "Last-Event-ID", "4")) {
            assertThat(frame(stream)).isEqualTo(opening);
            assertThat(frame(stream)).startsWith("id: 5\nevent: subscription.paused\ndata: {");
        }
    }

    @Test
    void heartbeatsMoveTheCursorPastWhatTheFiltersLeaveOut() throws Exception {
        var request = WatchSubscriptionsRequest.newBuilder().addTypes("subscription.paused");
        var headers = new AtomicReference<Metadata>();
        var stub = shop.signed(SubscriptionServiceGrpc.newBlockingV2Stub(server.channel()))
                .withDeadlineAfter(20, TimeUnit.SECONDS);
        var plain = stub.withInterceptors(MetadataUtils.newCaptureMetadataInterceptor(headers, new AtomicReference<>()))
                .watchSubscriptions(request.build());
        var beating = stub.watchSubscriptions(request.setHeartbeatSeconds(1).build());
        try (BufferedReader stream = sse(shop, "types=subscription.paused&heartbeat_seconds=1")) {
            assertThat(beating.read())
                    .isEqualTo(Event.newBuilder()
                            .setType("heartbeat")
                            .setSequence(4)
                            .build());
            // A blocking call hears of its headers only while it reads.
            while (headers.get() == null) {
                assertThatThrownBy(() -> plain.read(20, TimeUnit.MILLISECONDS)).isInstanceOf(TimeoutException.class);
            }
            shop.subscribe(plan);

            Event beat;
            do {
                beat = beating.read();
                assertThat(beat.getType()).isEqualTo("heartbeat");
            } while (beat.getSequence() < 8);
            assertThat(Stream.generate(() -> frame(stream)).limit(15).anyMatch(": keep-alive\nid: 8"::equals))
                    .isTrue();

            shop.act(subscription, "pause").ok();
            assertThat(plain.read().getSequence())
                    .as("no heartbeat unless asked for")
                    .isEqualTo(9);
            assertThat(headers.get().get(Headers.AFTER_SEQUENCE)).isEqualTo("4");
        } finally {
            end(plain);
            end(beating);
        }
        shop.get("/v1/events/stream?heartbeat_seconds=0").invalid("heartbeat_seconds");
        shop.get("/v1/events/stream?heartbeat_seconds=301").invalid("heartbeat_seconds");
    }

    @Test
    void aHeartbeatNeverRunsAheadOfTheEventsSent() throws Exception {
        grow(2000);
        var call = shop.signed(SubscriptionServiceGrpc.newBlockingV2Stub(server.channel()))
                .withDeadlineAfter(20, TimeUnit.SECONDS)
                .watchSubscriptions(Follower.after(0).setHeartbeatSeconds(1).build());
        try (BufferedReader clock = sse(shop, "heartbeat_seconds=1")) {
            assertThat(call.read().getSequence()).isZero();
            // The call stalls in the middle of a page until a heartbeat is due.
            assertThat(List.of(frame(clock), frame(clock))).containsOnly(": keep-alive\nid: 2004");
            long seen = 0;
            for (int beats = 0; beats == 0 || seen < 2004; ) {
                Event message = call.read();
                beats += Heartbeats.isOne(message) ? 1 : 0;
                seen += Heartbeats.isOne(message) ? 0 : 1;
                assertThat(message.getSequence()).isEqualTo(seen);
            }
        } finally {
            end(call);
        }
    }

    @Test
    void aListenerThatStallsLongEnoughToLoseItsPageMissesNothing() throws Exception {
        grow(2000);
        try (Follower patient = Follower.grpc(server.channel(), shop, Follower.after(0));
                BufferedReader clock = sse(shop, "heartbeat_seconds=2")) {
            assertThat(patient.next()).isEqualTo(1);
            assertThat(List.of(frame(clock), frame(clock))).containsOnly(": keep-alive\nid: 2004");

            assertThat(patient.take(2003)).isEqualTo(Follower.range(2, 2004));
        }
    }

    @Test
    void aStreamEndsWhenItsSessionIsSignedOutOfOrExpires() throws Exception {
        var sessions = SessionServiceGrpc.newBlockingStub(server.channel());
        List<Api> tabs = Stream.generate(() -> new Api(
                        shop.url(),
                        sessions.createSession(CreateSessionRequest.newBuilder()
                                        .setApiKey(shop.key())
                                        .build())
                                .getToken()))
                .limit(3)
                .toList();
        try (Follower signedOut = Follower.sse(tabs.get(0), "");
                Follower expired = Follower.grpc(server.channel(), tabs.get(1), Follower.after(3));
                Follower staying = Follower.sse(tabs.get(2), "")) {
            assertThat(expired.next()).isEqualTo(4);
            sessions.deleteSession(DeleteSessionRequest.newBuilder()
                    .setToken(tabs.get(0).key())
                    .build());
            TestDatabase.execute(
                    server.config().database(),
                    "update sign_in set expires_at = now() where merchant_id = ?::uuid and hash = ?",
                    shop.id(),
                    Encryption.sha256(tabs.get(1).key()));
            long began = System.nanoTime();

            assertThatThrownBy(signedOut::next).hasMessageContaining("session of this stream has ended");
            assertThatThrownBy(expired::next).hasMessageContaining("UNAUTHENTICATED");
            assertThat(Duration.ofNanos(System.nanoTime() - began))
                    .as("a second, and room for a busy machine")
                    .isLessThan(Duration.ofSeconds(3));
            shop.act(subscription, "pause").ok();
            assertThat(staying.next()).isEqualTo(5);
        }
    }

    @Test
    void aPollForARareTypeStopsEarlyAndSaysWhereToGoOn() {
        shop.act(subscription, "pause").ok();
        skip(250_000);
        shop.act(subscription, "resume").ok();
        shop.act(subscription, "pause").ok();
        String rare = "/v1/events?types=subscription.paused";

        shop.get(rare + "&after=0")
                .has("{'data':[{'sequence':5}],'has_more':true,'cursors':{'next':'100000'},'last_sequence':100000}");
        shop.get(rare + "&after=100000")
                .has("{'data':[],'has_more':true,'cursors':{'next':'200000'},'last_sequence':200000}");
        shop.get(rare + "&after=200000").has("{'data':[{'sequence':250007}],'has_more':false,'last_sequence':250007}");
        shop.get(rare).has("{'has_more':true,'last_sequence':250007}");
        shop.get(rare + "&sort=-sequence")
                .has("{'data':[{'sequence':250007}],'cursors':{'next':'150008'},'last_sequence':250007}");

        assertThat(Reply.column(shop.all(rare, "after"), "/sequence")).containsExactly("5", "250007");
        assertThat(Reply.column(shop.all(rare + "&sort=-sequence", "before"), "/sequence"))
                .containsExactly("250007", "5");
        shop.get(rare + "&subscription_id=" + subscription)
                .has("{'data':[{'sequence':5},{'sequence':250007}],'has_more':false}");
    }

    @Test
    void aPollDoesNotSearchWhatWasPruned() {
        skip(250_000);
        TestDatabase.execute(server.config().database(), "delete from event where merchant_id = ?::uuid", shop.id());
        shop.act(subscription, "pause").ok();

        for (String sort : List.of("sequence", "-sequence")) {
            shop.get("/v1/events?types=subscription.paused&sort=" + sort)
                    .has("{'data':[{'sequence':250005}],'has_more':false}");
        }
    }

    @Test
    void aPollMovesOnWhenNothingMatchesAndAStreamRefusesACursorBeyondTheEnd() {
        shop.get("/v1/events?after=0&types=credit_note.*").has("{'data':[],'has_more':false,'last_sequence':4}");
        try (Follower beyond = Follower.grpc(server.channel(), shop, Follower.after(5))) {
            assertThatThrownBy(beyond::next).hasMessageContaining("INVALID_ARGUMENT");
        }
    }

    @Test
    void theListenCommandTakesACursorAndFilters() throws Exception {
        String other = shop.subscribe(plan);
        String customer = shop.subscription(other).text("/customer_id");
        for (List<String> filter : List.of(List.of("--subscription", other), List.of("--customer", customer))) {
            var out = new StringWriter();
            var command = new Thread(() -> Main.run(
                    Map.of(),
                    new PrintWriter(out),
                    new PrintWriter(new StringWriter()),
                    "listen",
                    "--url",
                    shop.url().toString(),
                    "--key",
                    shop.key(),
                    "--after",
                    "1",
                    "--types",
                    "invoice.paid",
                    filter.get(0),
                    filter.get(1)));
            command.start();
            await().pollInterval(Duration.ofMillis(20))
                    .until(() -> out.toString().endsWith("\n"));
            command.interrupt();
            command.join();
            assertThat(out.toString())
                    .hasLineCount(1)
                    .contains("invoice.paid", shop.subscription(other).text("/latest_invoice_id"));
        }
    }

    /** A message that a blocking call has not handed over holds a network buffer, so the call is read to its end. */
    private static void end(BlockingClientCall<?, Event> call) {
        call.cancel("The test has read enough", null);
        assertThatThrownBy(() -> {
                    while (call.read() != null) {}
                })
                .isInstanceOf(StatusException.class);
    }

    /** Stands for that many events which no filter matches, without the time that writing them takes. */
    private void skip(int events) {
        TestDatabase.execute(
                server.config().database(),
                "update counter set value = value + ? where merchant_id = ?::uuid and name = 'events'",
                events,
                shop.id());
    }

    /** Adds events that are large enough, together, to fill a client's flow-control window. */
    private void grow(int events) {
        var large = Event.Data.newBuilder()
                .setSubscription(dev.rondo.v1.Subscription.newBuilder().putMetadata("padding", "x".repeat(4000)));
        TestDatabase.execute(
                server.config().database(),
                """
                with taken as (update counter set value = value + ? where merchant_id = ?::uuid and name = 'events' returning *)
                insert into event
                select e.merchant_id, value - n + 1, id, topic_id, customer_id, created_at, type, ?
                from taken join event e on e.merchant_id = taken.merchant_id and sequence = 1, generate_series(1, ?) n
                """,
                events,
                shop.id(),
                large.build().toByteArray(),
                events);
    }

    private static BufferedReader sse(Api api, String query, String... header) throws IOException {
        var connection = (HttpURLConnection)
                api.url().resolve("/v1/events/stream?" + query).toURL().openConnection();
        connection.setReadTimeout(20_000);
        connection.setRequestProperty("Authorization", "Bearer " + api.key());
        if (header.length > 0) {
            connection.setRequestProperty(header[0], header[1]);
        }
        return new BufferedReader(new InputStreamReader(connection.getInputStream(), StandardCharsets.UTF_8));
    }

    private static String frame(BufferedReader stream) {
        return stream.lines().takeWhile(line -> !line.isEmpty()).collect(Collectors.joining("\n"));
    }
}
