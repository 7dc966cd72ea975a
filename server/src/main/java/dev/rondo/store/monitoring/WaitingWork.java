package dev.rondo.store.monitoring;

import static dev.rondo.db.Prepared.SQL;
import static dev.rondo.db.Prepared.value;
import static dev.rondo.db.schema.Tables.ATTEMPT;
import static dev.rondo.db.schema.Tables.DUE_WORK;
import static dev.rondo.db.schema.Tables.EMAIL;
import static dev.rondo.db.schema.Tables.MERCHANT;
import static dev.rondo.db.schema.Tables.WEBHOOK_ENDPOINT;

import dev.rondo.db.Database;
import dev.rondo.db.Prepared;
import dev.rondo.db.Transaction;
import dev.rondo.store.attention.Attention;
import dev.rondo.store.webhooks.Backlog;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import org.jooq.Condition;
import org.jooq.Field;
import org.jooq.Table;
import org.jooq.impl.DSL;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Gauges of the work that waits in the database, the same on every node. Each reads a partial index, not a table. */
public final class WaitingWork {
    private static final Logger LOG = LoggerFactory.getLogger(WaitingWork.class);

    /** Counting stops here, so that a scrape stays cheap however bad things are. */
    private static final int MAX_COUNT = 100_000;

    private static final Field<Instant> NEXT_DUE = DSL.field(DSL.select(DSL.min(DUE_WORK.DUE_AT))
            .from(DUE_WORK)
            .where(DUE_WORK.MERCHANT_ID.eq(MERCHANT.ID), DUE_WORK.RETRY_AT.isNull()));

    /** A frozen clock is left out: when it jumps a year, nothing is a year late. */
    private static final Prepared OVERDUE_SECONDS = Prepared.of(SQL.select(
                    DSL.field("greatest(0, extract(epoch from {0} - {1}))", value(MERCHANT.CLOCK), DSL.min(NEXT_DUE)))
            .from(MERCHANT)
            .where(MERCHANT.CLOCK.isNull()));

    private record Reading(Function<Transaction, Number> query, AtomicReference<Double> value) {}

    private final Database database;
    private final MeterRegistry registry;
    private final List<Reading> readings = new ArrayList<>();

    public WaitingWork(Database database, InstantSource realTime, MeterRegistry registry) {
        this.database = database;
        this.registry = registry;
        gauge(
                "rondo.due.work.overdue.seconds",
                "How long the oldest due work has waited.",
                transaction -> number(transaction, OVERDUE_SECONDS, realTime.instant()));
        count(
                "rondo.payments.unsettled",
                "Payments whose outcome the gateway has not told.",
                ATTEMPT,
                ATTEMPT.STATUS.eq(DSL.inline("unknown")));
        count(
                "rondo.subscriptions.set.aside",
                "Subscriptions whose due work failed, and waits for another try.",
                DUE_WORK,
                DUE_WORK.RETRY_AT.isNotNull());
        count(
                "rondo.charges.failed",
                "Open invoices whose last charge failed through no fault of the customer's.",
                Attention.Kind.CHARGE_FAILED);
        count(
                "rondo.refunds.failed",
                "Refunds that failed, and that nobody has dealt with.",
                Attention.Kind.REFUND_FAILED);
        count(
                "rondo.payments.stuck",
                "Payments whose outcome has been unknown for so long that a person should look.",
                Attention.Kind.OUTCOME_UNKNOWN);
        count("rondo.disputes.open", "Disputes that are not decided.", Attention.Kind.DISPUTE);
        count(
                "rondo.emails.queued",
                "Messages that the mail server has not taken yet.",
                EMAIL,
                EMAIL.CHECK_AT.isNotNull());
        count(
                "rondo.webhook.endpoints.disabled",
                "Endpoints that were disabled because their receiver is gone or failing.",
                WEBHOOK_ENDPOINT,
                WEBHOOK_ENDPOINT.DISABLED_REASON.isNotNull());
        gauge(
                "rondo.webhook.deliveries.pending",
                "Deliveries to send or retry.",
                transaction -> Backlog.read(transaction).pendingDeliveries());
        gauge(
                "rondo.webhook.events.unqueued",
                "Events not yet turned into deliveries.",
                transaction -> Backlog.read(transaction).unqueuedEvents());
    }

    /** While the database is away the gauges read NaN, rather than a stale or reassuring number. */
    public void refresh() {
        try {
            for (Reading reading : readings) {
                reading.value().set(database.autoCommit(reading.query()).doubleValue());
            }
        } catch (RuntimeException e) {
            LOG.warn("The backlog could not be measured", e);
            readings.forEach(reading -> reading.value().set(Double.NaN));
        }
    }

    private void count(String name, String description, Attention.Kind kind) {
        var query = new Prepared("select count(*) from (%s limit %d) waiting".formatted(kind.rows(), MAX_COUNT));
        gauge(name, description, transaction -> number(transaction, query));
    }

    private void count(String name, String description, Table<?> table, Condition waiting) {
        var rows = DSL.selectOne().from(table).where(waiting).limit(DSL.inline(MAX_COUNT));
        Prepared query = Prepared.of(SQL.selectCount().from(rows.asTable("waiting")));
        gauge(name, description, transaction -> number(transaction, query));
    }

    private static double number(Transaction transaction, Prepared query, Object... binds) {
        return transaction.fetch(query, row -> row.getDouble(1), binds).get(0);
    }

    private void gauge(String name, String description, Function<Transaction, Number> query) {
        var reading = new Reading(query, new AtomicReference<>(Double.NaN));
        readings.add(reading);
        Gauge.builder(name, reading.value()::get).description(description).register(registry);
    }
}
