package dev.rondo.db;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import com.zaxxer.hikari.HikariPoolMXBean;
import java.net.SocketTimeoutException;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLTransientConnectionException;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.jooq.exception.DataAccessException;
import org.postgresql.ds.PGSimpleDataSource;

/** The connection pool, and the transactions that run on it. */
public final class Database implements AutoCloseable {
    private static final int MAX_TRIES = 4;
    private static final Prepared SNAPSHOT = new Prepared("set transaction isolation level repeatable read, read only");
    private static final Prepared BEGIN_REHEARSAL = new Prepared("savepoint rehearsal");
    private static final Prepared END_REHEARSAL = new Prepared("rollback to rehearsal");
    private static final Set<String> LOST_A_RACE = Set.of("40001", "40P01");

    /**
     * The pool's statements are each written for one index, so these settings plan each once and steer it to an index.
     * Otherwise the planner picks a sequential scan while a table is small, and keeps that plan while a billing run
     * makes the table large.
     */
    private static final String SESSION_SETTINGS = "set plan_cache_mode = force_generic_plan; set enable_seqscan = off;"
            + " set enable_bitmapscan = off; set enable_hashjoin = off; set enable_mergejoin = off; set jit = off;"
            + " set idle_in_transaction_session_timeout = '20s'";

    private final Primary primary;
    private final HikariDataSource pool;

    public Database(String name, DatabaseUrl url, int connections) {
        primary = new Primary(url);
        var config = new HikariConfig();
        config.setPoolName(name);
        config.setDataSource(sessions(primary, name));
        config.setMaximumPoolSize(connections);
        config.setMinimumIdle(1);
        config.setConnectionTimeout(3000);
        config.setValidationTimeout(1000);
        config.setConnectionInitSql(SESSION_SETTINGS);
        pool = new HikariDataSource(config);
        primary.afterLeaving(pool.getHikariPoolMXBean()::softEvictConnections);
    }

    /** Commits all of the work or none. After a deadlock the work runs again, so it must have no other effects. */
    public <T> T transaction(Function<Transaction, T> work) {
        for (int tries = 1; ; tries++) {
            try {
                return run(work, true);
            } catch (DataAccessException e) {
                if (tries == MAX_TRIES || !LOST_A_RACE.contains(e.sqlState())) {
                    throw e;
                }
            }
        }
    }

    /** Runs reads that all see the database as it was at the first of them. */
    public <T> T snapshot(Function<Transaction, T> work) {
        return transaction(transaction -> {
            transaction.write(SNAPSHOT);
            return work.apply(transaction);
        });
    }

    /** Runs the work in a transaction, and rolls back whatever it wrote. */
    public <T> T rehearse(Function<Transaction, T> work) {
        return transaction(transaction -> {
            transaction.write(BEGIN_REHEARSAL);
            T result = work.apply(transaction);
            transaction.write(END_REHEARSAL);
            return result;
        });
    }

    /** Runs reads, or a single write, with each statement committed by itself. */
    public <T> T autoCommit(Function<Transaction, T> work) {
        return run(work, false);
    }

    public HikariPoolMXBean pool() {
        return pool.getHikariPoolMXBean();
    }

    /** The URL of the server that is the primary now, for long work on a connection of its own. */
    public DatabaseUrl url() {
        return primary.url();
    }

    /** Opens a connection outside the pool, such as LISTEN needs. It is closed when its server stops being the primary. */
    public Connection connect() throws SQLException {
        return primary.connect(Map.of());
    }

    /**
     * Throws unless a commit on a connection from {@link #connect} would succeed. If its server was demoted, all
     * connections to it are closed, and the next ones look for the new primary.
     */
    public void requireWritable(Connection connection) throws SQLException {
        primary.requireWritable(connection);
    }

    /**
     * Whether the failure means that the database is away or too busy, and the same work may succeed later. A commit may
     * have taken effect all the same.
     */
    public static boolean unavailable(Throwable failure) {
        return !timedOut(failure)
                && (hasState(failure, "(08|40|53|57)...|25P03|25006")
                        || causes(failure).anyMatch(SQLTransientConnectionException.class::isInstance));
    }

    /** Whether the server cancelled a statement that ran, or waited for a lock, too long. Its transaction is rolled back. */
    public static boolean timedOut(Throwable failure) {
        return hasState(failure, "57014|55P03");
    }

    /**
     * Whether the driver gave up waiting for an answer. That counts as {@linkplain #unavailable an outage}, but may be
     * several slow statements that travelled together, none of which was slow enough to be cancelled.
     */
    public static boolean unanswered(Throwable failure) {
        return causes(failure).anyMatch(SocketTimeoutException.class::isInstance);
    }

    @Override
    public void close() {
        pool.close();
    }

    private static boolean hasState(Throwable failure, String pattern) {
        return causes(failure)
                .anyMatch(cause -> cause instanceof SQLException sql
                        && sql.getSQLState() != null
                        && sql.getSQLState().matches(pattern));
    }

    private static Stream<Throwable> causes(Throwable failure) {
        return Stream.iterate(failure, Objects::nonNull, Throwable::getCause);
    }

    private static DataSource sessions(Primary primary, String name) {
        var parameters = new HashMap<String, String>();
        parameters.put("ApplicationName", name);
        parameters.put("loginTimeout", "5");
        parameters.put("socketTimeout", "20");
        // Prepare a statement on its first use. A transaction sends its writes joined into one string, so there are
        // many distinct statements, and by default each would be planned anew on its first five uses.
        parameters.put("prepareThreshold", "1");
        // The server's detail quotes the row, which may hold what must not be logged.
        parameters.put("logServerErrorDetail", "false");
        return new PGSimpleDataSource() {
            @Override
            public Connection getConnection() throws SQLException {
                Connection connection = primary.connect(parameters);
                try {
                    Timeouts.cancelBeforeTheSocketTimesOut(connection);
                    return connection;
                } catch (SQLException e) {
                    connection.close();
                    throw e;
                }
            }
        };
    }

    private <T> T run(Function<Transaction, T> work, boolean atomic) {
        T result;
        Transaction transaction;
        // The pool rolls back whatever is not committed when it gets the connection back.
        try (var unused = ConnectionShare.await();
                Connection connection = pool.getConnection()) {
            connection.setAutoCommit(!atomic);
            transaction = new Transaction(connection);
            result = work.apply(transaction);
            transaction.finish(atomic);
        } catch (SQLException e) {
            throw Transaction.failure(e);
        }
        transaction.committed();
        return result;
    }
}
