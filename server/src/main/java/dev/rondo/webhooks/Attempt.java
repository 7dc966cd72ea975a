package dev.rondo.webhooks;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * One request, as the delivery log keeps it.
 *
 * @param status null if there was no answer, and then {@code error} says why
 */
record Attempt(
        Instant at, @Nullable Integer status, @Nullable String error, int millis) {
    boolean succeeded() {
        return status != null && status / 100 == 2;
    }
}
