package dev.rondo.delivery.webhooks;

import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.WebhookDeliveryRecord;
import dev.rondo.db.schema.tables.records.WebhookEndpointRecord;
import dev.rondo.store.events.Events;
import dev.rondo.store.events.Filter;
import dev.rondo.store.events.LoggedEvent;
import dev.rondo.store.webhooks.Attempt;
import dev.rondo.store.webhooks.Deliveries;
import dev.rondo.store.webhooks.Endpoints;
import dev.rondo.store.webhooks.Leases;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The deliveries to send to an endpoint under one lease, each with its event.
 *
 * @param parcels in the order of the log
 */
record Batch(WebhookEndpointRecord endpoint, List<Parcel> parcels) {
    private static final int SIZE = Deliveries.MAX_DUE;

    /** How many requests an endpoint has in flight. */
    private static final int LANES = 8;

    private static final Logger LOG = LoggerFactory.getLogger(Batch.class);

    record Parcel(WebhookDeliveryRecord delivery, LoggedEvent event) {}

    /**
     * Takes the deliveries that are due, and fills the batch up with new events. So every delivery that has had no
     * attempt yet is in the batch, and none can be overtaken by a later event.
     */
    static Optional<Batch> begin(Transaction transaction, Leases.Lease lease, Instant now) {
        return lease.lock(transaction).filter(WebhookEndpointRecord::getEnabled).map(endpoint -> {
            List<Parcel> parcels = withEvents(transaction, endpoint, Deliveries.due(transaction, endpoint, now), now);
            if (parcels.size() < SIZE) {
                Events.Stretch stretch = next(transaction, endpoint, SIZE - parcels.size());
                List<WebhookDeliveryRecord> queued = Deliveries.queue(transaction, endpoint, stretch.events(), now);
                for (int i = 0; i < queued.size(); i++) {
                    parcels.add(new Parcel(queued.get(i), stretch.events().get(i)));
                }
                lease.advance(transaction, stretch.through());
            }
            parcels.sort(Comparator.comparingLong(parcel -> parcel.event().sequence()));
            return new Batch(endpoint, parcels);
        });
    }

    /**
     * Splits the batch into lanes that are sent in parallel, each in order. All of a subscription's events are in one
     * lane, which keeps their order.
     */
    Collection<List<Parcel>> lanes() {
        return parcels.stream()
                .collect(Collectors.groupingBy(
                        parcel -> Math.floorMod(parcel.event().topicId().hashCode(), LANES)))
                .values();
    }

    private static Events.Stretch next(Transaction transaction, WebhookEndpointRecord endpoint, int limit) {
        UUID merchantId = endpoint.getMerchantId();
        long pruned = Events.pruned(transaction, merchantId);
        if (endpoint.getLastSequence() < pruned) {
            LOG.warn(
                    "Webhook endpoint {} had reached event {}, and those up to {} are no longer kept",
                    endpoint.getId(),
                    endpoint.getLastSequence(),
                    pruned);
        }
        return Events.next(
                transaction,
                merchantId,
                Filter.of(Endpoints.types(endpoint)),
                Math.max(endpoint.getLastSequence(), pruned),
                Events.last(transaction, merchantId),
                limit);
    }

    /** Pairs each due delivery with its event. One whose event has been pruned is marked as failed and left out. */
    private static List<Parcel> withEvents(
            Transaction transaction, WebhookEndpointRecord endpoint, List<WebhookDeliveryRecord> due, Instant now) {
        Map<Long, LoggedEvent> events = Events.at(
                        transaction,
                        endpoint.getMerchantId(),
                        due.stream()
                                .map(WebhookDeliveryRecord::getEventSequence)
                                .toList())
                .stream()
                .collect(Collectors.toMap(LoggedEvent::sequence, event -> event));
        List<Parcel> parcels = new ArrayList<>();
        for (WebhookDeliveryRecord delivery : due) {
            LoggedEvent event = events.get(delivery.getEventSequence());
            if (event == null) {
                Deliveries.note(delivery, new Attempt(now, null, "The event is no longer kept.", 0), null);
                Deliveries.save(transaction, List.of(delivery));
            } else {
                parcels.add(new Parcel(delivery, event));
            }
        }
        return parcels;
    }
}
