package dev.rondo.gateways;

import dev.rondo.billing.receivables.Outcome;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.CustomerRecord;
import dev.rondo.store.audit.GatewayRecord;
import dev.rondo.store.customers.Cards;
import dev.rondo.store.customers.StoredCard;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * One merchant's account at a gateway. No method may be called inside a transaction. Those that move money return at
 * once, and their futures never fail: whatever goes wrong is an {@link Outcome}.
 */
public interface Gateway extends GatewayRecord {
    /** How long a gateway is sure to remember an idempotency key. An older attempt is never sent again. */
    Duration KEY_LIFETIME = Duration.ofHours(24);

    /**
     * A charge or refund that is already committed. Its id is the idempotency key.
     *
     * @param reference the gateway's id for it, if an earlier answer gave one
     * @param refundOf the gateway's id for the charge to give back; null if this is a charge
     * @param at when it began, on the merchant's clock
     */
    record Attempt(
            UUID id,
            UUID invoiceId,
            long amount,
            String currency,
            UUID cardId,
            StoredCard card,
            @Nullable String reference,
            @Nullable String refundOf,
            Instant at) {}

    /**
     * The customer who is given a card.
     *
     * @param id the same in every call for this customer
     * @param knownAs the gateway's id for them, if an earlier card gave one
     */
    record Owner(String id, String email, @Nullable String knownAs) {
        public static Owner of(Transaction transaction, CustomerRecord customer) {
            return new Owner(
                    customer.getId().toString(),
                    customer.getEmail(),
                    Cards.gatewayCustomerId(transaction, customer.getMerchantId(), customer.getId())
                            .orElse(null));
        }
    }

    /**
     * Checks a token and makes it chargeable. A token that is no good is an {@code ApiException}.
     *
     * @param customerId the gateway's id for the owner, if the request names one
     */
    StoredCard attach(String token, @Nullable String customerId, Owner owner);

    /** Takes an imported card on trust. It makes no remote call, so unlike the others it may be used in a transaction. */
    StoredCard adopt(String token, @Nullable String customerId);

    /**
     * Makes a token unchargeable for good. One that already is counts as done; any other failure is an
     * {@code ApiException}.
     */
    void detach(String token);

    /** Asks for the money to move, for the first time. */
    CompletableFuture<Outcome> send(Attempt attempt);

    /** Finds out what became of an attempt that may or may not have been sent. It never moves money twice. */
    CompletableFuture<Outcome> resolve(Attempt attempt);

    CardPages pages();

    GatewayNews news();

    long minimumCharge(String currency);

    /** Whether it charges in this currency, which is a current one. */
    boolean takes(String currency);

    /** What a merchant can do about an {@link Outcome} with this code, in a sentence or two. */
    Optional<String> advice(String code);

    /** How many attempts to begin at once: few enough that they are answered well within their lease. */
    int batchSize();
}
