package dev.rondo.wire;

import com.google.rpc.Status;
import io.grpc.Metadata;
import io.grpc.protobuf.ProtoUtils;

/** The metadata of a call. REST has headers of the same names. */
public final class Headers {
    public static final Metadata.Key<String> AUTHORIZATION = text("authorization");
    public static final Metadata.Key<String> API_KEY = text("x-api-key");
    public static final Metadata.Key<String> VERSION = text("epd-version");
    public static final Metadata.Key<String> IDEMPOTENCY_KEY = text("idempotency-key");
    public static final Metadata.Key<String> EPD_IDEMPOTENCY_KEY = text("x-epd-idempotency-key");
    public static final Metadata.Key<String> REPLAYED = text("idempotent-replayed");
    public static final Metadata.Key<String> REQUEST_ID = text("x-request-id");
    public static final Metadata.Key<String> RATE_LIMIT = text("x-ratelimit-limit");
    public static final Metadata.Key<String> RATE_REMAINING = text("x-ratelimit-remaining");
    public static final Metadata.Key<String> RATE_RESET = text("x-ratelimit-reset");
    public static final Metadata.Key<String> RETRY_AFTER = text("retry-after");

    /**
     * What an adapter found wrong with a request that it could read only in part. The server refuses the call with it,
     * but only after checking the key, and together with the bad fields that it finds itself.
     */
    public static final Metadata.Key<Status> OBJECTION =
            Metadata.Key.of("rondo-objection-bin", ProtoUtils.metadataMarshaller(Status.getDefaultInstance()));

    private Headers() {}

    private static Metadata.Key<String> text(String name) {
        return Metadata.Key.of(name, Metadata.ASCII_STRING_MARSHALLER);
    }
}
