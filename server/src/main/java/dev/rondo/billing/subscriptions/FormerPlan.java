package dev.rondo.billing.subscriptions;

import dev.rondo.billing.pricing.Price;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A plan that the subscription has left since its last cycle began, as it was then. If it comes back, it comes back so.
 *
 * @param fee as in {@link Cycle}
 * @param schedule of which only the cadence and the count of cycles matter
 * @param credited what its unused time was worth, and so what it costs to have it back
 */
public record FormerPlan(
        Price price, @Nullable Long fee, Schedule schedule, List<Prepaid> credited, List<Prepaid> removedSeats) {
    /** Its price as it held for the running period. */
    Price holding() {
        return fee == null ? price : price.withAmount(fee);
    }
}
