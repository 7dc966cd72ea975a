package dev.rondo.delivery.streams;

import dev.rondo.db.Database;
import dev.rondo.platform.rpc.Caller;
import dev.rondo.platform.rpc.Exchange;
import dev.rondo.platform.rpc.Key;
import dev.rondo.platform.rpc.Routes;
import dev.rondo.platform.threads.Background;
import dev.rondo.platform.threads.Daemons;
import dev.rondo.store.events.EventLog;
import dev.rondo.store.events.Events;
import dev.rondo.store.events.Filter;
import dev.rondo.store.merchants.Keys;
import dev.rondo.store.merchants.Sessions;
import dev.rondo.store.streams.EventNews;
import dev.rondo.v1.Event;
import dev.rondo.v1.WatchSubscriptionsRequest;
import dev.rondo.wire.ApiException;
import dev.rondo.wire.Headers;
import io.grpc.Status;
import java.sql.SQLException;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The open streams of one node. */
public final class Streams implements Routes.Streamer<WatchSubscriptionsRequest, Event>, Background {
    private static final Logger LOG = LoggerFactory.getLogger(Streams.class);
    private static final int POLL_MILLIS = 500;
    private static final int MAX_OF_A_MERCHANT = 2000;

    private final Database database;
    private final Sessions sessions;
    private final Signals signals;
    private final Map<UUID, Feed> feeds = new ConcurrentHashMap<>();

    // Listeners that are catching up have threads of their own, so that they never delay a live event.
    private final ExecutorService readers = Daemons.pool("event-feed", 2);
    private final ExecutorService catchUps = Daemons.pool("event-catch-up", 2);
    private final ScheduledExecutorService poller =
            Executors.newSingleThreadScheduledExecutor(Daemons.named("event-poll"));

    // Heartbeats have a thread of their own, so that they go on while a poll waits for the database.
    private final ScheduledThreadPoolExecutor heartbeats = new ScheduledThreadPoolExecutor(
            1, Daemons.named("event-heartbeats"), new ThreadPoolExecutor.DiscardPolicy());
    private volatile boolean stopping;

    public Streams(Database database, EventLog log, Sessions sessions) {
        this.database = database;
        this.sessions = sessions;
        heartbeats.setRemoveOnCancelPolicy(true);
        this.signals = new Signals(database, this::wake);
        log.onAppend(this::wake);
        log.onAppend(signals::announce);
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The poll catches its own failures.
    @Override
    public void start() {
        signals.start();
        poller.scheduleWithFixedDelay(this::poll, POLL_MILLIS, POLL_MILLIS, TimeUnit.MILLISECONDS);
    }

    @Override
    public void stream(Caller caller, WatchSubscriptionsRequest request, Exchange<Event> exchange) {
        Filter filter =
                Filter.requested(caller, request.getTypesList(), request.getSubscriptionId(), request.getCustomerId());
        UUID merchantId = caller.merchantId();
        long last = database.autoCommit(transaction -> {
            long end = Events.last(transaction, merchantId);
            if (request.hasAfterSequence()) {
                Events.checkCursor(transaction, merchantId, request.getAfterSequence(), end);
            }
            return end;
        });
        long after = request.hasAfterSequence() ? request.getAfterSequence() : last;
        var listener = new Listener(caller.key(), filter, after, exchange, database);
        Feed feed = join(merchantId, last, listener);
        exchange.onEnd(() -> leave(merchantId, listener));
        // Checked after joining: either this sees the flag, or close() sees the listener.
        if (stopping) {
            throw stopped();
        }
        exchange.header(Headers.AFTER_SEQUENCE, Long.toString(after));
        exchange.open();
        if (request.hasHeartbeatSeconds()) {
            int seconds = request.getHeartbeatSeconds();
            listener.beat();
            Future<?> beating = heartbeats.scheduleWithFixedDelay(listener::beat, seconds, seconds, TimeUnit.SECONDS);
            exchange.onEnd(() -> beating.cancel(false));
        }
        listener.follow(feed);
        if (feed.listeners().size() == 1 || feed.tail().last() < last) {
            feed.wake();
        }
    }

    @Override
    public void close() throws SQLException {
        stopping = true;
        listeners().forEach(listener -> listener.end(stopped()));
        poller.shutdownNow();
        heartbeats.shutdownNow();
        readers.shutdown();
        catchUps.shutdown();
        signals.close();
    }

    private Feed join(UUID merchantId, long last, Listener listener) {
        return feeds.compute(merchantId, (id, existing) -> {
            Feed feed = existing == null ? new Feed(id, last, database, readers, catchUps) : existing;
            if (feed.listeners().size() >= MAX_OF_A_MERCHANT) {
                throw new ApiException(
                        Status.Code.RESOURCE_EXHAUSTED,
                        "rate_limit_exceeded",
                        "A merchant may have " + MAX_OF_A_MERCHANT
                                + " streams open on a node. Close one, and try again.");
            }
            feed.listeners().add(listener);
            return feed;
        });
    }

    private void leave(UUID merchantId, Listener listener) {
        feeds.computeIfPresent(merchantId, (id, feed) -> {
            feed.listeners().remove(listener);
            return feed.listeners().isEmpty() ? null : feed;
        });
    }

    private void wake(UUID merchantId) {
        Feed feed = feeds.get(merchantId);
        if (feed != null) {
            feed.wake();
        }
    }

    /** Makes up for lost signals and failed reads, and ends the streams of revoked keys and ended sessions. */
    private void poll() {
        Set<UUID> merchants = Set.copyOf(feeds.keySet());
        if (merchants.isEmpty()) {
            return;
        }
        try {
            Set<UUID> keys = listeners().map(listener -> listener.key().id()).collect(Collectors.toSet());
            Set<UUID> revoked = database.autoCommit(transaction -> Keys.revokedAmong(transaction, merchants, keys));
            end(key -> revoked.contains(key.id()), "The key of this stream has been revoked.");
            Set<Key> signedIn = listeners()
                    .map(Listener::key)
                    .filter(key -> key.session() != null)
                    .collect(Collectors.toSet());
            if (!signedIn.isEmpty()) {
                Set<Key> ended = database.autoCommit(transaction -> sessions.endedAmong(transaction, signedIn));
                end(
                        key -> key.session() != null && ended.contains(key),
                        "The session of this stream has ended. Sign in again.");
            }
            database.autoCommit(transaction -> EventNews.logEnds(transaction, merchants))
                    .forEach(end -> {
                        Feed feed = feeds.get(end.merchantId());
                        if (feed != null) {
                            feed.polled(end.sequence());
                        }
                    });
        } catch (RuntimeException e) {
            LOG.warn("Streams are waiting for the database: {}", e.toString());
        }
    }

    private void end(Predicate<Key> invalid, String reason) {
        listeners()
                .filter(listener -> invalid.test(listener.key()))
                .forEach(listener ->
                        listener.end(new ApiException(Status.Code.UNAUTHENTICATED, "invalid_api_key", reason)));
    }

    private Stream<Listener> listeners() {
        return feeds.values().stream().flatMap(feed -> feed.listeners().stream());
    }

    private static ApiException stopped() {
        return new ApiException(
                Status.Code.UNAVAILABLE,
                "service_unavailable",
                "The server is stopping. Connect again, after the last sequence seen.");
    }
}
