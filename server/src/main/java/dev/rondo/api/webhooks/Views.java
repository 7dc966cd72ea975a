package dev.rondo.api.webhooks;

import dev.rondo.db.schema.tables.records.WebhookDeliveryRecord;
import dev.rondo.db.schema.tables.records.WebhookEndpointRecord;
import dev.rondo.platform.EnumWords;
import dev.rondo.platform.rpc.EnumBridge;
import dev.rondo.platform.rpc.Replies;
import dev.rondo.store.merchants.Keys;
import dev.rondo.store.webhooks.Attempt;
import dev.rondo.store.webhooks.Deliveries;
import dev.rondo.store.webhooks.Endpoints;
import dev.rondo.store.webhooks.Standing;
import dev.rondo.v1.KeyStyle;
import dev.rondo.v1.WebhookDelivery;
import dev.rondo.v1.WebhookDeliveryStatus;
import dev.rondo.v1.WebhookEndpoint;
import java.time.Instant;
import java.util.List;

/** Endpoints and deliveries as the API shows them. */
final class Views {
    static final EnumBridge<Deliveries.State, WebhookDeliveryStatus> STATES =
            new EnumBridge<>(Deliveries.State.class, WebhookDeliveryStatus.class);

    private static final EnumBridge<Keys.Style, KeyStyle> STYLES = new EnumBridge<>(Keys.Style.class, KeyStyle.class);

    private static final EnumBridge<Standing.DisabledReason, WebhookEndpoint.DisabledReason> REASONS =
            new EnumBridge<>(Standing.DisabledReason.class, WebhookEndpoint.DisabledReason.class);

    private Views() {}

    static WebhookEndpoint endpoint(WebhookEndpointRecord row, Instant now) {
        var endpoint = WebhookEndpoint.newBuilder()
                .setId(row.getId().toString())
                .setUrl(row.getUrl())
                .addAllEnabledEvents(List.of(row.getEnabledEvents()))
                .setEnabled(row.getEnabled())
                .setStyle(STYLES.write(Endpoints.style(row)))
                .setLastSequence(row.getLastSequence())
                .setCreatedAt(Replies.time(row.getCreatedAt()));
        Replies.set(endpoint::setDescription, row.getDescription());
        if (Endpoints.overlapping(row, now)) {
            endpoint.setPreviousSecretExpiresAt(Replies.time(row.getPreviousSecretExpiresAt()));
        }
        if (row.getDisabledReason() != null) {
            endpoint.setDisabledReason(
                    REASONS.write(EnumWords.constant(row.getDisabledReason(), Standing.DisabledReason.class)));
        }
        Replies.setTime(endpoint::setDisabledAt, row.getEnabled() ? null : row.getSwitchedAt());
        Replies.setTime(endpoint::setFailingSince, row.getFailingSince());
        if (row.getWaitingUntil() != null && row.getWaitingUntil().isAfter(now)) {
            endpoint.setWaitingUntil(Replies.time(row.getWaitingUntil()));
        }
        return endpoint.build();
    }

    static WebhookDelivery delivery(WebhookDeliveryRecord row) {
        var delivery = WebhookDelivery.newBuilder()
                .setId(row.getId().toString())
                .setEndpointId(row.getEndpointId().toString())
                .setEventId(row.getEventId().toString())
                .setEventSequence(row.getEventSequence())
                .setEventType(row.getEventType())
                .setStatus(STATES.write(EnumWords.constant(row.getStatus(), Deliveries.State.class)))
                .addAllAttempts(
                        Deliveries.attempts(row).stream().map(Views::attempt).toList())
                .setCreatedAt(Replies.time(row.getCreatedAt()));
        Replies.setTime(
                delivery::setNextAttemptAt,
                Deliveries.AT_ONCE.equals(row.getNextAttemptAt()) ? row.getCreatedAt() : row.getNextAttemptAt());
        return delivery.build();
    }

    private static WebhookDelivery.Attempt attempt(Attempt attempt) {
        var view = WebhookDelivery.Attempt.newBuilder()
                .setAttemptedAt(Replies.time(attempt.attemptedAt()))
                .setDurationMs(attempt.durationMs());
        Replies.set(view::setResponseStatus, attempt.responseStatus());
        Replies.set(view::setError, attempt.error());
        return view.build();
    }
}
