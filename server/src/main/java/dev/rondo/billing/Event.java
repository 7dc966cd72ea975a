package dev.rondo.billing;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Something that happened, with the state just after it.
 *
 * @param invoice what the event is about, if not the subscription
 * @param previousStatus set if the event changed the status
 */
public record Event(
        Type type,
        Instant at,
        Subscription subscription,
        @Nullable Card card,
        @Nullable Invoice invoice,
        @Nullable Status previousStatus) {

    public enum Type {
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
        INVOICE_PAID("invoice.paid"),
        PAYMENT_FAILED("invoice.payment_failed"),
        INVOICE_REFUNDED("invoice.refunded"),
        INVOICE_VOIDED("invoice.voided"),
        DUNNING_EXHAUSTED("dunning.exhausted");

        private final String wireName;

        Type(String wireName) {
            this.wireName = wireName;
        }

        public String wireName() {
            return wireName;
        }
    }
}
