package dev.rondo.cli;

import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code rondo listen}. */
@Command(name = "listen", description = "Print events as they happen.")
@SuppressWarnings("NullAway.Init")
public final class ListenCommand implements Callable<Integer> {
    @Mixin
    private ClientOptions options;

    @Override
    public Integer call() {
        throw options.misuse("This command is not built yet.");
    }
}
