package dev.rondo.gateways;

import dev.rondo.billing.receivables.Dispute;
import dev.rondo.billing.receivables.Outcome;
import dev.rondo.platform.rpc.Errors;
import dev.rondo.store.customers.StoredCard;
import dev.rondo.store.news.Hint;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What happens at the gateway without Rondo's asking. Its events are only {@link Hint}s, and what is true is fetched. A gateway
 * that is out of reach is an {@code ApiException}.
 */
public interface GatewayNews {
    /** One of Rondo's charges, with all that has happened to it since. */
    record Charge(UUID attemptId, UUID invoiceId, List<Refund> refunds, List<Claim> disputes) {}

    /**
     * A refund as the gateway shows it.
     *
     * @param ours whether Rondo asked for it
     * @param outcome paid, failed, or unknown while it is on its way
     */
    record Refund(String reference, long amount, boolean ours, Outcome outcome) {}

    record Claim(
            String reference,
            long amount,
            String reason,
            Dispute.State state,
            @Nullable Instant respondBy) {}

    /** Gives the reader the hints in the events since then, a page at a time. */
    void poll(Instant since, Consumer<List<Hint>> reader);

    /** The hint in a webhook, if it has one. A wrong or old signature is an {@code ApiException}. */
    Optional<Hint> readWebhook(String body, String signature, String secret);

    /** Empty if it is not this merchant's Rondo that made the charge. */
    Optional<Charge> charge(String reference);

    /** The card as it is now; empty if it was taken from its customer. */
    Optional<StoredCard> card(String token);

    /** Decides the dispute over a charge, where the gateway plays the bank too. */
    default void decide(UUID charge, Dispute.State outcome) {
        throw Errors.precondition(
                "test_gateway_only",
                "Only the test gateway's disputes are decided here. Answer this one at the gateway.");
    }
}
