package dev.rondo.gateways.stripe;

import com.stripe.exception.StripeException;
import com.stripe.model.HasId;
import com.stripe.model.PaymentIntent;
import com.stripe.model.PaymentMethod;
import com.stripe.model.Refund;
import com.stripe.model.StripeCollection;
import com.stripe.net.RequestOptions;
import com.stripe.param.CustomerCreateParams;
import com.stripe.param.PaymentIntentCreateParams;
import com.stripe.param.PaymentIntentCreateParams.AutomaticPaymentMethods;
import com.stripe.param.PaymentIntentListParams;
import com.stripe.param.PaymentMethodAttachParams;
import com.stripe.param.RefundCreateParams;
import com.stripe.param.RefundListParams;
import com.stripe.service.V1Services;
import dev.rondo.billing.receivables.Outcome;
import dev.rondo.gateways.Gateway.Attempt;
import dev.rondo.platform.NewIds;
import dev.rondo.store.audit.GatewayRecord.Movement;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The requests that Rondo makes of one merchant's Stripe account. Each waits for the rate limit, and then blocks until
 * Stripe answers.
 */
final class StripeAccount {
    private static final String ATTEMPT = "rondo_attempt";
    private static final String INVOICE_ID = "rondo_invoice";
    private static final String MERCHANT_ID = "rondo_merchant";
    private static final long PAGE = 100;

    /** Allows for a clock here that is ahead of Stripe's. */
    private static final Duration CLOCK_SKEW = Duration.ofDays(1);

    private interface Pages<T extends HasId> {
        StripeCollection<T> after(@Nullable String id) throws StripeException;
    }

    private final V1Services stripe;
    private final UUID merchantId;
    private final Supplier<RequestOptions.RequestOptionsBuilder> nextTurn;

    StripeAccount(V1Services stripe, UUID merchantId, Supplier<RequestOptions.RequestOptionsBuilder> nextTurn) {
        this.stripe = stripe;
        this.merchantId = merchantId;
        this.nextTurn = nextTurn;
    }

    /** The same attempt always makes the same request, or Stripe would refuse its key. */
    Outcome create(Attempt attempt) throws StripeException {
        long amount = StripeAmounts.toStripe(attempt.amount(), attempt.currency());
        if (amount == 0) {
            return Outcome.failed("amount_too_small");
        }
        Map<String, String> metadata = new TreeMap<>(Map.of(
                ATTEMPT, attempt.id().toString(),
                INVOICE_ID, attempt.invoiceId().toString(),
                MERCHANT_ID, merchantId.toString()));
        if (attempt.refundOf() != null) {
            var refund = RefundCreateParams.builder()
                    .setPaymentIntent(attempt.refundOf())
                    .setAmount(amount)
                    .putAllMetadata(metadata);
            return StripeOutcomes.of(stripe.refunds().create(refund.build(), once(attempt.id())));
        }
        var intent = PaymentIntentCreateParams.builder()
                .setAmount(amount)
                .setCurrency(attempt.currency())
                .setCustomer(attempt.card().customerId())
                .setPaymentMethod(attempt.card().token())
                .setConfirm(true)
                .setOffSession(true)
                .setAutomaticPaymentMethods(AutomaticPaymentMethods.builder()
                        .setEnabled(true)
                        .setAllowRedirects(AutomaticPaymentMethods.AllowRedirects.NEVER)
                        .build())
                .putAllMetadata(metadata);
        return StripeOutcomes.of(stripe.paymentIntents().create(intent.build(), once(attempt.id())));
    }

    Outcome fetch(Attempt attempt, String reference) throws StripeException {
        return attempt.refundOf() == null
                ? StripeOutcomes.of(stripe.paymentIntents().retrieve(reference, turn()))
                : StripeOutcomes.of(stripe.refunds().retrieve(reference, turn()));
    }

    /**
     * Finds an attempt by its metadata, among the customer's PaymentIntents or the charge's refunds. It uses lists,
     * because Stripe's search lags behind writes.
     */
    Optional<Outcome> find(Attempt attempt) throws StripeException {
        List<Outcome> found = new ArrayList<>();
        if (attempt.refundOf() == null) {
            walk(
                    intents(attempt.card().customerId(), attempt.id()),
                    page -> page.stream()
                            .filter(intent -> attempt.id().equals(attemptIn(intent.getMetadata())))
                            .forEach(intent -> found.add(StripeOutcomes.of(intent))));
        } else {
            walk(
                    refunds(attempt.refundOf(), attempt.id()),
                    page -> page.stream()
                            .filter(refund -> attempt.id().equals(attemptIn(refund.getMetadata())))
                            .forEach(refund -> found.add(StripeOutcomes.of(refund))));
        }
        return found.stream().findFirst();
    }

