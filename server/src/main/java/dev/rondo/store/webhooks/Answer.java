package dev.rondo.store.webhooks;

import java.time.Instant;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What came of one request.
 *
 * @param notBefore until when the receiver asked to be sent nothing
 */
public record Answer(Attempt attempt, @Nullable Instant notBefore) {
    boolean gone() {
        return Objects.equals(attempt.responseStatus(), 410);
    }

    /** Whether the receiver wants no further request, for now or for good. */
    public boolean stops() {
        return gone() || notBefore != null;
    }
}
