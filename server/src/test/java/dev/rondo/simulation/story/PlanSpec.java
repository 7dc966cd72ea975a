package dev.rondo.simulation.story;

import java.util.List;

/**
 * A plan as the catalog has it at one time.
 *
 * @param cycleLimit 0 is none
 */
public record PlanSpec(
        String code, long amount, Interval interval, long setupFee, int cycleLimit, List<ComponentSpec> components) {

    public List<ComponentSpec> seats() {
        return components.stream()
                .filter(it -> it.counts() == ComponentSpec.Counts.SEATS)
                .toList();
    }

    public List<ComponentSpec> meters() {
        return components.stream()
                .filter(it -> it.counts() != ComponentSpec.Counts.SEATS)
                .toList();
    }

    /** Null if the plan lacks it. */
    public ComponentSpec component(String wanted) {
        for (ComponentSpec component : components) {
            if (component.code().equals(wanted)) {
                return component;
            }
        }
        return null;
    }

    /** The plan after the merchant has raised all prices so many times, by about a tenth each. */
    public PlanSpec dearer(int times) {
        return times == 0
                ? this
                : new PlanSpec(
                        code,
                        amount + amount * times / 10,
                        interval,
                        setupFee,
                        cycleLimit,
                        components.stream().map(it -> it.dearer(times)).toList());
    }

    @Override
    public String toString() {
        return "%s (%d every %s)".formatted(code, amount, interval);
    }
}
