package dev.rondo.bench;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.app.Main;
import dev.rondo.db.DatabaseUrl;
import dev.rondo.testing.ServerProcess;
import dev.rondo.testing.Shop;
import dev.rondo.testing.TestDatabase;
import dev.rondo.testing.TestServer;
import dev.rondo.v1.AdvanceTestClockRequest;
import dev.rondo.v1.GetSubscriptionRequest;
import dev.rondo.v1.SettingsServiceGrpc;
import dev.rondo.v1.SubscriptionServiceGrpc;
import dev.rondo.wire.Times;
import io.grpc.ManagedChannel;
import io.grpc.netty.shaded.io.grpc.netty.NettyChannelBuilder;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** The packaged server on a database of its own, with one large merchant, and the measurements taken of it. */
final class Bench implements AutoCloseable {
    /**
     * The {@code ./rondo} of the build to measure; a relative path starts at this checkout's root. It may be another
     * release's, so the SQL here uses only columns that every release has.
     */
    static final Path LAUNCHER = Path.of("..")
            .resolve(System.getProperty("benchmark.launcher", "rondo"))
            .toAbsolutePath()
            .normalize();

    private static final Duration WARM_UP = Duration.ofSeconds(30);
    private static final Duration MEASURED = Duration.ofSeconds(10);
    private static final int CLIENTS = 16;

    final ServerProcess server;
    final Population population;
    private final DatabaseUrl database = TestDatabase.empty();
    final ManagedChannel channel;

    /** What a renewal run gave. */
    record Run(double perSecond, double bytesEach, Load.Result gets, double smallMerchantSeconds) {}

    Bench(Path directory, String... flags) {
        server = ServerProcess.on(database, directory)
                .throughLauncher(LAUNCHER)
                .environment("JAVA_OPTS", "-Xmx512m")
                .flags("--rate-limit", "0")
                .flags(flags)
                .start();
        channel = NettyChannelBuilder.forAddress("127.0.0.1", server.grpcPort())
                .usePlaintext()
                .directExecutor()
                .build();
        population = new Population(merchant(""), channel, "card_visa");
    }

    Population onStripe() {
        return new Population(
                merchant(",'gateway':{'type':'stripe','secret_key':'sk_test_benchmark'}"), channel, "pm_card_visa");
    }

    /** Renews them all by one move of the clock, while a client reads and a small merchant renews too. */
    Run renew(Population due) {
        Shop small = merchant("");
        String smallOne = small.subscribe(small.plan(500));
        List<String> ids = someIds(due.shop, "id");
        tidy();
        long before = size();
        long began = System.nanoTime();
        CompletableFuture<Double> run = CompletableFuture.supplyAsync(
                () -> {
                    due.shop
                            .signed(SettingsServiceGrpc.newBlockingStub(channel))
                            .advanceTestClock(AdvanceTestClockRequest.newBuilder()
                                    .setNow(Times.timestamp(Instant.parse(Population.AFTER_RENEWAL)))
                                    .build());
                    return Load.secondsSince(began);
                },
                task -> new Thread(task).start());
        CompletableFuture<Double> smallRun = CompletableFuture.supplyAsync(
                () -> {
                    long start = System.nanoTime();
                    small.advanceTo("2025-03-01");
                    return Load.secondsSince(start);
                },
                CompletableFuture.delayedExecutor(10, TimeUnit.SECONDS, task -> new Thread(task).start()));
        Load.Result gets = Load.until(run::isDone, 1, Duration.ofMillis(50), () -> restGet(due.shop, ids));
        var result =
                new Run(due.active() / run.join(), (size() - before) / (double) due.active(), gets, smallRun.join());
        assertThat(small.invoiceStatuses(smallOne)).containsExactly("paid", "paid");
        for (String type : List.of("invoice.paid", "subscription.renewed")) {
            assertThat(countEvents("*", due.shop, type)).as(type).isEqualTo(due.active());
            assertThat(countEvents("distinct customer_id", due.shop, type))
                    .as("subscriptions with " + type)
                    .isEqualTo(due.active());
        }
        return result;
    }

    Load.Result getOverRest() {
        List<String> ids = someIds(population.shop, "id");
        return warmed(CLIENTS, () -> restGet(population.shop, ids));
    }

    Load.Result getOverGrpc() {
        List<String> ids = someIds(population.shop, "id");
        var subscriptions = population.shop.signed(SubscriptionServiceGrpc.newBlockingStub(channel));
        return warmed(CLIENTS, () -> random -> {
            String id = any(ids, random);
            check(subscriptions
                    .getSubscription(
                            GetSubscriptionRequest.newBuilder().setId(id).build())
                    .getId()
                    .equals(id));
        });
    }

    Load.Result create() {
        List<String> customers = someIds(population.shop, "customer_id");
        return warmed(CLIENTS, () -> {
            var http = new LeanHttp(population.shop);
            return random -> check(http.post(
                            "/v1/subscriptions",
                            "{\"customer_id\":\"" + any(customers, random) + "\",\"plan_code\":\""
                                    + population.plans.get(0) + "\"}")
                    .contains("\"status\":\"active\""));
        });
    }

