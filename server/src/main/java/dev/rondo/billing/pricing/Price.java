package dev.rondo.billing.pricing;

import dev.rondo.billing.Refusal;
import dev.rondo.billing.money.Money;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * What a subscription pays in advance for one whole period.
 *
 * @param amount the recurring fee, which may differ from the plan's
 * @param seats a number for each of the plan's seat components
 */
public record Price(Plan plan, long amount, Map<String, Long> seats) {
    /** The recurring fee, or the seats of one component, with its exact price. */
    public record Item(@Nullable String component, long quantity, BigDecimal price) {}

    public static Price of(Plan plan) {
        Map<String, Long> none = new TreeMap<>();
        plan.seats().forEach(seat -> none.put(seat.code(), 0L));
        return new Price(plan, plan.amount(), Collections.unmodifiableMap(none));
    }

    public Price withAmount(long newAmount) {
        return new Price(plan, newAmount, seats);
    }

    public Price withSeats(Map<String, Long> changes) {
        for (String code : changes.keySet()) {
            if (!seats.containsKey(code)) {
                throw Refusal.invalid(
                        "quantities." + code,
                        "is not a seat component of plan %s, which has %s".formatted(plan.code(), seats.keySet()));
            }
        }
        Price changed = keepingSeats(changes);
        if (changed.items(1).stream().anyMatch(item -> item.price().compareTo(BigDecimal.valueOf(Money.MAX)) > 0)) {
            throw Refusal.invalid("quantities", "would cost more than the largest amount, " + Money.MAX);
        }
        return changed;
    }

    /** Takes over those of {@code numbers} that this plan has seats for. */
    public Price keepingSeats(Map<String, Long> numbers) {
        Map<String, Long> merged = new TreeMap<>(seats);
        merged.replaceAll(numbers::getOrDefault);
        return new Price(plan, amount, Collections.unmodifiableMap(merged));
    }

    /** The items of a period that is {@code multiple} times the usual length. */
    public List<Item> items(int multiple) {
        BigDecimal times = BigDecimal.valueOf(multiple);
        List<Item> items = new ArrayList<>();
        items.add(new Item(null, 1, BigDecimal.valueOf(amount).multiply(times)));
        for (Component seat : plan.seats()) {
            long number = seats.getOrDefault(seat.code(), 0L);
            items.add(new Item(
                    seat.code(), number, seat.price(BigDecimal.valueOf(number)).multiply(times)));
        }
        return items;
    }

    public BigDecimal total(int multiple) {
        return items(multiple).stream().map(Item::price).reduce(BigDecimal.ZERO, BigDecimal::add);
    }

    /** What the seats of one component cost; nothing if the plan lacks it. */
    public BigDecimal priceOf(String component) {
        return items(1).stream()
                .filter(item -> component.equals(item.component()))
                .map(Item::price)
                .findFirst()
                .orElse(BigDecimal.ZERO);
    }

    /** Whether any number of seats costs the same in advance under both. */
    public boolean sameRates(Price other) {
        return amount == other.amount
                && plan.seats().equals(other.plan.seats())
                && plan.taxTerms().equals(other.plan.taxTerms());
    }

    /** Whether it has meters, and nothing to pay in advance. */
    public boolean onlyUsage() {
        return !plan.meters().isEmpty() && total(1).signum() == 0;
    }

    public String describe(@Nullable String component) {
        return component == null
                ? plan.name()
                : plan.component(component).map(Component::title).orElse(component);
    }
}
