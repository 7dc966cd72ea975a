package dev.rondo.simulation.model;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * What a second of the running period was billed at. Each item's list price is a stack of slices, with the newest seats
 * on top. A slice that is credited is remembered with its rate, at which it can come back.
 */
final class Prepaid {
    /** An item's list price from {@code from} to {@code to}. */
    private record Slice(String item, double from, double to, Bounds perSecond, boolean held) {
        Slice part(double low, double high, boolean nowHeld) {
            return new Slice(item, low, high, perSecond.times((high - low) / (to - from)), nowHeld);
        }

        Slice at(Bounds rate) {
            return new Slice(item, from, to, rate, held);
        }
    }

    private static final String NO_ITEM = "none";

    private final List<Slice> slices = new ArrayList<>();

    Prepaid copy() {
        var copy = new Prepaid();
        copy.slices.addAll(slices);
        return copy;
    }

    Bounds perSecond() {
        return sum(slices.stream().filter(Slice::held).toList());
    }

    boolean hasCredited() {
        return slices.stream().anyMatch(it -> !it.held());
    }

    void add(String item, double from, double to, Bounds perSecond) {
        if (from < to) {
            slices.add(new Slice(item, from, to, perSecond, true));
        }
    }

    /** The parts between two heights that have neither been billed nor credited, each as its two ends. */
    List<double[]> gaps(String item, double from, double to) {
        List<double[]> gaps = new ArrayList<>();
        double reached = from;
        for (Slice next : slices.stream()
                .filter(it -> it.item().equals(item))
                .sorted(Comparator.comparingDouble(Slice::from))
                .toList()) {
            gaps.add(new double[] {reached, Math.min(to, next.from())});
            reached = Math.max(reached, next.to());
        }
        gaps.add(new double[] {reached, to});
        gaps.removeIf(gap -> gap[0] >= gap[1]);
        return gaps;
    }

    /** Gives up an item between two heights, and returns what that was billed a second. What never was is free to come back. */
    Bounds giveUp(String item, double from, double to) {
        remove(item, from, to, false);
        gaps(item, from, to).forEach(gap -> add(item, gap[0], gap[1], Bounds.ZERO));
        List<Slice> given = remove(item, from, to, true);
        given.forEach(it -> slices.add(it.part(it.from(), it.to(), false)));
        return sum(given);
    }

    /** Takes again what was given up between two heights, and returns what that costs a second. */
    Bounds takeBack(String item, double from, double to) {
        // What was given up with no credit comes back for nothing, and so has nothing to give if it goes again.
        List<Slice> uncredited = remove(item, from, to, true);
        add(NO_ITEM, 0, 1, sum(uncredited));
        uncredited.forEach(it -> slices.add(it.at(Bounds.ZERO)));
        List<Slice> back = remove(item, from, to, false);
        back.forEach(it -> slices.add(it.part(it.from(), it.to(), true)));
        return sum(back);
    }

    /**
     * After a change of plan that is not settled, what was billed stands for the same seats of the new plan.
     *
     * @param earlier what that plan had when it was left, if it comes back
     */
    Prepaid relisted(Map<String, Double> from, Map<String, Double> to, Prepaid earlier) {
        var relisted = new Prepaid();
        for (Slice slice : slices) {
            double factor = to.getOrDefault(slice.item(), 0.0) / from.getOrDefault(slice.item(), 0.0);
            double scale = factor > 0 && Double.isFinite(factor) ? factor : 1;
            if (slice.held()) {
                relisted.add(slice.item(), slice.from() * scale, slice.to() * scale, slice.perSecond());
            }
        }
        earlier.slices.stream().filter(it -> !it.held()).forEach(relisted.slices::add);
        return relisted;
    }

    /** What a change that was not settled has left under an item that the plan lacks belongs to no seat. */
    void keepItems(Set<String> items) {
        slices.replaceAll(
                it -> items.contains(it.item()) || !it.held() ? it : new Slice(NO_ITEM, 0, 1, it.perSecond(), true));
    }

    /** Some of what was billed may have been given back by hand. */
    void doubt() {
        slices.replaceAll(it -> it.held() ? it.at(it.perSecond().orLess()) : it);
    }

    /** Cuts out what lies between two heights, and returns it. */
    @CanIgnoreReturnValue
    private List<Slice> remove(String item, double from, double to, boolean held) {
        List<Slice> removed = new ArrayList<>();
        for (Slice slice : List.copyOf(slices)) {
            double low = Math.max(from, slice.from());
            double high = Math.min(to, slice.to());
            if (slice.held() == held && low < high && slice.item().equals(item)) {
                removed.add(slice.part(low, high, held));
                slices.remove(slice);
                Stream.of(slice.part(slice.from(), low, held), slice.part(high, slice.to(), held))
                        .filter(it -> it.from() < it.to())
                        .forEach(slices::add);
            }
        }
        return removed;
    }

    private static Bounds sum(List<Slice> slices) {
        return slices.stream().map(Slice::perSecond).reduce(Bounds.ZERO, Bounds::plus);
    }
}
