package dev.rondo.db;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import com.zaxxer.hikari.HikariPoolMXBean;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLTransientConnectionException;
import java.util.Set;
import java.util.function.Function;
import org.jooq.exception.DataAccessException;

/** The connection pool, and the transactions that run on it. */
public final class Database implements AutoCloseable {
    private static final int MAX_TRIES = 4;
    private static final Prepared SNAPSHOT = new Prepared("set transaction isolation level repeatable read, read only");
    private static final Set<String> LOST_A_RACE = Set.of("40001", "40P01");

    /**
     * The pool's statements are each written for one index, so these settings plan each once and steer it to an index.
     * Otherwise the planner picks a sequential scan while a table is small, and keeps that plan while a billing run
     * makes the table large.
     */
    private static final String SESSION_SETTINGS = "set plan_cache_mode = force_generic_plan; set enable_seqscan = off;"
            + " set enable_bitmapscan = off; set enable_hashjoin = off; set enable_mergejoin = off; set jit = off;"
            + " set idle_in_transaction_session_timeout = '20s'";

    private final DatabaseUrl url;
    private final HikariDataSource pool;

    public Database(String name, DatabaseUrl url, int connections) {
        var config = new HikariConfig();
        config.setPoolName(name);
        config.setJdbcUrl(url.jdbcUrl());
        config.setUsername(url.user());
        config.setPassword(url.password());
        config.setMaximumPoolSize(connections);
        config.setMinimumIdle(1);
        config.setConnectionTimeout(3000);
        config.setValidationTimeout(1000);
        config.setConnectionInitSql(SESSION_SETTINGS);
        config.addDataSourceProperty("ApplicationName", name);
        config.addDataSourceProperty("socketTimeout", "20");
        config.addDataSourceProperty("tcpKeepAlive", "true");
        // Prepare a statement on its first use. A transaction sends its writes joined into one string, so there are
        // many distinct statements, and by default each would be planned anew on its first five uses.
        config.addDataSourceProperty("prepareThreshold", "1");
        // The server's detail quotes the row, which may hold what must not be logged.
        config.addDataSourceProperty("logServerErrorDetail", "false");
        this.url = url;
        this.pool = new HikariDataSource(config);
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

    /** Runs reads, or a single write, with each statement committed by itself. */
    public <T> T autoCommit(Function<Transaction, T> work) {
        return run(work, false);
    }

    public HikariPoolMXBean pool() {
        return pool.getHikariPoolMXBean();
    }

    /** For opening a connection outside the pool, such as LISTEN needs. */
    public DatabaseUrl url() {
        return url;
    }

    /** Whether the failure means that the database is away or too busy, and the same work may succeed later. */
    public static boolean unavailable(Throwable failure) {
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof SQLTransientConnectionException) {
                return true;
            }
            if (cause instanceof SQLException sql
                    && sql.getSQLState() != null
                    && sql.getSQLState().matches("(08|40|53|57)...|25P03|25006")) {
                return true;
            }
        }
        return false;
    }

    @Override
    public void close() {
        pool.close();
    }

    private <T> T run(Function<Transaction, T> work, boolean atomic) {
        T result;
        Transaction transaction;
        // The pool rolls back whatever is not committed when it gets the connection back.
        try (var unused = ConnectionShare.await(); Connection connection = pool.getConnection()) {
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
