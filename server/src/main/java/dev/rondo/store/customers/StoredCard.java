package dev.rondo.store.customers;

import java.time.YearMonth;
import org.jspecify.annotations.Nullable;

/** A card that the gateway will charge when asked with this token and customer. */
public record StoredCard(
        String token,
        @Nullable String customerId,
        @Nullable String brand,
        @Nullable String lastFour,
        @Nullable YearMonth expiry) {}
