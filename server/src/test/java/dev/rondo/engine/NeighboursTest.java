package dev.rondo.engine;

import static dev.rondo.testing.Shop.merchantAt;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.rondo.db.DatabaseUrl;
import dev.rondo.testing.Reply;
import dev.rondo.testing.Shop;
import dev.rondo.testing.TestDatabase;
import dev.rondo.testing.TestServer;
import dev.rondo.v1.CreateSessionRequest;
import dev.rondo.v1.SessionServiceGrpc;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** What one merchant does leaves room for others. A lock that the test holds stands for whatever is slow. */
class NeighboursTest {
    private static final String METER = "'components':[{'code':'calls','type':'metered',%s}]";

    private final DatabaseUrl database = TestServer.shared().config().database();
    private final ExecutorService clients = Executors.newCachedThreadPool();
    private final Shop shop = merchantAt("2026-01-01");

    @AfterEach
    void stopClients() {
        clients.shutdownNow();
    }

    @Test
    void callsThatHangTakeOnlyTheirMerchantsShareOfThreadsAndConnections() throws SQLException {
        var id = shop.subscribe(shop.plan(1000));
        Shop other = merchantAt("2026-01-01");
        var others = other.subscribe(other.plan(500));
        Shop unlimited = shop.withKey("'rate_limit':0");
        List<CompletableFuture<Reply>> calls;
        try (Connection slow = holding("select from customer where merchant_id = '" + shop.id() + "' for update")) {
            calls = atOnce(140, () -> unlimited.update(id, "'metadata':{'a':'b'}"));
            await().until(() -> waitingCalls() >= 140 - 48);
            other.advanceTo("2026-02-01");
            assertThat(other.invoiceStatuses(others)).containsExactly("paid", "paid");
            assertThat(blockedBy(slow)).isBetween(1, 12);
        }
        calls.forEach(call -> call.join().ok());
    }

    @Test
    void aCallGivesUpWaitingForItsMerchantsShareOfConnections() throws SQLException {
        var id = shop.subscribe(shop.plan(1000));
        try (Connection slow = holding("select from customer where merchant_id = '" + shop.id() + "' for update")) {
            List<CompletableFuture<Reply>> calls = atOnce(13, () -> shop.update(id, "'metadata':{'a':'b'}"));
            var first = (Reply) CompletableFuture.anyOf(calls.toArray(CompletableFuture[]::new))
                    .join();

            first.refused(503, "service_unavailable");
            assertThat(blockedBy(slow)).as("statements that have not timed out").isPositive();
        }
    }

    @Test
    void pagesThatHangTakeOnlyTheirMerchantsShareOfThreads() throws SQLException {
        var id = shop.subscribe(shop.plan(1000));
        Supplier<Reply> page = dashboardOf(shop);
        Supplier<Reply> othersPage = dashboardOf(merchantAt("2026-01-01"));
        List<CompletableFuture<Reply>> calls = new ArrayList<>();
        try (var unused = holding("select from customer where merchant_id = '" + shop.id() + "' for update")) {
            calls.addAll(atOnce(49, () -> shop.update(id, "'metadata':{'a':'b'}")));
            await().until(() -> waitingCalls() >= 1);
            calls.addAll(atOnce(210, page));

            await().until(() -> waitingCalls() >= 211);
            othersPage.get().is(200);
        }
        assertThat(calls).extracting(call -> call.join().status()).isSubsetOf(200, 429);
    }

    @Test
    void movesOfTheClockBeyondAFewAreRefusedAtOnce() throws SQLException {
        List<CompletableFuture<Reply>> calls;
        try (var unused = holding("select from merchant where id = '" + shop.id() + "' for no key update")) {
            calls = atOnce(20, () -> shop.post("/v1/test/clock", "{'now':'2026-01-02T00:00:00Z'}"));
            await().until(() -> calls.stream().filter(CompletableFuture::isDone).count() == 4);
        }
        assertThat(calls.stream().map(call -> call.join().status()).filter(status -> status == 429))
                .hasSize(4);
    }

