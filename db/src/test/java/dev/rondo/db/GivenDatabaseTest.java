package dev.rondo.db;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.zip.ZipFile;
import org.flywaydb.core.api.MigrationVersion;
import org.jooq.impl.DSL;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.LoggerFactory;

/** A PostgreSQL that somebody else has set up, for speed and for other programs. */
class GivenDatabaseTest {
    private static final String CARELESS =
            "-c fsync=off -c full_page_writes=off -c synchronous_commit=off -c wal_writer_delay=10s";
    private static final String A_ROW =
            "insert into idempotency_record (merchant_id, key, fingerprint, created_at) values (gen_random_uuid(), '%s', '', now())";

    @TempDir
    static Path directory;

    private static PostgresPrograms programs;
    private static int port;
    private static DatabaseUrl server;
    private static Backup backup;

    @BeforeAll
    static void create() throws Exception {
        programs = PostgresPrograms.unpack(directory);
        programs.run(
                cluster(), "initdb", "--username=owner", "--auth=trust", "--no-sync", "--encoding=UTF8", "--locale=C");
        try (var socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            port = socket.getLocalPort();
        }
        server = DatabaseUrl.parse("postgres://owner@127.0.0.1:" + port + "/postgres");
        start();
        DatabaseUrl source = newDatabase("source");
        Migrations.apply(source);
        Sql.execute(source, A_ROW.formatted("kept"));
        Sql.execute(source, "checkpoint");
        Backup.write(source, directory.resolve("source.zip"), null);
        backup = Backup.open(directory.resolve("source.zip"));
    }

    @AfterAll
    static void crash() throws IOException {
        programs.run(cluster(), "pg_ctl", "stop", "--mode=immediate");
    }

    @Test
    void anAcknowledgedWriteSurvivesACrashThoughSynchronousCommitIsOff() throws Exception {
        DatabaseUrl url = newDatabase("crashing");
        try (var database = new Database("test", url, 1)) {
            database.autoCommit(transaction -> transaction.sql().execute("create table written (n int)"));
            for (int i = 0; i < 150; i++) {
                database.transaction(transaction -> transaction.sql().execute("insert into written values (1)"));
            }
            crash();
        }
        start();
        assertThat(Sql.value(url, "select count(*) from written")).isEqualTo("150");
    }

    @ParameterizedTest
    @CsvSource({"off, on", "local, local", "remote_write, remote_write", "remote_apply, remote_apply"})
    void onlyOffIsOverridden(String given, String used) throws Exception {
        DatabaseUrl url = newDatabase("commit_" + given);
        Sql.execute(url, "alter database commit_" + given + " set synchronous_commit = " + given);
        try (var database = new Database("test", url, 1);
                Connection alone = Primary.connectWithoutTimeouts(url)) {
            assertThat(show(database, "synchronous_commit")).isEqualTo(used);
            assertThat(DSL.using(alone).fetchValue("show synchronous_commit")).isEqualTo(used);
        }
    }

    @Test
    void whatASessionCannotMendGetsAWarning() {
        assertThat(warningsAtStart(server.withDatabase("source")))
                .satisfiesExactly(
                        line -> assertThat(line).contains("fsync=off", "alter system set fsync = on"),
                        line -> assertThat(line).contains("full_page_writes=off"));
    }

