package dev.rondo.testing;

import static java.nio.file.StandardCopyOption.COPY_ATTRIBUTES;
import static java.nio.file.StandardOpenOption.APPEND;
import static org.awaitility.Awaitility.await;

import dev.rondo.db.DatabaseUrl;
import dev.rondo.db.EmbeddedDatabase;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A PostgreSQL of one test's own, whose address stays the same while it stops, crashes and changes its role. */
public final class PostgresServer implements AutoCloseable {
    private static final Duration PATIENCE = Duration.ofMinutes(1);

    private final Path directory;
    private final Relay relay;
    private EmbeddedDatabase embedded;

    public PostgresServer(Path directory) throws IOException {
        this.directory = directory;
        embedded = EmbeddedDatabase.start(directory);
        relay = new Relay(embedded.url());
    }

    /** A URL that names these servers, in this order. */
    public static DatabaseUrl urlOf(PostgresServer... servers) {
        DatabaseUrl first = servers[0].url();
        String addresses =
                Stream.of(servers).map(server -> server.url().servers()).collect(Collectors.joining(","));
        return new DatabaseUrl(addresses, first.database(), first.user(), first.password(), first.options());
    }

    public DatabaseUrl url() {
        return relay.url();
    }

    /** Restarts this server, to copy its files. From then on its commits wait for the standby. */
    public PostgresServer addSynchronousStandby(Path copy) throws IOException {
        stop();
        try (Stream<Path> files = Files.walk(directory)) {
            for (Path file : files.toList()) {
                Files.copy(file, copy.resolve(directory.relativize(file)), COPY_ATTRIBUTES);
            }
        }
        configure(directory, "synchronous_standby_names = '*'");
        start();
        URI address = URI.create("//" + url().servers());
        configure(
                copy,
                "primary_conninfo = 'host=%s port=%d user=%s password=%s'"
                        .formatted(address.getHost(), address.getPort(), url().user(), url().password()));
        configure(copy, "wal_retrieve_retry_interval = 100ms");
        Files.createFile(copy.resolve("postgres/standby.signal"));
        var standby = new PostgresServer(copy);
        await().atMost(PATIENCE)
                .until(() -> TestDatabase.sql(
                        url(),
                        sql -> sql.fetch("select 1 from pg_stat_replication where sync_state = 'sync'")
                                .isNotEmpty()));
        return standby;
    }

    public void promote() {
        TestDatabase.execute(url(), "select pg_promote()");
    }

    /** Changes a setting for all sessions, those that are open too. */
    public void set(String name, String value) {
        TestDatabase.execute(url(), "alter system set " + name + " = '" + value + "'");
        TestDatabase.execute(url(), "select pg_reload_conf()");
    }

    public void start() {
        embedded = EmbeddedDatabase.start(directory);
        relay.connectTo(embedded.url());
    }

    public void stop() throws IOException {
        embedded.close();
        relay.cut();
    }

    /** Cuts clients and the standby off in the same instant, so that nothing more reaches them while the server stops. */
    public void crash() throws IOException {
        relay.cut();
        embedded.close();
    }

    /** The server stays up, and whatever is sent to or from it is dropped. */
    public void fallSilent() {
        relay.drop();
    }

    @Override
    public void close() throws IOException {
        relay.close();
        embedded.close();
    }

    private static void configure(Path directory, String line) throws IOException {
        Files.writeString(directory.resolve("postgres/postgresql.conf"), line + "\n", APPEND);
    }
}
