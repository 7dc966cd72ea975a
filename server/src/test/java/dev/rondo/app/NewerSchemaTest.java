package dev.rondo.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.rondo.db.DatabaseUrl;
import dev.rondo.testing.Reply;
import dev.rondo.testing.ServerProcess;
import dev.rondo.testing.Shop;
import dev.rondo.testing.TestDatabase;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class NewerSchemaTest {
    @Test
    void aNodeStopsWorkingWhenANewerReleaseMigratesItsDatabase(@TempDir Path directory) {
        DatabaseUrl database = TestDatabase.migrated();
        try (var server = ServerProcess.on(database, directory).start()) {
            Shop shop = Shop.open(server.admin(), "{'name':'Shop','mode':'test','clock':'2025-01-01T00:00:00Z'}");
            shop.subscribe(shop.plan(3000));

            TestDatabase.execute(
                    database,
                    "insert into flyway_schema_history values (9999, '9999', 'later', 'SQL', 'V9999__later.sql', 1, 'rondo', now(), 1, true)");

            await().atMost(Duration.ofSeconds(3)).until(() -> !server.ready());
            assertThat(shop.get("/healthz").is(503).body()).isEqualTo("newer_schema\n");
            shop.get("/livez").is(200);
            Reply refused = shop.get("/v1/subscriptions");
            refused.refused(503, "service_unavailable");
            assertThat(refused.body()).contains("Upgrade Rondo");
            server.admin()
                    .post("/admin/merchants", "{'name':'Late','mode':'test'}")
                    .refused(503, "service_unavailable");

            // The node's LISTEN connection goes when its background work stops.
            await().until(() ->
                    count(database, "pg_stat_activity where datname = current_database() and query like 'listen %'")
                            == 0);
            // A working node would renew the subscription within a second of this.
            long events = count(database, "event");
            TestDatabase.execute(database, "update merchant set clock = '2025-03-01T00:00:00Z'");
            await().during(Duration.ofSeconds(2)).until(() -> count(database, "event") == events);

            assertThat(server.stop()).isZero();
            assertThat(server.output().lines().filter(line -> line.matches("\\S+ (WARN|ERROR) .*")))
                    .singleElement()
                    .asString()
                    .contains("V9999__later.sql", "Upgrade Rondo");
        }
    }

    private static long count(DatabaseUrl database, String rows) {
        return TestDatabase.sql(
                database, sql -> sql.fetchSingle("select count(*) from " + rows).get(0, Long.class));
    }
}
