package dev.rondo.billing.pricing;

import dev.rondo.billing.money.Money;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Map;

/**
 * What a gateway keeps of each charge.
 *
 * @param fixed minor units, in any currency that {@code fixedByCurrency} leaves out
 */
public record ProcessingFee(BigDecimal percentage, long fixed, Map<String, Long> fixedByCurrency) {
    public static final ProcessingFee DEFAULT = new ProcessingFee(new BigDecimal("2.9"), 30, Map.of());

    /** What to add so that the merchant nets {@code net}, rounded up. */
    public long toCover(Money net) {
        BigDecimal kept = BigDecimal.ONE.subtract(percentage.movePointLeft(2));
        return BigDecimal.valueOf(net.amount() + fixedByCurrency.getOrDefault(net.currency(), fixed))
                        .divide(kept, 0, RoundingMode.CEILING)
                        .longValueExact()
                - net.amount();
    }
}
