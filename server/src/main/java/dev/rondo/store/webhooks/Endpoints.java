package dev.rondo.store.webhooks;

import static dev.rondo.db.schema.Tables.WEBHOOK_ENDPOINT;

import com.google.protobuf.Message;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.WebhookEndpointRecord;
import dev.rondo.platform.EnumWords;
import dev.rondo.store.Listing;
import dev.rondo.store.events.EventTypes;
import dev.rondo.store.merchants.Keys;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import org.jooq.Condition;
import org.jooq.impl.DSL;

/** Reads and writes the {@code webhook_endpoint} table, and interprets its columns. */
public final class Endpoints {
    private static final Listing<WebhookEndpointRecord> LISTING =
            new Listing<>(WEBHOOK_ENDPOINT, WEBHOOK_ENDPOINT.ID, WEBHOOK_ENDPOINT.CREATED_AT);

    private Endpoints() {}

    public static Optional<WebhookEndpointRecord> find(Transaction transaction, UUID merchantId, UUID id) {
        return transaction.sql().fetchOptional(WEBHOOK_ENDPOINT, ownedBy(merchantId), WEBHOOK_ENDPOINT.ID.eq(id));
    }

    public static Optional<WebhookEndpointRecord> lock(Transaction transaction, UUID merchantId, UUID id) {
        return transaction
                .sql()
                .selectFrom(WEBHOOK_ENDPOINT)
                .where(ownedBy(merchantId), WEBHOOK_ENDPOINT.ID.eq(id))
                .forUpdate()
                .fetchOptional();
    }

    public static Listing.Page<WebhookEndpointRecord> list(Transaction transaction, UUID merchantId, Message paging) {
        return LISTING.fetch(transaction, paging, ownedBy(merchantId), DSL.noCondition());
    }

    public static int count(Transaction transaction, UUID merchantId) {
        return transaction.sql().fetchCount(WEBHOOK_ENDPOINT, ownedBy(merchantId));
    }

    public static void insert(Transaction transaction, WebhookEndpointRecord endpoint) {
        transaction.sql().executeInsert(endpoint);
    }

    public static void update(Transaction transaction, WebhookEndpointRecord endpoint) {
        transaction.sql().executeUpdate(endpoint);
    }

    /** The endpoint's deliveries stay until they are pruned. */
    public static void delete(Transaction transaction, WebhookEndpointRecord endpoint) {
        transaction.sql().executeDelete(endpoint);
    }

    public static EventTypes types(WebhookEndpointRecord endpoint) {
        return EventTypes.matching(List.of(endpoint.getEnabledEvents()), "enabled_events");
    }

    /** The style of the key that created the endpoint, in which its requests are written. */
    public static Keys.Style style(WebhookEndpointRecord endpoint) {
        return EnumWords.constant(endpoint.getStyle(), Keys.Style.class);
    }

    /** The secrets that sign a request at {@code now}, still encrypted: two for a while after a rotation. */
    public static Stream<byte[]> secrets(WebhookEndpointRecord endpoint, Instant now) {
        return overlapping(endpoint, now)
                ? Stream.of(endpoint.getSecret(), endpoint.getPreviousSecret())
                : Stream.<byte[]>of(endpoint.getSecret());
    }

    /** Whether the secret from before the last rotation still signs requests, beside the new one. */
    public static boolean overlapping(WebhookEndpointRecord endpoint, Instant now) {
        return endpoint.getPreviousSecretExpiresAt() != null && now.isBefore(endpoint.getPreviousSecretExpiresAt());
    }

    private static Condition ownedBy(UUID merchantId) {
        return WEBHOOK_ENDPOINT.MERCHANT_ID.eq(merchantId);
    }
}
