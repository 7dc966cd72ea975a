package dev.rondo.platform.monitoring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.rondo.db.DatabaseUrl;
import dev.rondo.testing.Shop;
import dev.rondo.testing.TestDatabase;
import dev.rondo.testing.TestServer;
import io.grpc.CallOptions;
import io.grpc.health.v1.HealthCheckRequest;
import io.grpc.health.v1.HealthCheckResponse.ServingStatus;
import io.grpc.health.v1.HealthGrpc;
import io.grpc.reflection.v1.ServerReflectionGrpc;
import io.grpc.reflection.v1.ServerReflectionRequest;
import io.grpc.stub.ClientCalls;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MonitoringTest {
    @Test
    void healthAndMetricsFollowTheDatabase() {
        DatabaseUrl database = TestDatabase.migrated();
        try (var server = new TestServer(TestServer.config(database))) {
            Shop shop = server.merchant("{'name':'Shop','mode':'test'}");
            shop.subscribe(shop.plan(3000));
            shop.get("/v1/plans/" + UUID.randomUUID()).is(404);
            shop.get("/metrics").refused(401, "invalid_api_key");
            assertThat(metric(
                            server,
                            "rondo_requests_seconds_count{code=\"NOT_FOUND\",rpc=\"rondo.v1.PlanService/GetPlan\"}"))
                    .isEqualTo(1);
            assertThat(metric(server, "rondo_due_work_overdue_seconds")).isZero();

            shop.post("/v1/webhook_endpoints", "{'url':'http://127.0.0.1:1/'}").ok();
            shop.update(shop.get("/v1/subscriptions").text("/data/0/id"), "'metadata':{'a':'b'}")
                    .ok();
            await().until(() -> metric(server, "rondo_webhook_deliveries_pending") == 1);

            // An unanswered payment holds its subscription's due work back.
            TestDatabase.execute(database, """
                    insert into attempt
                    select merchant_id, invoice_id, invoice_id, id, id, payment_method_id, kind, 'unknown', amount, 0,
                        attempted_at, null, null, 9, now() + interval '1 hour' from payment""");
            TestDatabase.execute(database, "update due_work set due_at = now() - interval '10 minutes'");
            assertThat(metric(server, "rondo_payments_unsettled")).isEqualTo(1);
            assertThat(metric(server, "rondo_due_work_overdue_seconds")).isBetween(599.0, 700.0);
            TestDatabase.execute(database, "update due_work set retry_at = now() + interval '1 hour'");
            assertThat(metric(server, "rondo_subscriptions_set_aside")).isEqualTo(1);

            DatabaseUrl other = TestServer.shared().config().database();
            TestDatabase.execute(other, "alter database " + database.database() + " allow_connections false");
            TestDatabase.execute(
                    other,
                    "select pg_terminate_backend(pid) from pg_stat_activity where datname = ?",
                    database.database());
            await().until(() -> shop.get("/healthz").status() == 503);
            assertThat(grpcHealth(server)).isEqualTo(ServingStatus.NOT_SERVING);
            shop.get("/livez").is(200);
            TestDatabase.execute(other, "alter database " + database.database() + " allow_connections true");
            await().until(() -> grpcHealth(server) == ServingStatus.SERVING);
            shop.get("/healthz").is(200);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"v1", "v1alpha"})
    void reflectionListsTheServices(String version) {
        var method = ServerReflectionGrpc.getServerReflectionInfoMethod().toBuilder()
                .setFullMethodName("grpc.reflection." + version + ".ServerReflection/ServerReflectionInfo")
                .build();
        var request = ServerReflectionRequest.newBuilder().setListServices("").build();
        var reply = ClientCalls.blockingUnaryCall(TestServer.shared().channel(), method, CallOptions.DEFAULT, request);
        assertThat(reply.getListServicesResponse().toString()).contains("rondo.v1.SubscriptionService");
    }

    private static ServingStatus grpcHealth(TestServer server) {
        return HealthGrpc.newBlockingStub(server.channel())
                .check(HealthCheckRequest.getDefaultInstance())
                .getStatus();
    }

    private static double metric(TestServer server, String series) {
        return server.admin()
                .get("/metrics")
                .ok()
                .body()
                .lines()
                .filter(line -> line.startsWith(series + " "))
                .mapToDouble(line -> Double.parseDouble(line.substring(series.length())))
                .findFirst()
                .orElseThrow();
    }
}
