package dev.rondo.billing;

import java.time.Instant;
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
        INVOICE_PARTLY_PAID,
        AMOUNT_TOO_SMALL,
        REFUND_EXCEEDS_PAYMENT,
        CREDIT_EXCEEDS_INVOICE,
        INSUFFICIENT_CREDIT,
        CHARGE_DISPUTED,
        /** The answer depends on a payment whose outcome is not known yet. */
        PAYMENT_PENDING
    }

    private final Reason reason;
    private final @Nullable String field;

    public Refusal(Reason reason, @Nullable String field, String message) {
        super(message, null, false, false);
        this.reason = reason;
        this.field = field;
    }

    public Refusal(Reason reason, String message) {
        this(reason, null, message);
    }

    public static Refusal invalid(String field, String message) {
        return new Refusal(Reason.VALIDATION_ERROR, field, message);
    }

    public static Refusal paymentPending() {
        return new Refusal(
                Reason.PAYMENT_PENDING, "A payment is still waiting for the gateway's answer. Try again shortly.");
    }

    public static void requireFuture(String field, @Nullable Instant instant, Instant now) {
        if (instant != null && !instant.isAfter(now)) {
            throw invalid(field, "must be later than now, " + now);
        }
    }

    public Reason reason() {
        return reason;
    }

    /** The request field at fault, if one is. */
    public @Nullable String field() {
        return field;
    }
}
