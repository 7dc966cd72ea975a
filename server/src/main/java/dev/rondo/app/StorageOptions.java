package dev.rondo.app;

import dev.rondo.db.SetupException;
import dev.rondo.storage.Encryption;
import java.nio.file.Path;
import java.util.Base64;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where the data is, and the key to its secrets: a picocli mixin. */
final class StorageOptions {
    @Option(
            names = "--data-dir",
            paramLabel = "DIR",
            description = "Holds the embedded PostgreSQL and generated secrets. Default: ./data")
    Path dataDir = Path.of("data");

    @Option(
            names = "--database-url",
            paramLabel = "URL",
            description = "Your own PostgreSQL, as postgres://... or jdbc:postgresql://...")
    @Nullable
    String databaseUrl;

    @Option(
            names = "--encryption-key",
            paramLabel = "BASE64",
            description =
                    "32 bytes that encrypt gateway and webhook secrets. Required with --database-url. Default: generated, and kept in the data directory")
    @Nullable
    String encryptionKey;

    Secrets secrets() {
        return new Secrets(dataDir);
    }

    static Encryption encryption(String key) {
        try {
            return new Encryption(Base64.getDecoder().decode(key.strip()));
        } catch (IllegalArgumentException e) {
            throw new SetupException(
                    "The encryption key is not the base64 of 32 bytes. Make one with `openssl rand -base64 32`.", e);
        }
    }
}
