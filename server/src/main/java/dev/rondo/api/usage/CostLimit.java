package dev.rondo.api.usage;

import static java.util.Objects.requireNonNull;

import dev.rondo.billing.money.Money;
import dev.rondo.billing.pricing.Component;
import java.math.BigDecimal;

/** Keeps the usage of a period from costing more than the largest amount. */
final class CostLimit {
    private static final BigDecimal MAX = BigDecimal.valueOf(Money.MAX);

    /** It takes a million events that cost less than this to reach the limit, so for those the period is not added up. */
    private static final BigDecimal SMALL = MAX.movePointLeft(6);

    private CostLimit() {}

    /** Prices the event as if the allowance were used up already, since it may be. */
    static boolean exceededBy(Component meter, BigDecimal quantity) {
        return meter.priceBeyondAllowance(quantity).compareTo(MAX) > 0;
    }

    static boolean exceededByTotal(Component meter, BigDecimal total) {
        return meter.price(total).compareTo(MAX) > 0;
    }

    /** Whether the event could take the period near the limit, at the dearest of the meter's prices or by reaching a tier. */
    static boolean needsTotal(Component meter, BigDecimal quantity) {
        if (meter.aggregation() != Component.Aggregation.SUM) {
            return false;
        }
        BigDecimal dearest =
                meter.tiers().stream().map(Component.Tier::unitAmount).reduce(meter.unitAmount(), BigDecimal::max);
        return dearest.multiply(quantity.max(BigDecimal.ONE)).compareTo(SMALL) > 0
                || meter.tiers().stream()
                        .filter(tier -> tier.upTo() != null)
                        .map(tier -> meter.priceBeyondAllowance(BigDecimal.valueOf(requireNonNull(tier.upTo()) + 1)))
                        .anyMatch(price -> price.compareTo(MAX.movePointLeft(1)) > 0);
    }
}
