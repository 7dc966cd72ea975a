package dev.rondo.platform.rpc;

import static dev.rondo.db.schema.Tables.IDEMPOTENCY_RECORD;

import dev.rondo.db.Database;
import dev.rondo.platform.threads.Background;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.jooq.Condition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Deletes idempotency records once they have expired. Any number of nodes may do so at once. */
public final class ExpiredRecords implements Background {
    private static final Logger LOG = LoggerFactory.getLogger(ExpiredRecords.class);
    private static final int BATCH = 500;

    private final Database database;
    private final InstantSource realTime;
    private final ScheduledExecutorService timer =
            Executors.newSingleThreadScheduledExecutor(task -> new Thread(task, "idempotency-prune"));

    public ExpiredRecords(Database database, InstantSource realTime) {
        this.database = database;
        this.realTime = realTime;
    }

    /** Prunes after a minute, and then hourly. */
    @SuppressWarnings("FutureReturnValueIgnored")
    @Override
    public void start() {
        timer.scheduleWithFixedDelay(this::prune, 1, 60, TimeUnit.MINUTES);
    }

    @Override
    public void close() {
        timer.shutdown();
    }

    void prune() {
        // The delete repeats this condition, since a request may reuse an expired key between the select and the
        // delete.
        Condition expired = IDEMPOTENCY_RECORD.CREATED_AT.lt(realTime.instant().minus(IdempotencyRecords.LIFETIME));
        try {
            Map<UUID, List<String>> batch;
            do {
                batch = database.autoCommit(transaction -> transaction
                        .sql()
                        .select(IDEMPOTENCY_RECORD.MERCHANT_ID, IDEMPOTENCY_RECORD.KEY)
                        .from(IDEMPOTENCY_RECORD)
                        .where(expired)
                        .orderBy(IDEMPOTENCY_RECORD.CREATED_AT)
                        .limit(BATCH)
                        .fetchGroups(IDEMPOTENCY_RECORD.MERCHANT_ID, IDEMPOTENCY_RECORD.KEY));
                batch.forEach((merchantId, keys) -> database.transaction(transaction -> transaction
                        .sql()
                        .deleteFrom(IDEMPOTENCY_RECORD)
                        .where(IDEMPOTENCY_RECORD.MERCHANT_ID.eq(merchantId), IDEMPOTENCY_RECORD.KEY.in(keys), expired)
                        .execute()));
            } while (!batch.isEmpty() && !timer.isShutdown());
        } catch (RuntimeException e) {
            if (!timer.isShutdown()) {
                LOG.warn("Expired idempotency records stay until the next hour", e);
            }
        }
    }
}
