package dev.rondo.billing.subscriptions;

import dev.rondo.billing.Refusal;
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

    /** Refuses {@code action}, such as "be paused", to a subscription of this status. */
    Refusal refuses(String action) {
        return new Refusal(
                Refusal.Reason.SUBSCRIPTION_NOT_MODIFIABLE,
                "A subscription that is %s can't %s. %s".formatted(name().toLowerCase(Locale.ROOT), action, advice()));
    }

    String advice() {
        return switch (this) {
            case PENDING_ACTIVATION -> "Wait until it has started, or cancel it.";
            case TRIALING -> "Use extend-trial to put off its first charge, end-trial to make it now, or cancel it.";
            case ACTIVE -> "It can be changed, paused or canceled.";
            case PAST_DUE ->
                "Collect its open invoices first: with retry-payment, which also takes a new card, or by recording their payment.";
            case PAUSED -> "Use resume to start its billing again.";
            case CANCELED, COMPLETED, FAILED -> "Create a new subscription instead.";
        };
    }
}
