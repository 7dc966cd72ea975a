package dev.rondo.app;

import dev.rondo.db.Migrations;
import dev.rondo.db.Primary;
import dev.rondo.db.SetupException;
import dev.rondo.platform.encryption.Encryption;
import dev.rondo.store.KeyRotation;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Instant;
import java.util.Arrays;
import java.util.Optional;
import org.jooq.exception.DataAccessException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** {@code rondo rotate-encryption-key}. */
@Command(
        name = "rotate-encryption-key",
        description = {
            "Encrypt all secrets with a new key. Servers may be running.",
            "If it is interrupted, nothing is lost: run it again."
        })
@SuppressWarnings("NullAway.Init")
final class RotateEncryptionKeyCommand implements Runnable {
    @Spec
    private CommandSpec command;

    @Mixin
    private StorageOptions storage;

    @Override
    public void run() {
        storage.check();
        if (storage.hasGivenKey() && storage.givenNewKey().isEmpty()) {
            throw new SetupException(
                    "Pass --new-encryption-key. Make one with `openssl rand -base64 32`, and keep it.");
        }
        try (StorageOptions.Opened database = storage.join()) {
            try (Connection connection = Primary.connectWithoutTimeouts(database.url())) {
                Migrations.requireCurrent(connection, database.url());
                rotate(connection, command.commandLine().getOut());
            } catch (SQLException | DataAccessException e) {

                throw new SetupException(
                        "The rotation did not finish. Nothing is lost: keep both keys, and run this again. The database at "
                                + database.url() + " failed: " + reason(e),
                        e);
            }
        }
    }

    private void rotate(Connection connection, PrintWriter out) {
        var rotation = new KeyRotation(connection);
        Encryption encryption = storage.unlock(connection);
        Optional<byte[]> given = storage.givenNewKey();
        if (given.filter(encryption::isEarlierKey).isPresent()) {
            throw new SetupException(
                    "This database has had the --new-encryption-key before. Make another with `openssl rand -base64 32`.");
        }
        boolean inFile = isInKeyFile(encryption);
        byte[] newKey = inFile ? keepNewKey(given) : given.orElseThrow();
        KeyRotation.Outcome outcome = rotation.run(encryption, newKey);
        out.println("The new key is in use. " + outcome.resealed() + " values were encrypted anew.");
        if (outcome.unreadable() > 0) {
            out.println(outcome.unreadable() + " values were damaged before, and are left as they are.");
        }
        if (inFile) {
            Optional<Path> old = storage.secrets().finishRotation(Instant.now());
            out.println("It is in " + storage.secrets().directory().resolve(Secrets.ENCRYPTION_KEY_FILE)
                    + ". Keep a copy of it.");
            old.ifPresent(file -> out.println("Backups from before now need the old key, which is in " + file + "."));
        } else {
            out.println("Make it the --encryption-key of every node. Backups from before now need the old key.");
        }
    }

    /** Whether the data directory keeps this database's key. It may, even if the key was also given. */
    private boolean isInKeyFile(Encryption encryption) {
        return storage.embedded()
                && storage.secrets()
                        .encryptionKey()
                        .map(Secrets::decode)
                        .filter(key -> !storage.hasGivenKey()
                                || Arrays.equals(key, encryption.currentKey())
                                || encryption.isEarlierKey(key))
                        .isPresent();
    }

    /** The key is on disk before the database hears of it. One that an interrupted rotation left may be in use already. */
    private byte[] keepNewKey(Optional<byte[]> given) {
        byte[] wanted = given.orElseGet(() -> Encryption.randomBytes(Encryption.KEY_BYTES));
        byte[] kept = Secrets.decode(storage.secrets().keep(Secrets.NEW_KEY_FILE, Secrets.encode(wanted)));
        if (given.isPresent() && !Arrays.equals(kept, wanted)) {
            throw new SetupException(
                    "A rotation to the key in " + storage.secrets().directory().resolve(Secrets.NEW_KEY_FILE)
                            + " is unfinished. Finish it first, with that key as --new-encryption-key.");
        }
        return kept;
    }

    /** The innermost cause has the server's own words. Those around it quote the statement, with its sealed values. */
    private static String reason(Throwable failure) {
        Throwable cause = failure.getCause();
        return cause instanceof SQLException ? reason(cause) : String.valueOf(failure.getMessage());
    }
}
