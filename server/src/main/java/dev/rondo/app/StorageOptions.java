package dev.rondo.app;

import dev.rondo.db.DatabaseUrl;
import dev.rondo.db.EmbeddedDatabase;
import dev.rondo.db.SetupException;
import dev.rondo.platform.encryption.Encryption;
import dev.rondo.store.EncryptionCheck;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Base64;
import java.util.Optional;
import org.jooq.exception.DataAccessException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where the data is, and the key to its secrets: a picocli mixin. */
final class StorageOptions {
    /** A database to work on. Closing it stops the embedded one, if that was started for the purpose. */
    record Opened(DatabaseUrl url, @Nullable EmbeddedDatabase started) implements AutoCloseable {
        @Override
        public void close() {
            if (started != null) {
                started.close();
            }
        }
    }

    @Option(
            names = "--data-dir",
            paramLabel = "DIR",
            description = "Holds the embedded PostgreSQL and generated secrets. Default: ./data")
    private Path dataDir = Path.of("data");

    @Option(
            names = "--database-url",
            paramLabel = "URL",
            description = "Your own PostgreSQL, as postgres://... or jdbc:postgresql://...")
    private @Nullable String databaseUrl;

    @Option(
            names = "--encryption-key",
            paramLabel = "BASE64",
            description =
                    "32 bytes that encrypt gateway and webhook secrets. Required with --database-url. Default: generated, and kept in the data directory")
    private @Nullable String encryptionKey;

    static Encryption encryption(String key) {
        try {
            return new Encryption(Base64.getDecoder().decode(key.strip()));
        } catch (IllegalArgumentException e) {
            throw new SetupException(
                    "The encryption key is not the base64 of 32 bytes. Make one with `openssl rand -base64 32`.", e);
        }
    }

    boolean embedded() {
        return databaseUrl == null;
    }

    Secrets secrets() {
        return new Secrets(dataDir);
    }

    /** The key that was given, or else that of the embedded database. */
    Optional<String> encryptionKey() {
        return Optional.ofNullable(encryptionKey)
                .or(() -> embedded() ? secrets().encryptionKey() : Optional.empty());
    }

    /** Finds what is wrong with a server's options before anything is started. */
    void check() {
        if (databaseUrl != null) {
            DatabaseUrl.parse(databaseUrl);
        }
        if (encryptionKey().map(StorageOptions::encryption).isEmpty() && !embedded()) {
            throw new SetupException(
                    "--database-url needs --encryption-key, the same on every node. Make one with `openssl rand -base64 32`, and keep it.");
        }
    }

    /** Opens the database. An embedded one is created if need be, started, and locked against other processes. */
    Opened open() {
        if (databaseUrl != null) {
            return new Opened(DatabaseUrl.parse(databaseUrl), null);
        }
        EmbeddedDatabase started = EmbeddedDatabase.start(dataDir);
        return new Opened(started.url(), started);
    }

    /** Opens a database that exists, whether or not a server is running on it. */
    Opened join() {
        if (!embedded()) {
            return open();
        }
        Optional<DatabaseUrl> running = EmbeddedDatabase.running(dataDir);
        if (running.isEmpty() && !EmbeddedDatabase.exists(dataDir)) {
            throw new SetupException(
                    "There is no database in " + dataDir + ". Pass the server's --data-dir or --database-url.");
        }
        return running.map(url -> new Opened(url, null)).orElseGet(this::open);
    }

    /** Checks the encryption key against a migrated database. A key is generated only if the database never had one. */
    Encryption unlock(DatabaseUrl url) {
        try (Connection connection = url.connect()) {
            Optional<String> key = encryptionKey();
            if (key.isEmpty() && EncryptionCheck.exists(connection)) {
                throw new SetupException("The encryption key is not in " + dataDir.resolve(Secrets.ENCRYPTION_KEY_FILE)
                        + ". Put it back, or pass it as --encryption-key.");
            }
            Encryption encryption = encryption(key.orElseGet(secrets()::newEncryptionKey));
            EncryptionCheck.require(connection, encryption);
            return encryption;
        } catch (SQLException | DataAccessException e) {
            throw new SetupException("Cannot use the database at " + url + ": " + e.getMessage(), e);
        }
    }
}
