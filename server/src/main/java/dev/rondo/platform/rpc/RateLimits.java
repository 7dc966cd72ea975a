package dev.rondo.platform.rpc;

import static java.util.Objects.requireNonNullElse;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.rondo.wire.ApiException;
import dev.rondo.wire.Headers;
import io.github.bucket4j.Bucket;
import io.github.bucket4j.ConsumptionProbe;
import io.grpc.Metadata;
import io.grpc.Status;
import java.time.Duration;
import java.time.Instant;
import java.util.UUID;

/** A token bucket for each key, on this node. */
final class RateLimits {
    private static final Duration WINDOW = Duration.ofSeconds(1);

    private final int defaultLimit;
    private final Cache<UUID, Bucket> buckets = Caffeine.newBuilder()
            .expireAfterAccess(Duration.ofMinutes(1))
            .executor(Runnable::run)
            .build();

    RateLimits(int defaultLimit) {
        this.defaultLimit = defaultLimit;
    }

    void count(Key key, Metadata reply) {
        int limit = requireNonNullElse(key.rateLimit(), defaultLimit);
        ConsumptionProbe probe = limit == 0
                ? ConsumptionProbe.consumed(0, 0)
                : buckets.get(key.id(), id -> bucket(limit)).tryConsumeAndReturnRemaining(1);
        Instant full = Instant.now().plusNanos(probe.getNanosToWaitForReset());
        reply.put(Headers.RATE_LIMIT, Integer.toString(limit));
        reply.put(Headers.RATE_REMAINING, Long.toString(probe.getRemainingTokens()));
        reply.put(Headers.RATE_RESET, Long.toString(full.getEpochSecond() + 1));
        if (!probe.isConsumed()) {
            reply.put(Headers.RETRY_AFTER, Long.toString(WINDOW.toSeconds()));
            throw new ApiException(
                    Status.Code.RESOURCE_EXHAUSTED,
                    "rate_limit_exceeded",
                    "This key may make " + limit + " requests a second. Try again in a second.");
        }
    }

    private static Bucket bucket(int limit) {
        return Bucket.builder()
                .addLimit(band -> band.capacity(limit).refillGreedy(limit, WINDOW))
                .build();
    }
}
