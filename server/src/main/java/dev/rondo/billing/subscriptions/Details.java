package dev.rondo.billing.subscriptions;

import dev.rondo.billing.invoicing.PaymentTerms;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * What a merchant may set on a subscription with no effect on its current period.
 *
 * @param cardNamed the card was chosen for this subscription, which otherwise follows the customer's default
 */
@RecordBuilder
public record Details(
        PaymentTerms terms,
        @Nullable UUID cardId,
        boolean cardNamed,
        @Nullable Shipping shipping,
        boolean coverFee,
        Map<String, String> metadata,
        @Nullable String externalId)
        implements DetailsBuilder.With {}
