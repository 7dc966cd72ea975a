package dev.rondo.gateways.stripe;

import static java.util.Objects.requireNonNullElse;

import com.stripe.exception.StripeException;
import com.stripe.model.PaymentIntent;
import com.stripe.model.Refund;
import com.stripe.model.StripeError;
import com.stripe.net.StripeResponse;
import dev.rondo.billing.receivables.Outcome;
import dev.rondo.gateways.Gateway;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What Stripe's answers mean. Only its codes are kept, since its messages may quote part of a key. */
final class StripeOutcomes {
    static final String MISSING = "resource_missing";

    /** The payment method is gone from its customer, and Stripe never takes it back. */
    static final String UNUSABLE = "payment_method_unusable";

    /** The account has never heard of the payment method, nor of its customer. */
    static final String UNKNOWN_TO_ACCOUNT = "unknown_to_gateway";

    private static final Set<String> HARD_DECLINES = Set.of(
            "incorrect_number",
            "lost_card",
            "pickup_card",
            "stolen_card",
            "revocation_of_authorization",
            "revocation_of_all_authorizations",
            "authentication_required",
            "highest_risk_level",
            "transaction_not_allowed",
            "account_closed",
            "no_account",
            "invalid_account_number",
            "debit_not_authorized",
            "bank_account_restricted",
            "bank_account_unusable",
            "payment_intent_mandate_invalid",
            "payment_method_bank_account_blocked");

    /** These concern the amount or the merchant's account, even where they come as card errors. */
    private static final Set<String> MERCHANTS_FAULTS = Set.of(
            "amount_too_large",
            "amount_too_small",
            "charge_exceeds_source_limit",
            "charge_exceeds_transaction_limit",
            "charge_exceeds_weekly_limit",
            "live_mode_test_card",
            "payment_method_unactivated",
            "testmode_charges_only",
            "testmode_decline");

    private StripeOutcomes() {}

    static Outcome of(PaymentIntent intent) {
        StripeError error = intent.getLastPaymentError();
        return switch (intent.getStatus()) {
            case "succeeded" -> Outcome.paid(intent.getId());
            case "processing" -> Outcome.unknown(intent.getId(), Outcome.PROCESSING);
            case "canceled" -> Outcome.failed("canceled_at_gateway");
            case "requires_payment_method" ->
                error == null ? Outcome.unknown(intent.getId(), "not_confirmed") : ofDecline(intent.getId(), error);
            default -> Outcome.unknown(intent.getId(), intent.getStatus());
        };
    }

    static Outcome of(Refund refund) {
        return switch (refund.getStatus()) {
            case "succeeded" -> Outcome.paid(refund.getId());
            case "pending" -> Outcome.unknown(refund.getId(), Outcome.PENDING);
            case "failed", "canceled" ->
                Outcome.failed(requireNonNullElse(refund.getFailureReason(), "refund_" + refund.getStatus()));
            default -> Outcome.unknown(refund.getId(), refund.getStatus());
        };
    }

    /**
     * The outcome of the request that got this error. Unless it is a 402 or {@linkplain #replayed replayed}, it says
     * nothing about an earlier request with the same idempotency key.
     */
    static Outcome of(StripeException failure, Gateway.Attempt attempt) {
        StripeError error = failure.getStripeError();
        int status = status(failure);
        if (status == 401 || status == 403) {
            return Outcome.failed(Outcome.CREDENTIALS_REFUSED);
        }
        if (error == null
                || !(status == 400 || status == 402 || status == 404)
                || "idempotency_error".equals(error.getType())
                || rateLimited(failure)) {
            return Outcome.unknown(null, code(failure));
        }
        if (attempt.refundOf() != null) {
            return Outcome.failed(code(error));
        }
        PaymentIntent intent = error.getPaymentIntent();
        String reference = intent == null ? null : intent.getId();
        boolean declined = status == 402
                || "card_error".equals(error.getType())
                || HARD_DECLINES.contains(code(error))
                || (intent != null && intent.getLastPaymentError() != null);
        if (declined) {
            return ofDecline(reference, error);
        }
        return code(error).equals("payment_method_unexpected_state")
                ? Outcome.declined(reference, UNUSABLE, false)
                : Outcome.failed(code(error));
    }

