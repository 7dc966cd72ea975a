package dev.rondo.rest;

import com.google.protobuf.Message;
import dev.rondo.json.RequestReader;
import dev.rondo.v1.CreateSubscriptionRequest;
import dev.rondo.v1.TerminateSubscriptionRequest;
import dev.rondo.v1.UpdateSubscriptionRequest;
import dev.rondo.wire.ApiException;
import io.grpc.Status;

/** What a key of the epd style must send, and others may leave out. */
final class EpdRules {
    private EpdRules() {}

    /** @throws ApiException if a required idempotency key is missing */
    static void check(ReceivedRequest received, RequestReader reader) {
        Message request = reader.request();
        boolean needsKey = request instanceof CreateSubscriptionRequest
                || request instanceof UpdateSubscriptionRequest
                || request instanceof TerminateSubscriptionRequest;
        if (needsKey && !received.hasIdempotencyKey()) {
            throw new ApiException(
                    Status.Code.INVALID_ARGUMENT,
                    "missing_idempotency_key",
                    "This request needs an X-EPD-Idempotency-Key header, such as a new UUID.");
        }
        if (request instanceof CreateSubscriptionRequest create && !create.hasPlanCode()) {
            if (!create.hasPlanId()) {
                reader.reject("plan_id", "required", "Give plan_id or plan_code.");
            }
            if (!create.hasPaymentMethodId() && !create.hasDefaultPaymentMethodId()) {
                reader.reject("payment_method_id", "required", "Is required with plan_id.");
            }
            if (!create.hasBillingCycle()) {
                reader.reject("billing_cycle", "required", "Is required with plan_id.");
            }
        }
    }
}
