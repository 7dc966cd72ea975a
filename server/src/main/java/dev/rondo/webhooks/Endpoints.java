package dev.rondo.webhooks;

import static dev.rondo.db.schema.Tables.WEBHOOK_ENDPOINT;

import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.WebhookEndpointRecord;
import dev.rondo.events.EventTypes;
import dev.rondo.rpc.Caller;
import dev.rondo.rpc.Inputs;
import dev.rondo.v1.KeyStyle;
import dev.rondo.wire.ApiException;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.jooq.Condition;

/** Loads endpoints, and reads what their rows mean. */
final class Endpoints {
    private Endpoints() {}

    static Condition ownedBy(Caller caller) {
        return WEBHOOK_ENDPOINT.MERCHANT_ID.eq(caller.merchantId());
    }

    static WebhookEndpointRecord get(Transaction transaction, Caller caller, String id, String param) {
        return transaction
                .sql()
                .fetchOptional(WEBHOOK_ENDPOINT, named(caller, id, param))
                .orElseThrow(() -> missing(param));
    }

    /** For a change, which only a caller who may read the endpoint's events can make. */
    static WebhookEndpointRecord lock(Transaction transaction, Caller caller, String id, String param) {
        WebhookEndpointRecord endpoint = transaction
                .sql()
                .selectFrom(WEBHOOK_ENDPOINT)
                .where(named(caller, id, param))
                .forUpdate()
                .fetchOptional()
                .orElseThrow(() -> missing(param));
        types(endpoint).authorize(caller);
        return endpoint;
    }

    static EventTypes types(WebhookEndpointRecord endpoint) {
        return EventTypes.matching(List.of(endpoint.getEnabledEvents()), "enabled_events");
    }

    static KeyStyle style(WebhookEndpointRecord endpoint) {
        return endpoint.getStyle().equals("epd") ? KeyStyle.KEY_STYLE_EPD : KeyStyle.KEY_STYLE_PREFIXED;
    }

    /** The secrets that sign now, still encrypted. */
    static Stream<byte[]> secrets(WebhookEndpointRecord endpoint, Instant now) {
        return overlapping(endpoint, now)
                ? Stream.of(endpoint.getSecret(), endpoint.getPreviousSecret())
                : Stream.<byte[]>of(endpoint.getSecret());
    }

    static boolean overlapping(WebhookEndpointRecord endpoint, Instant now) {
        return endpoint.getPreviousSecretExpiresAt() != null && now.isBefore(endpoint.getPreviousSecretExpiresAt());
    }

    private static Condition named(Caller caller, String id, String param) {
        return ownedBy(caller).and(WEBHOOK_ENDPOINT.ID.eq(Inputs.id(id, "webhook endpoint", param)));
    }

    private static ApiException missing(String param) {
        return ApiException.notFound("webhook endpoint", param);
    }
}
