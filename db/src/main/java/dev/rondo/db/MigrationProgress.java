package dev.rondo.db;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLWarning;
import java.sql.Statement;
import java.util.concurrent.Callable;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.flywaydb.core.api.callback.Callback;
import org.flywaydb.core.api.callback.Context;
import org.flywaydb.core.api.callback.Event;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Logs an upgrade as it runs: the start and end of each script, and each {@code raise notice} in it.
 *
 * <p>Flyway looks at a statement's notices only when the statement has ended, which may be minutes later. The driver
 * collects them as they arrive, so this wraps Flyway's statements and polls each one while it runs.
 */
final class MigrationProgress implements Callback, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Migrations.class);
    private static final long POLL_MILLIS = 200;

    private interface Around {
        @Nullable
        Object invoke(Method method, Callable<@Nullable Object> call) throws Exception;
    }

    private final boolean upgrade;
    private final ScheduledExecutorService poller =
            Executors.newSingleThreadScheduledExecutor(task -> new Thread(task, "migration-progress"));

    /** The script that is running, and null between scripts. */
    private volatile @Nullable String script;

    private long scriptBegan;

    /** @param upgrade false on a database that has no schema yet, for which nothing is logged */
    MigrationProgress(boolean upgrade) {
        this.upgrade = upgrade;
    }

    /** The same connection, with the notices of a script's statements going to the log. */
    Connection watch(Connection connection) {
        return !upgrade
                ? connection
                : wrap(
                        Connection.class,
                        connection,
                        (method, call) -> method.getName().equals("createStatement")
                                ? watch((Statement) requireNonNull(call.call()))
                                : call.call());
    }

    @Override
    public boolean supports(Event event, Context context) {
        return upgrade && (event == Event.BEFORE_EACH_MIGRATE || event == Event.AFTER_EACH_MIGRATE);
    }

    @Override
    public boolean canHandleInTransaction(Event event, Context context) {
        return true;
    }

    @Override
    public void handle(Event event, Context context) {
        if (event == Event.BEFORE_EACH_MIGRATE) {
            script = context.getMigrationInfo().getScript();
            scriptBegan = System.nanoTime();
            LOG.info("{}: started", script);
        } else {
            LOG.info("{}: finished in {} s", script, TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - scriptBegan));
            script = null;
        }
    }

    @Override
    public String getCallbackName() {
        return "progress";
    }

    @Override
    public void close() {
        poller.shutdownNow();
    }

    private Statement watch(Statement statement) {
        return wrap(Statement.class, statement, (method, call) -> {
            if (script == null || !method.getName().startsWith("execute")) {
                return call.call();
            }
            var notices = new Notices(statement);
            Future<?> polling =
                    poller.scheduleWithFixedDelay(notices::logNew, POLL_MILLIS, POLL_MILLIS, TimeUnit.MILLISECONDS);
            try {
                return call.call();
            } finally {
                polling.cancel(false);
                notices.finish();
            }
        });
    }

    /** Passes every call of the interface's methods through {@code around}. */
    private static <T> T wrap(Class<T> type, T target, Around around) {
        InvocationHandler handler = (proxy, method, arguments) -> {
            try {
                return around.invoke(method, () -> method.invoke(target, arguments));
            } catch (InvocationTargetException e) {
                throw e.getTargetException();
            }
        };
        return type.cast(
                Proxy.newProxyInstance(MigrationProgress.class.getClassLoader(), new Class<?>[] {type}, handler));
    }

    /** The notices of one execution of a statement. */
    private final class Notices {
        private final Statement statement;
        private @Nullable SQLWarning lastLogged;

        Notices(Statement statement) {
            this.statement = statement;
        }

        synchronized void logNew() {
            try {
                SQLWarning next = lastLogged == null ? statement.getWarnings() : lastLogged.getNextWarning();
                for (; next != null; next = next.getNextWarning()) {
                    LOG.info("{}: {}", script, next.getMessage());
                    lastLogged = next;
                }
            } catch (SQLException e) {
                LOG.debug("The statement was closed before its notices were read", e);
            }
        }

        /** Logs the rest, and clears them so that Flyway does not log them again. */
        synchronized void finish() throws SQLException {
            logNew();
            statement.clearWarnings();
        }
    }
}
