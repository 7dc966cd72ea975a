package dev.rondo.store.webhooks;

import static java.util.Objects.requireNonNullElse;

import dev.rondo.db.schema.tables.records.WebhookDeliveryRecord;
import dev.rondo.db.schema.tables.records.WebhookEndpointRecord;
import dev.rondo.platform.EnumWords;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * How a receiver's answers change its endpoint and deliveries. It changes the records in memory, and its caller saves
 * them.
 *
 * <p>A delivery is given up only if the receiver takes other events, so the fault lies with that event. While the
 * receiver takes none, deliveries stay pending and the endpoint is disabled instead, so that an outage loses nothing.
 */
public final class Standing {
    /** Why Rondo disabled an endpoint. */
    public enum DisabledReason {
        GONE,
        FAILING
    }

    /** A delivery, and the answer to the request that has just been made for it. */
    public record Sent(WebhookDeliveryRecord delivery, Answer answer) {}

    private Standing() {}

    /**
     * Notes the answers of one batch.
     *
     * @param url where the batch went. If the endpoint has moved since, the answers say nothing about it
     */
    public static void note(WebhookEndpointRecord endpoint, String url, List<Sent> batch, Instant now) {
        boolean current = endpoint.getEnabled() && endpoint.getUrl().equals(url);
        boolean anyTaken =
                batch.stream().anyMatch(sent -> sent.answer().attempt().succeeded());
        if (current && anyTaken) {
            endpoint.setFailingSince(null);
        }
        for (Sent sent : batch) {
            Attempt attempt = sent.answer().attempt();
            Deliveries.note(sent.delivery(), attempt, attempt.succeeded() ? null : retryAt(endpoint, sent, current));
        }
        if (current) {
            judge(endpoint, batch, anyTaken, now);
        }
    }

    /** For an endpoint that the merchant disables. */
    public static void disable(WebhookEndpointRecord endpoint, Instant now) {
        endpoint.setEnabled(false);
        endpoint.setSwitchedAt(now);
    }

    /** Enables the endpoint, and forgets how its receiver has answered so far. */
    public static void restart(WebhookEndpointRecord endpoint, Instant now) {
        endpoint.setEnabled(true);
        endpoint.setSwitchedAt(now);
        endpoint.setDisabledReason(null);
        endpoint.setFailingSince(null);
        endpoint.setWaitingUntil(null);
    }

    /** When to try a failed delivery again; null to give it up. */
    private static @Nullable Instant retryAt(WebhookEndpointRecord endpoint, Sent sent, boolean current) {
        Answer answer = sent.answer();
        Instant restarted = requireNonNullElse(endpoint.getSwitchedAt(), Instant.MIN);
        List<Instant> earlier = Deliveries.attempts(sent.delivery()).stream()
                .map(Attempt::attemptedAt)
                .filter(at -> !at.isBefore(restarted))
                .toList();
        int failures = earlier.size() + 1;
        double chance = ThreadLocalRandom.current().nextDouble();
        if (Backoff.after(failures, chance).isEmpty()
                && current
                && !answer.gone()
                && tookOneSince(endpoint, earlier.get(earlier.size() - 1))) {
            return null;
        }
        Instant due = answer.attempt()
                .attemptedAt()
                .plusMillis(answer.attempt().durationMs())
                .plus(Backoff.endlessly(failures, chance));
        return current && answer.notBefore() != null && answer.notBefore().isAfter(due) ? answer.notBefore() : due;
    }

    private static boolean tookOneSince(WebhookEndpointRecord endpoint, Instant failure) {
        return endpoint.getFailingSince() == null || endpoint.getFailingSince().isAfter(failure);
    }

    private static void judge(WebhookEndpointRecord endpoint, List<Sent> batch, boolean anyTaken, Instant now) {
        batch.stream()
                .map(sent -> sent.answer().notBefore())
                .filter(Objects::nonNull)
                .max(Comparator.naturalOrder())
                .ifPresent(endpoint::setWaitingUntil);
        // A delivery that was given up is not tried again, so it must not begin a time of failing: one more failure,
        // days later, would then disable the endpoint.
        Optional<Instant> firstFailure = batch.stream()
                .filter(sent -> !anyTaken && sent.delivery().getNextAttemptAt() != null)
                // The column would round a finer time, perhaps to just after the attempt.
                .map(sent -> sent.answer().attempt().attemptedAt().truncatedTo(ChronoUnit.MILLIS))
                .min(Comparator.naturalOrder());
        if (endpoint.getFailingSince() == null) {
            firstFailure.ifPresent(endpoint::setFailingSince);
        }
        if (batch.stream().anyMatch(sent -> sent.answer().gone())) {
            disable(endpoint, now);
            endpoint.setDisabledReason(EnumWords.word(DisabledReason.GONE));
        } else if (firstFailure.isPresent()
                && !now.isBefore(endpoint.getFailingSince().plus(Backoff.TOTAL))) {
            disable(endpoint, now);
            endpoint.setDisabledReason(EnumWords.word(DisabledReason.FAILING));
        }
    }
}
