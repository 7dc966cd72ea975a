package dev.rondo.platform.rpc;

import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A merchant's key that is not revoked.
 *
 * @param style as stored: {@code epd} or {@code prefixed}
 * @param rateLimit null if the server's own applies
 */
public record Key(
        UUID id,
        UUID merchantId,
        String style,
        Set<String> scopes,
        @Nullable Integer rateLimit,
        String apiVersion) {}
