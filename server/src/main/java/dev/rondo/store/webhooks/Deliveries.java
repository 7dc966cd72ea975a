package dev.rondo.store.webhooks;

import static dev.rondo.db.Prepared.SQL;
import static dev.rondo.db.Prepared.is;
import static dev.rondo.db.Prepared.value;
import static dev.rondo.db.schema.Tables.WEBHOOK_DELIVERY;

import com.google.protobuf.Message;
import dev.rondo.db.Bulk;
import dev.rondo.db.Prepared;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.WebhookDelivery;
import dev.rondo.db.schema.tables.records.WebhookDeliveryRecord;
import dev.rondo.db.schema.tables.records.WebhookEndpointRecord;
import dev.rondo.platform.EnumWords;
import dev.rondo.platform.NewIds;
import dev.rondo.store.Listing;
import dev.rondo.store.events.LoggedEvent;
import dev.rondo.store.streams.EventPruning;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import org.jooq.Condition;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;

/** The {@code webhook_delivery} table: pending rows are the queue, and finished ones stay as the delivery log. */
public final class Deliveries {
    public enum State {
        PENDING,
        SUCCEEDED,
        FAILED
    }

    /**
     * The due time of every first attempt. It is a constant, so that first attempts sort by event sequence even if the
     * nodes' clocks differ.
     */
    public static final Instant AT_ONCE = Instant.EPOCH;

    /** The most deliveries that {@link #due} returns. */
    public static final int MAX_DUE = 64;

    /** The most deliveries that {@link #hasten} moves, which keeps the call that enables an endpoint short. */
    private static final int MAX_HASTENED = 10_000;

    private static final Duration KEPT = Duration.ofDays(30);
    private static final WebhookDelivery DELIVERY = WEBHOOK_DELIVERY;
    private static final Listing<WebhookDeliveryRecord> LISTING =
            new Listing<>(DELIVERY, DELIVERY.ID, DELIVERY.CREATED_AT);
    private static final Bulk<WebhookDeliveryRecord> INSERT = Bulk.insertInto(DELIVERY);
    private static final Bulk<WebhookDeliveryRecord> UPDATE =
            Bulk.update(DELIVERY, DELIVERY.STATUS, DELIVERY.ATTEMPTS, DELIVERY.NEXT_ATTEMPT_AT);
    private static final Prepared DUE = Prepared.of(SQL.selectFrom(DELIVERY)
            .where(
                    is(DELIVERY.MERCHANT_ID),
                    is(DELIVERY.ENDPOINT_ID),
                    DELIVERY.NEXT_ATTEMPT_AT.le(value(DELIVERY.NEXT_ATTEMPT_AT)))
            .orderBy(DELIVERY.NEXT_ATTEMPT_AT, DELIVERY.EVENT_SEQUENCE)
            .limit(DSL.inline(MAX_DUE)));

    private Deliveries() {}

    /**
     * Deletes a batch of old deliveries, and returns how many. One that is still pending, such as a disabled
     * endpoint's, is kept for as long as its event is.
     */
    public static int prune(Transaction transaction, UUID merchantId, Instant now) {
        Condition owned = DELIVERY.MERCHANT_ID.eq(merchantId);
        var old = DSL.select(DELIVERY.ID)
                .from(DELIVERY)
                .where(
                        owned,
                        madeBefore(now.minus(KEPT)),
                        DELIVERY.NEXT_ATTEMPT_AT.isNull().or(madeBefore(now.minus(EventPruning.KEPT))))
                .orderBy(DELIVERY.ID)
                .limit(EventPruning.BATCH);
        return transaction
                .sql()
                .deleteFrom(DELIVERY)
                .where(owned, DELIVERY.ID.eq(DSL.any(DSL.array(old))))
                .execute();
    }

