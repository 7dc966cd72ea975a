package dev.rondo.billing.invoicing;

import static java.util.Objects.requireNonNullElse;

import dev.rondo.billing.money.Money;
import dev.rondo.billing.pricing.Coupon;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Runs the prices of one invoice through its coupons. Coupons compound in order, and an amount or cap is spent on the
 * prices in the order they come, so no price goes below zero.
 */
public final class Discounting {
    private final Map<Discount, Discount.Reach> reaches = new LinkedHashMap<>();
    private final Map<UUID, Long> spent = new HashMap<>();

    /** @param reach null for a discount that doesn't apply */
    public Discounting(List<Discount> all, Function<Discount, Discount.@Nullable Reach> reach) {
        for (Discount discount : all) {
            Optional.ofNullable(reach.apply(discount)).ifPresent(it -> reaches.put(discount, it));
        }
    }

    /** What is left, exactly, of a price in advance for time on the plan. */
    public BigDecimal net(BigDecimal price, UUID planId) {
        return net(price, planId, Discount.Reach::share);
    }

    /** Usage is past, so a coupon that reaches into the time ahead at all discounts the whole of it. */
    public Line apply(Line line, UUID planId) {
        if (reaches.isEmpty() || !line.type().discountable() || line.amount() <= 0) {
            return line;
        }
        BigDecimal amount = BigDecimal.valueOf(line.amount());
        Map<UUID, Long> before = Map.copyOf(spent);
        BigDecimal net = line.type().inAdvance() ? net(amount, planId) : net(amount, planId, reach -> BigDecimal.ONE);
        List<String> names = reaches.keySet().stream()
                .filter(it -> spentBy(it) > before.getOrDefault(it.id(), 0L))
                .map(it -> it.coupon().name())
                .toList();
        return line.withDiscount(Money.round(amount.subtract(net))).withCoupons(names);
    }

    /** Counts part of the discount's amount or cap as gone, because another invoice for the same time has had it. */
    public void spend(Discount discount, long amount) {
        spent.merge(discount.id(), amount, Long::sum);
    }

    public long spentBy(Discount discount) {
        return spent.getOrDefault(discount.id(), 0L);
    }

    private BigDecimal net(BigDecimal price, UUID planId, Function<Discount.Reach, BigDecimal> shareOf) {
        // Coupons may end at different points of the time, so the price is cut at each. A slice is kept under its end.
        NavigableMap<BigDecimal, BigDecimal> slices = new TreeMap<>(Map.of(BigDecimal.ONE, price));
        reaches.values().forEach(reach -> slices.put(shareOf.apply(reach), price));
        slices.replaceAll((end, whole) ->
                whole.multiply(end.subtract(requireNonNullElse(slices.lowerKey(end), BigDecimal.ZERO))));
        reaches.forEach((discount, reach) -> {
            Map<BigDecimal, BigDecimal> reached = slices.headMap(shareOf.apply(reach), true);
            BigDecimal left = Money.sum(reached.values());
            if (discount.coupon().goodFor(planId) && left.signum() > 0) {
                BigDecimal off = off(discount, reach, left);
                spend(discount, Money.round(off));
                reached.replaceAll((end, slice) -> Money.scale(slice, left.subtract(off), left));
            }
        });
        return Money.sum(slices.values());
    }

    private BigDecimal off(Discount discount, Discount.Reach reach, BigDecimal price) {
        Coupon coupon = discount.coupon();
        BigDecimal off = coupon.percentage() == null
                ? price
                : price.multiply(coupon.percentage()).movePointLeft(2);
        Long limit = coupon.percentage() == null ? coupon.amount() : coupon.cap();
        return limit == null
                ? off
                : off.min(reach.cycles()
                        .multiply(BigDecimal.valueOf(limit))
                        .subtract(BigDecimal.valueOf(spentBy(discount)))
                        .max(BigDecimal.ZERO));
    }
}
