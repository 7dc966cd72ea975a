package dev.rondo.billing;

import io.soabase.recordbuilder.core.RecordBuilder;
import java.time.Instant;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * One attempt to charge or refund. Its id is the gateway's idempotency key.
 *
 * @param cardId null for money that moved outside the gateway
 * @param reference the gateway's id for it
 * @param code why it was declined, failed or is unknown
 * @param asks how often the gateway gave no clear answer
 */
@RecordBuilder
public record Payment(
        UUID id,
        Kind kind,
        State state,
        long amount,
        @Nullable UUID cardId,
        Instant attemptedAt,
        @Nullable String reference,
        @Nullable String code,
        boolean hardDecline,
        int asks)
        implements PaymentBuilder.With {

    /** After this many unclear answers, the subscription's other business no longer waits for the outcome. */
    public static final int PATIENCE = 3;

    public enum Kind {
        CHARGE,
        REFUND
    }

    public enum State {
        PENDING,
        PAID,
        DECLINED,
        UNKNOWN,
        FAILED
    }

    /** One that will go to the gateway, or, without a card, one that has already happened elsewhere. */
    static Payment begin(UUID id, Kind kind, long amount, @Nullable UUID cardId, Instant at) {
        return new Payment(
                id, kind, cardId == null ? State.PAID : State.PENDING, amount, cardId, at, null, null, false, 0);
    }

    public boolean unsettled() {
        return state == State.PENDING || state == State.UNKNOWN;
    }

    boolean awaited() {
        return unsettled() && asks < PATIENCE;
    }

    Payment after(Outcome outcome) {
        return new Payment(
                id,
                kind,
                outcome.state(),
                amount,
                cardId,
                attemptedAt,
                outcome.reference() == null ? reference : outcome.reference(),
                outcome.code(),
                outcome.hard(),
                outcome.state() == State.UNKNOWN ? asks + 1 : asks);
    }
}
