package dev.rondo.store.due;

import static dev.rondo.db.Prepared.SQL;
import static dev.rondo.db.Prepared.is;
import static dev.rondo.db.Prepared.isAny;
import static dev.rondo.db.schema.Tables.DUE_WORK;

import dev.rondo.db.Bulk;
import dev.rondo.db.Prepared;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.DueWorkRecord;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Gathers new due times, and writes them at once. A subject that gets one is no longer set aside. */
public final class AgendaWrites {
    private static final Bulk<DueWorkRecord> SET =
            Bulk.insertInto(DUE_WORK).orSet(DUE_WORK.DUE_AT, DUE_WORK.FAILURES, DUE_WORK.FAILURE, DUE_WORK.RETRY_AT);
    private static final Prepared CLEAR =
            Prepared.of(SQL.deleteFrom(DUE_WORK).where(is(DUE_WORK.MERCHANT_ID), isAny(DUE_WORK.SUBJECT_ID)));

    private final UUID merchantId;
    private final List<DueWorkRecord> due = new ArrayList<>();
    private final List<UUID> done = new ArrayList<>();

    public AgendaWrites(UUID merchantId) {
        this.merchantId = merchantId;
    }

    /** A null time means that nothing lies ahead. */
    public void set(UUID customerId, UUID subjectId, @Nullable Instant dueAt) {
        if (dueAt == null) {
            done.add(subjectId);
        } else {
            due.add(new DueWorkRecord(merchantId, subjectId, customerId, dueAt, 0, null, null));
        }
    }

    public void write(Transaction transaction) {
        transaction.writeAll(SET, due);
        if (!done.isEmpty()) {
            transaction.write(CLEAR, merchantId, done);
        }
    }
}
