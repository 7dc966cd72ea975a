package dev.rondo.rest;

import com.linecorp.armeria.common.HttpResponse;
import dev.rondo.json.JsonWriter;
import dev.rondo.json.Style;
import dev.rondo.json.View;

/** The usual endpoint: one call, whose reply is written as JSON. */
final class JsonEndpoint implements Endpoint {
    private final Route route;
    private final int status;
    private final boolean admin;
    private final boolean mayTakeLong;

    JsonEndpoint(Route route) {
        this.route = route;
        this.status = route.binding().successStatus();
        this.admin = route.binding().scope().equals("admin");
        this.mayTakeLong = admin || route.binding().rpc().getName().equals("AdvanceTestClock");
    }

    @Override
    public HttpResponse serve(ReceivedRequest received) {
        if (mayTakeLong) {
            received.context().clearRequestTimeout();
        }
        Route.Input input = route.read(received);
        Style style = admin ? Style.EPD : received.style();
        View view = View.of(input.request(), received.context().path());
        return route.call(received, input, reply -> Reply.json(status, JsonWriter.bytes(reply, style, view)));
    }
}
