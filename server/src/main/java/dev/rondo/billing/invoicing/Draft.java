package dev.rondo.billing.invoicing;

import dev.rondo.billing.pricing.Period;
import dev.rondo.billing.tax.Conversion;
import dev.rondo.billing.tax.Taxed;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;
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

        Invoice.@Nullable CreditSale sale)
        implements DraftBuilder.With {

    /** An invoice that belongs to no subscription. */
    public static Draft oneOff(String currency, List<Line> lines, PaymentTerms terms, Instant now) {
        return new Draft(null, null, currency, new Period(now, now), lines, terms, null);
    }

    public Invoice issue(UUID id, UUID customerId, Supply supply, ZoneId zone) {
        List<Line> rated = lines.stream()
                .map(line -> keepsItsRates(line, id) ? line : line.withTaxation(supply.taxation(line.taxTerms())))
                .toList();
        Taxed taxed = Taxed.of(rated, Line::taxation, Line::net);
        List<Line> issued = IntStream.range(0, rated.size())
                .mapToObj(i -> rated.get(i)
                        .withTaxIncluded(rated.get(i).net() - taxed.nets().get(i)))
                .toList();
        Seller seller = supply.seller();
        Conversion conversion = seller.taxCurrency() == null || taxed.taxes().isEmpty()
                ? null
                : seller.taxCurrency().from(currency);
        return new Invoice(
                id,
                0,
                customerId,
                subscriptionId,
                cycle,
                currency,
                period,
                issued,
                taxed.taxes(),
                conversion,
                seller.party(),
                supply.buyer(),
                seller.invoices(),
                sale,
                terms.dueAt(supply.at(), zone),
                supply.at());
    }

    private static boolean keepsItsRates(Line line, UUID invoiceId) {
        return !line.type().taxable()
                || (line.reverses() != null && !line.reverses().documentId().equals(invoiceId));
    }
}
