package dev.rondo.app;

import dev.rondo.db.Backup;
import dev.rondo.db.SetupException;
import dev.rondo.platform.encryption.Encryption;
import dev.rondo.store.EncryptionCheck;
import java.io.PrintWriter;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code rondo restore}. */
@Command(name = "restore", description = "Load a backup into a new data directory or an empty database.")
@SuppressWarnings("NullAway.Init")
final class RestoreCommand implements Runnable {
    @Spec
    private CommandSpec command;

    @Parameters(paramLabel = "FILE", description = "A file that `rondo backup` wrote.")
    private Path file;

    @Mixin
    private StorageOptions storage;

    @Override
    public void run() {
        Backup backup = Backup.open(file);
        String key = storage.encryptionKey()
                .or(backup::encryptionKey)
                .orElseThrow(() -> new SetupException(
                        "Pass the backup's --encryption-key. A server that generated it keeps it in its data directory, as "
                                + Secrets.ENCRYPTION_KEY_FILE + "."));
        Encryption encryption = storage.encryption(key);
        try (StorageOptions.Opened database = storage.open()) {
            long rows = backup.restore(database.url(), connection -> EncryptionCheck.require(connection, encryption));
            if (storage.embedded()) {
                storage.secrets().keep(Secrets.ENCRYPTION_KEY_FILE, Secrets.encode(encryption.currentKey()));
            }
            PrintWriter out = command.commandLine().getOut();
            out.println("Restored " + rows + " rows, as they were at " + backup.takenAt() + ".");
            out.println("Whatever was charged after that time is unknown here, and a server will charge it again.");
        }
    }
}
