package dev.rondo.testing;

import dev.rondo.db.DatabaseUrl;
import dev.rondo.db.EmbeddedDatabase;
import dev.rondo.db.Migrations;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Comparator;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jooq.DSLContext;
import org.jooq.impl.DSL;

/**
 * One PostgreSQL for all tests of a run: the embedded one, or the one at {@code RONDO_TEST_DATABASE_URL}, whose user
 * must be allowed to create databases.
 */
public final class TestDatabase {
    private static final List<String> CREATED = new CopyOnWriteArrayList<>();
    private static final List<Runnable> ON_EXIT = new CopyOnWriteArrayList<>();
    private static final DatabaseUrl SERVER = start();

    /** Migrated once and then copied, which is several times faster than migrating each database. */
    private static DatabaseUrl template;

    private TestDatabase() {}

    /** A new database with no tables. */
    public static DatabaseUrl empty() {
        return create("");
    }

    public static synchronized DatabaseUrl migrated() {
        if (template == null) {
            DatabaseUrl url = empty();
            Migrations.apply(url);
            template = url;
        }
        return create(" template " + template.database());
    }

    public static void execute(DatabaseUrl url, String sql, Object... binds) {
        sql(url, database -> database.execute(sql, binds));
    }

    public static <T> T sql(DatabaseUrl url, Function<DSLContext, T> work) {
        try (Connection connection = url.connect()) {
            return work.apply(DSL.using(connection));
        } catch (SQLException e) {
            throw new IllegalStateException(e);
        }
    }

    private static DatabaseUrl create(String options) {
        String name = "rondo_test_" + UUID.randomUUID().toString().replace("-", "");
        execute(SERVER, "create database " + name + options);
        CREATED.add(name);
        return SERVER.withDatabase(name);
    }

    private static DatabaseUrl start() {
        String own = System.getenv("RONDO_TEST_DATABASE_URL");
        if (own != null) {
            DatabaseUrl url = DatabaseUrl.parse(own);
            onExit(() -> CREATED.forEach(name -> execute(url, "drop database " + name + " with (force)")));
            return url;
        }
        try {
            Path directory = Files.createTempDirectory("rondo-test");
            EmbeddedDatabase embedded = EmbeddedDatabase.start(directory);
            onExit(() -> {
                embedded.close();
                delete(directory);
            });
            return embedded.url();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static void delete(Path directory) {
        try (Stream<Path> files = Files.walk(directory)) {
            files.sorted(Comparator.reverseOrder())
                    .forEach(file -> file.toFile().delete());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Actions run in the reverse of the order in which they were added, so a server stops before its database. */
    public static synchronized void onExit(Runnable action) {
        if (ON_EXIT.isEmpty()) {
            Runtime.getRuntime().addShutdownHook(new Thread(() -> ON_EXIT.forEach(Runnable::run)));
        }
        ON_EXIT.add(0, action);
    }
}
