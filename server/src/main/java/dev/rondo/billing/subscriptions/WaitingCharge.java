package dev.rondo.billing.subscriptions;

import dev.rondo.billing.invoicing.Line;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A line that waits for a subscription's next invoice: a proration, priced usage, a carried amount or a one-off charge.
 *
 * @param planId for usage, the plan under which it happened, which decides its coupons
 */
public record WaitingCharge(UUID id, Line line, @Nullable UUID planId) {
    /** Whether the merchant added it, and so may see and remove it. */
    public boolean oneOff() {
        return line.type() == Line.Type.ONE_OFF;
    }

    /** How others refer to its line until that is on an invoice. */
    public Line.Ref ref() {
        return new Line.Ref(id, 0);
    }

    boolean usage() {
        return line.type() == Line.Type.USAGE;
    }

    boolean reverses(UUID invoiceId) {
        return line.reverses() != null && line.reverses().documentId().equals(invoiceId);
    }

    WaitingCharge withLine(Line other) {
        return new WaitingCharge(id, other, planId);
    }
}
