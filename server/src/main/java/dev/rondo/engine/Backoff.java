package dev.rondo.engine;

import dev.rondo.platform.rpc.Errors;
import java.time.Duration;

/** Paces a wait for something that another thread or node is doing: short pauses first, and then longer ones. */
public final class Backoff {
    private static final long SHORTEST_MILLIS = 3;
    private static final long LONGEST_MILLIS = 200;

    private final long began = System.nanoTime();

    public Duration lasted() {
        return Duration.ofNanos(System.nanoTime() - began);
    }

    public void pause() {
        try {
            Thread.sleep(Math.min(LONGEST_MILLIS, SHORTEST_MILLIS + lasted().toMillis() / 10));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw Errors.unavailable("The server is stopping.");
        }
    }
}
