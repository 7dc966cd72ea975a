package dev.rondo.billing;

import org.jspecify.annotations.Nullable;

/** A command that the rules don't allow. Its message says what would work instead. */
public final class Refusal extends RuntimeException {
    private static final long serialVersionUID = 1;

    /** In lower case, the error code that clients see. */
    public enum Reason {
        VALIDATION_ERROR,
        SUBSCRIPTION_NOT_MODIFIABLE,
        ALREADY_CANCELED,
        COMMITMENT_ACTIVE,
        CURRENCY_MISMATCH,
        COUPON_ALREADY_APPLIED,
        PAYMENT_METHOD_REQUIRED,
        CARD_NOT_RETRYABLE,
        NO_OPEN_INVOICE,
        NOT_IN_DUNNING,
        INVOICE_NOT_OPEN,
        REFUND_EXCEEDS_PAYMENT,
        /** The answer depends on a payment whose outcome is not known yet. */
        PAYMENT_PENDING
    }

    private final Reason reason;
    private final @Nullable String field;

    Refusal(Reason reason, @Nullable String field, String message) {
        super(message, null, false, false);
        this.reason = reason;
        this.field = field;
    }

    Refusal(Reason reason, String message) {
        this(reason, null, message);
    }

    static Refusal invalid(String field, String message) {
        return new Refusal(Reason.VALIDATION_ERROR, field, message);
    }

    /** Refuses {@code action}, such as "be paused", because of the subscription's status. */
    static Refusal because(Status status, String action) {
        return new Refusal(
                Reason.SUBSCRIPTION_NOT_MODIFIABLE,
                "A subscription that is %s can't %s. %s".formatted(status.word(), action, status.advice()));
    }

    public static Refusal paymentPending() {
        return new Refusal(
                Reason.PAYMENT_PENDING, "A payment is still waiting for the gateway's answer. Try again shortly.");
    }

    public Reason reason() {
        return reason;
    }

    /** The request field at fault, if one is. */
    public @Nullable String field() {
        return field;
    }
}
