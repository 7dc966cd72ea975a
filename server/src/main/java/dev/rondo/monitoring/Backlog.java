package dev.rondo.monitoring;

import static dev.rondo.db.Prepared.SQL;
import static dev.rondo.db.Prepared.value;
import static dev.rondo.db.schema.Tables.MERCHANT;
import static dev.rondo.db.schema.Tables.PAYMENT;
import static dev.rondo.db.schema.Tables.SUBSCRIPTION;

import dev.rondo.db.Database;
import dev.rondo.db.Prepared;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.jooq.Condition;
import org.jooq.Field;
import org.jooq.Table;
import org.jooq.impl.DSL;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Gauges of the work that waits in the database, the same on every node. Each reads a partial index, not a table. */
final class Backlog {
    private static final Logger LOG = LoggerFactory.getLogger(Backlog.class);

    /** Counting stops here, so that a scrape stays cheap however bad things are. */
    private static final int MAX_COUNT = 100_000;

    private static final Field<Instant> NEXT_DUE = DSL.field(DSL.select(DSL.min(SUBSCRIPTION.DUE_AT))
            .from(SUBSCRIPTION)
            .where(SUBSCRIPTION.MERCHANT_ID.eq(MERCHANT.ID), SUBSCRIPTION.RETRY_AT.isNull()));

    /** A frozen clock is left out: when it jumps a year, nothing is a year late. */
    private static final Prepared OVERDUE_SECONDS = Prepared.of(SQL.select(
                    DSL.field("greatest(0, extract(epoch from {0} - {1}))", value(MERCHANT.CLOCK), DSL.min(NEXT_DUE)))
            .from(MERCHANT)
            .where(MERCHANT.CLOCK.isNull()));

    private record Reading(Prepared query, boolean takesTime, AtomicReference<Double> value) {}

    private final Database database;
    private final InstantSource realTime;
    private final MeterRegistry registry;
    private final List<Reading> readings = new ArrayList<>();

    Backlog(Database database, InstantSource realTime, MeterRegistry registry) {
        this.database = database;
        this.realTime = realTime;
        this.registry = registry;
        gauge("rondo.due.work.overdue.seconds", "How long the oldest due work has waited.", OVERDUE_SECONDS, true);
        count(
                "rondo.payments.unknown",
                "Payments whose outcome the gateway has not told.",
                PAYMENT,
                PAYMENT.LEASE_UNTIL.isNotNull().and(PAYMENT.STATUS.eq(DSL.inline("unknown"))));
        count(
                "rondo.subscriptions.set.aside",
                "Subscriptions whose due work failed, and waits for another try.",
                SUBSCRIPTION,
                SUBSCRIPTION.RETRY_AT.isNotNull());
    }

    /** While the database is away the gauges read NaN, rather than a stale or reassuring number. */
    void refresh() {
        try {
            for (Reading reading : readings) {
                Object[] binds = reading.takesTime() ? new Object[] {realTime.instant()} : new Object[0];
                reading.value()
                        .set(database.autoCommit(transaction ->
                                        transaction.fetch(reading.query(), row -> row.getDouble(1), binds))
                                .get(0));
            }
        } catch (RuntimeException e) {
            LOG.warn("The backlog could not be measured", e);
            readings.forEach(reading -> reading.value().set(Double.NaN));
        }
    }

    private void count(String name, String description, Table<?> table, Condition waiting) {
        var rows = DSL.selectOne().from(table).where(waiting).limit(DSL.inline(MAX_COUNT));
        gauge(name, description, Prepared.of(SQL.selectCount().from(rows.asTable("waiting"))), false);
    }

    private void gauge(String name, String description, Prepared query, boolean takesTime) {
        var reading = new Reading(query, takesTime, new AtomicReference<>(Double.NaN));
        readings.add(reading);
        Gauge.builder(name, reading.value()::get).description(description).register(registry);
    }
}
