package dev.rondo.billing.invoicing;

import org.jspecify.annotations.Nullable;

/**
 * A seller or a buyer, as a document shows them.
 *
 * @param address as it is printed, with line breaks
 */
public record Party(
        @Nullable String name,
        @Nullable String email,
        @Nullable String address) {}
