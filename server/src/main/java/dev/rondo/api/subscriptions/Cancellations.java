package dev.rondo.api.subscriptions;

import dev.rondo.billing.subscriptions.Ending;
import dev.rondo.billing.subscriptions.SubscriptionBooks;
import dev.rondo.engine.CommandContext;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.v1.CancelSubscriptionRequest;
import dev.rondo.v1.CancelSubscriptionRequest.At;
import dev.rondo.wire.ApiException;
import java.time.Instant;

/** Reads a request to cancel a subscription, and applies it. */
final class Cancellations {
    private Cancellations() {}

    static SubscriptionBooks apply(SubscriptionBooks books, CancelSubscriptionRequest request, CommandContext context) {
        String reason = Inputs.ifSet(request.hasReason(), request.getReason());
        Instant now = context.now();
        if (request.hasCancelAt()) {
            if (request.getAt() != At.AT_UNSPECIFIED) {
                throw ApiException.invalid("cancel_at", "can't be given together with at");
            }
            Instant at = Inputs.dateOrInstant(
                    request.getCancelAt(), context.merchant().zone(), "cancel_at");
            return Ending.cancelAt(books, at, reason, request.getProrate(), now);
        }
        if (request.getAt() == At.AT_PERIOD_END) {
            return Ending.cancelAtPeriodEnd(books, reason, false, now);
        }
        return request.getProrate()
                ? Ending.cancelWithCredit(books, reason, now)
                : Ending.cancelNow(books, reason, now);
    }
}
