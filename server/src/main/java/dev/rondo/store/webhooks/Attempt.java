package dev.rondo.store.webhooks;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * One request, as the delivery log keeps it.
 *
 * @param responseStatus null if there was no answer, and then {@code error} says why
 */
public record Attempt(
        Instant attemptedAt,
        @Nullable Integer responseStatus,
        @Nullable String error,
        int durationMs) {
    boolean succeeded() {
        return responseStatus != null && responseStatus / 100 == 2;
    }
}
