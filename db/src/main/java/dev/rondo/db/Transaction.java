package dev.rondo.db;

import static java.util.Objects.requireNonNull;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jooq.DSLContext;
import org.jooq.SQLDialect;
import org.jooq.Table;
import org.jooq.TableRecord;
import org.jooq.exception.DataAccessException;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;

/**
 * One connection at work. Writes whose result nobody needs are held back, and travel with the next read or with the
 * commit, so that a transaction takes few round trips and holds its last locks briefly.
 */
public final class Transaction {
    /** Reads the row that a result set stands on. */
    @FunctionalInterface
    public interface RowReader<T> {
        T read(ResultSet row) throws SQLException;
    }

    /** The result of a query that may not have been sent yet. */
    public final class Rows<T> {
        private final RowReader<T> reader;
        private @Nullable List<T> rows;

        private Rows(RowReader<T> reader) {
            this.reader = reader;
        }

        /** Sends all that is held back, if the query still is. */
        public List<T> get() {
            if (rows == null) {
                flush();
            }
            return requireNonNull(rows);
        }

        private void read(ResultSet result) throws SQLException {
            List<T> read = new ArrayList<>();
            while (result.next()) {
                read.add(reader.read(result));
            }
            rows = read;
        }
    }

    private final Connection connection;
    private final List<String> heldBack = new ArrayList<>();
    private final List<@Nullable Object> heldBinds = new ArrayList<>();
    private final Map<Integer, Rows<?>> heldReads = new HashMap<>();
    private final List<Runnable> afterCommit = new ArrayList<>();

    Transaction(Connection connection) {
        this.connection = connection;
    }

    /** jOOQ on this connection, for statements that are rare or differ from call to call. */
    public DSLContext sql() {
        flush();
        return DSL.using(connection, SQLDialect.POSTGRES);
    }

    /** Runs a write no later than the next read or the commit. If it fails, so does that. */
    public void write(Prepared statement, @Nullable Object... binds) {
        heldBack.add(statement.sql());
        heldBinds.addAll(Arrays.asList(binds));
    }

    /** Writes all the rows with one statement, as {@link #write} does. */
    public <R extends TableRecord<R>> void writeAll(Bulk<R> statement, List<R> rows) {
        if (!rows.isEmpty()) {
            write(statement.statement(rows), statement.binds(rows));
        }
    }

    public <T> List<T> fetch(Prepared query, RowReader<T> reader, @Nullable Object... binds) {
        return queue(query, reader, binds).get();
    }

    /**
     * Holds a query back until its rows or another's are asked for, so that several travel together. They still run in
     * order, and each sees what was committed before it began.
     */
    public <T> Rows<T> queue(Prepared query, RowReader<T> reader, @Nullable Object... binds) {
        var rows = new Rows<>(reader);
        heldReads.put(heldBack.size(), rows);
        write(query, binds);
        return rows;
    }

    /** Queues a query that selects all of the table's columns. */
    public <R extends TableRecord<R>> Rows<R> queue(Prepared query, Table<R> table, @Nullable Object... binds) {
        return queue(query, row -> Columns.record(row, table), binds);
    }

    /** Fetches a query that selects all of the table's columns. */
    public <R extends TableRecord<R>> List<R> fetch(Prepared query, Table<R> table, @Nullable Object... binds) {
        return fetch(query, row -> Columns.record(row, table), binds);
    }

    /** Until the commit, lets the planner see each statement's values and choose from all of its methods. */
    public void planFreely() {
        sql().execute("set local plan_cache_mode = force_custom_plan; set local enable_seqscan = on;"
                + " set local enable_bitmapscan = on; set local enable_hashjoin = on; set local enable_mergejoin = on");
    }

    public void afterCommit(Runnable action) {
        afterCommit.add(action);
    }

    void finish(boolean commit) {

        if (commit) {
            heldBack.add("commit");
        }
        flush();
    }

    void committed() {
        afterCommit.forEach(Runnable::run);
    }

    static DataAccessException failure(SQLException cause) {
        return new DataAccessException(String.valueOf(cause.getMessage()), cause);
    }

    private void flush() {
        if (heldBack.isEmpty()) {
            return;
        }
        try (PreparedStatement statement =
                connection.prepareStatement(heldBack.size() == 1 ? heldBack.get(0) : String.join(";", heldBack))) {
            for (int i = 0; i < heldBinds.size(); i++) {
                Columns.bind(statement, i + 1, heldBinds.get(i));
            }
            statement.execute();
            for (int i = 0; !heldReads.isEmpty(); i++) {
                Rows<?> rows = heldReads.remove(i);
                if (rows != null) {
                    rows.read(statement.getResultSet());
                }
                statement.getMoreResults();
            }
        } catch (SQLException e) {
            throw failure(e);
        } finally {
            heldBack.clear();
            heldBinds.clear();
            heldReads.clear();
        }
    }
}
