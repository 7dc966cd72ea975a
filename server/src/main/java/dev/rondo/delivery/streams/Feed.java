package dev.rondo.delivery.streams;

import static java.util.Objects.requireNonNull;

import dev.rondo.db.Database;
import dev.rondo.db.Transaction;
import dev.rondo.platform.threads.Turns;
import dev.rondo.store.events.Events;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads one merchant's new events once, for all of its listeners on this node. */
final class Feed {
    private static final Logger LOG = LoggerFactory.getLogger(Feed.class);

    private final UUID merchantId;
    private final Database database;
    private final Executor readers;
    private final Executor catchUps;
    private final Set<Listener> listeners = ConcurrentHashMap.newKeySet();

    /**
     * Counts the wake-ups that no read has answered yet. Only the one that raises it from zero queues a read, so reads
     * never overlap.
     */
    private final AtomicInteger wakeups = new AtomicInteger();

    private final AtomicReference<Tail> tail;

    /** Where the log ended at the previous poll. Only the polling thread uses it. */
    private long lastPolled;

    Feed(UUID merchantId, long last, Database database, Executor readers, Executor catchUps) {
        this.merchantId = merchantId;
        this.tail = new AtomicReference<>(Tail.emptyAt(last));
        this.database = database;
        this.readers = readers;
        this.catchUps = new Turns(catchUps);
    }

    Tail tail() {
        return requireNonNull(tail.get());
    }

    Set<Listener> listeners() {
        return listeners;
    }

    /** Where its listeners read from the database, in turn with other merchants'. */
    Executor catchUps() {
        return catchUps;
    }

    void wake() {
        if (wakeups.getAndIncrement() == 0) {
            readers.execute(this::read);
        }
    }

    /**
     * Takes the log's last sequence from a poll. Reads on if the feed is behind, and frees the cached events if the log
     * has not grown since the previous poll.
     */
    void polled(long last) {
        Tail known = tail();
        if (known.last() < last) {
            wake();
        } else if (last == lastPolled) {
            tail.compareAndSet(known, Tail.emptyAt(known.last()));
        }
        lastPolled = last;
        listeners.forEach(Listener::pump);
    }

    /**
     * Reads at most {@link Tail#LENGTH} events and then queues itself again, so that one merchant's billing run does
     * not hold up the other feeds.
     */
    private void read() {
        int answered = wakeups.get();
        try {
            if (database.autoCommit(this::extend)) {
                wakeups.incrementAndGet();
            }
            listeners.forEach(Listener::pump);
        } catch (RuntimeException e) {
            LOG.warn("New events could not be read, and the next poll tries again: {}", e.toString());
        } finally {
            if (wakeups.addAndGet(-answered) > 0) {
                readers.execute(this::read);
            }
        }
    }

    /** Returns whether there is more to read. */
    private boolean extend(Transaction transaction) {
        long last = Events.last(transaction, merchantId);
        Tail known = tail();
        long through = Math.min(last, known.last() + Tail.LENGTH);
        if (through > known.last()) {
            tail.set(known.extendedTo(through, Events.between(transaction, merchantId, known.last(), through)));
        }
        return through < last;
    }
}
