package dev.rondo.simulation.story;

import java.util.List;

/**
 * The price of seats or of a meter.
 *
 * @param bands one for a price per unit or per package, whose {@code upTo} is then the package's size
 */
public record ComponentSpec(String code, Counts counts, Pricing pricing, long included, List<Band> bands) {
    public enum Counts {
        SEATS,
        SUM,
        MAX,
        LAST
    }

    public enum Pricing {
        PER_UNIT,
        PACKAGE,
        GRADUATED,
        VOLUME
    }

    /** A tier that ends with unit {@code upTo}. */
    public record Band(long upTo, double each, long flat) {
        public static final long ENDLESS = Long.MAX_VALUE;
    }

    static ComponentSpec perUnit(String code, Counts counts, long included, double each) {
        return new ComponentSpec(code, counts, Pricing.PER_UNIT, included, List.of(new Band(Band.ENDLESS, each, 0)));
    }

    static ComponentSpec of(String code, Counts counts, Pricing pricing, long included, Band... bands) {
        return new ComponentSpec(code, counts, pricing, included, List.of(bands));
    }

    ComponentSpec dearer(int times) {
        return new ComponentSpec(
                code,
                counts,
                pricing,
                included,
                bands.stream()
                        .map(band -> new Band(band.upTo, band.each + times * Math.ceil(band.each / 10), band.flat))
                        .toList());
    }
}