    /**
     * Reads the charges and refunds that succeeded. Other software may use the same Stripe account: its charges are
     * left out, and its refunds are given with no attempt id.
     */
    void movements(Consumer<List<Movement>> reader) throws StripeException {
        walk(
                intents(null, merchantId),
                page -> reader.accept(page.stream()
                        .filter(intent ->
                                intent.getStatus().equals("succeeded") && attemptIn(intent.getMetadata()) != null)
                        .map(intent -> new Movement(
                                attemptIn(intent.getMetadata()),
                                intent.getId(),
                                null,
                                StripeAmounts.fromStripe(intent.getAmount(), intent.getCurrency()),
                                intent.getCurrency()))
                        .toList()));
        walk(
                refunds(null, merchantId),
                page -> reader.accept(page.stream()
                        .filter(refund -> refund.getStatus().equals("succeeded") && refund.getPaymentIntent() != null)
                        .map(refund -> new Movement(
                                attemptIn(refund.getMetadata()),
                                refund.getId(),
                                refund.getPaymentIntent(),
                                StripeAmounts.fromStripe(refund.getAmount(), refund.getCurrency()),
                                refund.getCurrency()))
                        .toList()));
    }

    PaymentMethod paymentMethod(String token) throws StripeException {
        return stripe.paymentMethods().retrieve(token, turn());
    }

    /** A repeated call for the same card gets the same customer. */
    String newCustomer(String email, String token) throws StripeException {
        var customer = CustomerCreateParams.builder().setEmail(email).putMetadata(MERCHANT_ID, merchantId.toString());
        UUID key = UUID.nameUUIDFromBytes((merchantId + token + email).getBytes(StandardCharsets.UTF_8));
        return stripe.customers().create(customer.build(), once(key)).getId();
    }

    PaymentMethod attach(String token, String customerId) throws StripeException {
        var owner = PaymentMethodAttachParams.builder().setCustomer(customerId);
        return stripe.paymentMethods().attach(token, owner.build(), turn());
    }

    void detach(String token) throws StripeException {
        stripe.paymentMethods().detach(token, turn());
    }

    private Pages<PaymentIntent> intents(@Nullable String customerId, UUID madeSince) {
        return after -> stripe.paymentIntents()
                .list(
                        PaymentIntentListParams.builder()
                                .setCustomer(customerId)
                                .setCreated(PaymentIntentListParams.Created.builder()
                                        .setGte(secondBefore(madeSince))
                                        .build())
                                .setLimit(PAGE)
                                .setStartingAfter(after)
                                .build(),
                        turn());
    }

    private Pages<Refund> refunds(@Nullable String intentId, UUID madeSince) {
        return after -> stripe.refunds()
                .list(
                        RefundListParams.builder()
                                .setPaymentIntent(intentId)
                                .setCreated(RefundListParams.Created.builder()
                                        .setGte(secondBefore(madeSince))
                                        .build())
                                .setLimit(PAGE)
                                .setStartingAfter(after)
                                .build(),
                        turn());
    }

    /** Pages by hand, because the library's automatic paging would bypass the rate limit. */
    private static <T extends HasId> void walk(Pages<T> pages, Consumer<List<T>> reader) throws StripeException {
        StripeCollection<T> page = pages.after(null);
        reader.accept(page.getData());
        while (page.getHasMore()) {
            page = pages.after(page.getData().get(page.getData().size() - 1).getId());
            reader.accept(page.getData());
        }
    }

    private @Nullable UUID attemptIn(@Nullable Map<String, String> metadata) {
        if (metadata == null || !merchantId.toString().equals(metadata.get(MERCHANT_ID))) {
            return null;
        }
        try {
            return UUID.fromString(metadata.getOrDefault(ATTEMPT, ""));
        } catch (IllegalArgumentException editedByHand) {
            return null;
        }
    }

    private static long secondBefore(UUID id) {
        return NewIds.madeAt(id).minus(CLOCK_SKEW).getEpochSecond();
    }

    private RequestOptions turn() {
        return nextTurn.get().build();
    }

    private RequestOptions once(UUID key) {
        return nextTurn.get().setIdempotencyKey(key.toString()).build();
    }
}
