package dev.rondo.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;

import com.google.common.util.concurrent.ListenableFuture;
import dev.rondo.db.DatabaseUrl;
import dev.rondo.testing.Reply;
import dev.rondo.testing.ServerProcess;
import dev.rondo.testing.Shop;
import dev.rondo.testing.TestDatabase;
import dev.rondo.v1.RecordUsageBatchRequest;
import dev.rondo.v1.RecordUsageRequest;
import dev.rondo.v1.RecordUsageResponse;
import dev.rondo.v1.UsageServiceGrpc;
import io.grpc.ManagedChannel;
import io.grpc.Status;
import io.grpc.netty.shaded.io.grpc.netty.NettyChannelBuilder;
import java.nio.file.Path;
import java.sql.Connection;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.jooq.impl.DSL;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LimitsIT {
    @Test
    void aSmallHeapRefusesWhatIsTooMuchAndDrainsOnSigterm(@TempDir Path directory) throws Exception {
        DatabaseUrl database = TestDatabase.migrated();
        ExecutorService clients = Executors.newCachedThreadPool();
        try (var server = ServerProcess.on(database, directory)
                .jvmOptions("-Xmx256m", "-XX:+ExitOnOutOfMemoryError", "-XX:TieredStopAtLevel=1")
                .start()) {
            Shop shop = Shop.open(server.admin(), "{'name':'Shop','mode':'test','clock':'2027-01-01T00:00:00Z'}");
            String subscription =
                    shop.subscribe(shop.plan(100, "'billing_cycle':{'interval':'day','interval_count':1}"));

            post(shop, "/v1/customers", " ".repeat(2 << 20)).is(413);
            post(shop, "/v1/customers", "{\"metadata\":" + "[".repeat(100_000)).is(400);
            post(
                            shop,
                            "/v1/usage",
                            "{\"subscription_id\":\"%s\",\"meter\":\"m\",\"quantity\":1e999999999}"
                                    .formatted(subscription))
                    .is(400);
            shop.post("/v1/test/clock", "{'now':'9000-01-01T00:00:00Z'}").is(400);

            for (String body : List.of(
                    "{\"events\":[" + "{},".repeat(49_000) + "{}]}",
                    "{\"events\":[{\"meter\":\"" + "x".repeat(1_000_000) + "\"}]}")) {
                Callable<Integer> call =
                        () -> post(shop, "/v1/usage/batch", body).status();
                for (Future<Integer> status : clients.invokeAll(Collections.nCopies(150, call))) {
                    assertThat(status.get()).isIn(400, 503);
                }
                assertThat(call.call()).isEqualTo(400);
            }
            floodGrpc(server, shop);
            assertThat(server.output()).doesNotContain("OutOf", "ERROR");

            drain(server, database, shop, subscription, clients);
        } finally {
            clients.shutdownNow();
        }
    }

    private static void floodGrpc(ServerProcess server, Shop shop) throws Exception {
        ManagedChannel channel = NettyChannelBuilder.forAddress("127.0.0.1", server.grpcPort())
                .usePlaintext()
                .build();
        try {
            var usage = shop.signed(UsageServiceGrpc.newFutureStub(channel)).withDeadlineAfter(1, TimeUnit.MINUTES);
            var dense = RecordUsageBatchRequest.newBuilder()
                    .addAllEvents(Collections.nCopies(500_000, RecordUsageRequest.getDefaultInstance()))
                    .build();
            List<ListenableFuture<RecordUsageResponse>> calls = IntStream.range(0, 60)
                    .mapToObj(i -> usage.recordUsageBatch(dense))
                    .toList();
            assertThat(calls.stream().map(LimitsIT::code).distinct())
                    .contains(Status.Code.UNAVAILABLE)
                    .isSubsetOf(Status.Code.UNAVAILABLE, Status.Code.INVALID_ARGUMENT);
            await().until(() -> code(usage.recordUsageBatch(dense)) == Status.Code.INVALID_ARGUMENT);
            assertThat(code(usage.recordUsageBatch(
                            dense.toBuilder().mergeFrom(dense).build())))
                    .isEqualTo(Status.Code.RESOURCE_EXHAUSTED);
        } finally {
            channel.shutdownNow();
        }
    }

    /** A call is held on a row lock while the signal comes. */
    private static void drain(
            ServerProcess server, DatabaseUrl database, Shop shop, String subscription, ExecutorService clients)
            throws Exception {
        Future<Reply> underWay;
        try (Connection lock = database.connect()) {
            lock.setAutoCommit(false);
            DSL.using(lock).fetch("select id from subscription for update");
            underWay = clients.submit(() -> shop.act(subscription, "pause"));
            await().until(() -> !DSL.using(lock)
                    .fetch("select pid from pg_locks where pg_backend_pid() = any(pg_blocking_pids(pid))")
                    .isEmpty());
            server.terminate();
            await().until(() -> shop.get("/v1/plans").status() == 503);
            shop.get("/healthz").is(503);
            shop.get("/livez").is(200);
        }
        underWay.get().has("{'status':'paused'}");
        assertThat(server.awaitExit()).as(server.output()).isZero();
    }

    private static Reply post(Shop shop, String path, String body) {
        return shop.send("POST", path, body, "Authorization", "Bearer " + shop.key());
    }

    private static Status.Code code(Future<?> call) {
        return Status.fromThrowable(catchThrowable(call::get)).getCode();
    }
}
