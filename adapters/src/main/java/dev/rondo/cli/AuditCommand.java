package dev.rondo.cli;

import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code rondo audit}. */
@Command(name = "audit", description = "Check the books against the rows and the gateway.")
@SuppressWarnings("NullAway.Init")
public final class AuditCommand implements Callable<Integer> {
    @Mixin
    private ClientOptions options;

    @Override
    public Integer call() {
        throw options.misuse("This command is not built yet.");
    }
}
