package dev.rondo.billing.invoicing;

import dev.rondo.billing.tax.TaxCurrency;
import dev.rondo.billing.tax.TaxRate;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A merchant as the issuer of documents.
 *
 * @param taxCurrency in which it declares its tax; null if it has not said
 */
@RecordBuilder
public record Seller(
        Party party,
        Letterhead invoices,
        Letterhead creditNotes,
        @Nullable TaxCurrency taxCurrency,
        List<TaxRate> taxRates)
        implements SellerBuilder.With {
    public static Seller of(Party party) {
        return new Seller(party, Letterhead.PLAIN, Letterhead.PLAIN, null, List.of());
    }
}
