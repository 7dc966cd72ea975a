package dev.rondo.db;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jooq.Field;
import org.jooq.Table;
import org.jooq.TableRecord;

/** A write of any number of a table's records as one statement, with one array for each column. */
public final class Bulk<R extends TableRecord<R>> {
    private final Prepared prepared;
    private final List<Field<?>> fields;

    private Bulk(String sql, List<Field<?>> fields) {
        this.prepared = new Prepared(sql);
        this.fields = fields;
    }

    public static <R extends TableRecord<R>> Bulk<R> insertInto(Table<R> table) {
        return insertInto(table, Map.of());
    }

    /** Some columns get SQL in place of the record's value. In it, the record is {@code given}. */
    public static <R extends TableRecord<R>> Bulk<R> insertInto(Table<R> table, Map<Field<?>, String> computed) {
        List<Field<?>> fields = List.of(table.fields());
        String values = fields.stream()
                .map(field -> computed.getOrDefault(field, names(List.of(field))))
                .collect(joining(", "));
        return new Bulk<>(
                "insert into %s (%s) select %s from %s given (%2$s)"
                        .formatted(table.getName(), names(fields), values, unnest(fields)),
                fields);
    }

    /**
     * Sets {@code columns} in the rows that have the records' primary keys. The records must be whole, and
     * their rows locked: this is an insert that always clashes, and so uses the key whatever the planner believes.
     */
    public static <R extends TableRecord<R>> Bulk<R> update(Table<R> table, Field<?>... columns) {
        return insertInto(table).orSet(table, columns);
    }

    /** Makes an insert add to {@code columns} where the primary key is taken. */
    public Bulk<R> orAddTo(Table<R> table, Field<?>... columns) {
        return onKeyConflict(table, "\"%s\" = " + table.getName() + ".\"%<s\" + excluded.\"%<s\"", columns);
    }

    /** Makes an insert overwrite {@code columns} where the primary key is taken. */
    public Bulk<R> orSet(Table<R> table, Field<?>... columns) {
        return onKeyConflict(table, "\"%s\" = excluded.\"%<s\"", columns);
    }

    /** Inserts the rows that clash with none, at once, and returns their values of {@code column}. */
    public <T> List<T> insertAbsent(Transaction transaction, List<R> rows, Field<T> column) {
        var query = new Prepared(prepared.sql() + " on conflict do nothing returning \"" + column.getName() + '"');
        return transaction.fetch(query, row -> row.getObject(1, column.getType()), binds(rows));
    }

    Prepared prepared() {
        return prepared;
    }

    Object[] binds(List<R> rows) {
        return fields.stream()
                .map(field -> {
                    Stream<Object> values = rows.stream().map(row -> row.get(field));
                    return field.getType() == byte[].class ? (Object) values.toArray(byte[][]::new) : values.toList();
                })
                .toArray();
    }

    private Bulk<R> onKeyConflict(Table<R> table, String assignment, Field<?>... columns) {
        String set = Stream.of(columns)
                .map(column -> assignment.formatted(column.getName()))
                .collect(joining(", "));
        String key = names(List.copyOf(requireNonNull(table.getPrimaryKey()).getFields()));
        return new Bulk<>("%s on conflict (%s) do update set %s".formatted(prepared.sql(), key, set), fields);
    }

    private static String names(List<Field<?>> fields) {
        return fields.stream().map(field -> '"' + field.getName() + '"').collect(joining(", "));
    }

    private static String unnest(List<Field<?>> fields) {
        return fields.stream()
                .map(field -> "?::" + Columns.typeOf(field) + "[]")
                .collect(joining(", ", "unnest(", ")"));
    }
}
