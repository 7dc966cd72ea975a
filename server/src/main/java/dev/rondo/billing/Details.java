package dev.rondo.billing;

import io.soabase.recordbuilder.core.RecordBuilder;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** What a merchant may set on a subscription with no effect on its current period. */
@RecordBuilder
public record Details(
        @Nullable UUID cardId,
        @Nullable Shipping shipping,
        boolean coverFee,
        Map<String, String> metadata,
        @Nullable String externalId)
        implements DetailsBuilder.With {}
