package dev.rondo.api.imports;

import dev.rondo.billing.Cadence;
import dev.rondo.billing.Details;
import dev.rondo.billing.Price;
import dev.rondo.billing.Signup;
import dev.rondo.billing.Status;
import dev.rondo.billing.Subscription;
import dev.rondo.gateways.Gateway;
import dev.rondo.platform.NewIds;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.v1.ImportRow;
import java.time.Instant;
import java.util.Map;

/** A row that was found good, in the terms of the billing rules. */
record CheckedRow(
        ImportRow row,
        String externalId,
        Gateway.StoredCard card,
        Price price,
        Cadence cadence,
        int cycleLimit,
        Status status,
        Instant nextBilling) {
    Subscription draft(CustomerMatcher.CardOf onFile, Merchant merchant) {
        var details = new Details(onFile.cardId(), null, false, Map.of(), externalId);
        return Signup.of(onFile.customerId(), price, details)
                .withCadence(cadence)
                .withCycleLimit(cycleLimit)
                .draft(NewIds::next, merchant.zone(), merchant.now());
    }
}
