package dev.rondo.store.merchants;

import static dev.rondo.db.schema.Tables.LOGO;

import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.LogoRecord;
import java.util.Optional;
import java.util.UUID;

/** A merchant's logos. None is ever changed or removed, since documents name them. */
public final class Logos {
    private Logos() {}

    public static LogoRecord get(Transaction transaction, UUID merchantId, UUID id) {
        return transaction.sql().fetchSingle(LOGO, LOGO.MERCHANT_ID.eq(merchantId), LOGO.ID.eq(id));
    }

    public static Optional<UUID> withContent(Transaction transaction, UUID merchantId, byte[] content) {
        return transaction
                .sql()
                .select(LOGO.ID)
                .from(LOGO)
                .where(LOGO.MERCHANT_ID.eq(merchantId), LOGO.CONTENT.eq(content))
                .fetchOptional(LOGO.ID);
    }

    public static int count(Transaction transaction, UUID merchantId) {
        return transaction.sql().fetchCount(LOGO, LOGO.MERCHANT_ID.eq(merchantId));
    }

    public static void insert(Transaction transaction, LogoRecord row) {
        transaction.sql().executeInsert(row);
    }
}
