package dev.rondo.app;

import static dev.rondo.app.Run.rondo;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.rondo.db.Database;
import dev.rondo.db.DatabaseUrl;
import dev.rondo.db.Migrations;
import dev.rondo.db.SetupException;
import dev.rondo.testing.Leftovers;
import dev.rondo.testing.PostgresServer;
import dev.rondo.testing.ServerProcess;
import dev.rondo.testing.Shop;
import dev.rondo.testing.TestDatabase;
import dev.rondo.testing.TestServer;
import io.grpc.health.v1.HealthCheckRequest;
import io.grpc.health.v1.HealthCheckResponse.ServingStatus;
import io.grpc.health.v1.HealthGrpc;
import java.nio.file.Path;
import java.sql.Connection;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import org.jooq.impl.DSL;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A real primary and its synchronous standby, named in one URL. */
class FailoverTest {
    @TempDir
    Path directory;

    @Test
    void aNodeFindsThePrimaryFollowsItAndIsReadyOnlyWhenItCanWrite() throws Exception {
        try (var first = new PostgresServer(directory.resolve("first"));
                var second = first.addSynchronousStandby(directory.resolve("second"))) {
            DatabaseUrl both = DatabaseUrl.parse(ServerProcess.withPassword(PostgresServer.urlOf(second, first))
                    + "&target_session_attrs=read-write");
            Migrations.apply(both);
            rondo(
                            "serve",
                            "--database-url",
                            ServerProcess.withPassword(second.url()),
                            "--encryption-key",
                            ServerProcess.ENCRYPTION_KEY)
                    .refused("It is a standby");
            rondo(
                            "backup",
                            directory.resolve("standby.zip").toString(),
                            "--database-url",
                            ServerProcess.withPassword(second.url()))
                    .succeeded();

            try (var servers = new Leftovers()) {
                var server = servers.add(new TestServer(TestServer.config(both)));
                Shop shop = server.merchantAt("2026-01-01");
                String subscription = shop.subscribe(shop.plan(1000));

                second.stop();
                awaitHealth(server, 503, ServingStatus.NOT_SERVING);
                second.start();
                awaitHealth(server, 200, ServingStatus.SERVING);
                shop.advanceTo("2026-02-01");

                // Demoted, with its sessions still open and answering.
                first.set("default_transaction_read_only", "on");
                awaitHealth(server, 503, ServingStatus.NOT_SERVING);
                assertThatThrownBy(() -> Migrations.apply(both))
                        .isInstanceOf(SetupException.class)
                        .hasMessageContainingAll("None of its servers takes writes", "standby", "read-only");

                second.promote();
                awaitHealth(server, 200, ServingStatus.SERVING);
                shop.advanceTo("2026-03-01");
                assertThat(shop.invoiceStatuses(subscription)).containsExactly("paid", "paid", "paid");
                server.admin().get("/admin/merchants/" + shop.id() + "/audit").has("{'differences':[]}");
                await().until(() -> sessions(second, "query like 'listen %'") == 1);
                assertThat(sessions(first, "backend_type = 'client backend'"))
                        .as("this query's own")
                        .isEqualTo(1);
            }

            // The first server is the primary again, and then falls silent without closing a socket.
            first.set("synchronous_standby_names", "");
            first.set("default_transaction_read_only", "off");
            await().until(() ->
                    sessions(first, "pid = pg_backend_pid() and not current_setting('transaction_read_only')::boolean")
                            == 1);
            DatabaseUrl hasty = DatabaseUrl.parse(
                    ServerProcess.withPassword(PostgresServer.urlOf(first, second)) + "&loginTimeout=1");
            try (var database = new Database("test", hasty, 1);
                    Connection old = database.connect()) {
                assertThat(database.url().servers()).isEqualTo(first.url().servers());
                first.fallSilent();
                var waiting = CompletableFuture.runAsync(() -> DSL.using(old).fetch("select 1"));

                database.connect().close();
                assertThat(database.url().servers()).isEqualTo(second.url().servers());
                assertThat(waiting).failsWithin(Duration.ofSeconds(2)).withThrowableOfType(ExecutionException.class);
                int merchants = database.transaction(
                        transaction -> transaction.sql().execute("update merchant set name = 'Moved'"));
                assertThat(merchants).isEqualTo(1);
            }
        }
    }

    private static void awaitHealth(TestServer server, int status, ServingStatus grpc) {
        await().atMost(Duration.ofSeconds(30)).untilAsserted(() -> {
            server.admin().get("/healthz").is(status);
            assertThat(HealthGrpc.newBlockingStub(server.channel())
                            .check(HealthCheckRequest.getDefaultInstance())
                            .getStatus())
                    .isEqualTo(grpc);
        });
    }

    private static int sessions(PostgresServer server, String condition) {
        return TestDatabase.sql(
                server.url(),
                sql -> sql.fetch("select pid from pg_stat_activity where " + condition)
                        .size());
    }
}
