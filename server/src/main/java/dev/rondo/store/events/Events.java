package dev.rondo.store.events;

import static dev.rondo.db.Prepared.SQL;
import static dev.rondo.db.Prepared.is;
import static dev.rondo.db.Prepared.isAny;
import static dev.rondo.db.Prepared.value;
import static dev.rondo.db.schema.Tables.COUNTER;
import static dev.rondo.db.schema.Tables.EVENT;
import static dev.rondo.db.schema.Tables.MERCHANT;

import dev.rondo.db.Columns;
import dev.rondo.db.Prepared;
import dev.rondo.db.Transaction;
import dev.rondo.platform.EnumWords;
import dev.rondo.store.merchants.Counter;
import dev.rondo.wire.ApiException;
import io.grpc.Status;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Collection;
import java.util.List;
import java.util.UUID;
import org.jooq.Field;
import org.jooq.impl.DSL;

/** Reads the log. Sequences commit in order, so whatever a reader finds has nothing missing before it. */
public final class Events {
    /** The most sequences that one read looks through, however few of them match. */
    private static final int STRIDE = 20_000;

    private static final Field<Boolean> LIVE =
            DSL.field(DSL.select(MERCHANT.LIVE).from(MERCHANT).where(is(MERCHANT.ID)));
    private static final Prepared AFTER = Prepared.of(SQL.select(EVENT.fields())
            .select(LIVE)
            .from(EVENT)
            .where(
                    is(EVENT.MERCHANT_ID),
                    EVENT.SEQUENCE.gt(value(EVENT.SEQUENCE)),
                    EVENT.SEQUENCE.le(value(EVENT.SEQUENCE)))
            .orderBy(EVENT.SEQUENCE));
    private static final Prepared AT = Prepared.of(
            SQL.select(EVENT.fields()).select(LIVE).from(EVENT).where(is(EVENT.MERCHANT_ID), isAny(EVENT.SEQUENCE)));
    private static final Prepared PRUNED = Prepared.of(SQL.select(DSL.coalesce(
                    DSL.field(DSL.select(DSL.min(EVENT.SEQUENCE).minus(DSL.inline(1)))
                            .from(EVENT)
                            .where(is(EVENT.MERCHANT_ID))),
                    COUNTER.VALUE))
            .from(COUNTER)
            .where(is(COUNTER.MERCHANT_ID), COUNTER.NAME.eq(DSL.inline(EnumWords.word(Counter.EVENTS)))));

    /** All the matching events from a reader's cursor up to {@code through}, which is its next cursor. */
    public record Stretch(List<LoggedEvent> events, long through) {}

    private Events() {}

    /** The sequence of the newest event; 0 if there is none yet. */
    public static long last(Transaction transaction, UUID merchantId) {
        return Counter.EVENTS.last(transaction, merchantId);
    }

    /** The sequence of the newest event that is no longer kept, which is the oldest cursor that still works. */
    public static long pruned(Transaction transaction, UUID merchantId) {
        return transaction
                .fetch(PRUNED, row -> row.getLong(1), merchantId, merchantId)
                .get(0);
    }

    /** Refuses a cursor from which a reader would miss events. */
    public static void checkCursor(Transaction transaction, UUID merchantId, long after, long last) {
        if (after > last) {
            throw ApiException.invalid("after_sequence", "is beyond the end of the log, which is at " + last);
        }
        checkKept(transaction, merchantId, after);
    }

    public static void checkKept(Transaction transaction, UUID merchantId, long after) {
        long pruned = pruned(transaction, merchantId);
        if (after < pruned) {
            throw new ApiException(
                    Status.Code.OUT_OF_RANGE,
                    "cursor_expired",
                    "The events up to " + pruned
                            + " are no longer kept. Read the current state, and go on from a later sequence.");
        }
    }

    /** Reads on from a cursor towards {@code last}. What was pruned is passed over: see {@link #checkKept}. */
    public static Stretch next(
            Transaction transaction, UUID merchantId, Filter filter, long after, long last, int limit) {
        if (filter.equals(Filter.NONE)) {
            long through = Math.min(last, after + limit);
            return new Stretch(between(transaction, merchantId, after, through), through);
        }
        long end = Math.min(last, after + STRIDE);
        List<LoggedEvent> events = find(transaction, merchantId, filter, after, end, false, limit);
        return new Stretch(
                events, events.size() < limit ? end : events.get(limit - 1).sequence());
    }

    /** Those of the events that are still kept. */
    public static List<LoggedEvent> at(Transaction transaction, UUID merchantId, Collection<Long> sequences) {
        return transaction.fetch(AT, Events::read, merchantId, merchantId, sequences);
    }

    public static List<LoggedEvent> between(Transaction transaction, UUID merchantId, long after, long through) {
        return transaction.fetch(AFTER, Events::read, merchantId, merchantId, after, through);
    }

    public static List<LoggedEvent> find(
            Transaction transaction,
            UUID merchantId,
            Filter filter,
            long after,
            long through,
            boolean newestFirst,
            int limit) {
        // Adding 0 keeps the planner from walking the whole log in order to find one subscription's few events.
        Field<Long> sequence = filter.narrow() ? EVENT.SEQUENCE.plus(DSL.inline(0)) : EVENT.SEQUENCE;
        return transaction
                .sql()
                .select(EVENT.fields())
                .select(DSL.field(DSL.select(MERCHANT.LIVE).from(MERCHANT).where(MERCHANT.ID.eq(merchantId))))
                .from(EVENT)
                .where(filter.condition(merchantId), sequence.gt(after), sequence.le(through))
                .orderBy(newestFirst ? sequence.desc() : sequence.asc())
                .limit(DSL.inline(limit))
                .fetch(row -> new LoggedEvent(row.into(EVENT), row.get(EVENT.fields().length, Boolean.class)));
    }

    private static LoggedEvent read(ResultSet row) throws SQLException {
        return new LoggedEvent(Columns.record(row, EVENT), row.getBoolean(EVENT.fields().length + 1));
    }
}
