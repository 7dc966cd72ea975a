package dev.rondo.gateways.stripe;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.stripe.exception.StripeException;
import com.stripe.model.PaymentMethod;
import dev.rondo.billing.receivables.Outcome;
import dev.rondo.billing.receivables.Payment;
import dev.rondo.gateways.CardPages;
import dev.rondo.gateways.Gateway;
import dev.rondo.gateways.Gateway.Owner;
import dev.rondo.gateways.GatewayNews;
import dev.rondo.platform.NewIds;
import dev.rondo.platform.rpc.Errors;
import dev.rondo.store.audit.GatewayRecord.Movement;
import dev.rondo.store.customers.StoredCard;
import dev.rondo.wire.ApiException;
import java.time.Duration;
import java.time.Instant;
import java.time.YearMonth;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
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

    private final StripeConnection connection;
    private final UUID merchantId;
    private final Supplier<String> key;
    private final Throttle throttle;
    private final boolean urgent;

    StripeGateway(
            StripeConnection connection, UUID merchantId, Supplier<String> key, Throttle throttle, boolean urgent) {
        this.connection = connection;
        this.merchantId = merchantId;
        this.key = key;
        this.throttle = throttle;
        this.urgent = urgent;
    }

    @Override
    public StoredCard attach(String token, @Nullable String customerId, Owner owner) {
        if (!TOKEN.matcher(token).matches()) {
            throw ApiException.invalid("billing_id", "must be the id of a Stripe payment method, such as pm_…");
        }
        borrowThread();
        try {
            StripeAccount account = account(true, () -> false);
            PaymentMethod method = account.paymentMethod(token);
            if (method.getCustomer() == null) {
                method = customerId == null
                        ? attachTo(owner, account, method.getId())
                        : account.attach(method.getId(), customerId);
            } else if (customerId != null && !customerId.equals(method.getCustomer())) {
                throw ApiException.invalid("gateway_customer_id", "is not the Stripe customer who has this card");
            }
            return stored(method);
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

    @Override
    public StoredCard adopt(String token, @Nullable String customerId) {
        if (customerId == null) {
            throw ApiException.invalid(
                    "gateway_customer_id", "is required with Stripe: the cus_… that the card is attached to");
        }
        return new StoredCard(token, customerId, null, null, null);
    }

    /** Stripe's refusal to detach what is not attached has no code to tell it by, so this looks first. */
    @Override
    public void detach(String token) {
        waitFor(account -> {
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
            return true;
        });
    }

    @Override
    public CardPages pages() {
        return new StripePages(this);
    }

    @Override
    public GatewayNews news() {
        return new StripeNews(this, connection.realTime);
    }

    @Override
    public CompletableFuture<Outcome> send(Attempt attempt) {
        return ask(attempt, account -> {
            try {
                return account.create(attempt);
            } catch (StripeException e) {
                // No request under this attempt has run, if the limiter turned each of them away.
                return StripeOutcomes.rateLimited(e)
                        ? Outcome.failed(Outcome.RATE_LIMITED)
                        : refused(account, attempt, e);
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
                return connection.realTime.instant().isBefore(lastResend)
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
    public boolean takes(String currency) {
        return StripeAmounts.takes(currency);
    }

    @Override
    public Optional<String> advice(String code) {
        return StripeOutcomes.advice(code);
    }

    @Override
    public int batchSize() {
        return throttle.batchSize();
    }

    /**
     * Sends an attempt again under its idempotency key. Only a success, a decline (402) or a replayed refusal settles it.
     * Stripe checks
     * credentials and parameters before it looks at the key, so such a refusal says nothing about the first send. It
     * also replays a 500 for the key's whole life, whether or not money moved. So after other errors the attempt is
     * looked up, or stays unknown.
     */
    private static Outcome resend(StripeAccount account, Attempt attempt) throws StripeException {
        try {
            return account.create(attempt);
        } catch (StripeException e) {
            Outcome unknown = Outcome.unknown(null, StripeOutcomes.code(e));
            if (StripeOutcomes.status(e) == 400 && StripeOutcomes.replayed(e)) {
                return refused(account, attempt, e);
            }
            return switch (StripeOutcomes.status(e)) {
                case 402 -> StripeOutcomes.of(e, attempt);
                case 0, 401, 409, 429 -> unknown;
                default -> account.find(attempt).orElse(unknown);
            };
        }
    }

    /**
     * The outcome of the only request that ran under an attempt. Stripe refuses a detached card with neither a code nor
     * a parameter, so after a refusal that doesn't explain itself this looks at the card.
     */
    private static Outcome refused(StripeAccount account, Attempt attempt, StripeException refusal) {
        Outcome outcome = StripeOutcomes.of(refusal, attempt);
        if (outcome.state() != Payment.State.FAILED
                || attempt.refundOf() != null
                || !StripeOutcomes.unexplained(outcome)) {
            return outcome;
        }
        String customerId = attempt.card().customerId();
        try {
            Optional<PaymentMethod> method =
                    account.paymentMethodIfAny(attempt.card().token());
            if (method.isEmpty() && (customerId == null || !account.hasHad(customerId))) {
                // A key of the wrong account makes everybody look like this, and must not put them all into dunning.
                return Outcome.failed(StripeOutcomes.UNKNOWN_TO_ACCOUNT);
            }
            if (StripeOutcomes.missing(refusal)) {
                return Outcome.declined(null, StripeOutcomes.MISSING, true);
            }
            return method.filter(it -> Objects.equals(it.getCustomer(), customerId))
                            .isPresent()
                    ? outcome
                    : Outcome.declined(null, StripeOutcomes.UNUSABLE, true);
        } catch (StripeException e) {
            return outcome;
        }
    }

    /** Attaches to the Stripe customer that the owner has, and makes one only if there is none, or it was deleted. */
    private static PaymentMethod attachTo(Owner owner, StripeAccount account, String token) throws StripeException {
        String known = owner.knownAs();
        if (known != null) {
            try {
                return account.attach(token, known);
            } catch (StripeException e) {
                if (!StripeOutcomes.missing(e)) {
                    throw e;
                }
            }
        }
        String customerId;
        try {
            customerId = account.newCustomer(owner.email(), owner.id() + known);
        } catch (StripeException e) {
            if (StripeOutcomes.status(e) < 500 || !StripeOutcomes.replayed(e)) {
                throw e;
            }
            // Stripe would replay that error for a day, whichever card the owner tried.
            customerId = account.newCustomer(owner.email(), token);
        }
        return account.attach(token, customerId);
    }

    /** Once the future is completed from outside, as by a time-out, no further request is made for it. */
    private CompletableFuture<Outcome> ask(Attempt attempt, Function<StripeAccount, Outcome> question) {
        var answer = new CompletableFuture<Outcome>();
        try {
            connection.threads(urgent).execute(merchantId, throttle.usefulThreads(), () -> {
                try {
                    answer.complete(question.apply(account(urgent, answer::isDone)));
                } catch (CancellationException abandonedOrStopping) {
                    answer.complete(Outcome.unknown(null, "server_stopping"));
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

    /** Requests that are made on the caller's own thread. */
    interface Errand<T> {
        T run(StripeAccount account) throws StripeException;
    }

    @CanIgnoreReturnValue
    <T> T waitFor(Errand<T> errand) {
        borrowThread();
        try {
            return errand.run(account(true, () -> false));
        } catch (StripeException e) {
            throw outOfReach(e);
        } finally {
            throttle.borrowedThreads().release();
        }
    }

    static StoredCard stored(PaymentMethod method) {
        PaymentMethod.Card card = method.getCard();
        return card == null
                ? new StoredCard(method.getId(), method.getCustomer(), method.getType(), null, null)
                : new StoredCard(method.getId(), method.getCustomer(), card.getBrand(), card.getLast4(), expiry(card));
    }

    private void borrowThread() {
        if (!throttle.borrowedThreads().tryAcquire()) {
            throw Errors.unavailable("Too many calls are waiting for Stripe.");
        }
    }

    private static boolean attached(StripeAccount account, String token) throws StripeException {
        return account.paymentMethodIfAny(token).map(PaymentMethod::getCustomer).isPresent();
    }

    private static @Nullable YearMonth expiry(PaymentMethod.Card card) {
        return card.getExpYear() == null || card.getExpMonth() == null
                ? null
                : YearMonth.of(card.getExpYear().intValue(), card.getExpMonth().intValue());
    }

    StripeAccount account(boolean goesFirst, BooleanSupplier abandoned) {
        return new StripeAccount(connection, merchantId, key.get(), throttle, goesFirst, abandoned);
    }

    private static ApiException outOfReach(StripeException failure) {
        String code = StripeOutcomes.code(failure);
        return code.equals(Outcome.CREDENTIALS_REFUSED)
                ? Errors.precondition(code, "Stripe refuses this merchant's secret key. The operator must replace it.")
                : Errors.unavailable("Stripe is unavailable (" + code + ").");
    }
}
