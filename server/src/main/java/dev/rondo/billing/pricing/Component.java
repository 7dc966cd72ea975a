package dev.rondo.billing.pricing;

import static java.util.Objects.requireNonNull;

import dev.rondo.billing.tax.TaxTerms;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A part of a price that depends on a quantity: seats, or metered usage.
 *
 * @param name for invoices; null if they show its code
 * @param taxTerms for a meter, its plan's, since usage may be billed after that plan has been left
 * @param aggregation how usage events become a quantity; null for seats
 */
@RecordBuilder
public record Component(
        String code,
        @Nullable Aggregation aggregation,
        Model model,
        BigDecimal unitAmount,
        long includedUnits,
        long packageSize,
        List<Tier> tiers,
        @Nullable String name,
        TaxTerms taxTerms)
        implements ComponentBuilder.With {

    public Component(
            String code,
            @Nullable Aggregation aggregation,
            Model model,
            BigDecimal unitAmount,
            long includedUnits,
            long packageSize,
            List<Tier> tiers) {
        this(code, aggregation, model, unitAmount, includedUnits, packageSize, tiers, null, TaxTerms.DEFAULT);
    }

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
    }

    public String title() {
        return name == null ? code : name;
    }

    public boolean metered() {
        return aggregation != null;
    }

    /** The exact price, not yet rounded. */
    public BigDecimal price(BigDecimal quantity) {
        return priceBeyondAllowance(
                quantity.subtract(BigDecimal.valueOf(includedUnits)).max(BigDecimal.ZERO));
    }

    public BigDecimal priceBeyondAllowance(BigDecimal units) {
        return unitsPrice(BigDecimal.ZERO, units, units).add(flatPrice(units));
    }

    /** What the units from {@code from} to {@code to} cost without flat amounts, in a period that has {@code total}. All are beyond the allowance. */
    public BigDecimal unitsPrice(BigDecimal from, BigDecimal to, BigDecimal total) {
        return switch (model) {
            case PER_UNIT -> unitAmount.multiply(to.subtract(from));
            case PACKAGE -> unitAmount.multiply(packages(to).subtract(packages(from)));
            case VOLUME -> tiers.get(tierOf(total)).unitAmount().multiply(to.subtract(from));
            case GRADUATED -> graduated(to).subtract(graduated(from));
        };
    }

    /** The flat amounts of a period that has this many units beyond the allowance. */
    public BigDecimal flatPrice(BigDecimal units) {
        return BigDecimal.valueOf(
                switch (model) {
                    case PER_UNIT, PACKAGE -> 0;
                    case VOLUME -> tiers.get(tierOf(units)).flatAmount();
                    case GRADUATED ->
                        tiers.stream()
                                .limit(tierOf(units) + 1L)
                                .mapToLong(Tier::flatAmount)
                                .sum();
                });
    }

    private BigDecimal packages(BigDecimal units) {
        return units.divide(BigDecimal.valueOf(packageSize), 0, RoundingMode.CEILING);
    }

    private int tierOf(BigDecimal units) {
        return (int) tiers.stream().takeWhile(tier -> !tier.reaches(units)).count();
    }

    private BigDecimal graduated(BigDecimal units) {
        BigDecimal price = BigDecimal.ZERO;
        BigDecimal priced = BigDecimal.ZERO;
        for (Tier tier : tiers) {
            BigDecimal top = tier.reaches(units) ? units : BigDecimal.valueOf(requireNonNull(tier.upTo()));
            price = price.add(tier.unitAmount().multiply(top.subtract(priced)));
            priced = top;
        }
        return price;
    }
}
