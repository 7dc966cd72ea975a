package dev.rondo.store.mail;

import static dev.rondo.db.schema.Tables.MAIL_CURSOR;

import dev.rondo.db.Prepared;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.MailCursorRecord;
import dev.rondo.store.events.Events;
import java.time.Instant;
import java.util.List;
import java.util.UUID;

/** Each merchant's mail settings, and how far its mail has come. */
public final class MailCursors {
    private static final Prepared WITH_WORK = new Prepared("""
            select merchant_id from mail_cursor cursor where enabled and (unseen_after is not null
                or last_sequence < (select value from counter where merchant_id = cursor.merchant_id and name = 'events')
                or (select min(due_at) from reminder where merchant_id = cursor.merchant_id and isfinite(due_at))
                    <= (select coalesce(clock, ?::timestamptz) from merchant where id = cursor.merchant_id))""");

    private MailCursors() {}

    /** A merchant that has no row gets that of mail which is off. */
    public static MailCursorRecord of(Transaction transaction, UUID merchantId) {
        return transaction
                .sql()
                .fetchOptional(MAIL_CURSOR, MAIL_CURSOR.MERCHANT_ID.eq(merchantId))
                .orElseGet(() -> off(merchantId));
    }

    public static MailCursorRecord lock(Transaction transaction, UUID merchantId) {
        transaction
                .sql()
                .insertInto(MAIL_CURSOR)
                .set(off(merchantId))
                .onConflictDoNothing()
                .execute();
        return transaction
                .sql()
                .selectFrom(MAIL_CURSOR)
                .where(MAIL_CURSOR.MERCHANT_ID.eq(merchantId))
                .forNoKeyUpdate()
                .fetchSingle();
    }

    /** Begins at the log's end, and has every subscription looked at for what lies ahead of it. */
    public static void turnOn(Transaction transaction, MailCursorRecord locked) {
        locked.setEnabled(true);
        locked.setLastSequence(Events.last(transaction, locked.getMerchantId()));
        locked.setUnseenAfter(new UUID(0, 0));
    }

    /** Looks across merchants. */
    public static List<UUID> merchantsWithWork(Transaction transaction, Instant realNow) {
        return transaction.fetch(WITH_WORK, row -> row.getObject(1, UUID.class), realNow);
    }

    private static MailCursorRecord off(UUID merchantId) {
        return new MailCursorRecord(merchantId, false, false, new String[0], 0L, null);
    }
}
