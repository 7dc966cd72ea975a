package dev.rondo.api.webhooks;

import dev.rondo.db.Database;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.WebhookDeliveryRecord;
import dev.rondo.db.schema.tables.records.WebhookEndpointRecord;
import dev.rondo.delivery.webhooks.Destinations;
import dev.rondo.platform.NewIds;
import dev.rondo.platform.encryption.Encryption;
import dev.rondo.platform.rpc.Caller;
import dev.rondo.platform.rpc.Changes;
import dev.rondo.platform.rpc.Errors;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.platform.rpc.Routes;
import dev.rondo.platform.rpc.Service;
import dev.rondo.platform.rpc.Writes;
import dev.rondo.store.events.EventTypes;
import dev.rondo.store.events.Events;
import dev.rondo.store.events.LoggedEvent;
import dev.rondo.store.merchants.MerchantRows;
import dev.rondo.store.webhooks.Deliveries;
import dev.rondo.store.webhooks.Endpoints;
import dev.rondo.store.webhooks.Standing;
import dev.rondo.v1.CreateWebhookEndpointRequest;
import dev.rondo.v1.DeleteWebhookEndpointRequest;
import dev.rondo.v1.GetWebhookEndpointRequest;
import dev.rondo.v1.ListWebhookDeliveriesRequest;
import dev.rondo.v1.ListWebhookDeliveriesResponse;
import dev.rondo.v1.ListWebhookEndpointsRequest;
import dev.rondo.v1.ListWebhookEndpointsResponse;
import dev.rondo.v1.ReplayWebhookDeliveryRequest;
import dev.rondo.v1.ReplayWebhookEndpointRequest;
import dev.rondo.v1.RotateWebhookSecretRequest;
import dev.rondo.v1.UpdateWebhookEndpointRequest;
import dev.rondo.v1.WebhookDelivery;
import dev.rondo.v1.WebhookEndpoint;
import dev.rondo.v1.WebhookServiceGrpc;
import dev.rondo.wire.ApiException;
import java.time.Duration;
import java.time.InstantSource;
import java.util.Base64;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.function.BiConsumer;

/** A merchant's endpoints and their deliveries. */
public final class WebhookService implements Service {
    private static final int MAX_ENDPOINTS = 20;
    private static final int SECRET_BYTES = 32;
    private static final Duration DEFAULT_OVERLAP = Duration.ofDays(1);

    private final Database database;
    private final Writes writes;
    private final Encryption encryption;
    private final InstantSource realTime;
    private final Destinations destinations;

    public WebhookService(
            Database database,
            Writes writes,
            Encryption encryption,
            InstantSource realTime,
            Destinations destinations) {
        this.database = database;
        this.writes = writes;
        this.encryption = encryption;
        this.realTime = realTime;
        this.destinations = destinations;
    }

    @Override
    public io.grpc.ServiceDescriptor descriptor() {
        return WebhookServiceGrpc.getServiceDescriptor();
    }

    @Override
    public void route(Routes routes) {
        routes.add(WebhookServiceGrpc.getCreateWebhookEndpointMethod(), this::create);
        routes.add(WebhookServiceGrpc.getGetWebhookEndpointMethod(), this::get);
        routes.add(WebhookServiceGrpc.getListWebhookEndpointsMethod(), this::list);
        routes.add(WebhookServiceGrpc.getUpdateWebhookEndpointMethod(), this::update);
        routes.add(WebhookServiceGrpc.getDeleteWebhookEndpointMethod(), this::delete);
        routes.add(WebhookServiceGrpc.getRotateWebhookSecretMethod(), this::rotate);
        routes.add(WebhookServiceGrpc.getReplayWebhookEndpointMethod(), this::replay);
        routes.add(WebhookServiceGrpc.getListWebhookDeliveriesMethod(), this::deliveries);
        routes.add(WebhookServiceGrpc.getReplayWebhookDeliveryMethod(), this::replayOne);
    }