    /** Whether a charge that failed so may have failed because of its payment method or customer. */
    static boolean unexplained(Outcome failed) {
        return !Outcome.CREDENTIALS_REFUSED.equals(failed.code()) && !MERCHANTS_FAULTS.contains(failed.code());
    }

    /**
     * Whether the rate limiter turned the request away. It stands before everything else, so the request never ran. A
     * 429 for a lock that timed out comes from further in, and gives no such assurance.
     */
    static boolean rateLimited(StripeException failure) {
        return "rate_limit".equals(failure.getCode())
                || (status(failure) == 429 && !"lock_timeout".equals(failure.getCode()));
    }

    /** Whether this is the stored answer of the one request that ran under its idempotency key. */
    static boolean replayed(StripeException failure) {
        StripeError error = failure.getStripeError();
        StripeResponse response = error == null ? null : error.getLastResponse();
        return response != null
                && response.headers().firstValue("Idempotent-Replayed").equals(Optional.of("true"));
    }

    /** Whether Stripe says that the object which the request names does not exist. */
    static boolean missing(StripeException failure) {
        return MISSING.equals(failure.getCode());
    }

    /** 0 if there was no answer. */
    static int status(StripeException failure) {
        return requireNonNullElse(failure.getStatusCode(), 0);
    }

    static String code(StripeException failure) {
        StripeError error = failure.getStripeError();
        return switch (status(failure)) {
            case 0 -> "no_answer";
            case 401, 403 -> Outcome.CREDENTIALS_REFUSED;
            case 409 -> "in_progress";
            case 429 -> Outcome.RATE_LIMITED;
            default -> error == null || status(failure) >= 500 ? "gateway_error" : code(error);
        };
    }

    /** What the merchant can do about a payment that failed, or stays unknown, with this code. */
    static Optional<String> advice(String code) {
        return Optional.ofNullable(
                switch (code) {
                    case Outcome.CREDENTIALS_REFUSED -> "Stripe refuses your secret key. Have the operator replace it.";
                    case Outcome.RATE_LIMITED ->
                        "Your Stripe account was over its rate limit. See what else is calling it.";
                    case UNKNOWN_TO_ACCOUNT ->
                        "Stripe knows neither this card nor its customer. Check that your secret key is of the account that holds them, or give the customer another card.";
                    case "amount_too_large", "charge_exceeds_transaction_limit" ->
                        "Stripe does not take this much in one charge. Ask for a bank transfer and record it, or ask Stripe to raise the limit.";
                    case "amount_too_small" ->
                        "The amount is below Stripe's minimum in your account's currency. Write the invoice off, or void it and add the amount to a later one.";
                    case "charge_exceeds_source_limit", "charge_exceeds_weekly_limit" ->
                        "Your Stripe account has reached its limit for bank debits. Ask Stripe to raise it.";
                    case "payment_method_unactivated" -> "Turn this kind of payment method on in Stripe's dashboard.";
                    case "testmode_charges_only" -> "Activate your Stripe account, so that it may take live charges.";
                    case "testmode_decline", "live_mode_test_card" ->
                        "The card is of the other mode, test or live. Give the customer another card.";
                    case "requires_action" ->
                        "The payment waits for the customer. Find it in Stripe's dashboard, and have it completed or cancel it.";
                    case "charge_already_refunded" ->
                        "Stripe has refunded this charge already. Issue a credit note that is paid back elsewhere.";
                    case "charge_disputed" -> "The charge is disputed. Answer the dispute in Stripe's dashboard.";
                    default -> null;
                });
    }

    /** A bank debit that bounces is a decline like a card's, though its error is of another type. */
    private static Outcome ofDecline(@Nullable String reference, StripeError error) {
        String code = code(error);
        return MERCHANTS_FAULTS.contains(code)
                ? Outcome.failed(code)
                : Outcome.declined(
                        reference,
                        code,
                        HARD_DECLINES.contains(code) || "do_not_try_again".equals(error.getAdviceCode()));
    }

    private static String code(StripeError error) {
        return Stream.of(error.getDeclineCode(), error.getCode(), error.getType())
                .filter(Objects::nonNull)
                .findFirst()
                .orElse("gateway_error");
    }
}
