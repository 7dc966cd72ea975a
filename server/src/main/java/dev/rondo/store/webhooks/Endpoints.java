package dev.rondo.store.webhooks;

import static dev.rondo.db.schema.Tables.WEBHOOK_ENDPOINT;

import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.WebhookEndpointRecord;
import dev.rondo.platform.rpc.Caller;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.store.events.EventTypes;
import dev.rondo.v1.KeyStyle;
import dev.rondo.wire.ApiException;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.jooq.Condition;

/** Loads endpoints, and reads what their rows mean. */
public final class Endpoints {
    private Endpoints() {}

    public static Condition ownedBy(Caller caller) {
        return WEBHOOK_ENDPOINT.MERCHANT_ID.eq(caller.merchantId());
    }

    public static WebhookEndpointRecord get(Transaction transaction, Caller caller, String id, String param) {
        return transaction
                .sql()
                .fetchOptional(WEBHOOK_ENDPOINT, named(caller, id, param))
                .orElseThrow(() -> missing(param));
    }

    /** For a change, which only a caller who may read the endpoint's events can make. */
    public static WebhookEndpointRecord lock(Transaction transaction, Caller caller, String id, String param) {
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

    public static EventTypes types(WebhookEndpointRecord endpoint) {
        return EventTypes.matching(List.of(endpoint.getEnabledEvents()), "enabled_events");
    }

    public static KeyStyle style(WebhookEndpointRecord endpoint) {
        return endpoint.getStyle().equals("epd") ? KeyStyle.KEY_STYLE_EPD : KeyStyle.KEY_STYLE_PREFIXED;
    }

    /** The secrets that sign now, still encrypted. */
    public static Stream<byte[]> secrets(WebhookEndpointRecord endpoint, Instant now) {
        return overlapping(endpoint, now)
                ? Stream.of(endpoint.getSecret(), endpoint.getPreviousSecret())
                : Stream.<byte[]>of(endpoint.getSecret());
    }

    public static boolean overlapping(WebhookEndpointRecord endpoint, Instant now) {
        return endpoint.getPreviousSecretExpiresAt() != null && now.isBefore(endpoint.getPreviousSecretExpiresAt());
    }

    private static Condition named(Caller caller, String id, String param) {
        return ownedBy(caller).and(WEBHOOK_ENDPOINT.ID.eq(Inputs.id(id, "webhook endpoint", param)));
    }

    private static ApiException missing(String param) {
        return ApiException.notFound("webhook endpoint", param);
    }
}
