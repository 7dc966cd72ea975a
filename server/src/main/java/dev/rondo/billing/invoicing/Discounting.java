package dev.rondo.billing.invoicing;

import dev.rondo.billing.money.Money;
import dev.rondo.billing.pricing.Coupon;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Predicate;

/**
 * Runs the prices of one invoice through its coupons. Coupons compound in order, and an amount or cap is spent on the
 * prices in the order they come, so no price goes below zero.
 */
public final class Discounting {
    private final List<Discount> discounts;
    private final Map<UUID, Long> spent = new HashMap<>();

    public Discounting(List<Discount> all, Predicate<Discount> applies) {
        this.discounts = all.stream().filter(applies).toList();
    }

    /** What is left of {@code price}, exactly. */
    public BigDecimal net(BigDecimal price) {
        BigDecimal left = price;
        for (Discount discount : discounts) {
            Coupon coupon = discount.coupon();
            BigDecimal off = coupon.percentage() == null
                    ? left
                    : left.multiply(coupon.percentage()).movePointLeft(2);
            Long limit = coupon.percentage() == null ? coupon.amount() : coupon.cap();
            if (limit != null) {
                off = off.min(BigDecimal.valueOf(limit - spentBy(discount)));
            }
            spent.merge(discount.id(), Money.round(off), Long::sum);
            left = left.subtract(off);
        }
        return left;
    }

    public Line apply(Line line) {
        if (discounts.isEmpty() || !line.type().discountable() || line.amount() <= 0) {
            return line;
        }
        BigDecimal amount = BigDecimal.valueOf(line.amount());
        return line.withDiscount(Money.round(amount.subtract(net(amount))));
    }

    public long spentBy(Discount discount) {
        return spent.getOrDefault(discount.id(), 0L);
    }
}
