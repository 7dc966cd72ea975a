package dev.rondo.app;

import java.util.concurrent.CompletableFuture;

/** Turns SIGTERM and Ctrl-C into something to wait for, and holds the JVM open until the waiter has cleaned up. */
final class StopSignal implements AutoCloseable {
    private final CompletableFuture<Boolean> received = new CompletableFuture<>();
    private final CompletableFuture<Boolean> stoppedCleanly = new CompletableFuture<>();
    private final Thread hook = new Thread(this::holdOpen, "stop");

    StopSignal() {
        Runtime.getRuntime().addShutdownHook(hook);
    }

    void await() {
        received.join();
    }

    void stoppedCleanly() {
        stoppedCleanly.complete(true);
    }

    @Override
    public void close() {
        stoppedCleanly.complete(false);
    }

    /**
     * The shutdown hook. After a clean stop it exits with 0, since the JVM's own status after SIGTERM, 143, looks like
     * a failure to service managers.
     */
    private void holdOpen() {
        received.complete(true);
        if (stoppedCleanly.join()) {
            Runtime.getRuntime().halt(0);
        }
    }
}
