package dev.rondo.app;

import dev.rondo.db.DatabaseUrl;
import dev.rondo.db.EmbeddedDatabase;
import dev.rondo.db.Primary;
import dev.rondo.db.SetupException;
import dev.rondo.platform.encryption.Encryption;
import dev.rondo.store.EncryptionCheck;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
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

    @Option(
            names = "--new-encryption-key",
            paramLabel = "BASE64",
            description =
                    "The key that `rondo rotate-encryption-key` changes to. A server that has both works before, during and after that.")
    private @Nullable String newEncryptionKey;

    /** Encrypts with this key, until the database turns out to be rotated to the new one. */
    Encryption encryption(String key) {
        List<byte[]> given = givenNewKey().stream().toList();
        return new Encryption(
                Secrets.decode(key),
                () -> embedded()
                        ? Stream.concat(secrets().keysInFiles(encryptionKey == null).stream(), given.stream())
                                .toList()
                        : given);
    }

    Optional<byte[]> givenNewKey() {
        return Optional.ofNullable(newEncryptionKey).map(Secrets::decode);
    }

    boolean hasGivenKey() {
        return encryptionKey != null;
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
        if (newEncryptionKey != null) {
            Secrets.decode(newEncryptionKey);
        }
        if (encryptionKey().map(Secrets::decode).isEmpty() && !embedded()) {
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
        try (Connection connection = Primary.connectWithoutTimeouts(url)) {
            return unlock(connection);
        } catch (SQLException | DataAccessException e) {
            throw new SetupException("Cannot use the database at " + url + ": " + e.getMessage(), e);
        }
    }

    Encryption unlock(Connection connection) {
        Optional<String> key = encryptionKey();
        if (key.isEmpty() && EncryptionCheck.exists(connection)) {
            throw new SetupException("The encryption key is not in " + dataDir.resolve(Secrets.ENCRYPTION_KEY_FILE)
                    + ". Put it back, or pass it as --encryption-key.");
        }
        Encryption encryption = encryption(key.orElseGet(secrets()::newEncryptionKey));
        EncryptionCheck.require(connection, encryption);
        return encryption;
    }
}
