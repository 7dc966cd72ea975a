package dev.rondo.billing.subscriptions;

import dev.rondo.billing.invoicing.Line;
import java.util.UUID;

/** A line that waits for a subscription's next invoice: a proration, priced usage, a carried amount or a one-off charge. */
public record WaitingCharge(UUID id, Line line) {
    /** Whether the merchant added it, and so may see and remove it. */
    public boolean oneOff() {
        return line.type() == Line.Type.ONE_OFF;
    }

    boolean reverses(UUID invoiceId) {
        return line.reverses() != null && line.reverses().documentId().equals(invoiceId);
    }
}
