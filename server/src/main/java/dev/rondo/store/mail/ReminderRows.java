package dev.rondo.store.mail;

import static dev.rondo.db.schema.Tables.REMINDER;

import dev.rondo.db.Bulk;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.ReminderRecord;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jooq.impl.DSL;

/** When each subscription or overdue invoice is next looked at for a message, on its merchant's clock. */
public final class ReminderRows {
    private static final Bulk<ReminderRecord> INSERT = Bulk.insertInto(REMINDER);

    private ReminderRows() {}

    public static List<UUID> due(Transaction transaction, UUID merchantId, Instant now, int limit) {
        return transaction
                .sql()
                .select(REMINDER.SUBJECT_ID)
                .from(REMINDER)
                .where(REMINDER.MERCHANT_ID.eq(merchantId), DSL.condition("isfinite(due_at)"), REMINDER.DUE_AT.le(now))
                .orderBy(REMINDER.DUE_AT)
                .limit(DSL.inline(limit))
                .fetch(REMINDER.SUBJECT_ID);
    }

    /** Of the subjects that were looked at, only those in {@code next} will be again. */
    public static void replace(
            Transaction transaction, UUID merchantId, Collection<UUID> lookedAt, Map<UUID, Instant> next) {
        transaction
                .sql()
                .deleteFrom(REMINDER)
                .where(
                        REMINDER.MERCHANT_ID.eq(merchantId),
                        REMINDER.SUBJECT_ID.eq(DSL.any(lookedAt.toArray(UUID[]::new))))
                .execute();
        transaction.writeAll(
                INSERT,
                next.entrySet().stream()
                        .map(it -> new ReminderRecord(merchantId, it.getKey(), it.getValue()))
                        .toList());
    }
}
