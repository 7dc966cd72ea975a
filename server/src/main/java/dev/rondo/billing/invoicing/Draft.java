package dev.rondo.billing.invoicing;

import dev.rondo.billing.pricing.Period;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * What is to be invoiced, before it has an id, a date and its parties.
 *
 * @param cycle null for an invoice between or after a subscription's periods, and for a one-off invoice
 */
@RecordBuilder
public record Draft(
        @Nullable UUID subscriptionId,
        @Nullable Integer cycle,
        String currency,
        Period period,
        List<Line> lines,
        PaymentTerms terms,
        boolean taxInclusive,
        Invoice.@Nullable CreditSale sale)
        implements DraftBuilder.With {

    /** An invoice that belongs to no subscription. */
    public static Draft oneOff(String currency, List<Line> lines, PaymentTerms terms, Instant now) {
        return new Draft(null, null, currency, new Period(now, now), lines, terms, false, null);
    }

    public Invoice issue(UUID id, UUID customerId, Party seller, Party buyer, Instant at, ZoneId zone) {
        return new Invoice(
                id,
                0,
                customerId,
                subscriptionId,
                cycle,
                currency,
                period,
                lines,
                seller,
                buyer,
                taxInclusive,
                sale,
                terms.dueAt(at, zone),
                at);
    }
}
