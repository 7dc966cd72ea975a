package dev.rondo.documents;

import dev.rondo.v1.InvoiceLine;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Optional;

/** The unit price that a reader of an invoice is shown. */
public final class UnitPrices {
    private UnitPrices() {}

    /**
     * In minor units. A one-off line's price is as the merchant typed it. A subscription line's is an average such as
     * 685.714286, and keeps only the decimals that it needs for the quantity times the price to round to the amount.
     */
    public static Optional<BigDecimal> of(InvoiceLine line) {
        if (!line.hasUnitAmount()) {
            return Optional.empty();
        }
        var exact = new BigDecimal(line.getUnitAmount());
        if (line.getType() != InvoiceLine.Type.TYPE_ONE_OFF) {
            var quantity = new BigDecimal(line.getQuantity());
            for (int decimals = 0; decimals < exact.scale(); decimals++) {
                BigDecimal rounded = exact.setScale(decimals, RoundingMode.HALF_UP);
                if (rounded.multiply(quantity).setScale(0, RoundingMode.HALF_UP).longValue() == line.getAmount()) {
                    return Optional.of(rounded);
                }
            }
        }
        return Optional.of(exact);
    }
}
