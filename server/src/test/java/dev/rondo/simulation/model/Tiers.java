package dev.rondo.simulation.model;

import dev.rondo.simulation.story.ComponentSpec;
import dev.rondo.simulation.story.ComponentSpec.Band;

/** Prices units that lie beyond the allowance. */
final class Tiers {
    private Tiers() {}

    static double price(ComponentSpec component, double units) {
        return flat(component, units) + ofUnits(component, 0, units, units);
    }

    static double flat(ComponentSpec component, double total) {
        double sum = 0;
        for (Band band : component.bands()) {
            sum = band.flat() + (component.pricing() == ComponentSpec.Pricing.GRADUATED ? sum : 0);
            if (total <= band.upTo()) {
                break;
            }
        }
        return sum;
    }

    /** The units that take the count from {@code from} to {@code to}, in a period whose count ends at {@code total}. */
    static double ofUnits(ComponentSpec component, double from, double to, double total) {
        double sum = 0;
        double floor = 0;
        for (Band band : component.bands()) {
            double top = (double) band.upTo();
            sum += band.each()
                    * switch (component.pricing()) {
                        case PER_UNIT -> to - from;
                        case PACKAGE -> Math.ceil(to / top) - Math.ceil(from / top);
                        case GRADUATED -> Math.max(0, Math.min(to, top) - Math.max(from, floor));
                        case VOLUME -> floor < total && total <= top ? to - from : 0;
                    };
            floor = top;
        }
        return sum;
    }
}
