package dev.rondo.simulation.story;

import java.util.Set;
import java.util.TreeSet;

/**
 * A coupon's terms.
 *
 * @param percent 0 for an amount off
 * @param most the amount off, or the cap of a percentage; 0 is no cap
 * @param cycles {@link #ONCE}, {@link #FOREVER} or a number of cycles
 * @param plans the codes of the plans that it is limited to, if any
 */
public record CouponSpec(double percent, long most, int cycles, Set<String> plans) {
    public static final int ONCE = 0;
    public static final int FOREVER = Integer.MAX_VALUE;

    public boolean goodFor(PlanSpec plan) {
        return plans.isEmpty() || plans.contains(plan.code());
    }

    @Override
    public String toString() {
        return (percent == 0 ? most + " off" : percent + "% off" + (most == 0 ? "" : " up to " + most))
                + (cycles == ONCE ? " once" : cycles == FOREVER ? " for ever" : " for " + cycles + " cycles")
                + (plans.isEmpty() ? "" : " on " + new TreeSet<>(plans));
    }
}
