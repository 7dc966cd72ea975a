package dev.rondo.db;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.AppenderBase;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executors;
import org.flywaydb.core.api.MigrationVersion;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.slf4j.LoggerFactory;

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

    @Test
    void anUpgradeLogsItsProgressAsItHappensAndOutlastsTimeouts(@TempDir Path scripts) throws Exception {
        var plain = newDatabase("progress");
        var url = new DatabaseUrl(
                plain.servers(), plain.database(), plain.user(), plain.password(), Map.of("socketTimeout", "1"));
        List<String> logged = new CopyOnWriteArrayList<>();
        var appender = new AppenderBase<ILoggingEvent>() {
            @Override
            protected void append(ILoggingEvent event) {
                logged.add(event.getFormattedMessage());
            }
        };
        var log = (Logger) LoggerFactory.getLogger(Migrations.class);
        appender.start();
        log.addAppender(appender);
        log.setLevel(Level.INFO);
        try (Connection gate = plain.connect();
                Statement statement = gate.createStatement()) {
            Files.writeString(scripts.resolve("V1__first.sql"), "do $$ begin raise notice 'unseen'; end $$;");
            Migrations.migrate(url, MigrationVersion.LATEST, "filesystem:" + scripts);
            assertThat(logged).as("a first start").isEmpty();

            // The script can't end until the test has seen its notices, and has let go of the lock.
            Files.writeString(scripts.resolve("V2__slow.sql"), """
                    do $$ begin raise notice 'step 1'; end $$;
                    do $$ begin raise notice 'step 2'; perform pg_advisory_xact_lock(7), pg_sleep(1.5); end $$;
                    """);
            statement.execute("alter database progress set statement_timeout = '1s'");
            statement.execute("alter database progress set client_min_messages = error");
            statement.execute("select pg_advisory_lock(7)");
            var upgrade = CompletableFuture.runAsync(
                    () -> Migrations.migrate(url, MigrationVersion.LATEST, "filesystem:" + scripts));
            await().until(() -> logged.size() >= 3);
            assertThat(logged).containsExactly("V2__slow.sql: started", "V2__slow.sql: step 1", "V2__slow.sql: step 2");
            statement.execute("select pg_advisory_unlock(7)");
            upgrade.get();
            assertThat(logged).hasSize(4).last().asString().startsWith("V2__slow.sql: finished in ");
        } finally {
            log.detachAppender(appender);
            log.setLevel(null);
        }
    }

    @Test
    void aScriptCommitsTogetherWithItsRowInTheHistory(@TempDir Path scripts) throws Exception {
        var url = newDatabase("atomic");
        Files.writeString(scripts.resolve("V1__first.sql"), "create table marker as select 1 as one;");

        Migrations.migrate(url, MigrationVersion.LATEST, "filesystem:" + scripts);

        assertThat(Sql.value(url, "select xmin from flyway_schema_history"))
                .as("the id of the transaction that wrote the row")
                .isEqualTo(Sql.value(url, "select xmin from marker"));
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
