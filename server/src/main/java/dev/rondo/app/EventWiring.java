package dev.rondo.app;

import dev.rondo.events.EventService;
import dev.rondo.rpc.Errors;
import dev.rondo.rpc.Routes;
import dev.rondo.v1.Event;
import dev.rondo.v1.WatchSubscriptionsRequest;

/** Wires the readers of the event log. */
final class EventWiring {
    private EventWiring() {}

    static Routes.Streamer<WatchSubscriptionsRequest, Event> wire(Assembly node) {
        node.services.add(new EventService(node.database));
        return (caller, request, exchange) -> exchange.fail(Errors.unavailable("Streams are not served yet."));
    }
}
