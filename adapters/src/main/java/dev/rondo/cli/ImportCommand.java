package dev.rondo.cli;

import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code rondo import}. */
@Command(name = "import", description = "Move running subscriptions in from a CSV file, without charging.")
@SuppressWarnings("NullAway.Init")
public final class ImportCommand implements Callable<Integer> {
    @Mixin
    private ClientOptions options;

    @Override
    public Integer call() {
        throw options.misuse("This command is not built yet.");
    }
}
