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
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * One open stream: a cursor that moves only while the client takes what it is sent. It is served from its feed's tail,
 * or from the database once it has fallen behind that, and holds at most one page however long it stalls.
 */
final class Listener {
    private static final int PAGE = 128;

    private final Key key;
    private final Filter filter;
    private final Exchange<Event> exchange;
    private final Database database;
    private final Executor catchUps;

    /** Above zero while one thread is sending. Others leave it word to look again, and never wait. */
    private final AtomicInteger pumps = new AtomicInteger();

    private volatile @Nullable Feed feed;

    /** While this is set, {@code page} and {@code cursor} belong to the catch-up, and otherwise to the pump. */
    private volatile boolean catchingUp;

    private final Queue<LoggedEvent> page = new ArrayDeque<>();

    /** Every wanted event up to here is sent, or is in the page. */
    private long cursor;

    Listener(Key key, Filter filter, long after, Exchange<Event> exchange, Database database, Executor catchUps) {
        this.key = key;
        this.filter = filter;
        this.cursor = after;
        this.exchange = exchange;
        this.database = database;
        this.catchUps = catchUps;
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
            end(Errors.explain(e));
        }
    }

    private void send() {
        Feed source = feed;
        while (source != null && !catchingUp && exchange.ready()) {
            Tail tail = source.tail();
            if (!page.isEmpty()) {
                exchange.send(page.remove().message());
            } else if (cursor >= tail.last()) {
                return;
            } else if (cursor < tail.after()) {
                catchingUp = true;
                catchUps.execute(() -> catchUp(tail.last()));
            } else {
                LoggedEvent event = tail.following(cursor++);
                if (filter.accepts(event)) {
                    exchange.send(event.message());
                }
            }
        }
    }

    private void catchUp(long last) {
        if (exchange.over()) {
            return;
        }
        try {
            Events.Stretch stretch = database.autoCommit(transaction -> read(transaction, last));
            page.addAll(stretch.events());
            cursor = stretch.through();
        } catch (RuntimeException e) {
            if (Database.unavailable(e)) {
                catchingUp = false; // The next poll that reaches the database pumps again.
            } else {
                end(Errors.explain(e));
            }
            return;
        }
        catchingUp = false;
        pump();
    }

    private Events.Stretch read(Transaction transaction, long last) {
        Events.Stretch stretch = Events.next(transaction, key.merchantId(), filter, cursor, last, PAGE);
        // Checked after the read, so that pruning can't slip in between.
        Events.checkKept(transaction, key.merchantId(), cursor);
        return stretch;
    }
}
