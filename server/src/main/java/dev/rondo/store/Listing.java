package dev.rondo.store;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.rondo.db.Transaction;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.v1.Cursors;
import dev.rondo.wire.ApiException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jooq.Condition;
import org.jooq.Field;
import org.jooq.Select;
import org.jooq.Table;
import org.jooq.TableRecord;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;

/**
 * Pages a table by key: by a sort column and then by id, so that equal values never skip or repeat a row, and a deep
 * page costs what the first does. It reads {@code limit}, both cursors and any {@code sort} from a list request.
 */
public final class Listing<R extends TableRecord<R>> {
    private static final int DEFAULT_LIMIT = 10;
    private static final Pattern SORT = Pattern.compile("(-?)(\\w+)(?:\\[(asc|desc)])?", Pattern.CASE_INSENSITIVE);

    /** Rows in the list's order. */
    public record Page<R>(List<R> rows, boolean hasMore, Cursors cursors) {
        public <T> List<T> map(Function<R, T> view) {
            return rows.stream().map(view).toList();
        }

        public <T> Page<T> as(Function<R, T> view) {
            return new Page<>(map(view), hasMore, cursors);
        }
    }

    private record Order(Field<?> field, boolean descending) {}

    private final Table<R> table;
    private final Field<UUID> id;
    private final List<Field<?>> sortable;

    /** True of every row. The schema keeps the indexes for lists to the queries that say it. */
    private final Condition listed;

    /** The list in whose table a cursor is looked up, if that is not this one. */
    private final @Nullable Listing<?> whole;

    /** Unless asked otherwise, the list descends by the first of {@code sortable}, which is a time. */
    public Listing(Table<R> table, Field<UUID> id, Field<?>... sortable) {
        this(table, id, List.of(sortable), DSL.condition("isfinite({0})", sortable[0]), null);
    }

    private Listing(
            Table<R> table, Field<UUID> id, List<Field<?>> sortable, Condition listed, @Nullable Listing<?> whole) {
        this.table = table;
        this.id = id;
        this.sortable = sortable;
        this.listed = listed;
        this.whole = whole;
    }

    /**
     * The same list, by time only, through a table that has rows for just some of its items. A cursor may be any item of
     * the whole list, so {@code owned} must speak of the whole list's table, and each filter must name the merchant.
     */
    public <N extends TableRecord<N>> Listing<N> narrowedTo(Table<N> narrow, Field<UUID> itemId, Field<Instant> time) {
        return new Listing<>(narrow, itemId, List.of(time), DSL.condition("isfinite({0})", time), this);
    }

    /** For a list of a few of a merchant's rows, which are better sorted than picked out of an index of them all. */
    public Listing<R> ofFew() {
        return new Listing<>(table, id, sortable, DSL.noCondition(), whole);
    }

    /** The condition that a query must have to use the table's indexes for lists. */
    public Condition listed() {
        return listed;
    }

    /** Whether the request asks for the order of time, in either direction. */
    public boolean byTime(Message request) {
        return order(text(request, "sort")).field().equals(sortable.get(0));
    }

    /** A filter that lets everything through if there is no value. */
    public static <T> Condition ifGiven(Field<T> field, @Nullable T value) {
        return value == null ? DSL.noCondition() : field.eq(value);
    }

    /** Lists those of the {@code owned} rows that match the filter. A cursor may be any owned row. */
    public Page<R> fetch(Transaction transaction, Message request, Condition owned, Condition filter) {
        return fetch(transaction, request, owned, List.of(filter));
    }

