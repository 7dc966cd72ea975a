package dev.rondo.billing.receivables;

import java.time.Instant;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A customer's claim to their bank that a charge was wrong.
 *
 * @param reference the gateway's id for it
 * @param respondBy until when the merchant can answer it at the gateway
 */
public record Dispute(
        UUID id,
        UUID invoiceId,
        UUID paymentId,
        String reference,
        long amount,
        String reason,
        State state,
        @Nullable Instant respondBy,
        Instant openedAt,
        @Nullable Instant closedAt) {
    public enum State {
        OPEN,
        WON,
        LOST
    }

    Dispute in(State next, @Nullable Instant since) {
        return new Dispute(id, invoiceId, paymentId, reference, amount, reason, next, respondBy, openedAt, since);
    }
}
