package dev.rondo.cli;

import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code rondo export}. */
@Command(name = "export", description = "Write subscriptions or invoices as CSV.")
@SuppressWarnings("NullAway.Init")
public final class ExportCommand implements Callable<Integer> {
    @Mixin
    private ClientOptions options;

    @Override
    public Integer call() {
        throw options.misuse("This command is not built yet.");
    }
}
