package dev.rondo.db;

import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;

/** PostgreSQL's own time-outs, which the role, the database or the server may have set. */
final class Timeouts {
    /** The others are found in pg_settings, since older servers lack some of them. */
    private static final String LIFT = """
            set %s statement_timeout = 0;
            select set_config(name, '0', %b) from pg_settings where name in (
                'lock_timeout', 'transaction_timeout', 'idle_in_transaction_session_timeout', 'idle_session_timeout')""";

    private static final String SHORTEN = """
            select set_config(name, least(nullif(setting::int, 0), %s)::text, false)
            from pg_settings where name = 'statement_timeout'""";

    private Timeouts() {}

    static void liftForSession(Connection connection) throws SQLException {
        execute(connection, LIFT.formatted("session", false));
    }

    /** Leaves nothing behind in the session, which a pooler may hand to another client. */
    static void liftForTransaction(Connection connection) throws SQLException {
        execute(connection, LIFT.formatted("local", true));
    }

    /**
     * Has the server cancel a statement before the driver gives up on the socket. A silent socket may be an outage, but a
     * cancellation shows that the server is there and the statement slow. A shorter time-out is kept.
     */
    static void cancelBeforeTheSocketTimesOut(Connection connection) throws SQLException {
        int socketMillis = connection.getNetworkTimeout();
        if (socketMillis > 0) {
            execute(connection, SHORTEN.formatted(socketMillis / 4 * 3));
        }
    }

    private static void execute(Connection connection, String sql) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            statement.execute(sql);
        }
    }
}
