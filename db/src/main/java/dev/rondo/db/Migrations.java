package dev.rondo.db;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.JarURLConnection;
import java.net.URI;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.jar.JarEntry;
import java.util.zip.CRC32;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.FlywayException;
import org.flywaydb.core.api.MigrationVersion;
import org.flywaydb.database.postgresql.PostgreSQLConfigurationExtension;
import org.postgresql.ds.PGSimpleDataSource;

/** Brings a database's schema up to this release. */
public final class Migrations {
    private static final String LOCATION = "db/migration/";

    private Migrations() {}

    /**
     * Applies the migrations that are missing. Any number of nodes may call this at once.
     *
     * @throws SetupException if the database is out of reach or unsuitable, or has a schema that this release cannot use
     */
    public static void apply(DatabaseUrl url) {
        try {
            applyOn(Suitability.primaryWithWholeSessions(url));
        } catch (SQLException e) {
            throw new SetupException("Cannot use the database at " + url + ": " + e.getMessage(), e);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Refuses a schema other than this release's, for a command that writes beside the servers and must not migrate. */
    public static void requireCurrent(Connection connection, DatabaseUrl url) throws SQLException {
        refuseNewer(connection, url);
        try (Statement statement = connection.createStatement()) {
            if (!applied(statement).equals(bundled())) {
                throw new SetupException("The database at " + url
                        + " does not have this release's schema. Run `rondo serve` on it first.");
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The name of a script that the database has run and this release lacks, which means that a newer one migrated it. */
    public static Optional<String> newerScript(Connection connection) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            return applied(statement).keySet().stream()
                    .filter(script -> !isBundled(script))
                    .min(Comparator.naturalOrder());
        }
    }

    private static void applyOn(DatabaseUrl primary) throws SQLException, IOException {
        try (Connection connection = connectWithoutTimeouts(primary);
                Statement statement = connection.createStatement()) {
            // Nodes queue on this lock, because Flyway's own does not cover the creation of its history table. It is
            // released when the connection closes.
            statement.execute("select pg_advisory_lock(hashtext('rondo migrations'))");
            refuseNewer(connection, primary);
            Map<String, Integer> applied = applied(statement);
            if (applied.isEmpty()) {
                Suitability.requireFitForNewSchema(connection, primary);
            }
            Suitability.warn(connection);
            // Flyway is slow to load, so it is skipped when the scripts and their checksums already match.
            if (!applied.equals(bundled())) {
                migrate(primary, MigrationVersion.LATEST);
            }
        }
    }

    private static void refuseNewer(Connection connection, DatabaseUrl url) throws SQLException {
        Optional<String> newer = newerScript(connection);
        if (newer.isPresent()) {
            throw new SetupException("The database at " + url + " has a schema from a newer release (" + newer.get()
                    + "). Upgrade Rondo.");
        }
    }

    static void migrate(DatabaseUrl url, MigrationVersion target) {
        migrate(url, target, "classpath:" + LOCATION);
    }

    /** Runs the scripts at a Flyway location, and logs their progress unless the database has no schema yet. */
    static void migrate(DatabaseUrl url, MigrationVersion target, String location) {
        try (var progress = new MigrationProgress(hasSchema(url))) {
            var flyway = Flyway.configure(Migrations.class.getClassLoader())
                    .dataSource(new PGSimpleDataSource() {
                        @Override
                        public Connection getConnection() throws SQLException {
                            return progress.watch(connectWithoutTimeouts(url));
                        }
                    })
                    .callbacks(progress)
                    .locations(location)
                    .target(target);
            // With a session lock Flyway uses one connection, so a script commits together with its row in the history.
            flyway.getConfigurationExtension(PostgreSQLConfigurationExtension.class)
                    .setTransactionalLock(false);
            // If a node is killed while migrating, its session holds that lock until its statement ends. Wait for that.
            flyway.lockRetryCount(-1).load().migrate();
        } catch (FlywayException | SQLException e) {
            throw new SetupException("Cannot migrate the database at " + url + ": " + e.getMessage(), e);
        }
    }

    private static boolean hasSchema(DatabaseUrl url) throws SQLException {
        try (Connection connection = connectWithoutTimeouts(url);
                Statement statement = connection.createStatement()) {
            return !history(statement).isEmpty();
        }
    }

    /** A migration, or the wait for another node's, may outlast any time-out that the URL, role or server sets. */
    private static Connection connectWithoutTimeouts(DatabaseUrl url) throws SQLException {
        Connection connection = Primary.connectWithoutTimeouts(url);
        try (Statement statement = connection.createStatement()) {
            statement.execute("set client_min_messages = notice");
            return connection;
        } catch (SQLException e) {
            connection.close();
            throw e;
        }
    }

    /** The checksum of each script that the database has run, by file name. Another program's history counts as none. */
    static Map<String, Integer> applied(Statement statement) throws SQLException {
        Map<String, Integer> history = history(statement);
        return history.keySet().stream().anyMatch(Migrations::isBundled) ? history : Map.of();
    }

    /** Every word in this release's scripts, in lower case. A table whose name is not among them is another program's. */
    static Set<String> words() throws IOException {
        Set<String> words = new HashSet<>();
        for (String script : scripts()) {
            try (var in = resource(LOCATION + script).openStream()) {
                words.addAll(List.of(new String(in.readAllBytes(), UTF_8)
                        .toLowerCase(Locale.ROOT)
                        .split("\\W+", -1)));
            }
        }
        return words;
    }

    private static boolean isBundled(String script) {
        return Migrations.class.getResource("/" + LOCATION + script) != null;
    }

    private static Map<String, Integer> history(Statement statement) throws SQLException {
        var checksums = new HashMap<String, Integer>();
        try (var table = statement.executeQuery("select where to_regclass('flyway_schema_history') is not null")) {
            if (!table.next()) {
                return checksums;
            }
        }
        try (var rows = statement.executeQuery(
                "select script, checksum from flyway_schema_history where success and type = 'SQL'")) {
            while (rows.next()) {
                checksums.put(rows.getString(1), rows.getInt(2));
            }
        }
        return checksums;
    }

    /** The checksum of each script in this release, worked out as Flyway does: a CRC without the line ends. */
    static Map<String, Integer> bundled() throws IOException {
        var checksums = new HashMap<String, Integer>();
        for (String script : scripts()) {
            try (var in = resource(LOCATION + script).openStream()) {
                var crc = new CRC32();
                new String(in.readAllBytes(), UTF_8).lines().forEach(line -> crc.update(line.getBytes(UTF_8)));
                checksums.put(script, (int) crc.getValue());
            }
        }
        return checksums;
    }

    private static List<String> scripts() throws IOException {
        URL directory = resource(LOCATION);
        if (directory.openConnection() instanceof JarURLConnection jar) {
            return jar.getJarFile().stream()
                    .map(JarEntry::getName)
                    .filter(name -> name.startsWith(LOCATION) && name.endsWith(".sql"))
                    .map(name -> name.substring(LOCATION.length()))
                    .toList();
        }
        try (var files = Files.list(Path.of(URI.create(directory.toString())))) {
            return files.map(file -> file.getFileName().toString())
                    .filter(name -> name.endsWith(".sql"))
                    .toList();
        }
    }

    private static URL resource(String name) {
        return Objects.requireNonNull(Migrations.class.getResource("/" + name), name);
    }
}
