package dev.rondo.db;

import static java.util.Objects.requireNonNull;

import java.math.BigDecimal;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Types;
import java.time.Instant;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.Collection;
import java.util.Map;
import java.util.UUID;
import org.jooq.Field;
import org.jooq.JSON;
import org.jooq.Table;
import org.jooq.TableRecord;
import org.jspecify.annotations.Nullable;

/** Moves values between Java and JDBC for {@link Prepared} statements. */
public final class Columns {
    private static final Map<Class<?>, String> TYPES = Map.of(
            UUID.class, "uuid",
            String.class, "text",
            Integer.class, "int",
            Long.class, "bigint",
            Boolean.class, "boolean",
            BigDecimal.class, "numeric",
            Instant.class, "timestamptz",
            LocalDate.class, "date",
            JSON.class, "json",
            byte[].class, "bytea");

    private Columns() {}

    /** Reads a row that begins with the table's columns. */
    public static <R extends TableRecord<R>> R record(ResultSet row, Table<R> table) throws SQLException {
        Field<?>[] fields = table.fields();
        R record = table.newRecord();
        for (int i = 0; i < fields.length; i++) {
            copy(row, i + 1, fields[i], record);
        }
        return record;
    }

    public static @Nullable Instant instant(ResultSet row, int column) throws SQLException {
        OffsetDateTime time = row.getObject(column, OffsetDateTime.class);
        return time == null ? null : time.toInstant();
    }

    static String typeOf(Field<?> field) {
        return requireNonNull(TYPES.get(field.getType()), field::toString);
    }

    /** A collection travels as an array's literal with no type, so that it takes the type of the statement's cast. */
    static void bind(PreparedStatement statement, int index, @Nullable Object value) throws SQLException {
        if (value instanceof Collection<?> items) {
            statement.setObject(index, literal(items), Types.OTHER);
        } else if (value instanceof Instant instant) {
            statement.setObject(index, instant.atOffset(ZoneOffset.UTC));
        } else {
            statement.setObject(index, value instanceof JSON json ? json.data() : value);
        }
    }

    private static String literal(Collection<?> items) {
        var literal = new StringBuilder(40 * items.size() + 2).append('{');
        for (Object item : items) {
            literal.append(literal.length() == 1 ? "" : ",");
            if (item instanceof String text) {
                literal.append('"')
                        .append(text.replace("\\", "\\\\").replace("\"", "\\\""))
                        .append('"');
            } else {
                literal.append(item);
            }
        }
        return literal.append('}').toString();
    }

    static @Nullable String text(@Nullable Object value) {
        return value == null ? null : value.toString();
    }

    private static <T> void copy(ResultSet row, int column, Field<T> field, TableRecord<?> record) throws SQLException {
        record.set(field, field.getType().cast(read(row, column, field.getType())));
    }

    private static @Nullable Object read(ResultSet row, int column, Class<?> type) throws SQLException {
        if (type == Instant.class) {
            return instant(row, column);
        }
        if (type == JSON.class) {
            return JSON.jsonOrNull(row.getString(column));
        }
        if (type == byte[].class) {
            return row.getBytes(column);
        }
        return type.isArray() ? row.getArray(column).getArray() : row.getObject(column, type);
    }
}
