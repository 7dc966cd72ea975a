package dev.rondo.gateways.stripe;

import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;

/**
 * One merchant's rate of calls to Stripe, on this node. Calls that somebody waits for go first. The account's limit is
 * shared with other nodes and other software, so the rate falls when Stripe answers 429, and creeps back while it doesn't.
 */
final class Throttle {
    private static final int LARGEST_BATCH = 200;
    private static final int MAX_BORROWED_THREADS = 32;
    private static final long SECOND = Duration.ofSeconds(1).toNanos();

    /** A thread that wakes late may make up for this much, and no more. */
    private static final long BURST = Duration.ofMillis(40).toNanos();

    private static final double SLOWER = 0.6;
    private static final double GAIN_PER_ANSWER = 0.2;

    private final int limit;
    private final Semaphore borrowed = new Semaphore(MAX_BORROWED_THREADS);

    /** Background calls reserve their turns one at a time, so an urgent call finds at most one of them ahead. */
    private final Lock backgroundQueue = new ReentrantLock(true);

    private double rate;
    private long nextTurn = System.nanoTime();
    private long slowedAt = System.nanoTime() - SECOND;

    /** A limit of 0 is none. */
    Throttle(int perSecond) {
        this.limit = perSecond;
        this.rate = perSecond;
    }

    /** About one second's worth of calls, so that even several concurrent batches are all sent within a few seconds. */
    synchronized int batchSize() {
        return limit == 0 ? LARGEST_BATCH : Math.min((int) rate, LARGEST_BATCH);
    }

    /** Enough threads to keep up the rate while an answer takes two seconds. More would only wait for their turns. */
    int usefulThreads() {
        return limit == 0 ? Integer.MAX_VALUE : 2 * limit;
    }

    /** Limits how many of the server's own threads may wait for this gateway. */
    Semaphore borrowedThreads() {
        return borrowed;
    }

    /** Waits until a call may be made. Returns false if by then nobody wants its answer. */
    boolean awaitTurn(boolean isUrgent, BooleanSupplier abandoned) {
        if (isUrgent || limit == 0) {
            return take(abandoned);
        }
        backgroundQueue.lock();
        try {
            return take(abandoned);
        } finally {
            backgroundQueue.unlock();
        }
    }

    /** The calls that were under way together are refused together, so a second's refusals count as one. */
    synchronized void refused() {
        long now = System.nanoTime();
        if (limit > 0 && now - slowedAt >= SECOND) {
            slowedAt = now;
            rate = Math.max(1, rate * SLOWER);
        }
    }

    synchronized void accepted() {
        rate = Math.min(limit, rate + GAIN_PER_ANSWER);
    }

    /** Returns false if the thread was interrupted. */
    static boolean sleep(long nanos) {
        try {
            TimeUnit.NANOSECONDS.sleep(nanos);
            return true;
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return false;
        }
    }

    private boolean take(BooleanSupplier abandoned) {
        return !abandoned.getAsBoolean() && (limit == 0 || sleep(reserve())) && !abandoned.getAsBoolean();
    }

    /** Takes the next turn, and returns how many nanoseconds away it is. */
    private synchronized long reserve() {
        long now = System.nanoTime();
        long wait = Math.max(nextTurn - now, -BURST);
        nextTurn = now + wait + (long) (SECOND / rate);
        return wait;
    }
}
