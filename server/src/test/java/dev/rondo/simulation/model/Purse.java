package dev.rondo.simulation.model;

import dev.rondo.simulation.story.CouponSpec;
import dev.rondo.simulation.story.PlanSpec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;

/** What the coupons have to give on one invoice, or on one change. */
final class Purse {
    private static final class Pocket {
        CouponSpec coupon;
        double share;
        double left;
        boolean used;
        Runnable whenUsed;
    }

    private final List<Pocket> pockets = new ArrayList<>();

    /** Adds a coupon that reaches {@code share} of the time billed, which makes so many of its own cycles. */
    void put(CouponSpec coupon, double share, double cycles, Runnable whenUsed) {
        var pocket = new Pocket();
        pocket.coupon = coupon;
        pocket.share = share;
        pocket.left = coupon.most() == 0 ? Double.MAX_VALUE : coupon.most() * cycles;
        pocket.whenUsed = whenUsed;
        pockets.add(pocket);
    }

    /** Uses up what the same coupons have given on another invoice for the same time. */
    void without(Purse other) {
        for (Pocket pocket : pockets) {
            other.pockets.stream()
                    .filter(it -> it.whenUsed.equals(pocket.whenUsed))
                    .forEach(it -> pocket.left = Math.min(pocket.left, it.left));
        }
    }

    /** For a further invoice, which shares the amounts of this one but gets nothing of a once-only coupon that it spent. */
    Purse rest() {
        pockets.removeIf(it -> it.used && it.coupon.cycles() == CouponSpec.ONCE);
        return this;
    }

    /** What comes off a price for time. */
    double offTime(double price, PlanSpec plan) {
        return take(price, plan, true);
    }

    double offUsage(double price, PlanSpec plan) {
        return take(price, plan, false);
    }

    /** Coupons may run out at different points of the time, so the price is cut at each. */
    private double take(double price, PlanSpec plan, boolean byTime) {
        if (pockets.isEmpty() || price <= 0) {
            return 0;
        }
        double[] ends = DoubleStream.concat(
                        pockets.stream().mapToDouble(it -> byTime ? it.share : 1), DoubleStream.of(1))
                .sorted()
                .toArray();
        double[] parts = new double[ends.length];
        Arrays.setAll(parts, i -> price * (ends[i] - (i == 0 ? 0 : ends[i - 1])));
        double taken = 0;
        for (Pocket pocket : pockets) {
            int count = 0;
            double reached = 0;
            while (count < ends.length && (!byTime || ends[count] <= pocket.share)) {
                reached += parts[count++];
            }
            if (pocket.coupon.goodFor(plan) && reached > 0) {
                double percent = pocket.coupon.percent() == 0 ? 100 : pocket.coupon.percent();
                double off = Math.min(pocket.left, reached * percent / 100);
                for (int i = 0; i < count; i++) {
                    parts[i] *= 1 - off / reached;
                }
                pocket.left -= off;
                taken += off;
                if (off >= 0.5) {
                    pocket.used = true;
                    pocket.whenUsed.run();
                }
            }
        }
        return taken;
    }
}
