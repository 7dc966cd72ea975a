package dev.rondo.rest;

import com.fasterxml.jackson.core.JsonGenerator;
import com.google.protobuf.Message;
import com.google.protobuf.Timestamp;
import com.linecorp.armeria.common.HttpResponse;
import dev.rondo.json.Json;
import dev.rondo.json.JsonWriter;
import dev.rondo.json.Shape;
import dev.rondo.json.Style;
import dev.rondo.v1.ManageSubscriptionResponse;
import dev.rondo.v1.Subscription;
import dev.rondo.v1.SubscriptionStatus;
import dev.rondo.v1.UpdateSubscriptionRequest;
import dev.rondo.wire.ApiException;
import io.grpc.Status;
import java.io.IOException;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** {@code PATCH} with an {@code action}, which has an envelope, statuses and errors of its own. */
record ManageEndpoint(Route route) implements Endpoint {
    private static final String UNSUPPORTED = "Unsupported action. Use activate, cancel or cancel_at_period_end.";

    /** Shares a route with the ordinary update: the body, and the header that the key came in, tell which is meant. */
    Endpoint orElse(Endpoint update) {
        Shape updatable = Shape.of(UpdateSubscriptionRequest.getDescriptor());
        return received -> {
            Set<String> names = bodyNames(received);
            boolean updates = names.stream().anyMatch(name -> !name.equals("id") && updatable.property(name) != null);
            boolean manages = names.contains("action") || (received.keyCameInApiKeyHeader() && !updates);
            return manages ? serve(received) : update.serve(received);
        };
    }

    @Override
    public HttpResponse serve(ReceivedRequest received) {
        Route.Input input = route.read(received);
        ApiException objection = input.objection();
        boolean onlyActionIsBad =
                objection != null && objection.fieldErrors().size() == 1 && "action".equals(objection.param());
        if (onlyActionIsBad && received.body().byName().get("action") instanceof Json.Text) {
            var unsupported = new ApiException(Status.Code.FAILED_PRECONDITION, "unsupported_action", UNSUPPORTED);
            input = new Route.Input(input.request(), unsupported);
        }
        return route.call(received, input, ManageEndpoint::success, ManageEndpoint::refusal);
    }

    static Reply refusal(Failure failure, String unusedRequestId) {
        Status.Code cause = failure.error().status();
        boolean unknownId = cause == Status.Code.NOT_FOUND;
        int status = unknownId || cause == Status.Code.FAILED_PRECONDITION ? 422 : failure.status();
        return Reply.json(status, JsonWriter.object(json -> {
            json.writeBooleanField("status", false);
            json.writeStringField(
                    "message",
                    unknownId
                            ? "Invalid subscription ID or code."
                            : failure.error().getMessage());
            json.writeNumberField("code", status);
            json.writeStringField("error", errorName(status));
            json.writeObjectFieldStart("data");
            json.writeEndObject();
        }));
    }

    private static Set<String> bodyNames(ReceivedRequest received) {
        try {
            return received.body().byName().keySet();
        } catch (ApiException unreadable) {
            // Whichever endpoint is chosen reads the body again, and refuses it in its own format.
            return Set.of();
        }
    }

    private static Reply success(Message reply) {
        return Reply.json(200, JsonWriter.object(json -> {
            json.writeBooleanField("status", true);
            json.writeStringField("message", "Success");
            json.writeNumberField("code", 200);
            json.writeObjectFieldStart("data");
            writeData(json, (ManageSubscriptionResponse) reply);
            json.writeEndObject();
        }));
    }

    private static void writeData(JsonGenerator json, ManageSubscriptionResponse reply) throws IOException {
        Subscription subscription = reply.getSubscription();
        String status = status(subscription);
        String periodEnd = date(subscription.hasCurrentPeriodEnd(), subscription.getCurrentPeriodEnd());
        String nextBilling = date(subscription.hasNextBillingDate(), subscription.getNextBillingDate());
        json.writeStringField("id", subscription.getId());
        json.writeStringField("code", subscription.getCode());
        json.writeStringField("status", status);
        json.writeBooleanField("isActive", status.equals("ACTIVE") || status.equals("NON_RENEWING"));
        json.writeStringField("startDate", date(subscription.hasStartDate(), subscription.getStartDate()));
        json.writeStringField("previousPaymentDate", date(reply.hasLastPaidAt(), reply.getLastPaidAt()));
        json.writeStringField("nextPaymentDate", nextBilling == null ? periodEnd : nextBilling);
        json.writeStringField("currentPeriodEnd", periodEnd);
        json.writeStringField(
                "pastDueAt",
                date(
                        subscription.getStatus() == SubscriptionStatus.SUBSCRIPTION_STATUS_PAST_DUE
                                && subscription.hasDunning(),
                        subscription.getDunning().getStartedAt()));
        json.writeStringField("cancelledAt", date(subscription.hasCanceledAt(), subscription.getCanceledAt()));
        json.writeStringField("cancelReason", subscription.hasCancelReason() ? subscription.getCancelReason() : null);
    }

    private static @Nullable String date(boolean present, Timestamp time) {
        return present ? Style.EPD.timestamp(time) : null;
    }

    private static String status(Subscription subscription) {
        return switch (subscription.getStatus()) {
            case SUBSCRIPTION_STATUS_PENDING_ACTIVATION -> "PENDING";
            case SUBSCRIPTION_STATUS_TRIALING, SUBSCRIPTION_STATUS_ACTIVE ->
                subscription.hasCancelAt() ? "NON_RENEWING" : "ACTIVE";
            case SUBSCRIPTION_STATUS_PAST_DUE -> "PAST_DUE";
            case SUBSCRIPTION_STATUS_PAUSED -> "PAUSED";
            case SUBSCRIPTION_STATUS_CANCELED -> "CANCELLED";
            case SUBSCRIPTION_STATUS_COMPLETED -> "COMPLETED";
            case SUBSCRIPTION_STATUS_FAILED -> "FAILED";
            case SUBSCRIPTION_STATUS_UNSPECIFIED, UNRECOGNIZED ->
                throw new IllegalStateException("A subscription has no status");
        };
    }

    private static String errorName(int status) {
        return switch (status) {
            case 400 -> "VALIDATION_ERROR";
            case 401 -> "UNAUTHORIZED";
            case 403 -> "FORBIDDEN";
            case 409 -> "CONFLICT";
            case 413 -> "PAYLOAD_TOO_LARGE";
            case 422 -> "UNPROCESSABLE_ENTITY";
            case 429 -> "TOO_MANY_REQUESTS";
            case 503 -> "SERVICE_UNAVAILABLE";
            default -> "INTERNAL_SERVER_ERROR";
        };
    }
}
