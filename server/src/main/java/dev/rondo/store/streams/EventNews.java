package dev.rondo.store.streams;

import static dev.rondo.db.Prepared.SQL;
import static dev.rondo.db.Prepared.isAny;
import static dev.rondo.db.schema.Tables.COUNTER;

import dev.rondo.db.Prepared;
import dev.rondo.db.Transaction;
import dev.rondo.platform.EnumWords;
import dev.rondo.store.merchants.Counter;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.jooq.impl.DSL;

/** The two ways in which a node learns of other nodes' events: a notification, and a poll of where each log ends. */
public final class EventNews {
    /** The PostgreSQL channel on which nodes announce new events. */
    public static final String CHANNEL = "rondo_events";

    /** A notification need not survive a crash, so its commit does not wait for the disk. */
    private static final Prepared NOTIFY =
            new Prepared("select set_config('synchronous_commit', 'off', true), pg_notify('" + CHANNEL
                    + "', ? || merchant) from unnest(?::text[]) merchant");

    private static final Prepared ENDS = Prepared.of(SQL.select(COUNTER.MERCHANT_ID, COUNTER.VALUE)
            .from(COUNTER)
            .where(isAny(COUNTER.MERCHANT_ID), COUNTER.NAME.eq(DSL.inline(EnumWords.word(Counter.EVENTS)))));

    /** The sequence of a merchant's newest event. */
    public record LogEnd(UUID merchantId, long sequence) {}

    private EventNews() {}

    /** Sends one notification for each merchant, whose payload is {@code prefix} followed by the merchant's id. */
    public static int announce(Transaction transaction, String prefix, Set<UUID> merchantIds) {
        return transaction.fetch(NOTIFY, row -> true, prefix, merchantIds).size();
    }

    public static List<LogEnd> logEnds(Transaction transaction, Set<UUID> merchantIds) {
        return transaction.fetch(ENDS, row -> new LogEnd(row.getObject(1, UUID.class), row.getLong(2)), merchantIds);
    }
}
