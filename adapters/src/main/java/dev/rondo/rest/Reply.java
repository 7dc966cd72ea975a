package dev.rondo.rest;

import com.linecorp.armeria.common.AggregatedHttpResponse;
import com.linecorp.armeria.common.HttpData;
import com.linecorp.armeria.common.HttpHeaderNames;
import com.linecorp.armeria.common.HttpResponse;
import com.linecorp.armeria.common.MediaType;
import com.linecorp.armeria.common.ResponseHeaders;
import com.linecorp.armeria.common.ResponseHeadersBuilder;
import com.linecorp.armeria.server.ServiceRequestContext;
import dev.rondo.wire.Headers;
import io.grpc.Metadata;
import java.util.List;

/** Builds an HTTP response. Every way of finishing it adds the request id, so no reply lacks one. */
final class Reply {
    private static final List<Metadata.Key<String>> RETURNED = List.of(
            Headers.VERSION,
            Headers.REPLAYED,
            Headers.RATE_LIMIT,
            Headers.RATE_REMAINING,
            Headers.RATE_RESET,
            Headers.RETRY_AFTER);

    private final ResponseHeadersBuilder headers;
    private final byte[] body;

    Reply(int status, MediaType type, byte[] body) {
        this.headers = ResponseHeaders.builder(status)
                .contentType(type)
                .set(HttpHeaderNames.CACHE_CONTROL, "no-store")
                .set(HttpHeaderNames.X_CONTENT_TYPE_OPTIONS, "nosniff");
        this.body = body;
    }

    static Reply json(int status, byte[] body) {
        return new Reply(status, MediaType.JSON, body);
    }

    Reply with(CharSequence name, String value) {
        headers.set(name, value);
        return this;
    }

    /** Copies the API's headers, such as the rate limit's, from the gRPC response. */
    Reply with(Metadata metadata) {
        for (Metadata.Key<String> key : RETURNED) {
            String value = metadata.get(key);
            if (value != null) {
                headers.set(key.name(), value);
            }
        }
        return this;
    }

    ResponseHeaders headers(String requestId) {
        return headers.set(Headers.REQUEST_ID.name(), requestId).build();
    }

    HttpData body() {
        return HttpData.wrap(body);
    }

    AggregatedHttpResponse toAggregated(String requestId) {
        return AggregatedHttpResponse.of(headers(requestId), body());
    }

    HttpResponse toResponse(ServiceRequestContext context) {
        return HttpResponse.of(headers(ReceivedRequest.requestId(context)), body());
    }
}
