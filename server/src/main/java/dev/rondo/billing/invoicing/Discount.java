package dev.rondo.billing.invoicing;

import dev.rondo.billing.pricing.Cadence;
import dev.rondo.billing.pricing.Coupon;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A coupon at work on a subscription. A removed one is kept, so that it can't be redeemed again.
 *
 * @param cadence the length of its cycles: that of the subscription when it was applied
 * @param anchor from where its cycles are counted; null until the first has begun
 * @param through the end of the latest cycle that it has begun
 * @param reach how much of the running period it discounted; null if none
 * @param firstAmount what it took off the first invoice that it lowered
 * @param lastAmount what it has taken off since an ending, so that usage that comes late doesn't get the amount twice
 */
@RecordBuilder
public record Discount(
        UUID id,
        Coupon coupon,
        Cadence cadence,
        @Nullable Instant anchor,
        int cyclesUsed,
        @Nullable Instant through,
        @Nullable Reach reach,
        long firstAmount,
        long lastAmount,
        boolean removed)
        implements DiscountBuilder.With {

    /**
     * How far a coupon goes into a stretch of time that is billed as one price.
     *
     * @param share of the price, from the start of the stretch
     * @param cycles how many of the coupon's own cycles that is, and so how many times its amount or cap
     */
    public record Reach(BigDecimal share, BigDecimal cycles) {
        public static final Reach ONE_CYCLE = new Reach(BigDecimal.ONE, BigDecimal.ONE);
    }

    public static Discount of(UUID id, Coupon coupon, Cadence cadence) {
        return new Discount(id, coupon, cadence, null, 0, null, null, 0, 0, false);
    }

    public boolean once() {
        return coupon.duration() == Coupon.Duration.ONCE;
    }

    /** Cycles not yet invoiced; null if it lasts forever. */
    public @Nullable Integer remainingCycles() {
        return coupon.cycles() == null ? null : coupon.cycles() - cyclesUsed;
    }

    public boolean hasCyclesLeft() {
        Integer remaining = remainingCycles();
        return !removed && (remaining == null || remaining > 0);
    }

    /** Whether a cycle that it has begun goes on at {@code instant}. A once-only coupon has no such time. */
    public boolean runsAt(Instant instant) {
        return !removed && !once() && through != null && through.isAfter(instant);
    }

    /** Whether it has any time left from {@code instant} on. */
    public boolean goesOnAt(Instant instant) {
        return hasCyclesLeft() || runsAt(instant);
    }
}
