package dev.rondo.billing;

import dev.rondo.billing.receivables.Outcome;

/** What the gateway answers when a card is charged in a {@link Story}. */
public enum ScriptedCard {
    PAYS,
    /** Pays its first charge, and declines the others softly. */
    PAYS_ONCE,
    DECLINES,
    DECLINES_HARD,
    /** The bank wants the customer to confirm the payment. */
    NEEDS_CONFIRMING,
    /** No money moves, and the customer is not to blame. */
    FAILS,
    TURNED_AWAY,
    /** The outcome stays unknown until {@link StoryInvoice#answer} gives one. */
    UNANSWERED;

    Outcome outcome(boolean firstCharge) {
        return switch (this) {
            case PAYS -> Outcome.paid(null);
            case PAYS_ONCE -> (firstCharge ? PAYS : DECLINES).outcome(firstCharge);
            case DECLINES -> Outcome.declined(null, "insufficient_funds", false);
            case DECLINES_HARD -> Outcome.declined(null, "stolen_card", true);
            case NEEDS_CONFIRMING -> Outcome.declined(null, Outcome.AUTHENTICATION_REQUIRED, true);
            case FAILS -> Outcome.failed("gateway_misconfigured");
            case TURNED_AWAY -> Outcome.failed(Outcome.RATE_LIMITED);
            case UNANSWERED -> Outcome.unknown(null, "timeout");
        };
    }
}
