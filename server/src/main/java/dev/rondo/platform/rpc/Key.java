package dev.rondo.platform.rpc;

import com.google.protobuf.ByteString;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A merchant's key that is not revoked.
 *
 * @param style as stored: {@code epd} or {@code prefixed}
 * @param rateLimit null if the server's own applies
 * @param heldTo the rates of the keys that it descends from, which its calls count against too
 * @param session the hash of the session's token, if a session stands in for the key
 */
public record Key(
        UUID id,
        UUID merchantId,
        String style,
        Set<String> scopes,
        @Nullable Integer rateLimit,
        List<Rate> heldTo,
        String apiVersion,
        @Nullable ByteString session) {
    /**
     * The requests a second that a key shares with the keys that descend from it.
     *
     * @param limit null if the server's own applies
     */
    public record Rate(UUID keyId, @Nullable Integer limit) {}

    /**
     * Every rate that this key's calls count against, and so those that a key which it makes is held to. Its own is
     * left out if it shares one of the same size, so the list does not grow as each key makes its successor.
     */
    public List<Rate> rates() {
        return heldTo.stream().anyMatch(rate -> Objects.equals(rate.limit(), rateLimit))
                ? heldTo
                : Stream.concat(Stream.of(new Rate(id, rateLimit)), heldTo.stream())
                        .toList();
    }
}
