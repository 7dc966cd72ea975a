package dev.rondo.db;

import static java.nio.file.StandardOpenOption.WRITE;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;
import org.flywaydb.core.api.MigrationVersion;
import org.jspecify.annotations.Nullable;
import org.postgresql.PGConnection;

/** A whole database at one instant, as a zip: a manifest that names the schema, and each table in COPY's text format. */
public final class Backup {
    private static final String MANIFEST = "rondo-backup.properties";
    private static final String MIGRATIONS = "migrations";
    private static final String TAKEN_AT = "taken_at";
    private static final String ENCRYPTION_KEY = "encryption_key";

    /**
     * Lists the tables, each after those that its foreign keys refer to, which is the order in which they can be
     * loaded.
     */
    private static final String TABLES = """
            with recursive depth (id, level) as (
                select oid, 0 from pg_class
                where relkind = 'r' and relname <> 'flyway_schema_history'
                    and relnamespace = (select oid from pg_namespace where nspname = current_schema())
                union
                select conrelid, level + 1 from depth join pg_constraint on confrelid = id and conrelid <> id
                where level < 100)
            select id::regclass::text from depth group by id order by max(level), 1""";

    private final Path file;
    private final Properties manifest;

    private Backup(Path file, Properties manifest) {
        this.file = file;
        this.manifest = manifest;
    }

    /**
     * Writes a new file that only this user can read, and returns the number of rows. Servers may go on working.
     *
     * @param encryptionKey to be kept in the file, or null
     */
    public static long write(DatabaseUrl url, Path file, @Nullable String encryptionKey) {
        return writeWithKey(url, file, snapshot -> Optional.ofNullable(encryptionKey));
    }

    /** As {@link #write}, with the key chosen by looking at the snapshot, since it may be rotated at any moment. */
    public static long writeWithKey(DatabaseUrl url, Path file, Function<Connection, Optional<String>> encryptionKey) {
        if (Files.exists(file)) {
            throw new SetupException(file + " exists already. Give the name of a new file.");
        }
        // A standby will do, but only if there is no primary or the URL asks for one: it may be far behind.
        try (Connection connection = url.withoutTimeouts().connect(Map.of("targetServerType", "preferPrimary"));
                Statement statement = connection.createStatement()) {
            connection.setAutoCommit(false);
            statement.execute("set transaction isolation level repeatable read, read only");
            Timeouts.liftForTransaction(connection);
            Path partial = Files.createTempFile(file.toAbsolutePath().resolveSibling("."), "rondo-backup", ".partial");
            try {
                long rows = copyOut(connection, partial, encryptionKey);
                try (var channel = FileChannel.open(partial, WRITE)) {
                    channel.force(true);
                }
                Files.move(partial, file);
                return rows;
            } finally {
                Files.deleteIfExists(partial);
            }
        } catch (SQLException e) {
            throw new SetupException("Cannot back up the database at " + url + ": " + e.getMessage(), e);
        } catch (IOException e) {
            throw new SetupException("Cannot write " + file + ": " + EmbeddedDatabase.describe(e), e);
        }
    }

    /** Refuses a file that is no backup, or one from a newer release. */
    public static Backup open(Path file) {
        try (var zip = new ZipFile(file.toFile());
                InputStream in = zip.getInputStream(entry(zip, MANIFEST))) {
            var manifest = new Properties();
            manifest.load(in);
            var backup = new Backup(file, manifest);
            if (!Migrations.bundled().keySet().containsAll(backup.migrations())) {
                throw new SetupException(file + " was made by a newer release. Upgrade Rondo.");
            }
            return backup;
        } catch (IOException e) {
            throw unreadable(file, e);
        }
    }

    public String takenAt() {
        return manifest.getProperty(TAKEN_AT, "");
    }

    public Optional<String> encryptionKey() {
        return Optional.ofNullable(manifest.getProperty(ENCRYPTION_KEY));
    }

    /**
     * Loads all rows or none into an empty database, migrates it to this release, and returns the number of rows.
     *
     * @param check sees the rows before they are committed, and throws to refuse them
     */
    public long restore(DatabaseUrl url, Consumer<Connection> check) {
        long rows;
        DatabaseUrl primary;
        try {
            primary = Suitability.primaryWithWholeSessions(url);
        } catch (SQLException e) {
            throw notRestored(url, e);
        }
        try (Connection connection = Primary.connectWithoutTimeouts(primary);
                var zip = new ZipFile(file.toFile())) {
            requireEmpty(connection, url);
            Migrations.migrate(
                    primary,
                    migrations().stream()
                            .map(script -> MigrationVersion.fromVersion(script.substring(1, script.indexOf("__"))))
                            .max(Comparator.naturalOrder())
                            .orElseThrow());
            connection.setAutoCommit(false);
            rows = copyIn(connection, zip);
            check.accept(connection);
            connection.commit();
        } catch (SQLException e) {
            throw notRestored(url, e);
        } catch (IOException e) {
            throw unreadable(file, e);
        }
        Migrations.apply(url);
        return rows;
    }

