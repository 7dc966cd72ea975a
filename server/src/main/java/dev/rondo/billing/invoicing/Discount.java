package dev.rondo.billing.invoicing;

import dev.rondo.billing.pricing.Coupon;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A coupon at work on a subscription. A removed one is kept, so that it can't be redeemed again.
 *
 * @param lastCycle the latest cycle that it discounted; 0 if none yet
 * @param firstAmount what it took off its first cycle
 */
@RecordBuilder
public record Discount(UUID id, Coupon coupon, int cyclesUsed, int lastCycle, long firstAmount, boolean removed)
        implements DiscountBuilder.With {

    /** Cycles not yet invoiced; null if it lasts forever. */
    public @Nullable Integer remainingCycles() {
        return coupon.cycles() == null ? null : coupon.cycles() - cyclesUsed;
    }

    public boolean hasCyclesLeft() {
        Integer remaining = remainingCycles();
        return !removed && (remaining == null || remaining > 0);
    }

    /** Whether it also discounts a change within this cycle, as a once-only coupon does not. */
    public boolean lastsThrough(int cycle) {
        return !removed && lastCycle == cycle && coupon.duration() != Coupon.Duration.ONCE;
    }

    public Discount usedOn(int cycle, long amount) {
        return new Discount(id, coupon, cyclesUsed + 1, cycle, cyclesUsed == 0 ? amount : firstAmount, removed);
    }
}
