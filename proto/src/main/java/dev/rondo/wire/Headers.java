package dev.rondo.wire;

import static java.util.Objects.requireNonNullElse;

import com.google.rpc.Status;
import io.grpc.Channel;
import io.grpc.ClientInterceptors;
import io.grpc.Metadata;
import io.grpc.protobuf.ProtoUtils;
import io.grpc.stub.MetadataUtils;
import java.util.HexFormat;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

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

    /** The sequence after which a stream begins, which is its cursor until the first message. */
    public static final Metadata.Key<String> AFTER_SEQUENCE = text("rondo-after-sequence");

    /** The addresses that a call has come through, the client's first. */
    public static final Metadata.Key<String> FORWARDED_FOR = text("x-forwarded-for");

    /**
     * What an adapter found wrong with a request that it could read only in part. The server refuses the call with it,
     * but only after checking the key, and together with the bad fields that it finds itself.
     */
    public static final Metadata.Key<Status> OBJECTION =
            Metadata.Key.of("rondo-objection-bin", ProtoUtils.metadataMarshaller(Status.getDefaultInstance()));

    private static final String BEARER = "Bearer ";

    private Headers() {}

    /** The secret that a call carries in these two headers, or empty text if it has none. */
    public static String credential(@Nullable String authorization, @Nullable String apiKey) {
        return authorization != null && authorization.regionMatches(true, 0, BEARER, 0, BEARER.length())
                ? authorization.substring(BEARER.length()).strip()
                : requireNonNullElse(apiKey, "").strip();
    }

    /** The channel, with a key or token on every call. */
    public static Channel signed(Channel channel, String credential) {
        return with(channel, AUTHORIZATION, BEARER + credential);
    }

    /** The channel, with a header on every call. */
    public static Channel with(Channel channel, Metadata.Key<String> header, String value) {
        var headers = new Metadata();
        headers.put(header, value);
        return ClientInterceptors.intercept(channel, MetadataUtils.newAttachHeadersInterceptor(headers));
    }

    public static String newRequestId() {
        var random = ThreadLocalRandom.current();
        return "req_" + HexFormat.of().toHexDigits(random.nextLong())
                + HexFormat.of().toHexDigits(random.nextLong());
    }

    private static Metadata.Key<String> text(String name) {
        return Metadata.Key.of(name, Metadata.ASCII_STRING_MARSHALLER);
    }
}