    private List<String> migrations() {
        return List.of(manifest.getProperty(MIGRATIONS, "").split(" ", -1));
    }

    private static long copyOut(Connection connection, Path file, Function<Connection, Optional<String>> encryptionKey)
            throws SQLException, IOException {
        var manifest = new Properties();
        manifest.setProperty(
                TAKEN_AT, Instant.now().truncatedTo(ChronoUnit.SECONDS).toString());
        try (Statement statement = connection.createStatement()) {
            Set<String> applied = new TreeSet<>(Migrations.applied(statement).keySet());
            if (applied.isEmpty()) {
                throw new SQLException("it has no Rondo schema.");
            }
            manifest.setProperty(MIGRATIONS, String.join(" ", applied));
        }
        encryptionKey.apply(connection).ifPresent(key -> manifest.setProperty(ENCRYPTION_KEY, key));
        long rows = 0;
        try (var zip = new ZipOutputStream(new BufferedOutputStream(Files.newOutputStream(file)))) {
            zip.setLevel(Deflater.BEST_SPEED);
            zip.putNextEntry(new ZipEntry(MANIFEST));
            manifest.store(zip, null);
            OutputStream buffered = new BufferedOutputStream(zip, 1 << 16);
            for (String table : tables(connection)) {
                zip.putNextEntry(new ZipEntry(table + ".copy"));
                rows += connection
                        .unwrap(PGConnection.class)
                        .getCopyAPI()
                        .copyOut("copy " + table + " to stdout", buffered);
                buffered.flush();
            }
        }
        return rows;
    }

    private static long copyIn(Connection connection, ZipFile zip) throws SQLException, IOException {
        long rows = 0;
        for (String table : tables(connection)) {
            ZipEntry entry = entry(zip, table + ".copy");
            try (var in = new CheckedInputStream(zip.getInputStream(entry), new CRC32())) {
                rows += connection.unwrap(PGConnection.class).getCopyAPI().copyIn("copy " + table + " from stdin", in);
                if (in.getChecksum().getValue() != entry.getCrc()) {
                    throw new ZipException(entry.getName() + " fails its checksum");
                }
            }
        }
        return rows;
    }

    /** Refuses a database that has rows. Empty tables are allowed, since a failed restore leaves them behind. */
    private void requireEmpty(Connection connection, DatabaseUrl url) throws SQLException, IOException {
        try (Statement statement = connection.createStatement()) {
            Set<String> applied = Migrations.applied(statement).keySet();
            if (applied.isEmpty()) {
                Suitability.requireFitForNewSchema(connection, url);
            }
            boolean empty = migrations().containsAll(applied);
            for (String table : tables(connection)) {
                try (ResultSet rows = statement.executeQuery("select from " + table + " limit 1")) {
                    empty &= !rows.next();
                }
            }
            if (!empty) {
                throw new SetupException(
                        "The database at " + url + " is not empty. Restore into a new --data-dir, or a new database.");
            }
        }
    }

    /** Leaves out what others have added to the schema, unless a newer release's tables could be mistaken for theirs. */
    private static List<String> tables(Connection connection) throws SQLException, IOException {
        boolean newer = Migrations.newerScript(connection).isPresent();
        Set<String> known = Migrations.words();
        List<String> tables = new ArrayList<>();
        try (Statement statement = connection.createStatement();
                ResultSet rows = statement.executeQuery(TABLES)) {
            while (rows.next()) {
                String table = rows.getString(1);
                if (newer || known.contains(table.replace("\"", ""))) {
                    tables.add(table);
                }
            }
        }
        return tables;
    }

    private static ZipEntry entry(ZipFile zip, String name) throws ZipException {
        ZipEntry entry = zip.getEntry(name);
        if (entry == null) {
            throw new ZipException("it has no " + name);
        }
        return entry;
    }

    private static SetupException notRestored(DatabaseUrl url, SQLException cause) {
        return new SetupException("Cannot restore into " + url + ": " + cause.getMessage(), cause);
    }

    private static SetupException unreadable(Path file, IOException cause) {
        return new SetupException(
                "Cannot read " + file + " as a Rondo backup: " + EmbeddedDatabase.describe(cause), cause);
    }
}