    private WebhookEndpoint create(Caller caller, CreateWebhookEndpointRequest request) {
        String url = destinations.checked(request.getUrl());
        String[] patterns =
                patterns(caller, request.getEnabledEventsCount() == 0 ? List.of("*") : request.getEnabledEventsList());
        return writes.commit(caller, transaction -> {
            checkRoom(transaction, caller);
            String secret = newSecret();
            var row = new WebhookEndpointRecord();
            row.setMerchantId(caller.merchantId());
            row.setId(NewIds.next());
            row.setUrl(url);
            row.setDescription(Inputs.ifSet(request.hasDescription(), request.getDescription()));
            row.setEnabledEvents(patterns);
            row.setEnabled(true);
            row.setStyle(caller.key().style());
            row.setSecret(encryption.sealText(secret));
            row.setLastSequence(Events.last(transaction, caller.merchantId()));
            row.setCreatedAt(realTime.instant());
            row.setLeaseUntil(row.getCreatedAt());
            Endpoints.insert(transaction, row);
            return view(row).toBuilder().setSigningSecret(secret).build();
        });
    }

    private WebhookEndpoint get(Caller caller, GetWebhookEndpointRequest request) {
        return view(database.autoCommit(transaction -> find(transaction, caller, request.getId(), "id")));
    }

    private ListWebhookEndpointsResponse list(Caller caller, ListWebhookEndpointsRequest request) {
        var page = database.autoCommit(transaction -> Endpoints.list(transaction, caller.merchantId(), request));
        return ListWebhookEndpointsResponse.newBuilder()
                .addAllData(page.map(this::view))
                .setHasMore(page.hasMore())
                .setCursors(page.cursors())
                .build();
    }

    private WebhookEndpoint update(Caller caller, UpdateWebhookEndpointRequest request) {
        var changes = new Changes(request, request.getUpdateMask(), "description");
        return change(caller, request.getId(), (transaction, row) -> {
            boolean moved = request.hasUrl() && !request.getUrl().equals(row.getUrl());
            if (request.hasUrl()) {
                row.setUrl(destinations.checked(request.getUrl()));
            }
            if (request.getEnabledEventsCount() > 0) {
                row.setEnabledEvents(patterns(caller, request.getEnabledEventsList()));
            }
            boolean enabled = request.hasEnabled() ? request.getEnabled() : row.getEnabled();
            if (enabled && (moved || !row.getEnabled())) {
                Standing.restart(row, realTime.instant());
                Deliveries.hasten(transaction, row);
            } else if (!enabled && row.getEnabled()) {
                Standing.disable(row, realTime.instant());
            }
            row.setDescription(changes.of(
                    "description", request.hasDescription(), request.getDescription(), row.getDescription()));
        });
    }

    private WebhookEndpoint delete(Caller caller, DeleteWebhookEndpointRequest request) {
        return writes.commit(caller, transaction -> {
            WebhookEndpointRecord row = lock(transaction, caller, request.getId(), "id");
            Endpoints.delete(transaction, row);
            return view(row);
        });
    }

    private WebhookEndpoint rotate(Caller caller, RotateWebhookSecretRequest request) {
        Duration overlap =
                request.hasOverlapSeconds() ? Duration.ofSeconds(request.getOverlapSeconds()) : DEFAULT_OVERLAP;
        WebhookEndpoint rotated = writes.commit(caller, transaction -> {
            WebhookEndpointRecord row = lock(transaction, caller, request.getId(), "id");
            String secret = newSecret();
            row.setPreviousSecret(row.getSecret());
            row.setPreviousSecretExpiresAt(realTime.instant().plus(overlap));
            row.setSecret(encryption.sealText(secret));
            Endpoints.update(transaction, row);
            return view(row).toBuilder().setSigningSecret(secret).build();
        });
        // A repeated idempotency key returns the stored reply, secret included. A caller who may not read the
        // endpoint's events must not get it.
        EventTypes.matching(rotated.getEnabledEventsList(), "enabled_events").authorize(caller);
        return rotated;
    }

