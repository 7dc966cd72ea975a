package dev.rondo.platform.monitoring;

import com.linecorp.armeria.common.HttpResponse;
import com.linecorp.armeria.common.HttpStatus;
import com.linecorp.armeria.common.MediaType;
import com.linecorp.armeria.server.ServerBuilder;
import dev.rondo.db.DatabaseUrl;
import dev.rondo.platform.Stored;
import io.grpc.BindableService;
import io.grpc.health.v1.HealthCheckResponse.ServingStatus;
import io.grpc.protobuf.services.HealthStatusManager;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Whether this node should be sent calls, told alike over HTTP and gRPC. It watches the database on a connection of
 * its own, so that a busy pool is not taken for an outage.
 */
public final class Health implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Health.class);
    private static final int ANSWER_SECONDS = 3;

    private enum State {
        STARTING,
        OK,
        DATABASE_UNAVAILABLE,
        STOPPING
    }

    private final DatabaseUrl database;
    private final List<String> services = new ArrayList<>(List.of(HealthStatusManager.SERVICE_NAME_ALL_SERVICES));
    private final HealthStatusManager grpc = new HealthStatusManager();
    private final ScheduledExecutorService watcher =
            Executors.newSingleThreadScheduledExecutor(task -> new Thread(task, "health"));
    private volatile State state = State.STARTING;
    private @Nullable Connection connection;

    /** Takes the full names of the gRPC services. */
    public Health(DatabaseUrl database, List<String> services) {
        this.database = database;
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
            return HttpResponse.of(status, MediaType.PLAIN_TEXT_UTF_8, Stored.word(now) + "\n");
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
        try {
            if (connection == null) {
                connection = database.connect();
            }
            if (!connection.isValid(ANSWER_SECONDS)) {
                throw new SQLException("it does not answer");
            }
            if (become(State.OK)) {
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
