package dev.rondo.app;

import dev.rondo.db.Backup;
import dev.rondo.db.SetupException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.sql.Connection;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code rondo backup}. */
@Command(name = "backup", description = "Write the whole database to a file. The server may be running.")
@SuppressWarnings("NullAway.Init")
final class BackupCommand implements Runnable {
    @Spec
    private CommandSpec command;

    @Parameters(paramLabel = "FILE", description = "A new zip file.")
    private Path file;

    @Mixin
    private StorageOptions storage;

    @Option(
            names = "--include-key",
            description =
                    "Put the encryption key in the file. Whoever has the file can then read gateway and webhook secrets.")
    private boolean includeKey;

    @Override
    public void run() {
        try (StorageOptions.Opened database = storage.join()) {
            long rows = Backup.writeWithKey(
                    database.url(), file, snapshot -> includeKey ? Optional.of(keyOf(snapshot)) : Optional.empty());
            PrintWriter out = command.commandLine().getOut();
            out.println("Wrote " + rows + " rows to " + file + ".");
            if (!includeKey) {
                out.println(
                        "It can't be restored without the encryption key, which is not in it. Keep a copy of that apart.");
            }
        }
    }

    private String keyOf(Connection snapshot) {
        if (storage.encryptionKey().isEmpty()) {
            throw new SetupException("--include-key needs the --encryption-key.");
        }
        return Secrets.encode(storage.unlock(snapshot).currentKey());
    }
}
