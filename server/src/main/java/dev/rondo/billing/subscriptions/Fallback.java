package dev.rondo.billing.subscriptions;

import dev.rondo.billing.invoicing.Discount;
import dev.rondo.billing.pricing.Price;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * How a subscription stood before the changes that are not paid for yet.
 *
 * @param invoiceId the invoice of those changes; null while their lines wait
 */
@RecordBuilder
public record Fallback(
        Price price,
        Schedule schedule,
        Cycle cycle,
        @Nullable Commitment commitment,
        List<Discount> discounts,
        @Nullable UUID invoiceId)
        implements FallbackBuilder.With {}
