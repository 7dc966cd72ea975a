package dev.rondo.billing.receivables;

import dev.rondo.billing.EventType;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Follows disputes in the books. An open one keeps its invoice from being refunded or credited. A lost one takes the money
 * back as an expense, and the invoice stays paid.
 */
public final class Disputes {
    private Disputes() {}

    /**
     * Records how a dispute stands now. One that is first heard of when it is over is opened and closed at once.
     *
     * @param known how it stood in the books; null if it is new
     */
    public static Ledger record(Ledger before, @Nullable Dispute known, Dispute now, Instant at) {
        Dispute was = known == null ? now.in(Dispute.State.OPEN, null) : known;
        Ledger ledger = known == null ? tell(book(before, was, 1, at), EventType.DISPUTE_OPENED, was, at) : before;
        if (was.state() == now.state()) {
            return ledger;
        }
        EventType type = now.state() == Dispute.State.OPEN ? EventType.DISPUTE_OPENED : EventType.DISPUTE_CLOSED;
        return tell(book(book(ledger, was, -1, at), now, 1, at), type, now, at);
    }

    private static Ledger book(Ledger ledger, Dispute dispute, int sign, Instant at) {
        long amount = sign * dispute.amount();
        return switch (dispute.state()) {
            case OPEN -> ledger.adjust(dispute.invoiceId(), Adjustment.Kind.DISPUTED, amount, null, at);
            case LOST -> ledger.adjust(dispute.invoiceId(), Adjustment.Kind.CHARGED_BACK, amount, null, at);
            case WON -> ledger;
        };
    }

    private static Ledger tell(Ledger ledger, EventType type, Dispute dispute, Instant at) {
        return ledger.announce(EventType.INVOICE_UPDATED, dispute.invoiceId(), at)
                .recording(new DisputeEvent(
                        type, at, dispute, ledger.get(dispute.invoiceId()).invoice()));
    }
}
