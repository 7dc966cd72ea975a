package dev.rondo.store.news;

import static dev.rondo.db.schema.Tables.GATEWAY_FEED;

import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.GatewayFeedRecord;
import dev.rondo.store.Checks;
import java.time.Instant;
import java.util.Optional;
import java.util.UUID;

/** How far each merchant's gateway has been asked for its events. The test gateway has no row, since it adds its hints itself. */
public final class Feeds {
    public static final Checks<GatewayFeedRecord> CHECKS = new Checks<>(GATEWAY_FEED.CHECK_AT);

    private Feeds() {}

    /** Nothing from before now is read. */
    public static void begin(Transaction transaction, UUID merchantId, Instant now) {
        transaction
                .sql()
                .insertInto(GATEWAY_FEED)
                .set(new GatewayFeedRecord(merchantId, now, null, now.plusSeconds(30)))
                .onConflictDoNothing()
                .execute();
    }

    public static Optional<GatewayFeedRecord> of(Transaction transaction, UUID merchantId) {
        return transaction.sql().fetchOptional(GATEWAY_FEED, GATEWAY_FEED.MERCHANT_ID.eq(merchantId));
    }
}
