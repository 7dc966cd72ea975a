package dev.rondo.db;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Collections;
import java.util.concurrent.Executors;
import org.flywaydb.core.api.MigrationVersion;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MigrationsTest {
    private static EmbeddedDatabase postgres;

    @BeforeAll
    static void start(@TempDir Path directory) {
        postgres = EmbeddedDatabase.start(directory);
    }

    @AfterAll
    static void stop() {
        postgres.close();
    }

    @Test
    void aBackupOfAnOlderSchemaIsMigratedForward(@TempDir Path directory) throws Exception {
        var old = newDatabase("older");
        var restored = newDatabase("restored");
        Migrations.migrate(old, MigrationVersion.fromVersion("1"));
        Sql.execute(
                old,
                "insert into idempotency_record (merchant_id, key, fingerprint, created_at) values (gen_random_uuid(), 'kept', '', now())");
        Path file = directory.resolve("backup.zip");

        Backup.write(old, file, null);
        Backup.open(file).restore(restored, connection -> {});

        assertThat(Sql.value(restored, "select key from idempotency_record")).isEqualTo("kept");
        assertThat(Sql.value(restored, "select count(*) from flyway_schema_history"))
                .isEqualTo(String.valueOf(Migrations.bundled().size()));
        assertThat(Sql.value(restored, "select count(*) from pg_sequences"))
                .as("sequences, which a backup leaves out")
                .isEqualTo("0");
    }

    @Test
    void nodesThatStartTogetherRunEachScriptOnce() throws Exception {
        var url = newDatabase("together");
        var nodes = Executors.newFixedThreadPool(4);
        for (var node : nodes.invokeAll(Collections.nCopies(4, Executors.callable(() -> Migrations.apply(url))))) {
            node.get();
        }
        nodes.shutdown();

        var bundled = Migrations.bundled();
        assertThat(bundled).isNotEmpty();
        for (var script : bundled.entrySet()) {
            assertThat(Sql.value(
                            url,
                            "select string_agg(checksum::text, ',') from flyway_schema_history where script = '"
                                    + script.getKey() + "'"))
                    .isEqualTo(script.getValue().toString());
        }
    }

    @Test
    void refusesASchemaFromANewerRelease() throws Exception {
        var url = newDatabase("newer");
        Migrations.apply(url);
        Sql.execute(
                url,
                "insert into flyway_schema_history values (9999, '9999', 'later', 'SQL', 'V9999__later.sql', 1, 'rondo', now(), 1, true)");
        assertRefused(url, "newer release (V9999__later.sql)");
    }

    @Test
    void refusesASchemaMadeByOtherScripts() throws Exception {
        var url = newDatabase("edited");
        Migrations.apply(url);
        Sql.execute(url, "update flyway_schema_history set checksum = 1");
        assertRefused(url, "checksum mismatch");
    }

    @Test
    void namesADatabaseThatDoesNotExist() {
        assertRefused(postgres.url().withDatabase("absent"), "database \"absent\" does not exist");
    }

    private static DatabaseUrl newDatabase(String name) throws SQLException {
        Sql.execute(postgres.url(), "create database " + name);
        return postgres.url().withDatabase(name);
    }

    private static void assertRefused(DatabaseUrl url, String reason) {
        assertThatThrownBy(() -> Migrations.apply(url))
                .isInstanceOf(SetupException.class)
                .hasMessageContaining(reason)
                .hasMessageNotContaining("\n")
                .hasMessageNotContaining(url.password());
    }
}
