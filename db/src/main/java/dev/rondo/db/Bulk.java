package dev.rondo.db;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import java.util.List;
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
        List<Field<?>> fields = List.of(table.fields());
        return new Bulk<>(
                "insert into %s (%s) select * from %s".formatted(table.getName(), names(fields), unnest(fields)),
                fields);
    }

    /** Sets {@code columns} in the rows that have the records' primary keys. */
    public static <R extends TableRecord<R>> Bulk<R> update(Table<R> table, Field<?>... columns) {
        List<Field<?>> key = List.copyOf(requireNonNull(table.getPrimaryKey()).getFields());
        List<Field<?>> fields = Stream.concat(key.stream(), Stream.of(columns)).toList();
        String set = Stream.of(columns)
                .map(column -> "\"%s\" = v.\"%<s\"".formatted(column.getName()))
                .collect(joining(", "));
        String match = key.stream()
                .map(column -> "t.\"%s\" = v.\"%<s\"".formatted(column.getName()))
                .collect(joining(" and "));
        return new Bulk<>(
                "update %s t set %s from %s v (%s) where %s"
                        .formatted(table.getName(), set, unnest(fields), names(fields), match),
                fields);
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
