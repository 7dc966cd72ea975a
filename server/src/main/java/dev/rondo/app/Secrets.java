package dev.rondo.app;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardOpenOption.SYNC;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.rondo.cli.ClientOptions;
import dev.rondo.db.SetupException;
import dev.rondo.platform.encryption.Encryption;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** The secrets that a server generates once, and keeps in its data directory for its own user alone. */
record Secrets(Path directory) {
    static final String ENCRYPTION_KEY_FILE = "encryption.key";

    /** Exists from the start of a rotation to its end. Meanwhile either file may hold the database's key. */
    static final String NEW_KEY_FILE = ENCRYPTION_KEY_FILE + ".new";

    private static final DateTimeFormatter FILE_TIME =
            DateTimeFormatter.ofPattern("uuuuMMdd'T'HHmmss'Z'", Locale.ROOT).withZone(ZoneOffset.UTC);

    static byte[] decode(String key) {
        try {
            byte[] bytes = Base64.getDecoder().decode(key.strip());
            if (bytes.length == Encryption.KEY_BYTES) {
                return bytes;
            }
        } catch (IllegalArgumentException e) {
            // It gets the same refusal as a wrong length, which quotes no part of the key.
        }
        throw new SetupException(
                "The encryption key is not the base64 of 32 bytes. Make one with `openssl rand -base64 32`.");
    }

    static String encode(byte[] key) {
        return Base64.getEncoder().encodeToString(key);
    }

    String adminToken() {
        return keep(
                ClientOptions.ADMIN_TOKEN_FILE, "rondo_admin_" + HexFormat.of().formatHex(Encryption.randomBytes(24)));
    }

    Optional<String> encryptionKey() {
        Path file = directory.resolve(ENCRYPTION_KEY_FILE);
        return Files.exists(file) ? Optional.of(read(file)) : Optional.empty();
    }

    String newEncryptionKey() {
        return keep(ENCRYPTION_KEY_FILE, encode(Encryption.randomBytes(Encryption.KEY_BYTES)));
    }

    /**
     * The key of a rotation under way, and the one in the key file if that is wanted. They are read in this order, so
     * that a key which moves from the first file to the second is not missed.
     */
    List<byte[]> keysInFiles(boolean withKeyFile) {
        List<byte[]> keys = new ArrayList<>();
        for (String name : withKeyFile ? List.of(NEW_KEY_FILE, ENCRYPTION_KEY_FILE) : List.of(NEW_KEY_FILE)) {
            try {
                Path file = directory.resolve(name);
                if (Files.exists(file)) {
                    keys.add(decode(read(file)));
                }
            } catch (SetupException e) {
                // A running server must outlive a damaged file. A rotation sees that the server lacks the key, and
                // stops.
            }
        }
        return keys;
    }

    /** Puts the new key in the key file, and returns where the key that was there is kept for older backups. */
    Optional<Path> finishRotation(Instant now) {
        Path file = directory.resolve(ENCRYPTION_KEY_FILE);
        Path fresh = directory.resolve(NEW_KEY_FILE);
        String old = read(file);
        Optional<Path> kept = Optional.empty();
        if (!old.equals(read(fresh))) {
            String name = ENCRYPTION_KEY_FILE + ".until-" + FILE_TIME.format(now);
            // Two rotations may end within one second.
            while (!keep(name, old).equals(old)) {
                name += "+";
            }
            kept = Optional.of(directory.resolve(name));
        }
        try {
            moveDurably(fresh, file);
        } catch (IOException e) {
            throw new SetupException("Cannot replace " + file + ". Run the command again as the user who owns it.", e);
        }
        return kept;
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
                moveDurably(partial, file);
            } catch (IOException e) {
                throw new SetupException(
                        "Cannot write " + file + ". Pass a --data-dir that this user may write to.", e);
            }
        }
        return read(file);
    }

    /** The directory is synced too, or a power cut could lose a key that the database already depends on. */
    private void moveDurably(Path from, Path to) throws IOException {
        Files.move(from, to, ATOMIC_MOVE);
        try (var entries = FileChannel.open(directory)) {
            entries.force(true);
        }
    }

    private static String read(Path file) {
        try {
            return Files.readString(file).strip();
        } catch (IOException e) {
            throw new SetupException("Cannot read " + file + ". Run Rondo as the user who owns it.", e);
        }
    }
}
