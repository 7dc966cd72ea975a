package dev.rondo.app;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardOpenOption.SYNC;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.rondo.cli.ClientOptions;
import dev.rondo.db.SetupException;
import dev.rondo.platform.encryption.Encryption;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Optional;

/** The secrets that a server generates once, and keeps in its data directory for its own user alone. */
record Secrets(Path directory) {
    static final String ENCRYPTION_KEY_FILE = "encryption.key";

    String adminToken() {
        return keep(
                ClientOptions.ADMIN_TOKEN_FILE, "rondo_admin_" + HexFormat.of().formatHex(Encryption.randomBytes(24)));
    }

    Optional<String> encryptionKey() {
        Path file = directory.resolve(ENCRYPTION_KEY_FILE);
        return Files.exists(file) ? Optional.of(read(file)) : Optional.empty();
    }

    String newEncryptionKey() {
        return keep(
                ENCRYPTION_KEY_FILE, Base64.getEncoder().encodeToString(Encryption.randomBytes(Encryption.KEY_BYTES)));
    }

    /** Returns what the file holds, after writing {@code secret} to it if there is no such file. */
    String keep(String name, String secret) {
        Path file = directory.resolve(name);
        if (!Files.exists(file)) {
            try {
                if (!Files.isDirectory(directory)) {
                    Files.createDirectories(
                            directory,
                            PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
                }
                // A temporary file is private from its first moment.
                Path partial = Files.createTempFile(directory, name, ".new");
                Files.writeString(partial, secret + "\n", WRITE, SYNC);
                Files.move(partial, file, ATOMIC_MOVE);
            } catch (IOException e) {
                throw new SetupException(
                        "Cannot write " + file + ". Pass a --data-dir that this user may write to.", e);
            }
        }
        return read(file);
    }

    private static String read(Path file) {
        try {
            return Files.readString(file).strip();
        } catch (IOException e) {
            throw new SetupException("Cannot read " + file + ". Run Rondo as the user who owns it.", e);
        }
    }
}
