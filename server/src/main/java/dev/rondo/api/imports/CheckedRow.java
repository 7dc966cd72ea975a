package dev.rondo.api.imports;

import dev.rondo.billing.invoicing.PaymentTerms;
import dev.rondo.billing.pricing.Cadence;
import dev.rondo.billing.pricing.Price;
import dev.rondo.billing.subscriptions.Details;
import dev.rondo.billing.subscriptions.Signup;
import dev.rondo.billing.subscriptions.Status;
import dev.rondo.billing.subscriptions.Subscription;
import dev.rondo.platform.NewIds;
import dev.rondo.store.customers.StoredCard;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.v1.ImportRow;
import java.time.Instant;
import java.util.Map;

/** A row that was found good, in the terms of the billing rules. */
record CheckedRow(
        ImportRow row,
        String externalId,
        StoredCard card,
        Price price,
        Cadence cadence,
        int cycleLimit,
        Status status,
        Instant nextBilling) {
    Subscription draft(CustomerMatcher.CardOf onFile, Merchant merchant) {
        var details = new Details(PaymentTerms.AUTOMATIC, onFile.cardId(), true, null, false, Map.of(), externalId);
        return Signup.of(onFile.customerId(), price, details)
                .withCadence(cadence)
                .withCycleLimit(row.hasRemainingCycles() ? Integer.valueOf(cycleLimit) : null)
                .draft(NewIds::next, merchant.zone(), merchant.now());
    }
}
