package dev.rondo.db;

import java.sql.SQLException;
import java.sql.SQLTransientConnectionException;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Bounds how many of the pool's connections the threads that work for one party hold at once. */
public final class ConnectionShare {
    private static final Duration PATIENCE = Duration.ofSeconds(10);
    private static final ThreadLocal<@Nullable ConnectionShare> OF_THREAD = new ThreadLocal<>();

    /** A thread's leave to hold a connection. */
    interface Turn extends AutoCloseable {
        @Override
        void close();
    }

    private static final class Places extends Semaphore {
        private static final long serialVersionUID = 1;

        Places(int count) {
            super(count, true);
        }

        void add(int count) {
            if (count > 0) {
                release(count);
            } else {
                reducePermits(-count);
            }
        }
    }

    private final Places places;
    private int size;

    public ConnectionShare(int connections) {
        places = new Places(connections);
        size = connections;
    }

    /** Connections that are held beyond the new size are kept until their work ends. */
    public synchronized void resize(int connections) {
        places.add(connections - size);
        size = connections;
    }

    /** Runs the work with its connections counted against this share. */
    public void run(Runnable work) {
        OF_THREAD.set(this);
        try {
            work.run();
        } finally {
            OF_THREAD.remove();
        }
    }

    /** Waits for a place in this thread's share, if it has one. A second connection within the turn needs no other. */
    static Turn await() throws SQLException {
        ConnectionShare share = OF_THREAD.get();
        if (share == null) {
            return () -> {};
        }
        try {
            if (!share.places.tryAcquire(PATIENCE.toMillis(), TimeUnit.MILLISECONDS)) {
                throw new SQLTransientConnectionException("The caller's share of the connections stayed in use");
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new SQLTransientConnectionException("Interrupted while waiting for a connection", e);
        }
        OF_THREAD.remove();
        return () -> {
            OF_THREAD.set(share);
            share.places.release();
        };
    }
}
