package dev.rondo.delivery.streams;

import dev.rondo.db.Database;
import dev.rondo.platform.threads.Daemons;
import dev.rondo.platform.threads.Wakeups;
import dev.rondo.store.streams.EventNews;
import dev.rondo.wire.Ids;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.postgresql.PGConnection;
import org.postgresql.PGNotification;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Tells the other nodes which merchants have new events, and hears the same from them. A signal may be lost: it only
 * saves waiting for the next poll. None is sent in a writer's transaction, where NOTIFY would serialise all commits.
 */
final class Signals implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Signals.class);

    private static final Duration BETWEEN_SENDS = Duration.ofMillis(20);
    private static final Duration BEFORE_RECONNECT = Duration.ofSeconds(1);
    private static final int QUIET_MILLIS = 10_000;

    private final Database database;
    private final Consumer<UUID> heard;
    private final String ownPrefix = UUID.randomUUID() + " ";
    private final Wakeups unsent = new Wakeups();
    private final ExecutorService threads = Executors.newFixedThreadPool(2, Daemons.named("event-signals"));
    private volatile @Nullable Connection listening;

    Signals(Database database, Consumer<UUID> heard) {
        this.database = database;
        this.heard = heard;
    }

    void start() {
        threads.execute(() -> repeat(this::send));
        threads.execute(() -> repeat(this::listen));
    }

    void announce(UUID merchantId) {
        unsent.add(merchantId);
    }

    @Override
    public void close() throws SQLException {
        threads.shutdownNow();
        Connection connection = listening;
        if (connection != null) {
            connection.abort(Runnable::run);
        }
    }

    private interface Step {
        void run() throws SQLException, InterruptedException;
    }

    private void repeat(Step step) {
        try {
            while (!threads.isShutdown()) {
                try {
                    step.run();
                } catch (SQLException | RuntimeException e) {
                    if (!threads.isShutdown()) {
                        LOG.warn("Signals between nodes are down, so streams poll meanwhile: {}", e.getMessage());
                        Thread.sleep(BEFORE_RECONNECT.toMillis());
                    }
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void send() throws InterruptedException {
        Set<UUID> merchants = unsent.take(Duration.ofMinutes(1));
        if (!merchants.isEmpty()) {
            database.autoCommit(transaction -> EventNews.announce(transaction, ownPrefix, merchants));
            Thread.sleep(BETWEEN_SENDS.toMillis());
        }
    }

    private void listen() throws SQLException {
        try (Connection connection = database.connect();
                Statement statement = connection.createStatement()) {
            listening = connection;
            connection.setNetworkTimeout(Runnable::run, QUIET_MILLIS);
            PGNotification[] signals = {};
            while (!threads.isShutdown()) {
                // LISTEN is repeated after a wait that brought nothing, since only a statement reveals a dead
                // connection.
                if (signals.length == 0) {
                    statement.execute("listen " + EventNews.CHANNEL);
                }
                signals = connection.unwrap(PGConnection.class).getNotifications(QUIET_MILLIS);
                for (PGNotification signal : signals) {
                    String payload = signal.getParameter();
                    if (!payload.startsWith(ownPrefix)) {
                        Ids.parse(payload.substring(payload.indexOf(' ') + 1)).ifPresent(heard);
                    }
                }
            }
        }
    }
}
