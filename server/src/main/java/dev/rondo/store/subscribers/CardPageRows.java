package dev.rondo.store.subscribers;

import static dev.rondo.db.schema.Tables.CARD_PAGE;
import static dev.rondo.db.schema.Tables.CHECKOUT_SESSION;

import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.CardPageRecord;
import dev.rondo.store.Checks;
import dev.rondo.store.receivables.Attempts;
import java.time.Instant;
import java.util.List;
import java.util.UUID;

/** The gateway's pages on which customers are giving a new card. */
public final class CardPageRows {
    public static final Checks<CardPageRecord> CHECKS = new Checks<>(CARD_PAGE.CHECK_AT);

    private CardPageRows() {}

    /** Oldest first. */
    public static List<CardPageRecord> of(Transaction transaction, UUID merchantId, UUID customerId) {
        return transaction
                .sql()
                .selectFrom(CARD_PAGE)
                .where(CARD_PAGE.MERCHANT_ID.eq(merchantId), CARD_PAGE.CUSTOMER_ID.eq(customerId))
                .orderBy(CARD_PAGE.ID)
                .fetch();
    }

    /** Has whatever waits for this page of the gateway's looked at now: a new card, a checkout or a payment. */
    public static void wake(Transaction transaction, UUID merchantId, UUID pageId, Instant realNow) {
        transaction
                .sql()
                .update(CARD_PAGE)
                .set(CARD_PAGE.CHECK_AT, realNow)
                .where(CARD_PAGE.MERCHANT_ID.eq(merchantId), CARD_PAGE.ID.eq(pageId))
                .execute();
        transaction
                .sql()
                .update(CHECKOUT_SESSION)
                .set(CHECKOUT_SESSION.CHECK_AT, realNow)
                .where(
                        CHECKOUT_SESSION.MERCHANT_ID.eq(merchantId),
                        CHECKOUT_SESSION.CHECK_AT.gt(realNow),
                        CHECKOUT_SESSION.PAGE_ID.eq(pageId))
                .execute();
        Attempts.wake(transaction, merchantId, pageId, realNow);
    }
}
