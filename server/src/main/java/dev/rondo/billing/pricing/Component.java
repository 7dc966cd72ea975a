package dev.rondo.billing.pricing;

import static java.util.Objects.requireNonNull;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A part of a price that depends on a quantity: seats, or metered usage.
 *
 * @param aggregation how usage events become a quantity; null for seats
 */
public record Component(
        String code,
        @Nullable Aggregation aggregation,
        Model model,
        BigDecimal unitAmount,
        long includedUnits,
        long packageSize,
        List<Tier> tiers) {

    public enum Aggregation {
        SUM,
        MAX,
        LAST
    }

    public enum Model {
        PER_UNIT,
        GRADUATED,
        VOLUME,
        PACKAGE
    }

    /** A band that ends with unit {@code upTo}; the last band has no end. */
    public record Tier(@Nullable Long upTo, BigDecimal unitAmount, long flatAmount) {
        boolean reaches(BigDecimal units) {
            return upTo == null || units.compareTo(BigDecimal.valueOf(upTo)) <= 0;
        }

        BigDecimal price(BigDecimal units) {
            return unitAmount.multiply(units).add(BigDecimal.valueOf(flatAmount));
        }
    }

    public boolean metered() {
        return aggregation != null;
    }

    /** The exact price, not yet rounded. */
    public BigDecimal price(BigDecimal quantity) {
        BigDecimal units = quantity.subtract(BigDecimal.valueOf(includedUnits)).max(BigDecimal.ZERO);
        return switch (model) {
            case PER_UNIT -> unitAmount.multiply(units);
            case PACKAGE -> unitAmount.multiply(units.divide(BigDecimal.valueOf(packageSize), 0, RoundingMode.CEILING));
            case VOLUME ->
                tiers.stream()
                        .filter(tier -> tier.reaches(units))
                        .findFirst()
                        .orElseThrow()
                        .price(units);
            case GRADUATED -> graduated(units);
        };
    }

    private BigDecimal graduated(BigDecimal units) {
        BigDecimal price = BigDecimal.ZERO;
        BigDecimal priced = BigDecimal.ZERO;
        for (Tier tier : tiers) {
            BigDecimal top = tier.reaches(units) ? units : BigDecimal.valueOf(requireNonNull(tier.upTo()));
            price = price.add(tier.price(top.subtract(priced)));
            priced = top;
            if (tier.reaches(units)) {
                break;
            }
        }
        return price;
    }
}