    @Test
    void aNewLatin1DatabaseIsRefusedAndOneWithDataIsToldHowToMove() throws Exception {
        DatabaseUrl latin = newDatabase("latin encoding 'LATIN1' template template0");
        String advice = command(refusal(latin, "LATIN1"));

        Migrations.migrate(latin, MigrationVersion.fromVersion("4"));
        Sql.execute(latin, A_ROW.formatted("P\u00e9lda"));
        assertThat(warningsAtStart(latin)).last().asString().contains("LATIN1", "rondo backup", advice);

        Path file = directory.resolve("latin.zip");
        Backup.write(latin, file, null);
        Sql.execute(server, advice);
        DatabaseUrl moved = server.withDatabase("rondo_utf8");
        Backup.open(file).restore(moved, connection -> {});
        Sql.execute(moved, A_ROW.formatted("\u0141ukasz"));
        assertThat(Sql.value(moved, "select string_agg(key, ' ' order by key) from idempotency_record"))
                .isEqualTo("P\u00e9lda \u0141ukasz");
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void aPoolerInTransactionModeIsRefused(int sessions) throws Exception {
        try (var pooler = new TransactionPooler(server, port, sessions)) {
            refusal(pooler.url(), "pool_mode = session");
        }
    }

    @Test
    void aSchemaWithOthersTablesIsRefusedWithAdviceThatWorks() throws Exception {
        DatabaseUrl shared = newDatabase("shared");
        Sql.execute(shared, "create table customer (name text); insert into customer values ('theirs')");
        refusal(shared, "such as customer");

        Sql.execute(shared, """
                create table flyway_schema_history as
                select 'V1__shop.sql' as script, 1 as checksum, true as success, 'SQL' as type""");
        String line = refusal(shared, "currentSchema=rondo");
        DatabaseUrl own = with(shared, "currentSchema", "rondo");
        assertThat(command(refusal(own, "no schema"))).isEqualTo(command(line));

        Sql.execute(shared, command(line));
        assertThat(backup.restore(own, connection -> {})).isEqualTo(1);
        assertThat(Sql.value(own, "select key from idempotency_record")).isEqualTo("kept");
        assertThat(Sql.value(shared, "select name from customer")).isEqualTo("theirs");
    }

    @Test
    void aUserWhoMayNotCreateTablesIsToldHowToGetASchema() throws Exception {
        DatabaseUrl database = newDatabase("closed");
        Sql.execute(server, "create user \"Billing\"");
        var url = new DatabaseUrl(database.servers(), "closed", "Billing", null, Map.of());
        Sql.execute(database, command(refusal(url, "may create tables")));

        DatabaseUrl own = with(url, "currentSchema", "rondo");
        Migrations.apply(own);
        try (var pool = new Database("test", own, 1);
                Connection connection = pool.connect()) {
            pool.requireWritable(connection);
        }
    }

    @Test
    void aBackupLeavesOutTablesThatOthersAddedLater() throws Exception {
        DatabaseUrl url = newDatabase("joined template source");
        Sql.execute(url, "create table their_reports (merchant_id uuid references merchant)");
        Migrations.apply(url);
        Path file = directory.resolve("joined.zip");
        Backup.write(url, file, null);
        try (var zip = new ZipFile(file.toFile())) {
            assertThat(zip.getEntry("their_reports.copy")).isNull();
            assertThat(String.valueOf(zip.size() - 1))
                    .as("all of Rondo's own")
                    .isEqualTo(Sql.value(url, "select count(*) - 2 from pg_tables where schemaname = 'public'"));
        }
    }

    @Test
    void aBackupAndARestoreOutlastTheDatabasesTimeouts() throws Exception {
        DatabaseUrl source = newDatabase("hasty template source");
        DatabaseUrl target = newDatabase("hastier");
        Path file = directory.resolve("hasty.zip");
        try (Connection gate = source.connect();
                Statement statement = gate.createStatement()) {
            for (String name : List.of("hasty", "hastier")) {
                statement.execute("alter database " + name + " set statement_timeout = '300ms'");
                statement.execute("alter database " + name + " set lock_timeout = '300ms'");
            }
            statement.execute("begin; lock idempotency_record");
            var rows = CompletableFuture.supplyAsync(() -> Backup.write(source, file, null));
            await().until(() -> rows.isDone() || !Sql.value(server, """
                    select count(*) from pg_stat_activity
                    where wait_event_type = 'Lock' and query_start < now() - interval '400 ms'""").equals("0"));
            statement.execute("commit");
            assertThat(rows.get()).isEqualTo(1);
        }
        assertThat(Backup.open(file)
                        .restore(target, connection -> DSL.using(connection).fetch("select pg_sleep(0.4)")))
                .isEqualTo(1);
    }

    @Test
    void aReadOnlyDatabaseIsRefusedButCanBeBackedUp() throws Exception {
        DatabaseUrl url = newDatabase("frozen template source");
        Sql.execute(url, "alter database frozen set default_transaction_read_only = on");
        refusal(url, "default_transaction_read_only");
        assertThat(Backup.write(url, directory.resolve("frozen.zip"), null)).isEqualTo(1);
    }

    @Test
    void aSlowStatementIsCancelledAndIsNoOutage() {
        try (var usual = new Database("test", server, 1);
                var hasty = new Database("test", with(server, "socketTimeout", "1"), 1)) {
            assertThat(show(usual, "statement_timeout")).isEqualTo("15s");

            Throwable failure = catchThrowable(
                    () -> hasty.transaction(transaction -> transaction.sql().fetch("select pg_sleep(5)")));
            assertThat(Database.timedOut(failure)).isTrue();
            assertThat(Database.unavailable(failure)).isFalse();
        }
    }

    /** Both a start and a restore must refuse the database in the same line, which is returned. */
    private static String refusal(DatabaseUrl url, String reason) {
        assertThatThrownBy(() -> backup.restore(url, connection -> {}))
                .isInstanceOf(SetupException.class)
                .hasMessageContaining(reason);
        Throwable refusal = catchThrowable(() -> Migrations.apply(url));
        assertThat(refusal).isInstanceOf(SetupException.class).hasMessageContaining(reason);
        return refusal.getMessage();
    }

    /** The statement that a line of advice quotes. */
    private static String command(String line) {
        return line.substring(line.indexOf('`') + 1, line.lastIndexOf('`'));
    }

    private static List<String> warningsAtStart(DatabaseUrl url) {
        var log = (Logger) LoggerFactory.getLogger(Suitability.class);
        var appender = new ListAppender<ILoggingEvent>();
        appender.start();
        log.addAppender(appender);
        log.setLevel(Level.WARN);
        try {
            Migrations.apply(url);
            return appender.list.stream()
                    .map(ILoggingEvent::getFormattedMessage)
                    .toList();
        } finally {
            log.detachAppender(appender);
            log.setLevel(null);
        }
    }

    private static Object show(Database database, String setting) {
        return database.autoCommit(transaction -> transaction.sql().fetchValue("show " + setting));
    }

    private static DatabaseUrl with(DatabaseUrl url, String option, String value) {
        return new DatabaseUrl(url.servers(), url.database(), url.user(), url.password(), Map.of(option, value));
    }

    /** Commits durably, since one test crashes the server. */
    private static DatabaseUrl newDatabase(String nameAndOptions) throws SQLException {
        try (Connection connection = Primary.connectWithoutTimeouts(server);
                Statement statement = connection.createStatement()) {
            statement.execute("create database " + nameAndOptions);
        }
        return server.withDatabase(nameAndOptions.split(" ", -1)[0]);
    }

    private static void start() throws IOException {
        String options = CARELESS + " -c unix_socket_directories= -c listen_addresses=127.0.0.1 -p " + port;
        programs.run(cluster(), "pg_ctl", "start", "-l", "postgres.log", "-o", options);
    }

    private static Path cluster() {
        return directory.resolve("cluster");
    }
}
