package dev.rondo.billing.tax;

import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/**
 * A rate as a document shows it. Lines whose rates are equal are taxed together.
 *
 * @param reason why no tax is due, in the merchant's words
 */
public record Rate(
        String name,
        BigDecimal percentage,
        Category category,
        @Nullable String reason,
        @Nullable String country,
        @Nullable String state) {

    /** The codes of EN 16931: standard, zero-rated, exempt, reverse charge, export, and out of scope. */
    public enum Category {
        S,
        Z,
        E,
        AE,
        G,
        O
    }

    public Rate {
        percentage = percentage.stripTrailingZeros();
    }

    /** The same rate, for a buyer in that country. */
    public Rate in(@Nullable String buyersCountry) {
        return new Rate(name, percentage, category, reason, buyersCountry, state);
    }
}
