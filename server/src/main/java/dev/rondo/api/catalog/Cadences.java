package dev.rondo.api.catalog;

import dev.rondo.billing.pricing.Cadence;
import dev.rondo.platform.rpc.EnumBridge;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.platform.rpc.Replies;
import dev.rondo.v1.BillingCycle;
import dev.rondo.v1.Interval;

/** Converts between a {@link Cadence} and the API's {@code BillingCycle}. */
public final class Cadences {
    public static final EnumBridge<Cadence.Unit, Interval> UNITS = new EnumBridge<>(Cadence.Unit.class, Interval.class);

    private Cadences() {}

    public static Cadence read(BillingCycle cycle) {
        return new Cadence(
                UNITS.read(cycle.getInterval()),
                cycle.getIntervalCount(),
                Inputs.ifSet(cycle.hasAnchorDay(), cycle.getAnchorDay()));
    }

    public static BillingCycle write(Cadence cadence) {
        var cycle = BillingCycle.newBuilder()
                .setInterval(UNITS.write(cadence.unit()))
                .setIntervalCount(cadence.count());
        Replies.set(cycle::setAnchorDay, cadence.anchorDay());
        return cycle.build();
    }
}
