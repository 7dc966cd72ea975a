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
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.UUID;

/** A token bucket for each key, on this node. A call also takes a token from the keys that its own descends from. */
final class RateLimits {
    private static final Duration WINDOW = Duration.ofSeconds(1);

    /** Descendants leave this part of a bucket to its own key, which can therefore still revoke one that runs wild. */
    private static final int RESERVE_DIVISOR = 10;

    /** A bucket after a call has asked it for a token. */
    private record Draw(Bucket bucket, int limit, boolean own, boolean granted, long remaining) {}

    private final int defaultLimit;
    private final Cache<UUID, Bucket> buckets = Caffeine.newBuilder()
            .expireAfterAccess(Duration.ofMinutes(1))
            .executor(Runnable::run)
            .build();

    RateLimits(int defaultLimit) {
        this.defaultLimit = defaultLimit;
    }

    /** Takes a token from each of the key's rates, or from none. The headers describe the one with the fewest left. */
    void count(Key key, Metadata reply) {
        List<Draw> draws = new ArrayList<>();
        for (Key.Rate rate : key.rates()) {
            int limit = requireNonNullElse(rate.limit(), defaultLimit);
            if (limit > 0) {
                Draw draw = draw(rate.keyId(), limit, rate.keyId().equals(key.id()));
                if (!draw.granted()) {
                    draws.forEach(taken -> taken.bucket().addTokens(1));
                    throw refuse(draw, reply);
                }
                draws.add(draw);
            }
        }
        draws.stream()
                .min(Comparator.comparingLong(Draw::remaining))
                .ifPresentOrElse(draw -> describe(draw.limit(), draw.remaining(), reply), () -> describe(0, 0, reply));
    }

    private Draw draw(UUID keyId, int limit, boolean own) {
        Bucket bucket = buckets.get(keyId, id -> bucket(limit));
        int reserve = own ? 0 : limit / RESERVE_DIVISOR;
        if (reserve > 0 && bucket.getAvailableTokens() <= reserve) {
            return new Draw(bucket, limit, own, false, 0);
        }
        ConsumptionProbe probe = bucket.tryConsumeAndReturnRemaining(1);
        return new Draw(bucket, limit, own, probe.isConsumed(), Math.max(0, probe.getRemainingTokens() - reserve));
    }

    private static ApiException refuse(Draw draw, Metadata reply) {
        describe(draw.limit(), 0, reply);
        reply.put(Headers.RETRY_AFTER, Long.toString(WINDOW.toSeconds()));
        String who = draw.own()
                ? "This key, together with any keys that it made,"
                : "This key, together with the one that made it and that one's other keys,";
        return new ApiException(
                Status.Code.RESOURCE_EXHAUSTED,
                "rate_limit_exceeded",
                who + " may make " + draw.limit() + " requests a second. Try again in a second.");
    }

    private static void describe(int limit, long remaining, Metadata reply) {
        Instant full = Instant.now().plusNanos(limit == 0 ? 0 : WINDOW.toNanos() * (limit - remaining) / limit);
        reply.put(Headers.RATE_LIMIT, Integer.toString(limit));
        reply.put(Headers.RATE_REMAINING, Long.toString(remaining));
        reply.put(Headers.RATE_RESET, Long.toString(full.getEpochSecond() + 1));
    }

    private static Bucket bucket(int limit) {
        return Bucket.builder()
                .addLimit(band -> band.capacity(limit).refillGreedy(limit, WINDOW))
                .build();
    }
}
