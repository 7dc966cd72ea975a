package dev.rondo.store.streams;

import static dev.rondo.db.Prepared.SQL;
import static dev.rondo.db.Prepared.is;
import static dev.rondo.db.Prepared.value;
import static dev.rondo.db.schema.Tables.EVENT;

import dev.rondo.db.Prepared;
import dev.rondo.db.Transaction;
import dev.rondo.platform.NewIds;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jooq.impl.DSL;

/** Deletes the events that are too old to keep. */
public final class EventPruning {
    /** How long an event is kept, in real time. */
    public static final Duration KEPT = Duration.ofDays(90);

    /** The most rows that one transaction prunes. */
    public static final int BATCH = 1000;

    private static final Prepared OLDEST = Prepared.of(SQL.select(EVENT.SEQUENCE, EVENT.ID)
            .from(EVENT)
            .where(is(EVENT.MERCHANT_ID))
            .orderBy(EVENT.SEQUENCE)
            .limit(DSL.inline(BATCH)));
    private static final Prepared DELETE = Prepared.of(SQL.deleteFrom(EVENT)
            .where(is(EVENT.MERCHANT_ID), EVENT.SEQUENCE.between(value(EVENT.SEQUENCE), value(EVENT.SEQUENCE))));

    private EventPruning() {}

    /**
     * Deletes a batch of old events, and returns how many. It stops at the first event that is not old enough, so that
     * the log has no gap.
     */
    public static int prune(Transaction transaction, UUID merchantId, Instant now) {
        Instant cutoff = now.minus(KEPT);
        List<Long> old =
                transaction
                        .fetch(OLDEST, row -> Map.entry(row.getLong(1), row.getObject(2, UUID.class)), merchantId)
                        .stream()
                        .takeWhile(event -> NewIds.madeAt(event.getValue()).isBefore(cutoff))
                        .map(Map.Entry::getKey)
                        .toList();
        if (!old.isEmpty()) {
            transaction.write(DELETE, merchantId, old.get(0), old.get(old.size() - 1));
        }
        return old.size();
    }
}
