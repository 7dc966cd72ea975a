package dev.rondo.store.webhooks;

import dev.rondo.store.forms.Form;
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
    static final Form<Attempt> FORM = new Form<>(
            "webhook attempt",
            1,
            (out, it) -> out.text("attemptedAt", it.attemptedAt)
                    .optionalNumber("responseStatus", it.responseStatus)
                    .text("error", it.error)
                    .number("durationMs", it.durationMs),
            in -> new Attempt(
                    in.time("attemptedAt"),
                    in.optional("responseStatus", in::count),
                    in.optional("error", in::text),
                    in.count("durationMs")));

    boolean succeeded() {
        return responseStatus != null && responseStatus / 100 == 2;
    }
}
