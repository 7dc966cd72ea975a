package dev.rondo.delivery.streams;

import dev.rondo.db.Database;
import dev.rondo.db.Transaction;
import dev.rondo.platform.rpc.Errors;
import dev.rondo.platform.rpc.Exchange;
import dev.rondo.platform.rpc.Key;
import dev.rondo.store.events.Events;
import dev.rondo.store.events.Filter;
import dev.rondo.store.events.LoggedEvent;
import dev.rondo.v1.Event;
import dev.rondo.wire.ApiException;
import dev.rondo.wire.Heartbeats;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * One open stream: a cursor that moves only while the client takes what it is sent. It is served from its feed's tail,
 * or from the database once it has fallen behind that, a page at a time. While it stalls, it holds no page.
 */
final class Listener {
    private static final int PAGE = 128;
    private static final int PAGE_BYTES = 128 << 10;
    private static final Duration STALLED_AFTER = Duration.ofSeconds(1);

    private final Key key;
    private final Filter filter;
    private final Exchange<Event> exchange;
    private final Database database;

    /**
     * Counts the calls of {@link #pump} that are not answered yet. Only the one that raises it from zero sends, and it
     * loops until the count is zero again. So sends never overlap, and no thread waits.
     */
    private final AtomicInteger pumps = new AtomicInteger();

    private volatile @Nullable Feed feed;

    /**
     * Set while a read from the database is under way. Only that read may then touch the page and the cursor;
     * at other times only the sending thread may.
     */
    private volatile boolean catchingUp;

    private final Queue<LoggedEvent> page = new ArrayDeque<>();

    /** How many events to read next. It falls where they are so large that fewer fill a page. */
    private int pageLength = PAGE;

    /** When the page was read, or last gave an event. */
    private long pageUsedAt;

    /** Every wanted event up to here is sent, or is in the page. */
    private long cursor;

    /**
     * Every wanted event up to here is sent, so the client may resume from it. It lags behind {@code cursor} while the
     * page holds events. Only the sending thread uses it.
     */
    private long sentThrough;

    private final AtomicBoolean heartbeatDue = new AtomicBoolean();

    Listener(Key key, Filter filter, long after, Exchange<Event> exchange, Database database) {
        this.key = key;
        this.filter = filter;
        this.cursor = after;
        this.sentThrough = after;
        this.exchange = exchange;
        this.database = database;
    }

    Key key() {
        return key;
    }

    void follow(Feed source) {
        feed = source;
        exchange.onReady(this::pump);
        pump();
    }

    void end(ApiException reason) {
        exchange.fail(reason);
    }

    /** Sends a heartbeat as soon as the client takes one. Those that fall due meanwhile do not pile up. */
    void beat() {
        heartbeatDue.set(true);
        pump();
    }

    /** Sends what can be sent now. It never blocks, so any thread may call it. */
    void pump() {
        if (pumps.getAndIncrement() > 0) {
            return;
        }
        try {
            for (int asked = 1; asked > 0; asked = pumps.addAndGet(-asked)) {
                send();
            }
        } catch (RuntimeException e) {
            end(Errors.ofFailure(e));
        }
    }

    private void send() {
        Feed source = feed;
        while (source != null && exchange.ready()) {
            // Read once, since a catch-up may end at any moment.
            boolean waiting = catchingUp;
            if (!waiting) {
                sentThrough = page.isEmpty() ? cursor : page.element().sequence() - 1;
            }
            Tail tail = source.tail();
            if (heartbeatDue.getAndSet(false)) {
                exchange.send(Heartbeats.at(sentThrough));
            } else if (waiting) {
                return;
            } else if (!page.isEmpty()) {
                pageUsedAt = System.nanoTime();
                exchange.send(page.remove().message());
            } else if (cursor >= tail.last()) {
                return;
            } else if (cursor < tail.after()) {
                catchingUp = true;
                source.catchUps().execute(() -> catchUp(tail.last()));
            } else {
                LoggedEvent event = tail.following(cursor++);
                if (filter.accepts(event)) {
                    exchange.send(event.message());
                }
            }
        }
        dropPageIfStalled();
    }

    /** The feed's poll pumps every listener, and so comes here. The events are read again when the client is back. */
    private void dropPageIfStalled() {
        if (!catchingUp && !page.isEmpty() && System.nanoTime() - pageUsedAt > STALLED_AFTER.toNanos()) {
            cursor = page.element().sequence() - 1;
            page.clear();
        }
    }

    private void catchUp(long last) {
        if (exchange.over()) {
            return;
        }
        try {
            fillPage(database.autoCommit(transaction -> read(transaction, last)));
        } catch (RuntimeException e) {
            if (Database.unavailable(e)) {
                catchingUp = false; // The next poll that reaches the database pumps again.
            } else {
                end(Errors.ofFailure(e));
            }
            return;
        }
        catchingUp = false;
        pump();
    }

    private void fillPage(Events.Stretch stretch) {
        pageUsedAt = System.nanoTime();
        int bytes = 0;
        for (LoggedEvent event : stretch.events()) {
            if (bytes >= PAGE_BYTES) {
                cursor = event.sequence() - 1;
                pageLength = page.size();
                return;
            }
            page.add(event);
            bytes += event.bytes();
        }
        cursor = stretch.through();
        pageLength = Math.min(PAGE, 2 * pageLength);
    }

    private Events.Stretch read(Transaction transaction, long last) {
        Events.Stretch stretch = Events.next(transaction, key.merchantId(), filter, cursor, last, pageLength);
        // Checked after the read: a check before it would miss events that are pruned in between.
        Events.checkKept(transaction, key.merchantId(), cursor);
        return stretch;
    }
}
