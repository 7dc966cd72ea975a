package dev.rondo.billing.receivables;

import io.soabase.recordbuilder.core.RecordBuilder;
import java.time.Instant;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * One attempt to charge or refund. Its id is the gateway's idempotency key.
 *
 * @param cardId null for money that moved outside the gateway, and for an {@linkplain #attended attended} charge
 * @param paidAt when the money moved; null unless it has
 * @param reference the gateway's id for it, or the merchant's note on money that moved elsewhere
 * @param code why it was declined, failed or is unknown
 * @param statusChecks how often the gateway was asked and gave no clear answer
 * @param awaitsNote the part of a refund for which a credit note is issued only if the refund succeeds
 */
@RecordBuilder
public record Payment(
        UUID id,
        Kind kind,
        State state,
        long amount,
        @Nullable UUID cardId,
        Instant attemptedAt,
        @Nullable Instant paidAt,
        @Nullable String reference,
        @Nullable String code,
        boolean hardDecline,
        int statusChecks,
        long awaitsNote)
        implements PaymentBuilder.With {

    /** After this many unclear answers, the steps that are due no longer wait for the outcome. */
    public static final int CHECKS_AWAITED = 3;

    /** After this many unclear answers, which take about six minutes, an outcome needs a person. */
    public static final int CHECKS_UNCLEAR = 7;

    /** The same for money that is on its way between banks: about 15 days, a day more than the slowest debit. */
    public static final int CHECKS_IN_TRANSIT = 1270;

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

    /** One that will go to the gateway. */
    static Payment begin(UUID id, Kind kind, long amount, @Nullable UUID cardId, Instant at) {
        return new Payment(id, kind, State.PENDING, amount, cardId, at, null, null, null, false, 0, 0);
    }

    /** Money that has already moved outside the gateway. */
    static Payment elsewhere(UUID id, Kind kind, long amount, Instant at) {
        return new Payment(id, kind, State.PAID, amount, null, at, at, null, null, false, 0, 0);
    }

    public boolean unsettled() {
        return state == State.PENDING || state == State.UNKNOWN;
    }

    /** Whether the customer is making it on the gateway's page. Once they have given a card, it is an attempt like any other. */
    public boolean attended() {
        return unsettled() && cardId == null;
    }

    /** Whether its outcome should come before anything else that is due. Nothing waits for a person or a bank. */
    public boolean awaited() {
        return unsettled() && statusChecks < CHECKS_AWAITED && !attended() && !inTransit();
    }

    /** Whether asking has gone on for so long that a person should look. */
    public boolean stuck() {
        return unsettled() && statusChecks >= (inTransit() ? CHECKS_IN_TRANSIT : CHECKS_UNCLEAR);
    }

    /** Whether the gateway has accepted it, and the banks take days over it. */
    public boolean inTransit() {
        return Outcome.PROCESSING.equals(code) || Outcome.PENDING.equals(code);
    }

    public boolean paid(Kind wanted) {
        return kind == wanted && state == State.PAID;
    }

    Payment after(Outcome outcome, Instant at) {
        // One check of many that doesn't reach the gateway is no news of money that is known to be on its way.
        boolean noNews = inTransit()
                && outcome.state() == State.UNKNOWN
                && outcome.reference() == null
                && !Outcome.CREDENTIALS_REFUSED.equals(outcome.code());
        return new Payment(
                id,
                kind,
                outcome.state(),
                amount,
                cardId,
                attemptedAt,
                outcome.state() == State.PAID ? at : null,
                outcome.reference() == null ? reference : outcome.reference(),
                noNews ? code : outcome.code(),
                outcome.hard(),
                outcome.state() == State.UNKNOWN ? statusChecks + 1 : statusChecks,
                awaitsNote);
    }
}
