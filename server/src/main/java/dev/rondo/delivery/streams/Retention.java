package dev.rondo.delivery.streams;

import dev.rondo.db.Database;
import dev.rondo.db.Transaction;
import dev.rondo.platform.threads.Background;
import dev.rondo.platform.threads.Daemons;
import dev.rondo.store.merchants.MerchantRows;
import dev.rondo.store.streams.EventPruning;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Removes what is old from every merchant's logs, hourly and in small batches. Any number of nodes may do so at once. */
public final class Retention implements Background {

    private static final Logger LOG = LoggerFactory.getLogger(Retention.class);

    /** A table that is kept for a time. */
    @FunctionalInterface
    public interface Log {
        /** Deletes at most {@link EventPruning#BATCH} rows that are too old, and returns how many. */
        int prune(Transaction transaction, UUID merchantId, Instant now);
    }

    private final Database database;
    private final InstantSource realTime;
    private final List<Log> logs;
    private final ScheduledExecutorService timer =
            Executors.newSingleThreadScheduledExecutor(Daemons.named("retention"));

    public Retention(Database database, InstantSource realTime, List<Log> logs) {
        this.database = database;
        this.realTime = realTime;
        this.logs = logs;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The run catches its own failures.
    @Override
    public void start() {
        timer.scheduleWithFixedDelay(this::run, 5, 60, TimeUnit.MINUTES);
    }

    @Override
    public void close() {
        timer.shutdownNow();
    }

    void run() {
        try {
            for (UUID merchantId : database.autoCommit(MerchantRows::allIds)) {
                logs.forEach(log -> prune(log, merchantId));
            }
        } catch (RuntimeException e) {
            LOG.warn("Old events and deliveries were not pruned, and the next run tries again: {}", e.toString());
        }
    }

    private void prune(Log log, UUID merchantId) {
        int deleted = EventPruning.BATCH;
        while (deleted == EventPruning.BATCH && !timer.isShutdown()) {
            deleted = database.transaction(transaction -> log.prune(transaction, merchantId, realTime.instant()));
        }
    }
}
