package dev.rondo.accounts;

import static java.util.Objects.requireNonNull;

import dev.rondo.billing.Corrections;
import dev.rondo.billing.Invoice;
import dev.rondo.billing.Payment;
import dev.rondo.gateways.Gateway;
import dev.rondo.store.customers.Cards;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Collectors;

/**
 * A committed attempt on its way to the gateway.
 *
 * @param first no node can have sent it before
 */
public record Dispatch(UUID subscriptionId, Instant attemptedAt, Gateway.Attempt attempt, boolean first) {
    /** How long a node has to get an answer before any node may ask again. */
    public static final Duration LEASE = Duration.ofSeconds(20);

    private static final Duration FIRST_PAUSE = Duration.ofMillis(250);
    private static final int MAX_QUADRUPLINGS = 6;

    /** For the attempt that is under way on the invoice. */
    public static Dispatch of(Invoice invoice, Map<UUID, Cards.OnFile> cards, boolean first) {
        Payment payment = invoice.underWay().orElseThrow();
        UUID cardId = requireNonNull(payment.cardId());
        var attempt = new Gateway.Attempt(
                payment.id(),
                invoice.id(),
                payment.amount(),
                invoice.currency(),
                cardId,
                requireNonNull(cards.get(cardId)).stored(),
                payment.reference(),
                payment.kind() == Payment.Kind.REFUND
                        ? requireNonNull(Corrections.paidCharge(invoice).reference())
                        : null);
        return new Dispatch(invoice.subscriptionId(), payment.attemptedAt(), attempt, first);
    }

    /** The caller may change the map. */
    public static Map<UUID, List<Dispatch>> bySubscription(List<Dispatch> dispatches) {
        return dispatches.stream()
                .collect(Collectors.groupingBy(Dispatch::subscriptionId, HashMap::new, Collectors.toList()));
    }

    /** After each unclear answer the pause is four times as long, up to about 17 minutes. */
    static Duration leaseAfter(int asks) {
        return asks == 0 ? LEASE : FIRST_PAUSE.multipliedBy(1L << (2 * Math.min(asks - 1, MAX_QUADRUPLINGS)));
    }
}
