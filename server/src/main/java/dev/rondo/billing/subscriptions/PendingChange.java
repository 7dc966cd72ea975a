package dev.rondo.billing.subscriptions;

import dev.rondo.billing.pricing.Cadence;
import dev.rondo.billing.pricing.Price;
import org.jspecify.annotations.Nullable;

/**
 * What takes over with the next period.
 *
 * @param cadence set if the request named one; otherwise the plan decides
 */
public record PendingChange(Price price, @Nullable Cadence cadence) {}
