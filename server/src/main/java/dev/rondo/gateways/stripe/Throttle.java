package dev.rondo.gateways.stripe;

import dev.rondo.platform.threads.Daemons;
import io.github.bucket4j.Bucket;
import java.time.Duration;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** One merchant's threads and rate of calls to its gateway, on this node. Calls that somebody waits for go first. */
final class Throttle implements AutoCloseable {
    private static final int BACKGROUND_THREADS = 256;
    private static final int URGENT_THREADS = 64;
    private static final int LARGEST_BATCH = 200;
    private static final int MAX_BORROWED_THREADS = 32;

    private final int perSecond;
    private final @Nullable Bucket bucket;
    private final ExecutorService background = threads(BACKGROUND_THREADS);
    private final ExecutorService urgent = threads(URGENT_THREADS);
    private final Semaphore borrowed = new Semaphore(MAX_BORROWED_THREADS);

    /** Background calls reserve their turns one at a time, so an urgent call finds at most one of them ahead. */
    private final Lock backgroundQueue = new ReentrantLock(true);

    /** A rate of 0 is no limit. */
    Throttle(int perSecond) {
        this.perSecond = perSecond;
        this.bucket = perSecond == 0
                ? null
                : Bucket.builder()
                        .addLimit(limit -> limit.capacity(Math.max(1, perSecond / 10))
                                .refillGreedy(perSecond, Duration.ofSeconds(1)))
                        .withNanosecondPrecision()
                        .build();
    }

    /** About one second's worth of calls, so that even several concurrent batches are all sent within a few seconds. */
    int batchSize() {
        return perSecond == 0 ? LARGEST_BATCH : Math.min(perSecond, LARGEST_BATCH);
    }

    Executor executor(boolean isUrgent) {
        return isUrgent ? urgent : background;
    }

    /** Limits how many of the server's own threads may wait for this gateway. */
    Semaphore borrowedThreads() {
        return borrowed;
    }

    /** Waits until a call may be made. Returns false if by then nobody wants its answer. */
    boolean awaitTurn(boolean isUrgent, BooleanSupplier abandoned) {
        if (isUrgent || bucket == null) {
            return take(abandoned);
        }
        backgroundQueue.lock();
        try {
            return take(abandoned);
        } finally {
            backgroundQueue.unlock();
        }
    }

    @Override
    public void close() {
        background.shutdownNow();
        urgent.shutdownNow();
    }

    private boolean take(BooleanSupplier abandoned) {
        if (bucket != null && !abandoned.getAsBoolean()) {
            bucket.asBlocking().consumeUninterruptibly(1);
        }
        return !abandoned.getAsBoolean();
    }

    private static ExecutorService threads(int count) {
        var pool = new ThreadPoolExecutor(
                count, count, 10, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), Daemons.named("gateway"));
        pool.allowCoreThreadTimeOut(true);
        return pool;
    }
}
