package dev.rondo.platform.rpc;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.rondo.wire.ApiException;
import io.github.bucket4j.Bucket;
import java.time.Duration;
import java.util.List;

/** How often something may be done by those who have no key, on this node. */
public final class Allowance {
    private final int times;
    private final Duration window;
    private final Cache<Object, Bucket> buckets;

    public Allowance(int times, Duration window) {
        this.times = times;
        this.window = window;
        this.buckets = Caffeine.newBuilder()
                .expireAfterAccess(window)
                .maximumSize(50_000)
                .executor(Runnable::run)
                .build();
    }

    /** Counts once for the caller's address at the caller's merchant, or refuses. */
    public void take(Caller caller) {
        take(List.of(caller.merchantId(), caller.client()));
    }

    /** Counts once for whoever this key stands for, or refuses. */
    public void take(Object key) {
        if (!tryTake(key)) {
            throw new ApiException(
                    io.grpc.Status.Code.RESOURCE_EXHAUSTED,
                    "rate_limit_exceeded",
                    "That was tried too often. Wait a few minutes, and try again.");
        }
    }

    public boolean tryTake(Object key) {
        return buckets.get(
                        key,
                        any -> Bucket.builder()
                                .addLimit(band -> band.capacity(times).refillGreedy(times, window))
                                .build())
                .tryConsume(1);
    }
}
