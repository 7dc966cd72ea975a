package dev.rondo.billing.receivables;

import static java.util.Objects.requireNonNull;

import dev.rondo.billing.Refusal;
import dev.rondo.billing.invoicing.Draft;
import java.time.Instant;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Collects invoices that belong to no subscription. One that is charged goes to the customer's default card of the
 * moment, and after a decline has a dunning of its own. One that is sent only becomes overdue.
 */
public final class OneOffs {
    private OneOffs() {}

    /** Issues the invoice under {@code id}, and begins to collect it. */
    public static Ledger issue(Ledger before, UUID id, Draft draft, Instant now) {
        Ledger ledger = Receivables.issue(before, id, draft, now);
        Receivable receivable = ledger.get(id);
        if (receivable.amountDue() == 0) {
            return Receivables.lowered(ledger, id, now);
        }
        if (receivable.invoice().sent()) {
            return ledger;
        }
        if (ledger.defaultCardId() == null) {
            throw new Refusal(
                    Refusal.Reason.PAYMENT_METHOD_REQUIRED,
                    "collection_method",
                    "The customer has no payment method to charge. Attach one, or use send_invoice.");
        }
        Payments.requireChargeable(
                ledger,
                receivable.invoice().money(receivable.invoice().total()),
                "Use send_invoice, or add it to a subscription as a charge.");
        return collect(ledger, id, now);
    }

    /** Records the gateway's answer to the attempt that is under way. */
    public static Ledger answer(Ledger before, UUID invoiceId, Outcome outcome, Instant at) {
        boolean charge = before.get(invoiceId).underWay().orElseThrow().kind() == Payment.Kind.CHARGE;
        Ledger ledger = Payments.answer(before, invoiceId, outcome, at);
        return charge && outcome.state() == Payment.State.DECLINED ? dun(ledger, invoiceId, at) : ledger;
    }

    /** Has the default card, which is new, tried on each invoice that is in dunning. */
    public static Ledger offer(Ledger before, Instant now) {
        Ledger ledger = before;
        for (Receivable receivable : before.receivables()) {
            Dunning dunning = receivable.followUp().dunning();
            if (dunning != null) {
                ledger = ledger.with(receivable.dunned(dunning.offered(requireNonNull(before.defaultCardId()), now)));
            }
        }
        return ledger;
    }

    /** When the next step is due; null if none ever is, as things stand. */
    public static @Nullable Instant dueAt(Receivable receivable) {
        Receivable.FollowUp followUp = receivable.followUp();
        if (receivable.invoice().sent()) {
            return Receivables.overdueAt(receivable);
        }
        // Dunning waits while it is not the customer who keeps the money from coming.
        if (followUp.collectAt() != null
                || followUp.dunning() == null
                || receivable.underWay().isPresent()) {
            return receivable.collectAt();
        }
        Dunning dunning = followUp.dunning();
        Instant retry = dunning.offerDue() == null ? dunning.nextRetry() : dunning.offerDue();
        return retry == null ? dunning.exhaustsAt() : retry;
    }

    /** Takes the step that {@link #dueAt} tells of. */
    public static Ledger step(Ledger ledger, UUID invoiceId, Instant at) {
        Receivable receivable = ledger.get(invoiceId);
        if (receivable.invoice().sent()) {
            return Receivables.markOverdue(ledger, invoiceId, at);
        }
        if (receivable.followUp().collectAt() != null) {
            return collect(ledger, invoiceId, at);
        }
        Dunning dunning = requireNonNull(receivable.followUp().dunning());
        if (dunning.offerDue() == null && dunning.nextRetry() == null) {
            return Receivables.writeOff(ledger, invoiceId, at);
        }
        Ledger tried = ledger.with(receivable.dunned(dunning.withTriedAt(at).withOffer(null)));
        Card card = ledger.card(ledger.defaultCardId());
        return card != null && card.mayBeTried(at) ? collect(tried, invoiceId, at) : tried;
    }

    private static Ledger collect(Ledger ledger, UUID invoiceId, Instant at) {
        if (!Payments.chargeable(ledger, ledger.get(invoiceId))) {
            // Credit or a part payment has left too little to charge, and there is no later invoice to carry it to.
            return Receivables.writeOff(ledger, invoiceId, at);
        }
        Card card = ledger.card(ledger.defaultCardId());
        return card != null && card.mayBeTried(at)
                ? Payments.charge(ledger, invoiceId, card, at)
                : dun(Payments.noCard(ledger, invoiceId, at), invoiceId, at);
    }

    private static Ledger dun(Ledger ledger, UUID invoiceId, Instant at) {
        Receivable receivable = ledger.get(invoiceId);
        return receivable.open() && !receivable.invoice().sent()
                ? ledger.with(receivable.dunned(Dunning.afterDecline(
                        receivable.followUp().dunning(), ledger.policy().dunning(), at)))
                : ledger;
    }
}
