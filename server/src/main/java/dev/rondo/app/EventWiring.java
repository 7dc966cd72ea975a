package dev.rondo.app;

import dev.rondo.rpc.Errors;
import dev.rondo.rpc.Routes;
import dev.rondo.v1.Event;
import dev.rondo.v1.WatchSubscriptionsRequest;

/** Wires the readers of the event log. */
final class EventWiring {
    private EventWiring() {}

    static Routes.Streamer<WatchSubscriptionsRequest, Event> wire(Assembly node) {
        return (caller, request, exchange) -> exchange.fail(Errors.unavailable("Streams are not served yet."));
    }
}
