package dev.rondo.gateways.stripe;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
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
import java.util.concurrent.CancellationException;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The requests that Rondo makes of one merchant's Stripe account. Each waits for the rate limit, and then blocks until
 * Stripe answers.
 */
final class StripeAccount {
    static final String ATTEMPT = "rondo_attempt";
    static final String INVOICE_ID = "rondo_invoice";
    private static final String MERCHANT_ID = "rondo_merchant";
    private static final long PAGE = 100;
    private static final int MAX_REPEATS = 4;
    private static final Duration FIRST_PAUSE = Duration.ofMillis(200);

    /** Leaves time to report a refusal before the attempt is given up as unanswered. */
    private static final Duration REPEAT_WITHIN = Duration.ofSeconds(5);

    /** Allows for a clock here that is ahead of Stripe's. */
    private static final Duration CLOCK_SKEW = Duration.ofDays(1);

    interface Pages<T extends HasId> {
        StripeCollection<T> after(@Nullable String id) throws StripeException;
    }

    interface Request<T> {
        T send(RequestOptions options) throws StripeException;
    }

    final V1Services stripe;
    private final String apiBase;
    private final UUID merchantId;
    private final String key;
    private final Throttle throttle;
    private final boolean urgent;
    private final BooleanSupplier abandoned;

    /** @param abandoned once it is true, a request throws {@link CancellationException} instead of being made */
    StripeAccount(
            StripeConnection connection,
            UUID merchantId,
            String key,
            Throttle throttle,
            boolean urgent,
            BooleanSupplier abandoned) {
        this.stripe = connection.services;
        this.apiBase = connection.apiBase;
        this.merchantId = merchantId;
        this.key = key;
        this.throttle = throttle;
        this.urgent = urgent;
        this.abandoned = abandoned;
    }