    public static List<WebhookDeliveryRecord> queue(
            Transaction transaction, WebhookEndpointRecord endpoint, List<LoggedEvent> events, Instant now) {
        List<WebhookDeliveryRecord> rows = events.stream()
                .map(event -> new WebhookDeliveryRecord(
                        endpoint.getMerchantId(),
                        endpoint.getId(),
                        NewIds.next(),
                        event.id(),
                        event.sequence(),
                        event.type(),
                        EnumWords.word(State.PENDING),
                        Attempt.FORM.writeAll(List.of()),
                        AT_ONCE,
                        now))
                .toList();
        transaction.writeAll(INSERT, rows);
        return rows;
    }

    public static List<WebhookDeliveryRecord> due(
            Transaction transaction, WebhookEndpointRecord endpoint, Instant now) {
        return transaction.fetch(DUE, DELIVERY, endpoint.getMerchantId(), endpoint.getId(), now);
    }

    public static Optional<WebhookDeliveryRecord> find(
            Transaction transaction, WebhookEndpointRecord endpoint, UUID id) {
        return transaction.sql().fetchOptional(DELIVERY, sentTo(endpoint), DELIVERY.ID.eq(id));
    }

    /** A page of the endpoint's deliveries that are in any of {@code states}, which must be distinct. */
    public static Listing.Page<WebhookDeliveryRecord> list(
            Transaction transaction, WebhookEndpointRecord endpoint, List<State> states, Message paging) {
        List<Condition> filters = states.stream()
                .map(state -> DELIVERY.STATUS.eq(EnumWords.word(state)))
                .toList();
        return LISTING.fetch(transaction, paging, sentTo(endpoint), filters);
    }

    public static List<Attempt> attempts(WebhookDeliveryRecord delivery) {
        return Attempt.FORM.readAll(delivery.getAttempts());
    }

    /**
     * Adds the attempt to the record in memory, and sets its status. {@link #save} writes it.
     *
     * @param retryAt null if this attempt is the last
     */
    public static void note(WebhookDeliveryRecord delivery, Attempt attempt, @Nullable Instant retryAt) {
        List<Attempt> attempts =
                Stream.concat(attempts(delivery).stream(), Stream.of(attempt)).toList();
        State unsuccessful = retryAt == null ? State.FAILED : State.PENDING;
        delivery.setAttempts(Attempt.FORM.writeAll(attempts));
        delivery.setStatus(EnumWords.word(attempt.succeeded() ? State.SUCCEEDED : unsuccessful));
        delivery.setNextAttemptAt(retryAt);
    }

    /** Makes the oldest pending deliveries due at once, in the order of the log. Any others keep their times. */
    public static void hasten(Transaction transaction, WebhookEndpointRecord endpoint) {
        var oldest = DSL.select(DELIVERY.ID)
                .from(DELIVERY)
                .where(sentTo(endpoint), DELIVERY.STATUS.eq(EnumWords.word(State.PENDING)))
                .orderBy(DELIVERY.CREATED_AT, DELIVERY.ID)
                .limit(MAX_HASTENED);
        transaction
                .sql()
                .update(DELIVERY)
                .set(DELIVERY.NEXT_ATTEMPT_AT, AT_ONCE)
                .where(DELIVERY.MERCHANT_ID.eq(endpoint.getMerchantId()), DELIVERY.ID.eq(DSL.any(DSL.array(oldest))))
                .execute();
    }

    public static void save(Transaction transaction, List<WebhookDeliveryRecord> deliveries) {
        transaction.writeAll(UPDATE, deliveries);
    }

    /** A UUIDv7 begins with the time at which it was made, so old rows are a range of the primary key. */
    private static Condition madeBefore(Instant time) {
        return DELIVERY.ID.lt(new UUID(time.toEpochMilli() << 16, 0));
    }

    private static Condition sentTo(WebhookEndpointRecord endpoint) {
        return DELIVERY.MERCHANT_ID.eq(endpoint.getMerchantId()).and(DELIVERY.ENDPOINT_ID.eq(endpoint.getId()));
    }
}
