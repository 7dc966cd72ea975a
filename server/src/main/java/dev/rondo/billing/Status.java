package dev.rondo.billing;

import java.util.Locale;

/** Where a subscription stands in its life. */
public enum Status {
    PENDING_ACTIVATION,
    TRIALING,
    ACTIVE,
    PAST_DUE,
    PAUSED,
    CANCELED,
    COMPLETED,
    FAILED;

    public boolean ended() {
        return this == CANCELED || this == COMPLETED || this == FAILED;
    }

    String word() {
        return name().toLowerCase(Locale.ROOT);
    }

    String advice() {
        return switch (this) {
            case PENDING_ACTIVATION -> "Wait until it has started, or cancel it.";
            case TRIALING -> "Use extend-trial to put off its first charge, or cancel it.";
            case ACTIVE -> "It can be changed, paused or canceled.";
            case PAST_DUE -> "Collect its open invoices with retry-payment first, which also takes a new card.";
            case PAUSED -> "Use resume to start its billing again.";
            case CANCELED, COMPLETED, FAILED -> "Create a new subscription instead.";
        };
    }
}