    /** The same attempt always makes the same request, or Stripe would refuse its key. */
    Outcome create(Attempt attempt) throws StripeException {
        long amount = StripeAmounts.toStripe(attempt.amount(), attempt.currency());
        if (amount == 0) {
            return Outcome.failed("amount_too_small");
        }
        Map<String, String> metadata = metadata(attempt.id(), attempt.invoiceId());
        if (attempt.refundOf() != null) {
            var refund = RefundCreateParams.builder()
                    .setPaymentIntent(attempt.refundOf())
                    .setAmount(amount)
                    .putAllMetadata(metadata);
            return StripeOutcomes.of(
                    this.<Refund>once(attempt.id(), options -> stripe.refunds().create(refund.build(), options)));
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
        return StripeOutcomes.of(this.<PaymentIntent>once(
                attempt.id(), options -> stripe.paymentIntents().create(intent.build(), options)));
    }

    /** What marks a charge or refund as Rondo's. */
    Map<String, String> metadata(UUID attemptId, UUID invoiceId) {
        return new TreeMap<>(Map.of(
                ATTEMPT, attemptId.toString(), INVOICE_ID, invoiceId.toString(), MERCHANT_ID, merchantId.toString()));
    }

    Outcome fetch(Attempt attempt, String reference) throws StripeException {
        return attempt.refundOf() == null
                ? StripeOutcomes.of(intent(reference))
                : StripeOutcomes.of(
                        this.<Refund>call(options -> stripe.refunds().retrieve(reference, options)));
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
        return call(options -> stripe.paymentMethods().retrieve(token, options));
    }

    /** An imported token may never have existed, and an old {@code card_} is deleted when it is detached. */
    Optional<PaymentMethod> paymentMethodIfAny(String token) throws StripeException {
        return ifAny(options -> stripe.paymentMethods().retrieve(token, options));
    }

    /** Stripe still shows a customer that was deleted. */
    boolean hasHad(String customerId) throws StripeException {
        return ifAny(options -> stripe.customers().retrieve(customerId, options))
                .isPresent();
    }

    boolean stillHas(String customerId) throws StripeException {
        return ifAny(options -> stripe.customers().retrieve(customerId, options))
                .filter(it -> !Boolean.TRUE.equals(it.getDeleted()))
                .isPresent();
    }

    /** Whether any of these charges was made on this account. */
    boolean hasAny(List<String> charges) throws StripeException {
        for (String id : charges) {
            if (ifAny(options -> stripe.paymentIntents().retrieve(id, options)).isPresent()) {
                return true;
            }
        }
        return false;
    }

    /** For a day, calls with the same {@code occasion} get the same customer. */
    String newCustomer(String email, String occasion) throws StripeException {
        var customer = CustomerCreateParams.builder().setEmail(email).putMetadata(MERCHANT_ID, merchantId.toString());
        UUID same = UUID.nameUUIDFromBytes((merchantId + occasion + email).getBytes(StandardCharsets.UTF_8));
        return once(same, options -> stripe.customers().create(customer.build(), options))
                .getId();
    }

    void deleteCustomer(String id) throws StripeException {
        call(options -> stripe.customers().delete(id, options));
    }

    PaymentMethod attach(String token, String customerId) throws StripeException {
        var owner = PaymentMethodAttachParams.builder().setCustomer(customerId);
        return call(options -> stripe.paymentMethods().attach(token, owner.build(), options));
    }

    void detach(String token) throws StripeException {
        call(options -> stripe.paymentMethods().detach(token, options));
    }

    /** The least request that shows whether Stripe accepts the key. */
    void signIn() throws StripeException {
        call(options -> stripe.paymentIntents()
                .list(PaymentIntentListParams.builder().setLimit(1L).build(), options));
    }

    /**
     * The resources that the key may not write, named as in Stripe's dashboard. Each is tried with a request that can
     * have no effect, since it lacks a required parameter or names nothing that exists. Stripe answers 403 if the
     * permission is missing, and otherwise complains of the request.
     */
    List<String> lackingPermissions() throws StripeException {
        Map<String, Request<?>> writes = new TreeMap<>();
        writes.put(
                "Charges and Refunds",
                options -> stripe.refunds().create(RefundCreateParams.builder().build(), options));
        writes.put("Customers", options -> stripe.customers().update("cus_rondo_missing", options));
        writes.put(
                "Payment Intents",
                options -> stripe.paymentIntents()
                        .create(PaymentIntentCreateParams.builder().build(), options));
        writes.put("Payment Methods", options -> stripe.paymentMethods().detach("pm_rondo_missing", options));
        List<String> lacking = new ArrayList<>();
        for (Map.Entry<String, Request<?>> write : writes.entrySet()) {
            try {
                call(write.getValue());
            } catch (StripeException e) {
                int status = StripeOutcomes.status(e);
                if (status == 403) {
                    lacking.add(write.getKey());
                } else if (status != 400 && status != 404) {
                    throw e;
                }
            }
        }
        return lacking;
    }

    PaymentIntent intent(String id) throws StripeException {
        return call(options -> stripe.paymentIntents().retrieve(id, options));
    }

    private Pages<PaymentIntent> intents(@Nullable String customerId, UUID madeSince) {
        return after -> call(options -> stripe.paymentIntents()
                .list(
                        PaymentIntentListParams.builder()
                                .setCustomer(customerId)
                                .setCreated(PaymentIntentListParams.Created.builder()
                                        .setGte(secondBefore(madeSince))
                                        .build())
                                .setLimit(PAGE)
                                .setStartingAfter(after)
                                .build(),
                        options));
    }

    Pages<Refund> refunds(@Nullable String intentId, UUID madeSince) {
        return after -> call(options -> stripe.refunds()
                .list(
                        RefundListParams.builder()
                                .setPaymentIntent(intentId)
                                .setCreated(RefundListParams.Created.builder()
                                        .setGte(secondBefore(madeSince))
                                        .build())
                                .setLimit(PAGE)
                                .setStartingAfter(after)
                                .build(),
                        options));
    }

    /** Pages by hand, because the library's automatic paging would bypass the rate limit. */
    static <T extends HasId> void walk(Pages<T> pages, Consumer<List<T>> reader) throws StripeException {
        StripeCollection<T> page = pages.after(null);
        reader.accept(page.getData());
        while (page.getHasMore()) {
            page = pages.after(page.getData().get(page.getData().size() - 1).getId());
            reader.accept(page.getData());
        }
    }

    @Nullable
    UUID attemptIn(@Nullable Map<String, String> metadata) {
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

    <T> Optional<T> ifAny(Request<T> request) throws StripeException {
        try {
            return Optional.of(call(request));
        } catch (StripeException e) {
            if (StripeOutcomes.missing(e) || (StripeOutcomes.status(e) == 404 && e.getStripeError() != null)) {
                return Optional.empty();
            }
            throw e;
        }
    }

    @CanIgnoreReturnValue
    <T> T call(Request<T> request) throws StripeException {
        return once(null, request);
    }

    /**
     * A request that the rate limiter turns away never ran, so it is sent again after a pause. The pauses double, and
     * are of random length so that requests that were refused together don't come back together.
     */
    <T> T once(@Nullable UUID idempotencyKey, Request<T> request) throws StripeException {
        RequestOptions options = RequestOptions.builder()
                .setApiKey(key)
                .setBaseUrl(apiBase)
                .setMaxNetworkRetries(0)
                .setIdempotencyKey(idempotencyKey == null ? null : idempotencyKey.toString())
                .build();
        long began = System.nanoTime();
        for (int refusals = 0; ; refusals++) {
            if (!throttle.awaitTurn(urgent, abandoned)) {
                throw new CancellationException();
            }
            try {
                T answer = request.send(options);
                throttle.accepted();
                return answer;
            } catch (StripeException e) {
                if (!StripeOutcomes.rateLimited(e)) {
                    throw e;
                }
                throttle.refused();
                long longest = FIRST_PAUSE.toNanos() << refusals;
                if (refusals == MAX_REPEATS
                        || System.nanoTime() - began > REPEAT_WITHIN.toNanos()
                        || !Throttle.sleep(ThreadLocalRandom.current().nextLong(longest / 2, longest))) {
                    throw e;
                }
            }
        }
    }
}
