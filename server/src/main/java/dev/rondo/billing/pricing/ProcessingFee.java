package dev.rondo.billing.pricing;

import java.math.BigDecimal;
import java.math.RoundingMode;

/** What a gateway keeps of each charge. */
public record ProcessingFee(BigDecimal percentage, long fixed) {
    public static final ProcessingFee DEFAULT = new ProcessingFee(new BigDecimal("2.9"), 30);

    /** What to add so that the merchant nets {@code amount}, rounded up. */
    public long toCover(long amount) {
        BigDecimal kept = BigDecimal.ONE.subtract(percentage.movePointLeft(2));
        return BigDecimal.valueOf(amount + fixed)
                        .divide(kept, 0, RoundingMode.CEILING)
                        .longValueExact()
                - amount;
    }
}
