package dev.rondo.engine;

import java.time.Duration;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/** Bounds how many calls wait long for a gateway's answer, so that a slow gateway can't take all of the node's threads. */
final class GatewayWaits {
    private static final Duration USUAL = Duration.ofSeconds(2);
    private static final int LONG_WAITS_OF_A_MERCHANT = 32;
    private static final int LONG_WAITS_OF_THE_NODE = 96;

    private final Map<UUID, Semaphore> ofMerchant = new ConcurrentHashMap<>();
    private final Semaphore ofNode = new Semaphore(LONG_WAITS_OF_THE_NODE);

    /** Returns whether the answer has come. If not, the caller must go on without it. */
    boolean await(UUID merchantId, CompletableFuture<?> answer) {
        Semaphore places = ofMerchant.computeIfAbsent(merchantId, id -> new Semaphore(LONG_WAITS_OF_A_MERCHANT));
        if (places.availablePermits() > 0) {
            answer.thenApply(done -> true)
                    .completeOnTimeout(false, USUAL.toMillis(), TimeUnit.MILLISECONDS)
                    .join();
        }
        if (!answer.isDone()) {
            ifFree(places, () -> ifFree(ofNode, answer::join));
        }
        return answer.isDone();
    }

    private static void ifFree(Semaphore places, Runnable wait) {
        if (places.tryAcquire()) {
            try {
                wait.run();
            } finally {
                places.release();
            }
        }
    }
}
