package dev.rondo.platform.rpc;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.rondo.wire.ApiException;
import dev.rondo.wire.Headers;
import io.github.bucket4j.Bucket;
import io.grpc.Status;
import java.time.Duration;
import java.util.UUID;
import java.util.function.Supplier;

/**
 * Bounds signing in on this node, which no key's rate limit does. Failures are counted by address and successes by key,
 * so that many people behind one address are not held up by each other's sessions.
 */
public final class SignInLimits {
    private static final int PER_MINUTE = 60;
    private static final Duration WINDOW = Duration.ofMinutes(1);

    private final Cache<ClientAddress, Bucket> failures = buckets();
    private final Cache<UUID, Bucket> sessions = buckets();

    /** Runs the attempt, unless the caller's address has failed too often. Only a wrong key or link is a failure. */
    public <R> R attempt(Exchange<?> exchange, Supplier<R> signIn) {
        // The token is taken first and given back later, so that attempts which arrive together are bounded too.
        Bucket bucket = failures.get(exchange.client(), address -> bucket());
        take(bucket, exchange, "An address may fail to sign in " + PER_MINUTE + " times a minute.");
        boolean failed = false;
        try {
            return signIn.get();
        } catch (ApiException refusal) {
            failed = refusal.status() == Status.Code.UNAUTHENTICATED;
            throw refusal;
        } finally {
            if (!failed) {
                bucket.addTokens(1);
            }
        }
    }

    /** Counts a session that the key is about to open. */
    public void count(Exchange<?> exchange, Key key) {
        take(sessions.get(key.id(), id -> bucket()), exchange, "A key may sign in " + PER_MINUTE + " times a minute.");
    }

    private static void take(Bucket bucket, Exchange<?> exchange, String rule) {
        if (!bucket.tryConsume(1)) {
            exchange.header(Headers.RETRY_AFTER, Long.toString(WINDOW.toSeconds() / PER_MINUTE));
            throw new ApiException(
                    Status.Code.RESOURCE_EXHAUSTED, "rate_limit_exceeded", rule + " Wait a moment, and try again.");
        }
    }

    private static Bucket bucket() {
        return Bucket.builder()
                .addLimit(band -> band.capacity(PER_MINUTE).refillGreedy(PER_MINUTE, WINDOW))
                .build();
    }

    private static <K> Cache<K, Bucket> buckets() {
        return Caffeine.newBuilder()
                .expireAfterAccess(WINDOW)
                .maximumSize(10_000)
                .executor(Runnable::run)
                .build();
    }
}
