package dev.rondo.platform.monitoring;

import com.linecorp.armeria.common.HttpResponse;
import com.linecorp.armeria.common.HttpStatus;
import com.linecorp.armeria.common.MediaType;
import com.linecorp.armeria.server.ServerBuilder;
import dev.rondo.db.DatabaseUrl;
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
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Whether this node should be sent calls, told alike over HTTP and gRPC. Every second it checks that the database
 * answers, and that no newer release has migrated it. It uses a connection of its own, so that a busy pool is not taken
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
        STOPPING
    }

    private final DatabaseUrl database;
    private final Runnable onNewerSchema;
    private final List<String> services = new ArrayList<>(List.of(HealthStatusManager.SERVICE_NAME_ALL_SERVICES));
    private final HealthStatusManager grpc = new HealthStatusManager();
    private final ScheduledExecutorService watcher =
            Executors.newSingleThreadScheduledExecutor(task -> new Thread(task, "health"));
    private volatile State state = State.STARTING;
    private @Nullable Connection connection;

    /**
     * @param services the full names of the gRPC services
     * @param onNewerSchema runs once if a newer release migrates the database, and must not block
     */
    public Health(DatabaseUrl database, List<String> services, Runnable onNewerSchema) {
        this.database = database;
        this.onNewerSchema = onNewerSchema;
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
        become(State.OK);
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
        if (state == State.NEWER_SCHEMA) {
            return;
        }
        try {
            if (connection == null) {
                connection = database.connect();
                connection.setNetworkTimeout(Runnable::run, ANSWER_MILLIS);
            }
            Optional<String> newer = Migrations.newerScript(connection);
            if (newer.isPresent()) {
                LOG.error(
                        "A newer release has migrated the database ({}). This node refuses all calls and has stopped its background work. Upgrade Rondo.",
                        newer.get());
                onNewerSchema.run();
                become(State.NEWER_SCHEMA);
                disconnect();
            } else if (become(State.OK)) {
                LOG.info("The database is back, and this node is ready");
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
