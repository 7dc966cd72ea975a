package dev.rondo.platform.rpc;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import com.google.protobuf.Message;
import dev.rondo.wire.ApiException;
import io.grpc.Status;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Who is calling, and the call's idempotency key if it has one. */
public final class Caller {
    /** The merchant under which the operator's idempotency keys are kept. */
    private static final UUID OPERATOR = new UUID(0, 0);

    /** A write's idempotency key, with what is needed to recognise a repeat and to parse the stored reply. */
    record Repeatable(String key, ByteString fingerprint, Message replyType) {}

    private final @Nullable Key key;
    private final @Nullable Repeatable repeatable;
    private boolean replayed;

    Caller(@Nullable Key key, @Nullable Repeatable repeatable) {
        this.key = key;
        this.repeatable = repeatable;
    }

    /** Only for an RPC whose scope is not {@code admin} or {@code none}. */
    public Key key() {
        return requireNonNull(key);
    }

    public UUID merchantId() {
        return key().merchantId();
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
        return key == null ? null : key.merchantId();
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
