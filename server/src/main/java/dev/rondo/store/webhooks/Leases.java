package dev.rondo.store.webhooks;

import static dev.rondo.db.Prepared.SQL;
import static dev.rondo.db.Prepared.is;
import static dev.rondo.db.Prepared.isAny;
import static dev.rondo.db.Prepared.value;
import static dev.rondo.db.schema.Tables.COUNTER;
import static dev.rondo.db.schema.Tables.WEBHOOK_DELIVERY;
import static dev.rondo.db.schema.Tables.WEBHOOK_ENDPOINT;

import dev.rondo.db.Prepared;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.WebhookEndpoint;
import dev.rondo.db.schema.tables.records.WebhookEndpointRecord;
import dev.rondo.platform.EnumWords;
import dev.rondo.store.merchants.Counter;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.Field;
import org.jooq.impl.DSL;

/** Leases on webhook endpoints, so that only one batch at a time, on any node, is sent to each. */
public final class Leases {
    /** Longer than a batch can take: the time in which it may begin requests, plus the time-out of the last one. */
    private static final Duration TERM = Duration.ofSeconds(30);

    private static final WebhookEndpoint ENDPOINT = WEBHOOK_ENDPOINT;

    /** How many of the merchant's events the endpoint has yet to look at. */
    static final Field<Long> BEHIND = DSL.field(DSL.select(COUNTER.VALUE)
                    .from(COUNTER)
                    .where(
                            COUNTER.MERCHANT_ID.eq(ENDPOINT.MERCHANT_ID),
                            COUNTER.NAME.eq(DSL.inline(EnumWords.word(Counter.EVENTS)))))
            .minus(ENDPOINT.LAST_SEQUENCE);

    static final Condition ITS_DELIVERIES =
            WEBHOOK_DELIVERY.MERCHANT_ID.eq(ENDPOINT.MERCHANT_ID).and(WEBHOOK_DELIVERY.ENDPOINT_ID.eq(ENDPOINT.ID));

    private static final Prepared TAKE_ANY = take(DSL.noCondition());
    private static final Prepared TAKE_AMONG = take(isAny(ENDPOINT.MERCHANT_ID));
    private static final Condition HELD = DSL.and(is(ENDPOINT.MERCHANT_ID), is(ENDPOINT.ID), is(ENDPOINT.LEASE));
    private static final Prepared LOCK =
            Prepared.of(SQL.selectFrom(ENDPOINT).where(HELD).forUpdate());
    private static final Prepared ADVANCE = Prepared.of(SQL.update(ENDPOINT)
            .set(ENDPOINT.LAST_SEQUENCE, value(ENDPOINT.LAST_SEQUENCE))
            .where(HELD));
    private static final Prepared RELEASE = Prepared.of(SQL.update(ENDPOINT)
            .set(ENDPOINT.LEASE, DSL.inline(null, ENDPOINT.LEASE))
            .set(ENDPOINT.ENABLED, value(ENDPOINT.ENABLED))
            .set(ENDPOINT.DISABLED_REASON, value(ENDPOINT.DISABLED_REASON))
            .set(ENDPOINT.SWITCHED_AT, value(ENDPOINT.SWITCHED_AT))
            .set(ENDPOINT.FAILING_SINCE, value(ENDPOINT.FAILING_SINCE))
            .set(ENDPOINT.WAITING_UNTIL, value(ENDPOINT.WAITING_UNTIL))
            .where(HELD));

    public record Lease(UUID merchantId, UUID endpointId, UUID token) {
        /** Locks and returns the endpoint; empty if it was deleted, or if this lease ran out and was taken over. */
        public Optional<WebhookEndpointRecord> lock(Transaction transaction) {
            return transaction.fetch(LOCK, ENDPOINT, merchantId, endpointId, token).stream()
                    .findFirst();
        }

        public void advance(Transaction transaction, long sequence) {
            transaction.write(ADVANCE, sequence, merchantId, endpointId, token);
        }

        /** Gives the lease up, and saves the {@link Standing} of the endpoint, as {@link #lock} returned it. */
        public void release(Transaction transaction, WebhookEndpointRecord endpoint) {
            transaction.write(
                    RELEASE,
                    endpoint.getEnabled(),
                    endpoint.getDisabledReason(),
                    endpoint.getSwitchedAt(),
                    endpoint.getFailingSince(),
                    endpoint.getWaitingUntil(),
                    merchantId,
                    endpointId,
                    token);
        }
    }

    private Leases() {}

    /** Leases endpoints that have work, those that have waited longest first. */
    public static List<Lease> takeAny(Transaction transaction, Instant now, int limit) {
        return transaction.fetch(TAKE_ANY, Leases::read, UUID.randomUUID(), now.plus(TERM), now, now, now, limit);
    }

    public static List<Lease> takeAmong(Transaction transaction, Set<UUID> merchants, Instant now, int limit) {
        return transaction.fetch(
                TAKE_AMONG, Leases::read, UUID.randomUUID(), now.plus(TERM), merchants, now, now, now, limit);
    }

    private static Lease read(ResultSet row) throws SQLException {
        return new Lease(row.getObject(1, UUID.class), row.getObject(2, UUID.class), row.getObject(3, UUID.class));
    }

    private static Prepared take(Condition among) {
        Field<Instant> now = value(ENDPOINT.LEASE_UNTIL);
        Field<Instant> nextAttempt = DSL.field(DSL.select(DSL.min(WEBHOOK_DELIVERY.NEXT_ATTEMPT_AT))
                .from(WEBHOOK_DELIVERY)
                .where(ITS_DELIVERIES));
        var waiting = DSL.select(ENDPOINT.MERCHANT_ID, ENDPOINT.ID)
                .from(ENDPOINT)
                .where(
                        among,
                        DSL.condition(ENDPOINT.ENABLED),
                        ENDPOINT.LEASE.isNull().or(ENDPOINT.LEASE_UNTIL.le(now)),
                        ENDPOINT.WAITING_UNTIL.isNull().or(ENDPOINT.WAITING_UNTIL.le(now)),
                        BEHIND.gt(DSL.inline(0L)).or(nextAttempt.le(now)))
                .orderBy(ENDPOINT.LEASE_UNTIL)
                .limit(DSL.param(Integer.class))
                .forUpdate()
                .skipLocked();
        return Prepared.of(SQL.update(ENDPOINT)
                .set(ENDPOINT.LEASE, value(ENDPOINT.LEASE))
                .set(ENDPOINT.LEASE_UNTIL, value(ENDPOINT.LEASE_UNTIL))
                .where(DSL.row(ENDPOINT.MERCHANT_ID, ENDPOINT.ID).in(waiting))
                .returning(ENDPOINT.MERCHANT_ID, ENDPOINT.ID, ENDPOINT.LEASE));
    }
}
