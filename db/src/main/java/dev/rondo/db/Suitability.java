package dev.rondo.db;

import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What Rondo asks of a database that it is given. Each refusal and warning is one line that says what to do. */
final class Suitability {
    private static final Logger LOG = LoggerFactory.getLogger(Suitability.class);
    private static final int ANSWER_MILLIS = 15_000;

    /** SQL_ASCII converts nothing, so it gives back whatever UTF-8 it was given. */
    private static final Set<String> ENCODINGS_FOR_ANY_TEXT = Set.of("UTF8", "SQL_ASCII");

    private static final String NEW_DATABASE =
            "`create database rondo_utf8 encoding 'UTF8' locale 'C.UTF-8' template template0`";
    private static final String OWN_SCHEMA =
            "Give Rondo a schema of its own: run `create schema rondo authorization %s`, and add currentSchema=rondo to the URL's parameters.";

    /** What the current schema holds, apart from what extensions have put there. */
    private static final String OBJECTS = """
            select name from (
                select oid, relname, relnamespace from pg_class where relkind in ('r', 'v', 'S')
                union all select oid, typname, typnamespace from pg_type where typcategory not in ('A', 'C')
                union all select oid, proname, pronamespace from pg_proc) object (id, name, namespace)
            where namespace = (select oid from pg_namespace where nspname = current_schema())
                and not exists (select from pg_depend where objid = id and deptype = 'e')
            order by name = 'flyway_schema_history', name limit 3""";

    private Suitability() {}

    /** Finds the primary, refuses a pooler that shares sessions, and returns a URL that names that server alone. */
    static DatabaseUrl primaryWithWholeSessions(DatabaseUrl url) throws SQLException {
        var primary = new Primary(url);
        try (Connection first = primary.connect(Map.of());
                Connection second = primary.connect(Map.of())) {
            // A pooler that hands out its latest session gives both clients the same one. One that takes its sessions
            // in turn gives a client a different one each time.
            Set<String> ofFirst = sessions(first);
            Set<String> ofSecond = sessions(second);
            ofFirst.addAll(sessions(first));
            if (ofFirst.size() > 1 || ofSecond.size() > 1 || ofFirst.equals(ofSecond)) {
                throw new SetupException("The database at " + url
                        + " is behind a pooler in transaction or statement mode, and Rondo needs whole sessions."
                        + " Connect to PostgreSQL itself, or set pool_mode = session for this database.");
            }
        }
        return primary.url();
    }

    /** Refuses a place in which Rondo should not create its tables. */
    static void requireFitForNewSchema(Connection connection, DatabaseUrl url) throws SQLException {
        String encoding = setting(connection, "server_encoding");
        if (!ENCODINGS_FOR_ANY_TEXT.contains(encoding)) {
            throw new SetupException("The database at " + url + " has the encoding " + encoding
                    + ", which can't hold every name. Run " + NEW_DATABASE + ", and name that one in the URL.");
        }
        String advice = OWN_SCHEMA.formatted(
                column(connection, "select quote_ident(current_user)").get(0));
        if (column(connection, "select 1 where has_schema_privilege(current_schema(), 'create')")
                .isEmpty()) {
            throw new SetupException(
                    "The database at " + url + " has no schema in which this user may create tables. " + advice);
        }
        List<String> others = column(connection, OBJECTS);
        // A first migration that failed leaves an empty history behind.
        if (others.equals(List.of("flyway_schema_history"))
                && column(connection, "select 1 from flyway_schema_history limit 1")
                        .isEmpty()) {
            return;
        }
        if (!others.isEmpty()) {
            throw new SetupException("The database at " + url + " holds another program's objects, such as "
                    + String.join(", ", others) + ". " + advice);
        }
    }

    /** Logs the settings that put data at risk, and that a session can't change for itself. */
    static void warn(Connection connection) throws SQLException {
        for (String name : List.of("fsync", "full_page_writes")) {
            if (setting(connection, name).equals("off")) {
                LOG.warn(
                        "PostgreSQL runs with {}=off, so a power cut can lose or corrupt payments. Run `alter system set {} = on` and `select pg_reload_conf()`.",
                        name,
                        name);
            }
        }
        if (setting(connection, "synchronous_commit").equals("local")
                && !setting(connection, "synchronous_standby_names").isEmpty()) {
            LOG.warn(
                    "PostgreSQL runs with synchronous_commit=local, so a failover can lose payments and Rondo would charge them again. Set it to on.");
        }
        String encoding = setting(connection, "server_encoding");
        if (!ENCODINGS_FOR_ANY_TEXT.contains(encoding)) {
            LOG.warn(
                    "The encoding is {}, so text with other characters can't be stored. Stop Rondo, run `rondo backup`, run {}, and `rondo restore` into that.",
                    encoding,
                    NEW_DATABASE);
        }
    }

    private static Set<String> sessions(Connection connection) throws SQLException {
        connection.setNetworkTimeout(Runnable::run, ANSWER_MILLIS);
        Set<String> processIds = new HashSet<>();
        for (int i = 0; i < 2; i++) {
            processIds.addAll(column(connection, "select pg_backend_pid()"));
        }
        return processIds;
    }

    private static String setting(Connection connection, String name) throws SQLException {
        return column(connection, "show " + name).get(0);
    }

    private static List<String> column(Connection connection, String query) throws SQLException {
        List<String> values = new ArrayList<>();
        try (Statement statement = connection.createStatement();
                ResultSet rows = statement.executeQuery(query)) {
            while (rows.next()) {
                values.add(rows.getString(1));
            }
        }
        return values;
    }
}
