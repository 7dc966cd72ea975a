package dev.rondo.gateways.stripe;

import static java.util.Objects.requireNonNullElse;

import com.stripe.exception.StripeException;
import com.stripe.model.PaymentIntent;
import com.stripe.model.Refund;
import com.stripe.model.StripeError;
import dev.rondo.billing.receivables.Outcome;
import dev.rondo.gateways.Gateway;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What Stripe's answers mean. Only its codes are kept, since its messages may quote part of a key. */
final class StripeOutcomes {
    static final String CREDENTIALS_REFUSED = "gateway_credentials_refused";

    private static final Set<String> HARD_DECLINES = Set.of(
            "incorrect_number",
            "lost_card",
            "pickup_card",
            "stolen_card",
            "revocation_of_authorization",
            "revocation_of_all_authorizations",
            "authentication_required",
            "highest_risk_level",
            "transaction_not_allowed");

    /** These come as card errors, though the card is not at fault. */
    private static final Set<String> MERCHANTS_FAULTS = Set.of("testmode_decline", "live_mode_test_card");

    private StripeOutcomes() {}

    static Outcome of(PaymentIntent intent) {
        StripeError error = intent.getLastPaymentError();
        return switch (intent.getStatus()) {
            case "succeeded" -> Outcome.paid(intent.getId());
            case "canceled" -> Outcome.failed("canceled_at_gateway");
            case "requires_payment_method" ->
                error == null ? Outcome.unknown(intent.getId(), "not_confirmed") : ofRefusal(intent.getId(), error);
            default -> Outcome.unknown(intent.getId(), intent.getStatus());
        };
    }

    static Outcome of(Refund refund) {
        return switch (refund.getStatus()) {
            case "succeeded" -> Outcome.paid(refund.getId());
            case "failed", "canceled" ->
                Outcome.failed(requireNonNullElse(refund.getFailureReason(), "refund_" + refund.getStatus()));
            default -> Outcome.unknown(refund.getId(), refund.getStatus());
        };
    }

    /**
     * The outcome of the request that got this error. Unless it is a 402, it says nothing about an earlier request with
     * the same idempotency key.
     */
    static Outcome of(StripeException failure, Gateway.Attempt attempt) {
        StripeError error = failure.getStripeError();
        int status = status(failure);
        if (status == 401 || status == 403) {
            return Outcome.failed(CREDENTIALS_REFUSED);
        }
        if (error == null
                || !(status == 400 || status == 402 || status == 404)
                || "idempotency_error".equals(error.getType())
                || "rate_limit".equals(error.getCode())) {
            return Outcome.unknown(null, code(failure));
        }
        if (attempt.refundOf() != null) {
            return Outcome.failed(code(error));
        }
        PaymentIntent intent = error.getPaymentIntent();
        return ofRefusal(intent == null ? null : intent.getId(), error);
    }

    /** 0 if there was no answer. */
    static int status(StripeException failure) {
        return requireNonNullElse(failure.getStatusCode(), 0);
    }

    static String code(StripeException failure) {
        StripeError error = failure.getStripeError();
        return switch (status(failure)) {
            case 0 -> "no_answer";
            case 401, 403 -> CREDENTIALS_REFUSED;
            case 409 -> "in_progress";
            case 429 -> "rate_limited";
            default -> error == null || status(failure) >= 500 ? "gateway_error" : code(error);
        };
    }

    private static Outcome ofRefusal(@Nullable String reference, StripeError error) {
        String code = code(error);
        if ("card_error".equals(error.getType()) && !MERCHANTS_FAULTS.contains(code)) {
            return Outcome.declined(
                    reference, code, HARD_DECLINES.contains(code) || "do_not_try_again".equals(error.getAdviceCode()));
        }
        // A missing card or customer does not count as a decline: a secret key of the wrong Stripe account makes them
        // all missing, which is no customer's fault.
        boolean cardRemoved = "payment_method".equals(error.getParam()) && !code.equals("resource_missing");
        return cardRemoved || code.equals("payment_method_unexpected_state")
                ? Outcome.declined(reference, "payment_method_unusable", false)
                : Outcome.failed(code);
    }

    private static String code(StripeError error) {
        return Stream.of(error.getDeclineCode(), error.getCode(), error.getType())
                .filter(Objects::nonNull)
                .findFirst()
                .orElse("gateway_error");
    }
}
