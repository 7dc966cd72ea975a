package dev.rondo.billing.invoicing;

import java.time.Instant;
import java.time.ZoneId;
import org.jspecify.annotations.Nullable;

/**
 * How an invoice gets paid.
 *
 * @param daysUntilDue null if a card is charged at once; otherwise the invoice is sent, and the customer pays it
 */
public record PaymentTerms(@Nullable Integer daysUntilDue) {
    public static final PaymentTerms AUTOMATIC = new PaymentTerms(null);
    public static final PaymentTerms NET_30 = new PaymentTerms(30);

    public boolean sent() {
        return daysUntilDue != null;
    }

    /** Keeps the time of day across a change of the clocks. Null if the invoice is charged at once. */
    public @Nullable Instant dueAt(Instant issuedAt, ZoneId zone) {
        return daysUntilDue == null
                ? null
                : issuedAt.atZone(zone).plusDays(daysUntilDue).toInstant();
    }
}
