package dev.rondo.billing.tax;

import dev.rondo.billing.money.Money;
import java.math.BigDecimal;

/**
 * From a document's currency to the one in which its seller declares tax.
 *
 * @param rate what one whole unit of a document's currency is worth in {@code currency}
 */
public record Conversion(String currency, BigDecimal rate) {
    public Money of(Money money) {
        var none = new Money(0, currency);
        return none.withAmount(Money.round(BigDecimal.valueOf(money.amount(), money.exponent() - none.exponent())
                .multiply(rate)));
    }
}
