package dev.rondo.platform.rpc;

import dev.rondo.wire.ApiException;
import io.grpc.Status;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/**
 * Makes a caller that ignores {@code Retry-After} keep to it. A refusal is cheap, but a hundred clients that ask again at
 * once fill the event loops, which all merchants share. So past a burst, a credential's refusals are sent a second late.
 */
final class Restraint {

    /** A refusal that is held keeps its connection's buffers, so beyond this many they are sent at once after all. */
    private static final int HELD = 2000;

    private static final Executor IN_A_SECOND = CompletableFuture.delayedExecutor(1, TimeUnit.SECONDS, Runnable::run);

    private final Semaphore places = new Semaphore(HELD);
    private final Allowance promptRefusals = new Allowance(200, Duration.ofSeconds(10));

    /** Fails the call: at once, unless the error asks for patience that its caller has not been showing. */
    void refuse(Exchange<?> exchange, ApiException error) {
        boolean asksToWait =
                error.status() == Status.Code.RESOURCE_EXHAUSTED || error.status() == Status.Code.UNAVAILABLE;
        if (asksToWait && !promptRefusals.tryTake(exchange.credential().hashCode()) && places.tryAcquire()) {
            IN_A_SECOND.execute(() -> {
                places.release();
                exchange.fail(error);
            });
        } else {
            exchange.fail(error);
        }
    }
}
