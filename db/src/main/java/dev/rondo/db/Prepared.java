package dev.rondo.db;

import org.jooq.Condition;
import org.jooq.DSLContext;
import org.jooq.Field;
import org.jooq.Query;
import org.jooq.SQLDialect;
import org.jooq.conf.Settings;
import org.jooq.impl.DSL;

/**
 * A statement that is built with jOOQ and rendered once. Its values are given when it runs, in the order in which
 * their placeholders stand in the SQL; constants must be {@link DSL#inline}.
 */
public record Prepared(String sql) {
    /** Builds statements, and can't run them. */
    public static final DSLContext SQL = DSL.using(SQLDialect.POSTGRES, new Settings().withRenderSchema(false));

    public static Prepared of(Query query) {
        return new Prepared(SQL.render(query));
    }

    /** A placeholder of the field's type. */
    public static <T> Field<T> value(Field<T> like) {
        return DSL.field("{0}::" + Columns.typeOf(like), like.getDataType(), DSL.param(String.class));
    }

    /** {@code field = ?} */
    public static <T> Condition is(Field<T> field) {
        return field.eq(value(field));
    }

    /**
     * As {@link #isAny}, but only as a filter. Given arrays for two columns of one index, PostgreSQL before 17 looks up
     * every pair of their values.
     */
    public static Condition isAmong(Field<?> field) {
        return DSL.condition("({0}) is true", isAny(field));
    }

    /** {@code field = any(?)}, for a collection. */
    public static Condition isAny(Field<?> field) {
        return DSL.condition("{0} = any({1}::" + Columns.typeOf(field) + "[])", field, DSL.param(String.class));
    }
}
