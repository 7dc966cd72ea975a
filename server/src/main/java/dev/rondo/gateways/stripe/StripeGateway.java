package dev.rondo.gateways.stripe;

import com.stripe.exception.StripeException;
import com.stripe.model.PaymentMethod;
import com.stripe.net.RequestOptions;
import com.stripe.service.V1Services;
import dev.rondo.billing.receivables.Outcome;
import dev.rondo.billing.receivables.Payment;
import dev.rondo.gateways.Gateway;
import dev.rondo.platform.NewIds;
import dev.rondo.platform.encryption.Encryption;
import dev.rondo.platform.rpc.Errors;
import dev.rondo.store.customers.StoredCard;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.wire.ApiException;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.YearMonth;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Charges saved cards through Stripe, with off-session PaymentIntents. */
final class StripeGateway implements Gateway {
    private static final Logger LOG = LoggerFactory.getLogger(StripeGateway.class);
    private static final Pattern TOKEN = Pattern.compile("(pm|card|src)_\\w+");

    /** The last hour of a key's life is left unused, for slow requests and for nodes whose clocks differ. */
    private static final Duration RESEND_WITHIN = KEY_LIFETIME.minusHours(1);

    /** What all merchants share. */
    record Client(V1Services services, String apiBase, Encryption encryption, InstantSource realTime) {}

    private final Client client;
    private final Merchant merchant;
    private final Throttle throttle;
    private final boolean urgent;

    StripeGateway(Client client, Merchant merchant, Throttle throttle, boolean urgent) {
        this.client = client;
        this.merchant = merchant;
        this.throttle = throttle;
        this.urgent = urgent;
    }

    @Override
    public StoredCard attach(String token, @Nullable String customerId, String customerEmail) {
        if (!TOKEN.matcher(token).matches()) {
            throw ApiException.invalid("billing_id", "must be the id of a Stripe payment method, such as pm_…");
        }
        borrowThread();
        try {
            StripeAccount account = account(true, () -> false);
            PaymentMethod method = account.paymentMethod(token);
            if (method.getCustomer() == null) {
                method = account.attach(
                        method.getId(),
                        customerId == null ? account.newCustomer(customerEmail, method.getId()) : customerId);
            } else if (customerId != null && !customerId.equals(method.getCustomer())) {
                throw ApiException.invalid("gateway_customer_id", "is not the Stripe customer who has this card");
            }
            PaymentMethod.Card card = method.getCard();
            return card == null
                    ? new StoredCard(method.getId(), method.getCustomer(), method.getType(), null, null)
                    : new StoredCard(
                            method.getId(), method.getCustomer(), card.getBrand(), card.getLast4(), expiry(card));
        } catch (StripeException e) {
            if (!Set.of(400, 402, 404).contains(StripeOutcomes.status(e)) || e.getStripeError() == null) {
                throw outOfReach(e);
            }
            throw ApiException.invalid(
                    "customer".equals(e.getStripeError().getParam()) ? "gateway_customer_id" : "billing_id",
                    "was refused by Stripe: " + StripeOutcomes.code(e));
        } finally {
            throttle.borrowedThreads().release();
        }
    }

    /** Stripe's refusal to detach what is not attached has no code to tell it by, so this looks first. */
    @Override
    public void detach(String token) {
        borrowThread();
        try {
            StripeAccount account = account(true, () -> false);
            if (attached(account, token)) {
                try {
                    account.detach(token);
                } catch (StripeException e) {
                    // Another call may have been first, or only the reply was lost.
                    if (attached(account, token)) {
                        throw e;
                    }
                }
            }
        } catch (StripeException e) {
            throw outOfReach(e);
        } finally {
            throttle.borrowedThreads().release();
        }
    }

    @Override
    public CompletableFuture<Outcome> send(Attempt attempt) {
        return ask(attempt, account -> {
            try {
                return account.create(attempt);
            } catch (StripeException e) {
                return StripeOutcomes.of(e, attempt);
            }
        });
    }

    @Override
    public CompletableFuture<Outcome> resolve(Attempt attempt) {
        return ask(attempt, account -> {
            try {
                if (attempt.reference() != null) {
                    return account.fetch(attempt, attempt.reference());
                }
                Instant lastResend = NewIds.madeAt(attempt.id()).plus(RESEND_WITHIN);
                return client.realTime().instant().isBefore(lastResend)
                        ? resend(account, attempt)
                        : account.find(attempt).orElse(Outcome.unknown(null, "not_found_at_gateway"));
            } catch (StripeException e) {
                return Outcome.unknown(null, StripeOutcomes.code(e));
            }
        });
    }

