package dev.rondo.platform.rpc;

import static java.util.Objects.requireNonNull;

import dev.rondo.wire.ApiException;
import dev.rondo.wire.Headers;
import io.grpc.Grpc;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.StatusRuntimeException;
import io.grpc.protobuf.StatusProto;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;

/**
 * The server's end of one call. Any thread may use it. Once the call is closed, further sends and closes do nothing.
 */
public final class Exchange<R> {
    private static final Pattern REQUEST_ID = Pattern.compile("req_[0-9a-f]{32}");

    private final ServerCall<?, R> call;
    private final String requestId;
    private final Metadata requestHeaders;
    private final Metadata headers = new Metadata();
    private final CompletableFuture<Boolean> end = new CompletableFuture<>();
    private volatile Runnable onReady = () -> {};
    private boolean opened;
    private boolean closed;

    Exchange(ServerCall<?, R> call, Metadata requestHeaders) {
        String given = requestHeaders.get(Headers.REQUEST_ID);

        this.call = call;
        this.requestHeaders = requestHeaders;
        this.requestId = given != null && REQUEST_ID.matcher(given).matches() ? given : Headers.newRequestId();
        headers.put(Headers.REQUEST_ID, requestId);
    }

    /** Adds to the headers that {@link #open} sends. */
    public void header(Metadata.Key<String> name, String value) {
        headers.put(name, value);
    }

    /** Accepts the call by sending the headers. */
    public synchronized void open() {
        if (!closed) {
            opened = true;
            call.sendHeaders(headers);
        }
    }

    /** Whether a message can be sent without piling up in memory. */
    public boolean ready() {
        return call.isReady();
    }

    public synchronized void send(R message) {
        if (!closed) {
            call.sendMessage(message);
        }
    }

    public void complete() {
        close(io.grpc.Status.OK, new Metadata());
    }

    public void fail(ApiException error) {
        StatusRuntimeException status = StatusProto.toStatusRuntimeException(error.toProto());
        close(status.getStatus(), requireNonNull(status.getTrailers()));
    }

    public boolean over() {
        return end.isDone();
    }

    /** Runs on a transport thread, so it must not block, whenever {@link #ready} turns true. */
    public void onReady(Runnable action) {
        onReady = action;
    }

    /** Runs once when the call is over, whichever side ended it; at once if it already is. */
    @SuppressWarnings("FutureReturnValueIgnored")
    public void onEnd(Runnable action) {
        end.thenRun(action);
    }

    Metadata headers() {
        return headers;
    }

    ClientAddress client() {
        return ClientAddress.of(
                call.getAttributes().get(Grpc.TRANSPORT_ATTR_REMOTE_ADDR),
                requestHeaders.getAll(Headers.FORWARDED_FOR));
    }

    /** Empty if the call came with none. */
    String credential() {
        return Headers.credential(requestHeaders.get(Headers.AUTHORIZATION), requestHeaders.get(Headers.API_KEY));
    }

    String requestId() {
        return requestId;
    }

    void becameReady() {
        onReady.run();
    }

    void ended() {
        end.complete(true);
    }

    private synchronized void close(io.grpc.Status status, Metadata trailers) {
        if (!closed) {
            closed = true;
            if (!opened) {
                trailers.merge(headers);
            }
            call.close(status, trailers);
        }
    }
}
