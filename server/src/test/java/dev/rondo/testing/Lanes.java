package dev.rondo.testing;

import static org.awaitility.Awaitility.await;

import dev.rondo.platform.threads.GroupCommit;
import java.time.Duration;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;

/** Sees the calls in this JVM that wait in a {@link GroupCommit} for the transaction before theirs to end. */
public final class Lanes {
    private Lanes() {}

    public static void awaitWaiting(int calls) {
        await().pollInterval(Duration.ofMillis(10))
                .atMost(Duration.ofSeconds(15))
                .until(Lanes::waiting, waiting -> waiting == calls);
    }

    private static long waiting() {
        return Thread.getAllStackTraces().entrySet().stream()
                .filter(thread -> LockSupport.getBlocker(thread.getKey()) instanceof Condition)
                .filter(thread -> Stream.of(thread.getValue())
                        .anyMatch(frame -> frame.getClassName().startsWith(GroupCommit.class.getName() + "$Lane")))
                .count();
    }
}