    @Override
    public void readMovements(Consumer<List<Movement>> reader) {
        try {
            account(false, () -> false).movements(reader);
        } catch (StripeException e) {
            throw outOfReach(e);
        }
    }

    @Override
    public long movable(long amount, String currency) {
        return StripeAmounts.fromStripe(StripeAmounts.toStripe(amount, currency), currency);
    }

    @Override
    public long minimumCharge(String currency) {
        return StripeAmounts.minimum(currency);
    }

    @Override
    public int batchSize() {
        return throttle.batchSize();
    }

    /**
     * Sends an attempt again under its idempotency key. Only a success or a decline (402) settles it. Stripe checks
     * credentials and parameters before it looks at the key, so such a refusal says nothing about the first send. It
     * also replays a 500 for the key's whole life, whether or not money moved. So after other errors the attempt is
     * looked up, or stays unknown.
     */
    private static Outcome resend(StripeAccount account, Attempt attempt) throws StripeException {
        try {
            return account.create(attempt);
        } catch (StripeException e) {
            Outcome unknown = Outcome.unknown(null, StripeOutcomes.code(e));
            return switch (StripeOutcomes.status(e)) {
                case 402 -> StripeOutcomes.of(e, attempt);
                case 0, 401, 409, 429 -> unknown;
                default -> account.find(attempt).orElse(unknown);
            };
        }
    }

    /** Once the future is completed from outside, as by a time-out, no further request is made for it. */
    private CompletableFuture<Outcome> ask(Attempt attempt, Function<StripeAccount, Outcome> question) {
        var answer = new CompletableFuture<Outcome>();
        try {
            throttle.executor(urgent).execute(() -> {
                try {
                    Outcome outcome = question.apply(account(urgent, answer::isDone));
                    if (outcome.state() == Payment.State.FAILED) {
                        LOG.warn("Payment {} of merchant {} failed: {}", attempt.id(), merchant.id(), outcome.code());
                    }
                    answer.complete(outcome);
                } catch (RuntimeException e) {
                    if (answer.complete(Outcome.unknown(null, "gateway_error"))) {
                        LOG.error("Asking Stripe about payment {} failed", attempt.id(), e);
                    }
                }
            });
        } catch (RejectedExecutionException stopping) {
            answer.complete(Outcome.unknown(null, "server_stopping"));
        }
        return answer;
    }

    private void borrowThread() {
        if (!throttle.borrowedThreads().tryAcquire()) {
            throw Errors.unavailable("Too many calls are waiting for Stripe.");
        }
    }

    /** An imported token may never have existed, and an old {@code card_} is deleted when it is detached. */
    private static boolean attached(StripeAccount account, String token) throws StripeException {
        try {
            return account.paymentMethod(token).getCustomer() != null;
        } catch (StripeException e) {
            if ("resource_missing".equals(e.getCode())) {
                return false;
            }
            throw e;
        }
    }

    private static @Nullable YearMonth expiry(PaymentMethod.Card card) {
        return card.getExpYear() == null || card.getExpMonth() == null
                ? null
                : YearMonth.of(card.getExpYear().intValue(), card.getExpMonth().intValue());
    }

    private StripeAccount account(boolean goesFirst, BooleanSupplier abandoned) {
        String key = client.encryption().openText(merchant.gatewaySecret().toByteArray());
        return new StripeAccount(client.services(), merchant.id(), () -> {
            if (!throttle.awaitTurn(goesFirst, abandoned)) {
                throw new CancellationException();
            }
            return RequestOptions.builder()
                    .setApiKey(key)
                    .setBaseUrl(client.apiBase())
                    .setMaxNetworkRetries(0);
        });
    }

    private static ApiException outOfReach(StripeException failure) {
        String code = StripeOutcomes.code(failure);
        return code.equals(StripeOutcomes.CREDENTIALS_REFUSED)
                ? Errors.precondition(code, "Stripe refuses this merchant's secret key. The operator must replace it.")
                : Errors.unavailable("Stripe is unavailable (" + code + ").");
    }
}