    /** Lists the rows that match any of the filters, which must not overlap. Each can walk an index of its own. */
    public Page<R> fetch(Transaction transaction, Message request, Condition owned, List<Condition> filters) {
        Optional<UUID> after = Inputs.filterId(text(request, "starting_after"), "starting_after");
        Optional<UUID> before = Inputs.filterId(text(request, "ending_before"), "ending_before");
        if (after.isPresent() && before.isPresent()) {
            throw ApiException.invalid("ending_before", "can't be given together with starting_after");
        }
        boolean backwards = before.isPresent();
        Order order = order(text(request, "sort"));
        boolean descending = order.descending() != backwards;
        Condition beyond = after.or(() -> before)
                .map(cursor -> beyond(transaction, owned, order.field(), cursor, descending, backwards))
                .orElse(DSL.noCondition());

        int limit = limit(request);
        Select<R> matches = filters.stream()
                .<Select<R>>map(filter -> first(
                        table,
                        DSL.and(whole == null ? owned : DSL.noCondition(), filter, beyond, listed),
                        order.field(),
                        descending,
                        limit + 1))
                .reduce(Select::unionAll)
                .orElseThrow();
        Select<R> query = filters.size() == 1
                ? matches
                : first(matches.asTable("matches"), DSL.noCondition(), order.field(), descending, limit + 1);
        List<R> found = transaction.sql().fetch(query).into(table);

        boolean hasMore = found.size() > limit;
        List<R> rows = new ArrayList<>(found.subList(0, Math.min(limit, found.size())));
        if (backwards) {
            Collections.reverse(rows);
        }
        return new Page<>(rows, hasMore, cursors(rows, backwards ? hasMore : after.isPresent(), backwards || hasMore));
    }

    public static int limit(Message request) {
        FieldDescriptor limit = request.getDescriptorForType().findFieldByName("limit");
        return request.hasField(limit) ? (Integer) request.getField(limit) : DEFAULT_LIMIT;
    }

    private Select<R> first(Table<R> source, Condition condition, Field<?> sort, boolean descending, int count) {
        var keys = Stream.<Field<?>>of(requireNonNull(source.field(sort)), requireNonNull(source.field(id)))
                .map(key -> descending ? key.desc() : key.asc())
                .toList();
        return DSL.selectFrom(source).where(condition).orderBy(keys).limit(DSL.inline(count));
    }

    private <T> Condition beyond(
            Transaction transaction,
            Condition owned,
            Field<T> sort,
            UUID cursor,
            boolean descending,
            boolean backwards) {
        Listing<?> source = requireNonNullElse(whole, this);
        Field<T> column = requireNonNull(source.table.field(sort.getName(), sort.getType()));
        T value = transaction
                .sql()
                .select(column)
                .from(source.table)
                .where(owned, source.id.eq(cursor))
                .fetchOptional(column)
                .orElseThrow(() -> ApiException.invalid(
                        backwards ? "ending_before" : "starting_after", "is not the id of an item in this list"));
        return descending
                ? DSL.row(sort, id).lt(value, cursor)
                : DSL.row(sort, id).gt(value, cursor);
    }

    private Cursors cursors(List<R> rows, boolean hasPrevious, boolean hasNext) {
        var cursors = Cursors.newBuilder();
        if (!rows.isEmpty() && hasPrevious) {
            cursors.setPrevious(rows.get(0).get(id).toString());
        }
        if (!rows.isEmpty() && hasNext) {
            cursors.setNext(rows.get(rows.size() - 1).get(id).toString());
        }
        return cursors.build();
    }

    private Order order(String sort) {
        if (sort.isEmpty()) {
            return new Order(sortable.get(0), true);
        }
        Matcher parts = SORT.matcher(sort);
        if (parts.matches() && (parts.group(1).isEmpty() || parts.group(3) == null)) {
            for (Field<?> field : sortable) {
                if (field.getName().equals(parts.group(2))) {
                    return new Order(field, !parts.group(1).isEmpty() || "desc".equalsIgnoreCase(parts.group(3)));
                }
            }
        }
        throw ApiException.invalid(
                "sort",
                "must be field[asc], field[desc] or -field, with a field from "
                        + sortable.stream().map(Field::getName).toList());
    }

    private static String text(Message request, String name) {
        FieldDescriptor field = request.getDescriptorForType().findFieldByName(name);
        return field == null ? "" : (String) request.getField(field);
    }
}
