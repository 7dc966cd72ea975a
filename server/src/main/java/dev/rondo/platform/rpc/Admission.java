package dev.rondo.platform.rpc;

import static java.util.Objects.requireNonNullElse;

import com.google.protobuf.ByteString;
import com.google.protobuf.CodedOutputStream;
import com.google.protobuf.Message;
import dev.rondo.platform.encryption.Encryption;
import dev.rondo.wire.ApiException;
import dev.rondo.wire.Headers;
import io.grpc.Metadata;
import io.grpc.Status;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.security.MessageDigest;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Decides whether a call may run: its key, rate, scope, version, idempotency key and fields, in that order. */
public final class Admission {
    public static final String API_VERSION = "2026-02-11";

    private static final Pattern EPD_IDEMPOTENCY_KEY = Pattern.compile("[A-Za-z0-9_-]{16,64}");
    private static final Pattern IDEMPOTENCY_KEY = Pattern.compile("[ -~]{1,255}");

    private final Function<String, Optional<Key>> keys;
    private final Function<String, Optional<Pass>> passes;
    private final Allowance visits = new Allowance(1000, Duration.ofSeconds(10));
    private final byte[] adminTokenHash;
    private final RateLimits rateLimits;
    private final Validation validation = new Validation();
    private final Restraint restraint = new Restraint();
    private volatile @Nullable String refusal;

    /** {@code keys} finds the key that has a secret, and {@code passes} what a link's token is for. */
    public Admission(
            Function<String, Optional<Key>> keys,
            Function<String, Optional<Pass>> passes,
            String adminToken,
            int defaultRateLimit) {
        this.passes = passes;
        this.keys = keys;
        this.adminTokenHash = Encryption.sha256(adminToken);
        this.rateLimits = new RateLimits(defaultRateLimit);
    }

    /** From now on, answers every call with 503 and this message, before anything is read from the database. */
    public void refuseAll(String message) {
        refusal = message;
    }

    /** Adds to the exchange the headers that the caller gets, even if it is refused. */
    Caller admit(Endpoint endpoint, Metadata headers, Message request, Exchange<?> exchange) {
        Metadata reply = exchange.headers();
        String refused = refusal;
        if (refused != null) {
            throw new ApiException(Status.Code.UNAVAILABLE, "service_unavailable", refused);
        }
        if (endpoint.scope().startsWith("link")) {
            Caller visitor = admitVisitor(endpoint.scope(), headers, exchange.client());
            validation.check(request, null);
            return visitor;
        }
        Key key = null;
        switch (endpoint.scope()) {
            case "none" -> {}
            case "admin" -> requireAdmin(headers);
            default -> key = admitKey(endpoint.scope(), headers, reply);
        }
        String version = requireNonNullElse(headers.get(Headers.VERSION), key == null ? API_VERSION : key.apiVersion());
        if (!version.equals(API_VERSION)) {
            throw ApiException.unusable(
                    "invalid_api_version", "EPD-Version", "The only API version is " + API_VERSION + ".");
        }
        reply.put(Headers.VERSION, version);
        String idempotencyKey = endpoint.writes() && !endpoint.scope().equals("none") ? idempotencyKey(headers) : null;
        validation.check(request, headers.get(Headers.OBJECTION));
        return new Caller(
                key,
                idempotencyKey == null
                        ? null
                        : new Caller.Repeatable(idempotencyKey, fingerprint(endpoint, request), endpoint.replyType()));
    }

    /** Ends a call with an error, whether it was admitted or not. */
    void refuse(Exchange<?> exchange, ApiException error) {
        restraint.refuse(exchange, error);
    }

    private Key admitKey(String scope, Metadata headers, Metadata reply) {
        Key key = keys.apply(secret(headers)).orElseThrow(() -> invalidKey("This API key is unknown or was revoked."));
        rateLimits.count(key, reply);
        if (!scope.equals("any")) {
            Caller.require(key, scope);
        }
        return key;
    }

    /** A visitor has no idempotency key, since all that one can do is safe to repeat. */
    private Caller admitVisitor(String scope, Metadata headers, ClientAddress client) {
        visits.take(client);
        return passes.apply(secret(headers))
                .filter(pass -> scope.equals("link") || scope.equals(pass.scope()))
                .map(pass -> new Caller(pass, client))
                .orElseThrow(() -> new ApiException(
                        Status.Code.UNAUTHENTICATED,
                        "invalid_link",
                        "This link is wrong, has expired or was already used."));
    }

    private void requireAdmin(Metadata headers) {
        if (!MessageDigest.isEqual(Encryption.sha256(secret(headers)), adminTokenHash)) {
            throw invalidKey("This needs the server's admin token, not a merchant's key.");
        }
    }

    private static String secret(Metadata headers) {
        String secret = Headers.credential(headers.get(Headers.AUTHORIZATION), headers.get(Headers.API_KEY));
        if (secret.isEmpty()) {
            throw new ApiException(
                    Status.Code.UNAUTHENTICATED,
                    "missing_api_key",
                    "Send a key, as \"Authorization: Bearer <key>\" or \"x-api-key: <key>\".");
        }
        return secret;
    }

    private static @Nullable String idempotencyKey(Metadata headers) {
        String strict = headers.get(Headers.EPD_IDEMPOTENCY_KEY);
        String plain = headers.get(Headers.IDEMPOTENCY_KEY);
        if (strict != null && !EPD_IDEMPOTENCY_KEY.matcher(strict).matches()) {
            throw badIdempotencyKey(
                    "X-EPD-Idempotency-Key", "takes 16 to 64 letters, digits, - and _, such as a UUID.");
        }
        if (plain != null && !IDEMPOTENCY_KEY.matcher(plain).matches()) {
            throw badIdempotencyKey("Idempotency-Key", "takes 1 to 255 printable ASCII characters.");
        }
        if (strict != null && plain != null && !strict.equals(plain)) {
            throw badIdempotencyKey("Idempotency-Key", "differs from X-EPD-Idempotency-Key. Send only one of them.");
        }
        return strict == null ? plain : strict;
    }

    /**
     * A hash of the RPC's name and request, by which a reused idempotency key is told from a true repeat. The order of
     * map entries and of an update mask's paths does not affect it.
     */
    private static ByteString fingerprint(Endpoint endpoint, Message request) {
        var bytes = ByteString.newOutput();
        var out = CodedOutputStream.newInstance(bytes, 256);
        out.useDeterministicSerialization();
        try {
            out.writeStringNoTag(endpoint.name());
            Changes.withSortedMask(request).writeTo(out);
            out.flush();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return ByteString.copyFrom(Encryption.sha256(bytes.toByteString().toByteArray()));
    }

    private static ApiException invalidKey(String message) {
        return new ApiException(Status.Code.UNAUTHENTICATED, "invalid_api_key", message);
    }

    private static ApiException badIdempotencyKey(String header, String fault) {
        return ApiException.unusable("invalid_idempotency_key", header, header + " " + fault);
    }
}
