package dev.rondo.store.merchants;

import static dev.rondo.db.Prepared.SQL;
import static dev.rondo.db.Prepared.is;
import static dev.rondo.db.Prepared.value;
import static dev.rondo.db.schema.Tables.COUNTER;

import dev.rondo.db.Prepared;
import dev.rondo.db.Transaction;
import dev.rondo.platform.EnumWords;
import java.util.UUID;

/**
 * A merchant's gapless numbers. Taking some locks the counter until the commit, so numbers become visible in order and
 * a rollback gives them back. A transaction takes counters last, and in the order declared here.
 */
public enum Counter {
    INVOICES,
    CREDIT_NOTES,
    EVENTS;

    private static final Prepared ADD = Prepared.of(SQL.update(COUNTER)
            .set(COUNTER.VALUE, COUNTER.VALUE.plus(value(COUNTER.VALUE)))
            .where(is(COUNTER.MERCHANT_ID), is(COUNTER.NAME))
            .returning(COUNTER.VALUE));
    private static final Prepared READ =
            Prepared.of(SQL.select(COUNTER.VALUE).from(COUNTER).where(is(COUNTER.MERCHANT_ID), is(COUNTER.NAME)));

    /** Takes {@code count} numbers, and returns the last of them. */
    public long take(Transaction transaction, UUID merchantId, long count) {
        return transaction
                .fetch(ADD, row -> row.getLong(1), count, merchantId, EnumWords.word(this))
                .get(0);
    }

    /** The last number that was taken, by a committed transaction or by this one. */
    public long last(Transaction transaction, UUID merchantId) {
        return transaction
                .fetch(READ, row -> row.getLong(1), merchantId, EnumWords.word(this))
                .get(0);
    }
}
