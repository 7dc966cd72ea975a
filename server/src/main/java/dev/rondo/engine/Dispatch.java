package dev.rondo.engine;

import static java.util.Objects.requireNonNull;

import dev.rondo.billing.receivables.Payment;
import dev.rondo.billing.receivables.Receivable;
import dev.rondo.gateways.Gateway;
import dev.rondo.store.customers.Cards;
import dev.rondo.store.merchants.Merchant;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Collectors;

/**
 * A committed attempt on its way to the gateway.
 *
 * @param invoice as it was when the attempt was committed or taken over
 * @param first no node can have sent it before
 */
public record Dispatch(Receivable invoice, Gateway.Attempt attempt, boolean first) {
    /** For the attempt that is under way on the invoice. */
    static Dispatch of(Receivable receivable, Map<UUID, Cards.OnFile> cards, boolean first) {
        Payment payment = receivable.underWay().orElseThrow();
        UUID cardId = requireNonNull(payment.cardId());
        var attempt = new Gateway.Attempt(
                payment.id(),
                receivable.id(),
                payment.amount(),
                receivable.invoice().currency(),
                cardId,
                requireNonNull(cards.get(cardId)).stored(),
                payment.reference(),
                payment.kind() == Payment.Kind.REFUND
                        ? requireNonNull(receivable.cardPayment().orElseThrow().reference())
                        : null,
                payment.attemptedAt());
        return new Dispatch(receivable, attempt, first);
    }

    Target target() {
        return Target.of(invoice.invoice());
    }

    /** The caller may change the map. */
    static Map<UUID, List<Dispatch>> bySubject(List<Dispatch> dispatches) {
        return dispatches.stream()
                .collect(Collectors.groupingBy(
                        it -> it.invoice.invoice().subjectId(), HashMap::new, Collectors.toList()));
    }

    /**
     * The merchant's time of an answer that comes now. Under a test clock, an answer that billing waited for takes no
     * time. One that billing went on without comes when it comes, so that it changes nothing in the past.
     */
    Instant answeredAt(Merchant merchant) {
        Payment payment = invoice.underWay().orElseThrow();
        return payment.awaited() ? merchant.timeOf(payment.attemptedAt()) : merchant.now();
    }
}
