package dev.rondo.rest;

import com.linecorp.armeria.server.ServiceRequestContext;
import dev.rondo.json.Json;
import dev.rondo.json.StrictJson;
import dev.rondo.json.Style;
import dev.rondo.wire.Headers;
import io.grpc.Metadata;
import io.netty.util.AttributeKey;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One HTTP request, received whole. */
final class ReceivedRequest {
    private static final AttributeKey<String> REQUEST_ID = AttributeKey.valueOf(ReceivedRequest.class, "REQUEST_ID");

    private static final List<Metadata.Key<String>> IDEMPOTENCY_KEYS =
            List.of(Headers.EPD_IDEMPOTENCY_KEY, Headers.IDEMPOTENCY_KEY);
    private static final List<Metadata.Key<String>> FORWARDED = List.of(
            Headers.AUTHORIZATION,
            Headers.API_KEY,
            Headers.VERSION,
            Headers.EPD_IDEMPOTENCY_KEY,
            Headers.IDEMPOTENCY_KEY);

    private final ServiceRequestContext context;
    private final List<String> pathValues;
    private final byte[] content;
    private Json.@Nullable Members body;

    ReceivedRequest(ServiceRequestContext context, List<String> pathValues, byte[] content) {
        this.context = context;
        this.pathValues = pathValues;
        this.content = content;
    }

    /** The same for every reply and log line of one request. */
    static String requestId(ServiceRequestContext context) {
        String id = context.attr(REQUEST_ID);
        if (id == null) {
            id = Headers.newRequestId();
            context.setAttr(REQUEST_ID, id);
        }
        return id;
    }

    ServiceRequestContext context() {
        return context;
    }

    List<String> pathValues() {
        return pathValues;
    }

    /** @throws dev.rondo.wire.ApiException if the body is not a JSON object */
    Json.Members body() {
        if (body == null) {
            body = StrictJson.parse(content);
        }
        return body;
    }

    /** Frees the parsed body, which is many times the size of its text, before the call waits for the server. */
    void forgetParsedBody() {
        body = null;
    }

    /** Empty if the request lacks it. */
    String header(String name) {
        return context.request().headers().get(name, "");
    }

    Style style() {
        return Style.ofKey(Headers.credential(header(Headers.AUTHORIZATION.name()), header(Headers.API_KEY.name())));
    }

    boolean keyCameInApiKeyHeader() {
        return Headers.credential(header(Headers.AUTHORIZATION.name()), null).isEmpty()
                && !header(Headers.API_KEY.name()).isEmpty();
    }

    boolean hasIdempotencyKey() {
        return IDEMPOTENCY_KEYS.stream().anyMatch(key -> !header(key.name()).isBlank());
    }

    boolean hasUnprintableIdempotencyKey() {
        return IDEMPOTENCY_KEYS.stream().anyMatch(key -> !isPrintable(header(key.name())));
    }

    /** The headers that the server may see. */
    Metadata metadata() {
        var metadata = new Metadata();
        metadata.put(Headers.REQUEST_ID, requestId(context));
        for (Metadata.Key<String> key : FORWARDED) {
            String value = context.request().headers().get(key.name());
            if (value != null) {
                // gRPC would turn unprintable characters into '?', which a key may hold. No key holds a space.
                metadata.put(key, isPrintable(value) ? value : value.replaceAll("[^ -~]", "? ?"));
            }
        }
        return metadata;
    }

    private static boolean isPrintable(String text) {
        return text.chars().allMatch(character -> character >= ' ' && character <= '~');
    }
}
