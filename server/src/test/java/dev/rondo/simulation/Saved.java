package dev.rondo.simulation;

import dev.rondo.billing.Event;
import dev.rondo.billing.EventType;
import dev.rondo.billing.invoicing.CreditNote;
import dev.rondo.billing.receivables.CreditMovement;
import dev.rondo.billing.receivables.Receivable;
import dev.rondo.billing.subscriptions.Subscription;
import dev.rondo.billing.subscriptions.WaitingCharge;
import java.util.List;

/**
 * What one command, step or answer wrote.
 *
 * @param was the subscription before; null when it is created
 * @param invoices those that are new or have changed
 */
record Saved(
        Subscription was,
        List<WaitingCharge> waitedBefore,
        List<Revision> invoices,
        List<CreditMovement> movements,
        List<Event> events) {

    /** @param before null for a new invoice */
    record Revision(Receivable before, Receivable after) {
        List<CreditNote> newNotes() {
            List<CreditNote> notes = after.creditNotes();
            return notes.subList(before == null ? 0 : before.creditNotes().size(), notes.size());
        }

        boolean issuedForSubscription() {
            return before == null && after.invoice().subscriptionId() != null;
        }
    }

    boolean has(EventType type) {
        for (Event event : events) {
            if (event.type() == type) {
                return true;
            }
        }
        return false;
    }
}
