package dev.rondo.billing.subscriptions;

import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Where a subscription's goods go, and what that costs each cycle. */
public record Shipping(Address address, @Nullable Option option) {
    public record Option(UUID id, String name, long amount) {}

    public record Address(
            UUID id,
            String firstName,
            String lastName,
            String line1,
            @Nullable String line2,
            String city,
            String state,
            String postalCode,
            String country,
            @Nullable String phone) {}
}
