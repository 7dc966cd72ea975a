package dev.rondo.platform.monitoring;

import com.linecorp.armeria.common.HttpResponse;
import com.linecorp.armeria.common.HttpStatus;
import com.linecorp.armeria.common.MediaType;
import com.linecorp.armeria.server.ServerBuilder;
import dev.rondo.db.Database;
import dev.rondo.db.Migrations;
import dev.rondo.platform.EnumWords;
import io.grpc.BindableService;
import io.grpc.health.v1.HealthCheckResponse.ServingStatus;
import io.grpc.protobuf.services.HealthStatusManager;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Whether this node should be sent calls, told alike over HTTP and gRPC. Every second it checks that the database
 * takes writes, that no newer release has migrated it, and that the node has its encryption key. It uses a connection of its own, so that a busy pool is not taken
 * for an outage.
 */
public final class Health implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Health.class);
    private static final int ANSWER_MILLIS = 3000;

    private enum State {
        STARTING,
        OK,
        DATABASE_UNAVAILABLE,
        /** A newer release has migrated the database. The node never becomes ready again. */
        NEWER_SCHEMA,
        /** The encryption key was rotated to one that the node lacks. It never becomes ready again. */
        WRONG_ENCRYPTION_KEY,
        STOPPING
    }

    private final Database database;
    private final Predicate<Connection> hasKey;
    private final Consumer<String> onOutOfDate;
    private final List<String> services = new ArrayList<>(List.of(HealthStatusManager.SERVICE_NAME_ALL_SERVICES));
    private final HealthStatusManager grpc = new HealthStatusManager();
    private final ScheduledExecutorService watcher =
            Executors.newSingleThreadScheduledExecutor(task -> new Thread(task, "health"));
    private volatile State state = State.STARTING;
    private @Nullable Connection connection;

    /**
     * @param services the full names of the gRPC services
     * @param hasKey whether the node has the encryption key that the database asks for now
     * @param onOutOfDate runs once, with what callers are to be told, if the node must not use the database any more. It
     *     must not block.
     */
    public Health(
            Database database, List<String> services, Predicate<Connection> hasKey, Consumer<String> onOutOfDate) {
        this.database = database;
        this.hasKey = hasKey;
        this.onOutOfDate = onOutOfDate;
        this.services.addAll(services);
        become(State.STARTING);
    }

    public BindableService grpcService() {
        return grpc.getHealthService();
    }

    public void bind(ServerBuilder server) {
        server.service("/livez", (context, request) -> HttpResponse.of("ok\n"));
        server.service("/healthz", (context, request) -> {
            State now = state;
            HttpStatus status = now == State.OK ? HttpStatus.OK : HttpStatus.SERVICE_UNAVAILABLE;
            return HttpResponse.of(status, MediaType.PLAIN_TEXT_UTF_8, EnumWords.word(now) + "\n");
        });
    }

    @SuppressWarnings("FutureReturnValueIgnored")
    public void started() {
        probe();
        watcher.scheduleWithFixedDelay(this::probe, 1, 1, TimeUnit.SECONDS);
    }

    @Override
    public void close() {
        if (become(State.STOPPING)) {
            watcher.execute(this::disconnect);
            watcher.shutdown();
        }
    }

    private void probe() {
        State before = state;
        if (before == State.NEWER_SCHEMA || before == State.WRONG_ENCRYPTION_KEY) {
            return;
        }
        try {
            if (connection == null) {
                connection = database.connect();
                connection.setNetworkTimeout(Runnable::run, ANSWER_MILLIS);
            }
            database.requireWritable(connection);
            Optional<String> newer = Migrations.newerScript(connection);
            if (newer.isPresent()) {
                LOG.error(
                        "A newer release has migrated the database ({}). This node refuses all calls and has stopped its background work. Upgrade Rondo.",
                        newer.get());
                onOutOfDate.accept(
                        "This server is out of date: a newer release has migrated its database. Upgrade Rondo on it.");
                become(State.NEWER_SCHEMA);
                disconnect();
            } else if (!hasKey.test(connection)) {
                LOG.error(
                        "The encryption key was rotated. This node refuses all calls and has stopped its background work. Restart it with the new --encryption-key.");
                onOutOfDate.accept(
                        "This server is out of date: the encryption key was rotated. Restart it with the new key.");
                become(State.WRONG_ENCRYPTION_KEY);
                disconnect();
            } else if (before == State.DATABASE_UNAVAILABLE) {
                // The pool pauses between its tries to connect, and so may be back later than this connection.
                database.autoCommit(transaction -> true);
                if (become(State.OK)) {
                    LOG.info("The database is back, and this node is ready");
                }
            } else {
                become(State.OK);
            }
        } catch (SQLException | RuntimeException e) {
            if (become(State.DATABASE_UNAVAILABLE)) {
                LOG.warn("This node is not ready, because of the database: {}", e.getMessage());
            }
            disconnect();
        }
    }

    private void disconnect() {
        try {
            if (connection != null) {
                connection.close();
            }
        } catch (SQLException e) {
            LOG.debug("The connection was broken already", e);
        }
        connection = null;
    }

    /** Moves to the state, unless the node is stopping, and returns whether the state changed. */
    private synchronized boolean become(State next) {
        State previous = state;
        if (previous == State.STOPPING) {
            return false;
        }
        state = next;
        services.forEach(
                name -> grpc.setStatus(name, next == State.OK ? ServingStatus.SERVING : ServingStatus.NOT_SERVING));
        return next != previous;
    }
}
