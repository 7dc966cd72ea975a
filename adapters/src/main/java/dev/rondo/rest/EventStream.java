package dev.rondo.rest;

import com.google.protobuf.Message;
import com.linecorp.armeria.common.HttpData;
import com.linecorp.armeria.common.HttpResponse;
import com.linecorp.armeria.common.HttpResponseWriter;
import com.linecorp.armeria.common.MediaType;
import dev.rondo.json.Style;
import dev.rondo.v1.Event;
import dev.rondo.v1.WatchSubscriptionsRequest;
import dev.rondo.wire.Headers;
import dev.rondo.wire.Heartbeats;
import io.grpc.ClientCall;
import io.grpc.Metadata;
import io.grpc.Status;
import io.netty.channel.EventLoop;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * Relays a streaming RPC as server-sent events, entirely on the connection's event loop. Messages are asked for only in
 * place of those that the socket has taken, so a stalled client holds at most {@link #WINDOW} of them, and fewer if they
 * are large.
 */
@SuppressWarnings("FutureReturnValueIgnored") // The callbacks only schedule work; a failed stream ends in abandon().
final class EventStream extends ClientCall.Listener<Message> {
    private static final int WINDOW = 16;
    private static final int WINDOW_BYTES = 48 << 10;
    private static final int HEARTBEAT_SECONDS = 15;
    private static final byte[] COMMENT = ": keep-alive\n\n".getBytes(StandardCharsets.UTF_8);

    private final Route route;
    private final EventFrames frames;
    private final Style style;
    private final String requestId;
    private final EventLoop loop;
    private final ClientCall<Message, Message> call;
    private final HttpResponseWriter response = HttpResponse.streaming();
    private final List<byte[]> waiting = new ArrayList<>();
    private boolean writing;

    /** How many messages have been asked for, and not yet taken by the socket. */
    private int asked = 1;

    /** About the size of the largest recent event, or -1 until one has come. */
    private int eventBytes = -1;

    /** Set once the server has accepted the stream. */
    private boolean opened;
    /** Set by the first message, which is a heartbeat that says no more than the opening frame did. */
    private boolean begun;

    private EventStream(Route route, EventFrames frames, ReceivedRequest received) {
        this.route = route;
        this.frames = frames;
        this.style = received.style();
        this.requestId = ReceivedRequest.requestId(received.context());
        this.loop = received.context().eventLoop().withoutContext();
        this.call = route.newCall(loop);
    }

    static Endpoint endpoint(Route route) {
        var frames = new EventFrames();
        return received -> new EventStream(route, frames, received).open(received);
    }

    private HttpResponse open(ReceivedRequest received) {
        received.context().clearRequestTimeout();
        // Last-Event-ID wins over the query's "after": a browser reconnects with the address that it began with.
        String lastSeen = received.header("last-event-id");
        Route.Input input = route.read(received, lastSeen.isEmpty() ? Map.of() : Map.of("after", List.of(lastSeen)));
        Route.start(call, received, withHeartbeats(input), this, 1);
        response.whenComplete().whenCompleteAsync((done, cause) -> abandon(), loop);
        return response;
    }

    /** The server knows how far a filtered stream has come, so it sends the heartbeats. */
    private static Route.Input withHeartbeats(Route.Input input) {
        return input.request() instanceof WatchSubscriptionsRequest watch && !watch.hasHeartbeatSeconds()
                ? new Route.Input(
                        watch.toBuilder().setHeartbeatSeconds(HEARTBEAT_SECONDS).build(), input.objection())
                : input;
    }

    @Override
    public void onHeaders(Metadata headers) {
        String after = headers.get(Headers.AFTER_SEQUENCE);
        byte[] frame = after == null ? COMMENT : EventFrames.heartbeat(after);
        Reply opening =
                new Reply(200, MediaType.EVENT_STREAM, frame).with(headers).with("x-accel-buffering", "no");
        opened = true;
        if (response.tryWrite(opening.headers(requestId))) {
            write(opening.body(), 0);
        }
    }

    @Override
    public void onMessage(Message message) {
        if (!(message instanceof Event event && Heartbeats.isOne(event))) {
            byte[] frame = frames.of(message, style);
            eventBytes = Math.max(frame.length, eventBytes - eventBytes / WINDOW);
            waiting.add(frame);
        } else if (begun) {
            waiting.add(EventFrames.heartbeat(Long.toString(event.getSequence())));
        } else {
            call.request(1);
        }
        begun = true;
        flush();
    }

    @Override
    public void onClose(Status status, Metadata trailers) {
        if (!status.isOk()) {
            Failure failure = Failure.of(status, trailers, route.binding().rpc().getInputType());
            if (!opened) {
                response.close(failure.reply(requestId).with(trailers).toAggregated(requestId));
                return;
            }
            waiting.add(EventFrames.error(failure.body(requestId)));
        } else if (!opened) {
            onHeaders(trailers);
        }
        if (response.tryWrite(takeWaiting())) {
            response.close();
        }
    }

    /** Whatever arrived during one write goes out together in the next. */
    private void flush() {
        int messages = waiting.size();
        if (!writing && messages > 0) {
            write(takeWaiting(), messages);
        }
    }

    private void write(HttpData data, int messages) {
        writing = true;
        if (response.tryWrite(data)) {
            response.whenConsumed().thenRunAsync(() -> written(messages), loop);
        }
    }

    private void written(int messages) {
        writing = false;
        asked -= messages;
        int window = eventBytes < 0 ? 1 : Math.max(1, Math.min(WINDOW, WINDOW_BYTES / eventBytes));
        if (asked < window) {
            call.request(window - asked);
            asked = window;
        }
        flush();
    }

    private HttpData takeWaiting() {
        var joined = ByteBuffer.allocate(
                waiting.stream().mapToInt(frame -> frame.length).sum());
        waiting.forEach(joined::put);
        waiting.clear();
        return HttpData.wrap(joined.array());
    }

    private void abandon() {
        call.cancel("The HTTP response has ended", null);
    }
}
