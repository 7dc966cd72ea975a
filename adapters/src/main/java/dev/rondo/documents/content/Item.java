package dev.rondo.documents.content;

import dev.rondo.v1.InvoiceLine;
import dev.rondo.v1.Tax;
import dev.rondo.v1.TaxBehavior;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import java.util.Optional;

/**
 * A line of an invoice or a credit note. Amounts are in minor units.
 *
 * @param name its description, in the buyer's language
 */
public record Item(InvoiceLine line, String name, List<Tax> taxes, Optional<Days> period) {
    private static final BigDecimal HUNDRED = BigDecimal.valueOf(100);

    public BigDecimal quantity() {
        return Content.decimal(line.getQuantity());
    }

    public BigDecimal freeQuantity() {
        return Content.decimal(line.getFreeQuantity()).min(quantity()).max(BigDecimal.ZERO);
    }

    /** The units that its amount pays for; 0 if it has no price by the unit. */
    public BigDecimal chargedQuantity() {
        return Descriptions.furtherUsage(line) ? BigDecimal.ZERO : quantity().subtract(freeQuantity());
    }

    /** Whether its amount and discount were given with tax in them. */
    public boolean inclusive() {
        return line.getTaxBehavior() == TaxBehavior.TAX_BEHAVIOR_INCLUSIVE && !taxes.isEmpty();
    }

    /** After the discount, and without tax. */
    public long net() {
        return line.getNetAmount();
    }

    /** Without tax. An inclusive line's discount holds the same share of tax as the rest of it. */
    public long netDiscount() {
        long discount = line.getDiscountAmount();
        if (!inclusive() || discount == 0) {
            return discount;
        }
        BigDecimal rate = taxes.stream().map(Content::percentage).reduce(BigDecimal.ZERO, BigDecimal::add);
        long gross = line.getAmount() - discount;
        // A buyer who is freed from tax pays the net of a rate that the document doesn't carry.
        return rate.signum() == 0 && gross != 0
                ? share(discount, BigDecimal.valueOf(net()), BigDecimal.valueOf(gross))
                : share(discount, HUNDRED, HUNDRED.add(rate));
    }

    /** The names of its coupons, or else just the word. */
    public String discountName(Language language) {
        return line.getCouponNamesCount() == 0
                ? language.say("discount")
                : language.say("discount.named", String.join(", ", line.getCouponNamesList()));
    }

    private static long share(long amount, BigDecimal part, BigDecimal whole) {
        return BigDecimal.valueOf(amount)
                .multiply(part)
                .divide(whole, 0, RoundingMode.HALF_UP)
                .longValueExact();
    }
}