    private WebhookEndpoint replay(Caller caller, ReplayWebhookEndpointRequest request) {
        return change(caller, request.getId(), (transaction, row) -> {
            Events.checkCursor(
                    transaction,
                    caller.merchantId(),
                    request.getAfterSequence(),
                    Events.last(transaction, caller.merchantId()));
            row.setLastSequence(Math.min(row.getLastSequence(), request.getAfterSequence()));
        });
    }

    private ListWebhookDeliveriesResponse deliveries(Caller caller, ListWebhookDeliveriesRequest request) {
        List<Deliveries.State> states = request.getStatusCount() == 0
                ? List.of(Deliveries.State.values())
                : request.getStatusList().stream()
                        .distinct()
                        .map(Views.STATES::read)
                        .toList();
        var page = database.autoCommit(transaction -> Deliveries.list(
                transaction, find(transaction, caller, request.getEndpointId(), "endpoint_id"), states, request));
        return ListWebhookDeliveriesResponse.newBuilder()
                .addAllData(page.map(Views::delivery))
                .setHasMore(page.hasMore())
                .setCursors(page.cursors())
                .build();
    }

    private WebhookDelivery replayOne(Caller caller, ReplayWebhookDeliveryRequest request) {
        UUID id = Inputs.id(request.getId(), "delivery", "id");
        return writes.commit(caller, transaction -> {
            WebhookEndpointRecord endpoint = lock(transaction, caller, request.getEndpointId(), "endpoint_id");
            WebhookDeliveryRecord first = Deliveries.find(transaction, endpoint, id)
                    .orElseThrow(() -> ApiException.notFound("delivery", "id"));
            new EventTypes(Set.of(first.getEventType())).authorize(caller);
            List<LoggedEvent> event = Events.at(transaction, caller.merchantId(), List.of(first.getEventSequence()));
            Events.checkKept(transaction, caller.merchantId(), first.getEventSequence() - 1);
            return Views.delivery(Deliveries.queue(transaction, endpoint, event, realTime.instant())
                    .get(0));
        });
    }

    private WebhookEndpoint change(Caller caller, String id, BiConsumer<Transaction, WebhookEndpointRecord> edit) {
        return writes.commit(caller, transaction -> {
            WebhookEndpointRecord row = lock(transaction, caller, id, "id");
            edit.accept(transaction, row);
            Endpoints.update(transaction, row);
            return view(row);
        });
    }

    private WebhookEndpoint view(WebhookEndpointRecord row) {
        return Views.endpoint(row, realTime.instant());
    }

    private static WebhookEndpointRecord find(Transaction transaction, Caller caller, String id, String field) {
        return Endpoints.find(transaction, caller.merchantId(), Inputs.id(id, "webhook endpoint", field))
                .orElseThrow(() -> ApiException.notFound("webhook endpoint", field));
    }

    /** Locks an endpoint for a change, which only a caller who may read the endpoint's events can make. */
    private static WebhookEndpointRecord lock(Transaction transaction, Caller caller, String id, String field) {
        WebhookEndpointRecord endpoint = Endpoints.lock(
                        transaction, caller.merchantId(), Inputs.id(id, "webhook endpoint", field))
                .orElseThrow(() -> ApiException.notFound("webhook endpoint", field));
        Endpoints.types(endpoint).authorize(caller);
        return endpoint;
    }

    private static String[] patterns(Caller caller, List<String> patterns) {
        EventTypes.matching(patterns, "enabled_events").authorize(caller);
        return patterns.stream().distinct().toArray(String[]::new);
    }

    /** Locks the merchant first, so that two concurrent creates can't both pass the limit on endpoints. */
    private static void checkRoom(Transaction transaction, Caller caller) {
        MerchantRows.lock(transaction, caller.merchantId());
        if (Endpoints.count(transaction, caller.merchantId()) >= MAX_ENDPOINTS) {
            throw Errors.precondition(
                    "too_many_endpoints",
                    "A merchant may have " + MAX_ENDPOINTS + " webhook endpoints. Delete one first.");
        }
    }

    private static String newSecret() {
        return "whsec_" + Base64.getEncoder().encodeToString(Encryption.randomBytes(SECRET_BYTES));
    }
}
