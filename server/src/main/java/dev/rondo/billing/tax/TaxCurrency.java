package dev.rondo.billing.tax;

import java.math.BigDecimal;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The currency in which a seller declares its tax.
 *
 * @param exchangeRates by other currency, what one whole unit of that is worth in {@code currency}
 */
public record TaxCurrency(String currency, Map<String, BigDecimal> exchangeRates) {
    /** Null if {@code other} is this currency, or has no rate. */
    public @Nullable Conversion from(String other) {
        BigDecimal rate = exchangeRates.get(other);
        return rate == null || other.equals(currency) ? null : new Conversion(currency, rate);
    }
}
