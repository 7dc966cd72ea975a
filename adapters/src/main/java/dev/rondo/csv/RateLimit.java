package dev.rondo.csv;

import dev.rondo.wire.ApiException;
import io.grpc.Status;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** Waits out the server's rate limit, which is counted by the second. */
final class RateLimit {
    private static final int MAX_WAITS = 120;

    private RateLimit() {}

    static <R> R patiently(Supplier<R> call) {
        for (int waits = 0; ; waits++) {
            try {
                return call.get();
            } catch (ApiException refusal) {
                if (refusal.status() != Status.Code.RESOURCE_EXHAUSTED || waits == MAX_WAITS) {
                    throw refusal;
                }
                try {
                    TimeUnit.SECONDS.sleep(1);
                } catch (InterruptedException e) {
                    Thread.currentThread().interrupt();
                    throw refusal;
                }
            }
        }
    }
}