    /** Batches of 1,000 events over 100 subscriptions, of which every tenth repeats the one before. */
    Load.Result usage() {
        Shop shop = population.shop;
        String plan = shop.plan(100, "'components':[{'code':'calls','type':'metered','unit_amount':'0.01'}]");
        List<String> ids =
                Stream.generate(() -> shop.subscribe(plan)).limit(100).toList();
        var lastId = new AtomicLong();
        return warmed(4, () -> {
            var http = new LeanHttp(shop);
            return random -> {
                var body = new StringBuilder("{\"events\":[");
                String event = "";
                for (int i = 0; i < 1000; i++) {
                    if (i % 10 != 9) {
                        event = "{\"subscription_id\":\"" + any(ids, random)
                                + "\",\"meter\":\"calls\",\"quantity\":3,\"external_id\":\"e" + lastId.incrementAndGet()
                                + "\"}";
                    }
                    body.append(i == 0 ? "" : ",").append(event);
                }
                check(http.post("/v1/usage/batch", body + "]}").contains("\"accepted\":900"));
            };
        });
    }

    /** One client reads pages of 25, from anywhere in each list. */
    Map<String, Load.Result> lists() {
        tidy();
        Shop shop = population.shop;
        List<String> ids = someIds(shop, "id");
        List<String> customers = someIds(shop, "customer_id");
        String rarePlan = shop.get("/v1/plans?search=" + population.plans.get(1))
                .column("/id")
                .get(0);
        Map<String, Function<Random, String>> queries = new LinkedHashMap<>();
        queries.put("first page", random -> "");
        queries.put("deep cursor", random -> "&starting_after=" + any(ids, random));
        queries.put("rare status", random -> "&status=paused&starting_after=" + any(ids, random));
        queries.put(
                "three statuses, backwards",
                random -> "&status=active,paused,past_due&ending_before=" + any(ids, random));
        queries.put("plan", random -> "&plan_id=" + rarePlan + "&starting_after=" + any(ids, random));
        queries.put(
                "plan and status",
                random -> "&status=paused&plan_id=" + rarePlan + "&starting_after=" + any(ids, random));
        queries.put("customer", random -> "&customer_id=" + any(customers, random));
        queries.put("all expansions", random -> "&expand=customer,plan,cycles&starting_after=" + any(ids, random));
        Function<Function<Random, String>, Supplier<Load.Call>> client = query -> () -> {
            var http = new LeanHttp(shop);
            return random -> http.get("/v1/subscriptions?limit=25" + query.apply(random));
        };
        List<Function<Random, String>> all = List.copyOf(queries.values());
        Load.during(WARM_UP, 1, client.apply(random -> any(all, random).apply(random)));
        Map<String, Load.Result> results = new LinkedHashMap<>();
        queries.forEach((name, query) -> results.put(name, Load.during(Duration.ofSeconds(2), 1, client.apply(query))));
        return results;
    }

    Load.Result overview() {
        return Load.during(
                Duration.ofSeconds(3),
                1,
                () -> random -> population.shop.get("/v1/overview").ok());
    }

    /** Recomputes every merchant's books from the rows, and compares them with the gateway's. */
    void audit() {
        var output = new StringWriter();
        var writer = new PrintWriter(output, true);
        int status = Main.run(
                Map.of(),
                writer,
                writer,
                "audit",
                "--url",
                server.url().toString(),
                "--admin-token",
                TestServer.ADMIN_TOKEN);
        assertThat(status).as(output.toString()).isZero();
    }

    @Override
    public void close() {
        channel.shutdownNow();
        server.close();
        TestDatabase.execute(database, "drop schema public cascade");
    }

    Shop merchant(String more) {
        return Shop.open(
                server.admin(), "{'name':'Benchmark','mode':'test','clock':'%s'%s}".formatted(Population.START, more));
    }

    /** Vacuums and analyzes, as the plain-SQL reference does before its run, so that the two start alike. */
    private void tidy() {
        TestDatabase.execute(database, "vacuum analyze");
    }

    private long size() {
        return TestDatabase.sql(
                database,
                sql -> sql.fetchSingle("select pg_database_size(current_database())")
                        .get(0, Long.class));
    }

    private long countEvents(String counted, Shop shop, String type) {
        String query = "select count(" + counted + ") from event where merchant_id = ?::uuid and type = ?";
        return TestDatabase.sql(
                database, sql -> sql.fetchSingle(query, shop.id(), type).get(0, Long.class));
    }

    private List<String> someIds(Shop shop, String column) {
        return TestDatabase.sql(
                database,
                sql -> sql.fetch(
                                "select " + column
                                        + " from subscription where merchant_id = ?::uuid order by random() limit 50000",
                                shop.id())
                        .getValues(0, String.class));
    }

    private static Load.Result warmed(int clients, Supplier<Load.Call> client) {
        // One client leaves a core to the JIT compiler, which under full load would take minutes.
        Load.during(WARM_UP, 1, client);
        Load.during(WARM_UP, clients, client);
        return Load.during(MEASURED, clients, client);
    }

    private static Load.Call restGet(Shop shop, List<String> ids) {
        var http = new LeanHttp(shop);
        return random -> {
            String id = any(ids, random);
            check(http.get("/v1/subscriptions/" + id).contains(id));
        };
    }

    private static <T> T any(List<T> items, Random random) {
        return items.get(random.nextInt(items.size()));
    }

    private static void check(boolean answerIsRight) {
        if (!answerIsRight) {
            throw new IllegalStateException("The server gave a wrong answer");
        }
    }
}
