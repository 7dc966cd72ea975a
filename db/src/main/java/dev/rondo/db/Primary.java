package dev.rondo.db;

import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Opens sessions whose commits are durable, on whichever of a URL's servers takes writes.
 *
 * <p>It stays with one server for as long as that takes writes. When it finds another in its place, it ends the sessions
 * on the old one, which might otherwise wait on a silent server or go on reading from a demoted one. The driver's own
 * choice of server does neither, and tries a dead first server again every few seconds.
 */
public final class Primary {
    private static final Logger LOG = LoggerFactory.getLogger(Primary.class);
    private static final int ANSWER_SECONDS = 5;
    private static final String CANNOT_CONNECT = "08001";
    private static final String TOO_MANY_CONNECTIONS = "53300";
    private static final String READ_ONLY = "25006";

    /** Any value but off is kept. It is set even then, so that a reload of the server's settings can't turn it off. */
    private static final String DURABLE_COMMITS = """
            select set_config('synchronous_commit',
                coalesce(nullif(current_setting('synchronous_commit'), 'off'), 'on'), false)""";

    /**
     * A commit that lacks its synchronous standby waits for ever. A trial write would show that too, but each would leave
     * a session waiting until the server had none left.
     */
    private static final String STANDING = """
            select extract(epoch from pg_postmaster_start_time())::text, pg_is_in_recovery(),
                current_setting('transaction_read_only')::boolean,
                case when current_setting('synchronous_standby_names') = ''
                    or current_setting('synchronous_commit') = 'local' then false
                else not exists (select from pg_stat_replication) or exists (
                    select from pg_stat_activity where wait_event = 'SyncRep' and query_start < now() - interval '3 s')
                end""";

    /** @param startedAt tells one server from another, even when they take turns at one address */
    private record Standing(String startedAt, boolean standby, boolean readOnly, boolean awaitsStandby) {
        static Standing of(Connection connection) throws SQLException {
            try (Statement statement = connection.createStatement();
                    ResultSet row = statement.executeQuery(STANDING)) {
                row.next();
                return new Standing(row.getString(1), row.getBoolean(2), row.getBoolean(3), row.getBoolean(4));
            }
        }

        void requireWritable() throws SQLException {
            if (standby || readOnly) {
                throw new SQLException(
                        standby
                                ? "It is a standby. Name the primary in the URL, or all servers with commas between them."
                                : "It is read-only. Turn default_transaction_read_only off.",
                        READ_ONLY);
            }
        }
    }

    private final DatabaseUrl url;
    private final Set<Connection> sessions = Collections.newSetFromMap(new WeakHashMap<>());
    private volatile Runnable afterLeaving = () -> {};

    /** The server that last took writes, and when it had started. Both are null until one is found. */
    private volatile @Nullable String server;

    private @Nullable String startedAt;

    Primary(DatabaseUrl url) {
        this.url = url.without("targetServerType");
    }

    /** Opens one session, for work that may take any time. No time-out of the URL, role or server applies to it. */
    public static Connection connectWithoutTimeouts(DatabaseUrl url) throws SQLException {
        Connection connection = new Primary(url.withoutTimeouts()).connect(Map.of());
        try {
            Timeouts.liftForSession(connection);
            return connection;
        } catch (SQLException e) {
            connection.close();
            throw e;
        }
    }

    /** The URL, with only the server that last took writes if one has. */
    DatabaseUrl url() {
        String known = server;
        return known == null ? url : url.on(known);
    }

    void afterLeaving(Runnable action) {
        afterLeaving = action;
    }

    /** @param defaults driver parameters, which those in the URL override */
    Connection connect(Map<String, String> defaults) throws SQLException {
        String known = server;
        List<String> servers = new ArrayList<>(List.of(url.servers().split(",", -1)));
        servers.sort(Comparator.comparing(each -> !each.equals(known)));
        var parameters = new HashMap<>(defaults);
        if (servers.size() > 1) {
            parameters.put("loginTimeout", String.valueOf(ANSWER_SECONDS));
        }
        List<String> refusals = new ArrayList<>();
        for (String candidate : servers) {
            try {
                return connect(candidate, parameters);
            } catch (SQLException e) {
                boolean onlyBusy = candidate.equals(known) && TOO_MANY_CONNECTIONS.equals(e.getSQLState());
                if (servers.size() == 1 || onlyBusy) {
                    throw e;
                }
                refusals.add(candidate + ": " + e.getMessage());
            }
        }
        throw new SQLException("None of its servers takes writes. " + String.join(" ", refusals), CANNOT_CONNECT);
    }

    /** Throws unless a commit on this session would succeed. */
    void requireWritable(Connection session) throws SQLException {
        Standing standing = Standing.of(session);
        leaveIfDemoted(standing);
        if (standing.awaitsStandby()) {
            throw new SQLException("Commits wait for a synchronous standby that does not answer.", READ_ONLY);
        }
    }

    private Connection connect(String candidate, Map<String, String> parameters) throws SQLException {
        Connection connection = url.on(candidate).connect(parameters);
        try (Statement statement = connection.createStatement()) {
            int patience = connection.getNetworkTimeout();
            connection.setNetworkTimeout(Runnable::run, ANSWER_SECONDS * 1000);
            Standing standing = Standing.of(connection);
            leaveIfDemoted(standing);
            statement.execute(DURABLE_COMMITS);
            if (adopt(candidate, standing, connection)) {
                LOG.info("The primary is now the server at {}", candidate);
                Suitability.warn(connection);
            }
            connection.setNetworkTimeout(Runnable::run, patience);
            return connection;
        } catch (SQLException e) {
            connection.close();
            throw e;
        }
    }

    /** Throws if the server takes no writes, after ending the sessions on it. */
    private synchronized void leaveIfDemoted(Standing standing) throws SQLException {
        if (standing.readOnly() && standing.startedAt().equals(startedAt)) {
            leave();
        }
        standing.requireWritable();
    }

    /** Returns whether this server takes the place of another, or has restarted. */
    private synchronized boolean adopt(String candidate, Standing standing, Connection session) throws SQLException {
        boolean replaces = startedAt != null && !standing.startedAt().equals(startedAt);
        if (replaces) {
            leave();
        }
        server = candidate;
        startedAt = standing.startedAt();
        sessions.add(session);
        return replaces;
    }

    private void leave() throws SQLException {
        for (Connection session : sessions) {
            session.abort(Runnable::run);
        }
        sessions.clear();
        afterLeaving.run();
    }
}
