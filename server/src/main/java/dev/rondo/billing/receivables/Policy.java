package dev.rondo.billing.receivables;

import dev.rondo.billing.invoicing.Seller;
import dev.rondo.billing.money.Money;
import dev.rondo.billing.pricing.ProcessingFee;
import java.time.ZoneId;
import java.util.function.ToLongFunction;

/**
 * What a merchant has decided for all of its customers.
 *
 * @param minimumCharge the least that its gateway will charge in a currency
 */
public record Policy(
        Seller seller, ZoneId zone, DunningPolicy dunning, ProcessingFee fee, ToLongFunction<String> minimumCharge) {

    /** Whether the gateway would take this amount. */
    public boolean chargeable(Money money) {
        return money.amount() >= Math.max(1, minimumCharge.applyAsLong(money.currency()));
    }
}
