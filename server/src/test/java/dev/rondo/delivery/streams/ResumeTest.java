package dev.rondo.delivery.streams;

import static dev.rondo.delivery.streams.Follower.after;
import static dev.rondo.delivery.streams.Follower.range;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.rondo.app.Main;
import dev.rondo.db.Database;
import dev.rondo.db.DatabaseUrl;
import dev.rondo.store.streams.EventPruning;
import dev.rondo.testing.Api;
import dev.rondo.testing.Reply;
import dev.rondo.testing.Shop;
import dev.rondo.testing.TestDatabase;
import dev.rondo.testing.TestServer;
import io.grpc.StatusRuntimeException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.net.URI;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;

/** Two nodes on one database, and what can go wrong around them. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class ResumeTest {
    private static final int WRITERS = 16;
    private static final Duration PATIENCE = Duration.ofSeconds(40);

    private final DatabaseUrl database = TestDatabase.migrated();
    private final AtomicReferenceArray<TestServer> nodes = new AtomicReferenceArray<>(
            new TestServer[] {new TestServer(TestServer.config(database)), new TestServer(TestServer.config(database))
            });
    private final List<URI> urls = List.of(nodes.get(0).url(), nodes.get(1).url());
    private final ExecutorService threads = Executors.newCachedThreadPool();

    @AfterAll
    void stop() {
        threads.shutdownNow();
        nodes.get(0).close();
        nodes.get(1).close();
    }

    @Test
    void listenersThatKeepDroppingSeeEveryEventOnceAndInOrder() throws Exception {
        Shop shop = nodes.get(0).merchantAt("2026-01-01");
        String plan = shop.plan(1000);
        List<String> subscriptions =
                Stream.generate(() -> shop.subscribe(plan)).limit(WRITERS).toList();
        var writing = new AtomicBoolean(true);
        var end = new AtomicLong(Long.MAX_VALUE);
        Set<String> acknowledged = ConcurrentHashMap.newKeySet();
        List<Future<?>> writers = IntStream.range(0, WRITERS)
                .<Future<?>>mapToObj(
                        i -> threads.submit(() -> write(shop, i % 2, subscriptions.get(i), writing, acknowledged)))
                .toList();
        List<Future<List<Long>>> listeners = IntStream.range(0, 6)
                .mapToObj(i -> threads.submit(() -> listen(shop, i, end)))
                .toList();

        for (Runnable mishap : List.<Runnable>of(() -> restart(1), this::cutConnections, () -> writing.set(false))) {
            int goal = acknowledged.size() + 200;
            await().atMost(PATIENCE).until(() -> acknowledged.size() >= goal);
            mishap.run();
        }
        for (Future<?> writer : writers) {
            writer.get();
        }
        // One more event wakes the listeners that have seen all the others.
        long last = shop.get("/v1/events").json().get("last_sequence").asLong() + 1;
        end.set(last);
        shop.act(subscriptions.get(0), "pause").ok();

        for (Future<List<Long>> listener : listeners) {
            assertThat(listener.get(PATIENCE.toSeconds(), TimeUnit.SECONDS)).isEqualTo(range(1, last));
        }
        assertThat(Reply.column(
                        shop.all("/v1/events?types=subscription.updated", "after"), "/data/object/metadata/write"))
                .doesNotHaveDuplicates()
                .containsAll(acknowledged);
    }

    @Test
    void aStreamOutlivesItsNodesDatabaseConnections() {
        Shop shop = nodes.get(0).merchantAt("2026-01-01");
        String subscription = shop.subscribe(shop.plan(1000));
        try (Follower stream = Follower.sse(shop.on(nodes.get(1).url()), "")) {
            cutConnections();
            await().atMost(PATIENCE).until(() -> shop.act(subscription, "pause").status() == 200);
            assertThat(stream.next()).isEqualTo(5);
        }
        await().atMost(PATIENCE)
                .until(() -> TestDatabase.sql(
                                database,
                                sql -> sql.fetch(
                                                "select from pg_stat_activity where datname = current_database() and query = 'listen rondo_events'")
                                        .size())
                        == 2);
    }

    @Test
    void oneNodeHearsAnothersSignal() throws Exception {
        BlockingQueue<UUID> heard = new LinkedBlockingQueue<>();
        Shop shop = nodes.get(0).merchantAt("2026-01-01");
        String plan = shop.plan(1000);
        try (var pool = new Database("third", database, 1);
                var signals = new Signals(pool, heard::add)) {
            signals.start();
            await().until(() -> {
                shop.subscribe(plan);
                return heard.contains(UUID.fromString(shop.id()));
            });
        }
    }

    @Test
    void aChangeThatIsRolledBackEmitsNothing() {
        Shop shop = nodes.get(0).merchantAt("2026-01-01");
        String subscription = shop.subscribe(shop.plan(1000));
        TestDatabase.execute(database, """
                create function refuse() returns trigger language plpgsql as $$ begin raise 'refused at the commit'; end $$;
                create constraint trigger refuse after insert on event initially deferred for each row
                when (new.type = 'subscription.paused' and new.merchant_id = '%s') execute function refuse()
                """.formatted(shop.id()));
        try (Follower stream = Follower.sse(shop, "")) {
            shop.act(subscription, "pause").is(500);
            shop.act(subscription, "cancel").ok();
            assertThat(stream.next()).isEqualTo(5);
        }
        shop.get("/v1/events?after=4")
                .has("{'data':[{'sequence':5,'type':'subscription.cancelled','data':{'previous_status':'active'}}]}");
    }

    @Test
    void sequencesGoOnAfterTheWholeLogIsPruned() {
        Shop shop = nodes.get(0).merchantAt("2026-01-01");
        String subscription = shop.subscribe(shop.plan(1000));
        var later = InstantSource.offset(InstantSource.system(), Duration.ofDays(91));
        try (var pool = new Database("pruning", database, 1);
                var retention = new Retention(pool, later, List.of(EventPruning::prune))) {
            retention.run();
        }
        shop.act(subscription, "pause").ok();
        shop.get("/v1/events").has("{'data':[{'sequence':5}]}");
    }

    @Test
    void theListenCommandResumesAfterARestart() throws Exception {
        Shop shop = nodes.get(0).merchantAt("2026-01-01");
        String subscription = shop.subscribe(shop.plan(1000));
        Shop listening = shop.withKey();
        var out = new StringWriter();
        var err = new StringWriter();
        Future<Integer> command = threads.submit(() -> Main.run(
                Map.of(),
                new PrintWriter(out),
                new PrintWriter(err),
                "listen",
                "--url",
                nodes.get(1).url().toString(),
                "--key",
                listening.key(),
                "--json"));
        await().until(() -> err.toString().contains("Listening after event 4."));

        try (Follower stream = Follower.grpc(nodes.get(1).channel(), shop, after(3));
                Follower sse = Follower.sse(shop.on(nodes.get(1).url()), "")) {
            assertThat(stream.next()).isEqualTo(4);
            restart(1, () -> shop.act(subscription, "pause").ok());
            assertThatThrownBy(sse::next).hasMessageContaining("service_unavailable");
            assertThatThrownBy(stream::next).hasMessageContaining("UNAVAILABLE");
        }
        shop.act(subscription, "resume").ok();
        await().until(() -> out.toString().contains("subscription.active"));
        assertThat(out.toString()
                        .lines()
                        .map(line -> Api.json(line).get("sequence").asLong()))
                .isEqualTo(range(5, 6));

        shop.delete("/v1/keys/" + listening.get("/v1/identity").text("/key_id")).ok();
        assertThat(command.get(PATIENCE.toSeconds(), TimeUnit.SECONDS)).isEqualTo(1);
        assertThat(err.toString()).contains("invalid_api_key");
    }

    private void write(Shop shop, int node, String subscription, AtomicBoolean writing, Set<String> acknowledged) {
        while (writing.get()) {
            String mark = UUID.randomUUID().toString();
            try {
                Reply reply = shop.on(urls.get(node)).update(subscription, "'metadata':{'write':'" + mark + "'}");
                assertThat(reply.status()).as(reply.body()).isIn(200, 503);
                if (reply.status() == 200) {
                    acknowledged.add(mark);
                }
            } catch (UncheckedIOException nodeIsDown) {
                LockSupport.parkNanos(50_000_000);
            }
        }
    }

    private List<Long> listen(Shop shop, int seed, AtomicLong end) {
        var random = new Random(seed);
        List<Long> seen = new ArrayList<>();
        long cursor = 0;
        while (cursor < end.get() && !threads.isShutdown()) {
            try (Follower stream = open(random.nextInt(2), shop, seed % 2 == 0, cursor)) {
                for (int left = 1 + random.nextInt(40); left > 0 && cursor < end.get(); left--) {
                    cursor = stream.next();
                    seen.add(cursor);
                }
            } catch (UncheckedIOException | StatusRuntimeException dropped) {
                LockSupport.parkNanos(50_000_000);
            }
        }
        return seen;
    }

    private Follower open(int node, Shop shop, boolean grpc, long cursor) {
        return grpc
                ? Follower.grpc(nodes.get(node).channel(), shop, after(cursor))
                : Follower.sse(shop.on(urls.get(node)), "", "Last-Event-ID: " + cursor);
    }

    private void restart(int node, Runnable... meanwhile) {
        int port = nodes.get(node).url().getPort();
        nodes.get(node).close();
        Stream.of(meanwhile).forEach(Runnable::run);
        nodes.set(node, new TestServer(TestServer.config(database).withPort(port)));
    }

    /** Then waits until both pools have replaced what they lost. */
    private void cutConnections() {
        TestDatabase.execute(
                database,
                "select pg_terminate_backend(pid) from pg_stat_activity where datname = current_database() and pid <> pg_backend_pid()");
        await().atMost(PATIENCE)
                .pollDelay(Duration.ofMillis(600))
                .until(() -> IntStream.range(0, 2)
                        .allMatch(node ->
                                nodes.get(node).admin().get("/admin/merchants").status() == 200));
    }
}
