package dev.rondo.app;

import dev.rondo.events.EventService;
import dev.rondo.events.Retention;
import dev.rondo.events.Streams;
import dev.rondo.json.JsonWriter;
import dev.rondo.json.Style;
import dev.rondo.rpc.Routes;
import dev.rondo.v1.Event;
import dev.rondo.v1.KeyStyle;
import dev.rondo.v1.WatchSubscriptionsRequest;
import dev.rondo.webhooks.Deliveries;
import dev.rondo.webhooks.Destinations;
import dev.rondo.webhooks.Dispatcher;
import dev.rondo.webhooks.WebhookService;
import java.util.List;

/** Wires the readers of the event log. */
final class EventWiring {
    private EventWiring() {}

    static Routes.Streamer<WatchSubscriptionsRequest, Event> wire(Assembly node) {
        Config config = node.config;
        var destinations = new Destinations(config.allowPrivateWebhooks());
        var streams = new Streams(node.database, node.events);
        var dispatcher =
                new Dispatcher(node.database, config.encryption(), config.realTime(), destinations, EventWiring::body);
        var retention =
                new Retention(node.database, config.realTime(), List.of(Retention::pruneEvents, Deliveries::prune));
        node.events.onAppend(dispatcher::wake);
        node.services.add(new EventService(node.database));
        node.services.add(
                new WebhookService(node.database, node.writes, config.encryption(), config.realTime(), destinations));
        node.onStart.addAll(List.of(streams::start, dispatcher::start, retention::start));
        node.background.addAll(List.of(streams, dispatcher, retention));
        return streams;
    }

    private static byte[] body(Event event, KeyStyle style) {
        return JsonWriter.bytes(event, style == KeyStyle.KEY_STYLE_EPD ? Style.EPD : Style.PREFIXED);
    }
}
