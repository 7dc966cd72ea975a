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

    /** Left alone, the JVM exits with 143, which service managers take for a failure. */
    private void holdOpen() {
        received.complete(true);
        if (stoppedCleanly.join()) {
            Runtime.getRuntime().halt(0);
        }
    }
}
