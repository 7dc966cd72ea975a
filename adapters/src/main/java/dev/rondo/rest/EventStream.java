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
 * Relays a streaming RPC as server-sent events, entirely on the connection's event loop. The next message is asked
 * for only while the socket has taken nearly all before it, so a stalled client holds {@link #WINDOW_BYTES} and one message.
 */
@SuppressWarnings("FutureReturnValueIgnored") // The callbacks only schedule work; a failed stream ends in abandon().
final class EventStream extends ClientCall.Listener<Message> {
    private static final int WINDOW_BYTES = 32 << 10;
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

    /** The bytes that wait or are being written. */
    private int held;

    /** Whether a message has been asked for, and has not come yet. */
    private boolean asked = true;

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
            held += frame.length;
            write(opening.body());
        }
    }

    @Override
    public void onMessage(Message message) {
        if (!(message instanceof Event event && Heartbeats.isOne(event))) {
            hold(frames.of(message, style));
        } else if (begun) {
            hold(EventFrames.heartbeat(Long.toString(event.getSequence())));
        }
        begun = true;
        asked = false;
        askIfThereIsRoom();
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
        if (!writing && !waiting.isEmpty()) {
            write(takeWaiting());
        }
    }

    private void hold(byte[] frame) {
        waiting.add(frame);
        held += frame.length;
    }

    private void askIfThereIsRoom() {
        if (!asked && held < WINDOW_BYTES) {
            asked = true;
            call.request(1);
        }
    }

    private void write(HttpData data) {
        int bytes = data.length();
        writing = true;
        if (response.tryWrite(data)) {
            response.whenConsumed().thenRunAsync(() -> written(bytes), loop);
        }
    }

    private void written(int bytes) {
        writing = false;
        held -= bytes;
        askIfThereIsRoom();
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
