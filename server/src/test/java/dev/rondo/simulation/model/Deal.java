package dev.rondo.simulation.model;

import dev.rondo.simulation.story.ComponentSpec;
import dev.rondo.simulation.story.PlanSpec;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeMap;

/** A plan, with the fee and the seats that a subscription has on it. */
public record Deal(PlanSpec plan, long amount, Map<String, Long> seats) {
    static final String FEE = "";

    /** At the plan's own fee, with those of the seats that it has a component for. */
    static Deal of(PlanSpec plan, Map<String, Long> seats) {
        Map<String, Long> all = new TreeMap<>();
        plan.seats().forEach(it -> all.put(it.code(), seats.getOrDefault(it.code(), 0L)));
        return new Deal(plan, plan.amount(), all);
    }

    Deal withAmount(long fee) {
        return new Deal(plan, fee, seats);
    }

    Deal withSeats(Map<String, Long> changes) {
        Map<String, Long> all = new TreeMap<>(seats);
        all.replaceAll(changes::getOrDefault);
        return new Deal(plan, amount, all);
    }

    /** The list price of a period, for the fee and then for each seat component. */
    Map<String, Double> items() {
        Map<String, Double> items = new LinkedHashMap<>();
        items.put(FEE, (double) amount);
        for (ComponentSpec it : plan.seats()) {
            items.put(it.code(), Tiers.price(it, (double) Math.max(0, seats.get(it.code()) - it.included())));
        }
        return items;
    }

    public double listPrice() {
        return items().values().stream().mapToDouble(it -> it).sum();
    }

    @Override
    public String toString() {
        return plan.code() + " at " + amount + " with " + seats;
    }
}
