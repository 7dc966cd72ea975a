package dev.rondo.delivery.streams;

import static dev.rondo.db.Prepared.SQL;
import static dev.rondo.db.Prepared.is;
import static dev.rondo.db.Prepared.value;
import static dev.rondo.db.schema.Tables.EVENT;
import static dev.rondo.db.schema.Tables.MERCHANT;

import dev.rondo.db.Database;
import dev.rondo.db.Prepared;
import dev.rondo.db.Transaction;
import dev.rondo.platform.NewIds;
import dev.rondo.platform.threads.Background;
import dev.rondo.platform.threads.Daemons;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.jooq.impl.DSL;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Removes what is old from every merchant's logs, hourly and in small batches. Any number of nodes may do so at once. */
public final class Retention implements Background {
    public static final Duration EVENTS_KEPT = Duration.ofDays(90);
    public static final int BATCH = 1000;

    private static final Logger LOG = LoggerFactory.getLogger(Retention.class);
    private static final Prepared OLDEST = Prepared.of(SQL.select(EVENT.SEQUENCE, EVENT.ID)
            .from(EVENT)
            .where(is(EVENT.MERCHANT_ID))
            .orderBy(EVENT.SEQUENCE)
            .limit(DSL.inline(BATCH)));
    private static final Prepared DELETE = Prepared.of(SQL.deleteFrom(EVENT)
            .where(is(EVENT.MERCHANT_ID), EVENT.SEQUENCE.between(value(EVENT.SEQUENCE), value(EVENT.SEQUENCE))));

    /** A table that is kept for a time. */
    @FunctionalInterface
    public interface Log {
        /** Deletes at most {@link #BATCH} rows that are too old, and returns how many. */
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

    /** Takes events only from the front, so that what is left has no gap. */
    public static int pruneEvents(Transaction transaction, UUID merchantId, Instant now) {
        Instant cutoff = now.minus(EVENTS_KEPT);
        List<Long> old =
                transaction
                        .fetch(OLDEST, row -> Map.entry(row.getLong(1), row.getObject(2, UUID.class)), merchantId)
                        .stream()
                        .takeWhile(event -> NewIds.madeAt(event.getValue()).isBefore(cutoff))
                        .map(Map.Entry::getKey)
                        .toList();
        if (!old.isEmpty()) {
            transaction.write(DELETE, merchantId, old.get(0), old.get(old.size() - 1));
        }
        return old.size();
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
            for (UUID merchantId : database.autoCommit(transaction ->
                    transaction.sql().fetchValues(DSL.select(MERCHANT.ID).from(MERCHANT)))) {
                logs.forEach(log -> prune(log, merchantId));
            }
        } catch (RuntimeException e) {
            LOG.warn("Old events and deliveries were not pruned, and the next run tries again: {}", e.toString());
        }
    }

    private void prune(Log log, UUID merchantId) {
        int deleted = BATCH;
        while (deleted == BATCH && !timer.isShutdown()) {
            deleted = database.transaction(transaction -> log.prune(transaction, merchantId, realTime.instant()));
        }
    }
}
