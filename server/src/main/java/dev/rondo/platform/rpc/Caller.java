package dev.rondo.platform.rpc;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import com.google.protobuf.Message;
import dev.rondo.wire.ApiException;
import io.grpc.Status;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Who is calling: a merchant's key, the holder of a subscriber's link, or Rondo itself. */
public final class Caller {
    /** The merchant under which the operator's idempotency keys are kept. */
    private static final UUID OPERATOR = new UUID(0, 0);

    /** A write's idempotency key, with what is needed to recognise a repeat and to parse the stored reply. */
    record Repeatable(String key, ByteString fingerprint, Message replyType) {}

    private final @Nullable Key key;
    private final @Nullable Pass pass;
    private final @Nullable UUID merchantId;
    private final @Nullable ClientAddress client;
    private final @Nullable Repeatable repeatable;
    private boolean replayed;

    Caller(@Nullable Key key, @Nullable Repeatable repeatable) {
        this(key, null, key == null ? null : key.merchantId(), null, repeatable);
    }

    Caller(Pass pass, ClientAddress client) {
        this(null, pass, pass.merchantId(), client, null);
    }

    private Caller(
            @Nullable Key key,
            @Nullable Pass pass,
            @Nullable UUID merchantId,
            @Nullable ClientAddress client,
            @Nullable Repeatable repeatable) {
        this.key = key;
        this.pass = pass;
        this.merchantId = merchantId;
        this.client = client;
        this.repeatable = repeatable;
    }

    /** For work that Rondo does for a merchant by itself. */
    public static Caller onBehalfOf(UUID merchantId) {
        return new Caller(null, null, merchantId, null, null);
    }

    /** Only for an RPC whose scope is a link's. */
    public Pass pass() {
        return requireNonNull(pass);
    }

    /** Where the holder of a link is calling from. */
    public String address() {
        return client().text();
    }

    ClientAddress client() {
        return requireNonNull(client);
    }

    /** Only for an RPC whose scope is a key's. */
    public Key key() {
        return requireNonNull(key);
    }

    public UUID merchantId() {
        return requireNonNull(merchantId);
    }

    public void require(String scope) {
        require(key(), scope);
    }

    static void require(Key key, String scope) {
        if (!key.scopes().contains(scope)) {
            throw new ApiException(
                    Status.Code.PERMISSION_DENIED,
                    "insufficient_permissions",
                    "This needs a key with the scope " + scope + ".");
        }
    }

    @Nullable
    UUID merchantIdIfAny() {
        return merchantId;
    }

    UUID idempotencyOwner() {
        return key == null ? OPERATOR : key.merchantId();
    }

    @Nullable
    Repeatable repeatable() {
        return repeatable;
    }

    boolean replayed() {
        return replayed;
    }

    void markReplayed() {
        replayed = true;
    }
}
