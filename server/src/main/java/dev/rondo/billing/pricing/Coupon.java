package dev.rondo.billing.pricing;

import java.math.BigDecimal;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A coupon's terms, frozen when it is redeemed. It has a percentage or an amount.
 *
 * @param code as it was redeemed, which for a generated coupon is one of its single-use codes
 * @param cap the most that a percentage takes off one cycle
 * @param cycles how many cycles it discounts; null is all of them
 * @param planIds the plans that it is limited to; none if it is good for all
 */
public record Coupon(
        UUID id,
        String code,
        String name,
        boolean generated,
        @Nullable BigDecimal percentage,
        @Nullable Long amount,
        @Nullable Long cap,
        Duration duration,
        @Nullable Integer cycles,
        List<UUID> planIds) {
    public boolean goodFor(UUID planId) {
        return planIds.isEmpty() || planIds.contains(planId);
    }

    public enum Duration {
        ONCE,
        REPEATING,
        FOREVER
    }
}
