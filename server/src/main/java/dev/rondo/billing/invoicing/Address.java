package dev.rondo.billing.invoicing;

import org.jspecify.annotations.Nullable;

/**
 * Where a seller or a buyer is.
 *
 * @param country ISO 3166-1 alpha-2, in upper case
 */
public record Address(
        @Nullable String line1,
        @Nullable String line2,
        @Nullable String postalCode,
        @Nullable String city,
        @Nullable String state,
        @Nullable String country) {}
