package dev.rondo.store.webhooks;

import static dev.rondo.db.schema.Tables.WEBHOOK_DELIVERY;
import static dev.rondo.db.schema.Tables.WEBHOOK_ENDPOINT;

import dev.rondo.db.Transaction;
import java.math.BigDecimal;
import org.jooq.impl.DSL;

/**
 * The webhook work that is waiting, over all merchants' enabled endpoints.
 *
 * @param unqueuedEvents events that an endpoint has yet to look at, counted once for each endpoint
 * @param pendingDeliveries deliveries that wait for an attempt
 */
public record Backlog(long unqueuedEvents, long pendingDeliveries) {
    public static Backlog read(Transaction transaction) {
        var pending = DSL.field(DSL.selectCount()
                .from(WEBHOOK_DELIVERY)
                .where(Leases.ITS_DELIVERIES, WEBHOOK_DELIVERY.NEXT_ATTEMPT_AT.isNotNull()));
        return transaction
                .sql()
                .select(
                        DSL.coalesce(DSL.sum(Leases.BEHIND), BigDecimal.ZERO),
                        DSL.coalesce(DSL.sum(pending), BigDecimal.ZERO))
                .from(WEBHOOK_ENDPOINT)
                .where(WEBHOOK_ENDPOINT.ENABLED)
                .fetchSingle(row ->
                        new Backlog(row.value1().longValue(), row.value2().longValue()));
    }
}