    @Test
    void usageThatComesAfterAWriterWaitsForIt() throws SQLException {
        var id = shop.subscribe(shop.plan(0, METER.formatted("'unit_amount':1")));
        CompletableFuture<Reply> cancel;
        CompletableFuture<Reply> usage;
        try (Connection earlierUsage = holding("select from subscription where id = '" + id + "' for share")) {
            cancel = atOnce(1, () -> shop.act(id, "cancel")).get(0);
            await().until(() -> blockedBy(earlierUsage) == 1);
            usage = atOnce(1, () -> use(id, "1")).get(0);
            await().until(() -> blockedBy(earlierUsage) == 2);
        }
        cancel.join().ok();
        usage.join().refused(400, "subscription_not_modifiable");
    }

    @Test
    void usageThatAddsUpToMoreThanTheLargestAmountIsRefused() {
        var steep = shop.subscribe(
                shop.plan(
                        0,
                        METER.formatted(
                                "'model':'graduated','tiers':[{'up_to':100000000000000,'unit_amount':0},{'unit_amount':1000000}]")));
        use(steep, "100000000000000").ok();
        use(steep, "100000000000000").invalid("quantity");
        shop.act(steep, "cancel").ok();

        var flat = shop.subscribe(shop.plan(0, METER.formatted("'unit_amount':1")));
        use(flat, "600000000000").ok();
        use(flat, "600000000000").invalid("quantity");
        shop.advanceTo("2026-02-01");
        use(flat, "600000000000,'timestamp':'2026-01-15T00:00:00Z'").invalid("quantity");
        assertThat(shop.totals(flat)).containsExactly(0L, 600_000_000_000L);
    }

    @Test
    void aSubscriptionWhoseStepFailsCanBeCanceled() {
        var id = shop.subscribe(shop.plan(1000));
        // Its next invoice would get a number that is taken.
        TestDatabase.execute(
                database, "update counter set value = 0 where name = 'invoices' and merchant_id = ?::uuid", shop.id());
        shop.advanceTo("2026-02-01");
        shop.act(id, "pause").is(500);
        shop.act(id, "cancel").has("{'status':'canceled'}");
        TestDatabase.execute(
                database, "update counter set value = 1 where name = 'invoices' and merchant_id = ?::uuid", shop.id());
        TestServer.shared()
                .admin()
                .get("/admin/merchants/" + shop.id() + "/set_aside_subscriptions")
                .has("{'data':[]}");
    }

    private static Supplier<Reply> dashboardOf(Shop merchant) {
        String session = SessionServiceGrpc.newBlockingStub(TestServer.shared().channel())
                .createSession(CreateSessionRequest.newBuilder()
                        .setApiKey(merchant.key())
                        .build())
                .getToken();
        return () -> merchant.send("GET", "/dashboard/keys", "", "Cookie", "rondo_session=" + session);
    }

    private Reply use(String id, String quantity) {
        return shop.post("/v1/usage", "{'subscription_id':'%s','meter':'calls','quantity':%s}".formatted(id, quantity));
    }

    private List<CompletableFuture<Reply>> atOnce(int calls, Supplier<Reply> call) {
        return Stream.generate(() -> CompletableFuture.supplyAsync(call, clients))
                .limit(calls)
                .toList();
    }

    private Connection holding(String lock) throws SQLException {
        Connection connection = DriverManager.getConnection(database.jdbcUrl(), database.user(), database.password());
        connection.setAutoCommit(false);
        try (var statement = connection.createStatement()) {
            statement.execute(lock);
        }
        return connection;
    }

    /** How many sessions wait for the connection's locks, or for those that do. */
    private int blockedBy(Connection holder) throws SQLException {
        int pid = holder.unwrap(org.postgresql.PGConnection.class).getBackendPID();
        return TestDatabase.sql(database, sql -> sql.fetchSingle("""
                with recursive chain (pid) as (
                    select ? union select waiter.pid from pg_stat_activity waiter, chain where chain.pid = any (pg_blocking_pids(waiter.pid)))
                select count(*) - 1 from chain""", pid).get(0, Integer.class));
    }

    private static double waitingCalls() {
        return TestServer.shared()
                .admin()
                .get("/metrics")
                .body()
                .lines()
                .filter(line -> line.startsWith("rondo_calls_waiting"))
                .mapToDouble(line -> Double.parseDouble(line.substring(line.indexOf(' ') + 1)))
                .sum();
    }
}
