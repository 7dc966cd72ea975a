package dev.rondo.billing;

/** Everything that the event log tells of. */
public enum EventType {
    CREATED("subscription.created"),
    ACTIVE("subscription.active"),
    RENEWED("subscription.renewed"),
    UPDATED("subscription.updated"),
    PAUSED("subscription.paused"),
    PAST_DUE("subscription.past_due"),
    NOT_RENEWING("subscription.not_renewing"),
    CANCELLED("subscription.cancelled"),
    COMPLETED("subscription.completed"),
    FAILED("subscription.failed"),
    TRIAL_WILL_END("subscription.trial_will_end"),
    TRIAL_EXTENDED("subscription.trial_extended"),
    DUNNING_EXHAUSTED("dunning.exhausted"),
    INVOICE_ISSUED("invoice.issued"),
    INVOICE_PAID("invoice.paid"),
    PAYMENT_FAILED("invoice.payment_failed"),
    ACTION_REQUIRED("invoice.action_required"),
    COLLECTION_FAILED("invoice.collection_failed"),
    PAYMENT_UNKNOWN("invoice.payment_unknown"),
    REFUND_FAILED("invoice.refund_failed"),
    INVOICE_OVERDUE("invoice.overdue"),
    INVOICE_UNCOLLECTIBLE("invoice.uncollectible"),
    INVOICE_REFUNDED("invoice.refunded"),
    INVOICE_VOIDED("invoice.voided"),
    INVOICE_UPDATED("invoice.updated"),
    CREDIT_NOTE_ISSUED("credit_note.issued"),
    DISPUTE_OPENED("dispute.opened"),
    DISPUTE_CLOSED("dispute.closed"),
    CHECKOUT_COMPLETED("checkout.completed"),
    SET_ASIDE("billing.set_aside");

    private final String wireName;

    EventType(String wireName) {
        this.wireName = wireName;
    }

    public String wireName() {
        return wireName;
    }
}
