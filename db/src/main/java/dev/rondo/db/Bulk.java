package dev.rondo.db;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jooq.Field;
import org.jooq.JSON;
import org.jooq.Table;
import org.jooq.TableRecord;
import org.jspecify.annotations.Nullable;

/** A write of any number of a table's records as one statement, with one array for each column. */
public final class Bulk<R extends TableRecord<R>> {
    private final Table<R> table;
    private final List<Field<?>> fields;
    private final Prepared forMany;

    /** The same with plain values, since PostgreSQL takes longer to unpack the arrays than to write one row. */
    private final Prepared forOne;

    private Bulk(Table<R> table, String forMany, String forOne) {
        this.table = table;
        this.fields = List.of(table.fields());
        this.forMany = new Prepared(forMany);
        this.forOne = new Prepared(forOne);
    }

    public static <R extends TableRecord<R>> Bulk<R> insertInto(Table<R> table) {

        Field<?>[] fields = table.fields();
        String names = list(fields, Bulk::name);

        UnaryOperator<String> from = rows -> "insert into %s (%s) %s".formatted(table.getName(), names, rows);
        return new Bulk<>(
                table,
                from.apply("select * from unnest(" + list(fields, field -> "?::" + Columns.typeOf(field) + "[]") + ")"),
                from.apply("values (" + list(fields, field -> "?::" + Columns.typeOf(field)) + ")"));
    }

    /**
     * Sets {@code columns} in the rows that have the records' primary keys. The records must be whole, and their rows
     * locked: this is an insert that always clashes, and so uses the key whatever the planner believes.
     */
    public static <R extends TableRecord<R>> Bulk<R> update(Table<R> table, Field<?>... columns) {
        return insertInto(table).orSet(columns);
    }

    /** Makes an insert add to {@code columns} where the primary key is taken. */
    public Bulk<R> orAddTo(Field<?>... columns) {
        return onKeyConflict(
                list(columns, column -> "%s = %s.%1$s + excluded.%1$s".formatted(name(column), table.getName())));
    }

    /** Makes an insert overwrite {@code columns} where the primary key is taken. */
    public Bulk<R> orSet(Field<?>... columns) {
        return onKeyConflict(list(columns, column -> name(column) + " = excluded." + name(column)));
    }

    /** Inserts the rows that clash with none, at once, and returns their values of {@code column}. */
    public <T> List<T> insertAbsent(Transaction transaction, List<R> rows, Field<T> column) {
        var query = new Prepared(statement(rows).sql() + " on conflict do nothing returning " + name(column));
        return transaction.fetch(query, row -> row.getObject(1, column.getType()), binds(rows));
    }

    /** Writes the rows at once, and returns those that were inserted or changed, as they now stand. */
    public List<R> returning(Transaction transaction, List<R> rows) {
        return rows.isEmpty()
                ? List.of()
                : transaction.fetch(new Prepared(statement(rows).sql() + " returning *"), table, binds(rows));
    }

    Prepared statement(List<R> rows) {
        return rows.size() == 1 ? forOne : forMany;
    }

    @Nullable
    Object[] binds(List<R> rows) {
        return rows.size() == 1
                ? rows.get(0).intoArray()
                : IntStream.range(0, fields.size())
                        .mapToObj(index -> column(rows, index))
                        .toArray();
    }

    private Object column(List<R> rows, int index) {
        Stream<Object> values = rows.stream().map(row -> row.get(index));
        Class<?> type = fields.get(index).getType();
        if (type == byte[].class) {
            return values.toArray(byte[][]::new);
        }
        // Arrays of text travel in binary, which spares quoting them.
        return type == String.class || type == JSON.class
                ? values.map(Columns::text).toArray(String[]::new)
                : values.toList();
    }

    /** Makes an insert do {@code update set assignments} where the primary key is taken. */
    public Bulk<R> onKeyConflict(String assignments) {
        String clause = " on conflict (%s) do update set %s"
                .formatted(list(requireNonNull(table.getPrimaryKey()).getFieldsArray(), Bulk::name), assignments);
        return new Bulk<>(table, forMany.sql() + clause, forOne.sql() + clause);
    }

    private static String list(Field<?>[] fields, Function<Field<?>, String> sql) {
        return Stream.of(fields).map(sql).collect(joining(", "));
    }

    private static String name(Field<?> field) {
        return '"' + field.getName() + '"';
    }
}
