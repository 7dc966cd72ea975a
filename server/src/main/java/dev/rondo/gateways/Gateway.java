package dev.rondo.gateways;

import dev.rondo.billing.Outcome;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One merchant's account at a gateway. No method may be called inside a transaction. Those that move money return at
 * once, and their futures never fail: whatever goes wrong is an {@link Outcome}.
 */
public interface Gateway {
    /** How long a gateway is sure to remember an idempotency key. An older attempt is never sent again. */
    Duration KEY_LIFETIME = Duration.ofHours(24);

    /** A card that the gateway will charge when asked with this token and customer. */
    record StoredCard(
            String token,
            @Nullable String customerId,
            @Nullable String brand,
            @Nullable String lastFour) {}

    /**
     * A charge or refund that is already committed. Its id is the idempotency key.
     *
     * @param reference the gateway's id for it, if an earlier answer gave one
     * @param refundOf the gateway's id for the charge to give back; null if this is a charge
     */
    record Attempt(
            UUID id,
            UUID invoiceId,
            long amount,
            String currency,
            UUID cardId,
            StoredCard card,
            @Nullable String reference,
            @Nullable String refundOf) {}

    /**
     * Money that moved, by the gateway's own record.
     *
     * @param attemptId null for a refund that this merchant's Rondo did not ask for
     * @param refundOf the gateway's id for the charge that it gave back, if the gateway tells
     */
    record Movement(
            @Nullable UUID attemptId,
            String reference,
            @Nullable String refundOf,
            long amount,
            String currency) {}

    /** Checks a token and makes it chargeable. A token that is no good is an {@code ApiException}. */
    StoredCard attach(String token, @Nullable String customerId, String customerEmail);

    /** Asks for the money to move, for the first time. */
    CompletableFuture<Outcome> send(Attempt attempt);

    /** Finds out what became of an attempt that may or may not have been sent. It never moves money twice. */
    CompletableFuture<Outcome> resolve(Attempt attempt);

    /** Gives the reader every movement, a page at a time. A gateway out of reach is an {@code ApiException}. */
    void readMovements(Consumer<List<Movement>> reader);

    /**
     * The amount that really moves when this one is asked for. It is less if the gateway counts the currency in larger
     * units.
     */
    long movable(long amount, String currency);

    long minimumCharge(String currency);

    /** How many attempts to begin at once: few enough that they are answered well within their lease. */
    int batchSize();
}
