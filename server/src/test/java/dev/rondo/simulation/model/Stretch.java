package dev.rondo.simulation.model;

import dev.rondo.simulation.story.ComponentSpec;
import dev.rondo.simulation.story.PlanSpec;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** One period of usage, with one allowance however many plans it saw. Its times are {@link Meters#TICKS ticks}. */
final class Stretch {
    record Charge(PlanSpec plan, double amount) {}

    private record Stay(PlanSpec plan, Span span) {}

    private final List<Stay> stays = new ArrayList<>();
    private final Map<String, Double> billed = new HashMap<>();
    /** False if it lies wholly in a pause, where time costs nothing. */
    private boolean inPeriod;

    private Span span;
    private long fullEnd;
    private boolean changed;

    Stretch(long from, PlanSpec plan) {
        span = new Span(from, Span.NEVER);
        stays.add(new Stay(plan, span));
    }

    void changePlan(long time, PlanSpec plan, long lastUse) {
        if (plan.meters().isEmpty()
                && stays.get(stays.size() - 1).plan().meters().isEmpty()) {
            return;
        }
        Stay last = stays.remove(stays.size() - 1);
        boolean fleeting = last.span().from() / Meters.TICKS == time / Meters.TICKS
                && lastUse < last.span().from();
        if (fleeting && !stays.isEmpty() && stays.get(stays.size() - 1).plan().equals(plan)) {
            stays.add(new Stay(
                    plan, new Span(stays.remove(stays.size() - 1).span().from(), Span.NEVER)));
            return;
        }
        stays.add(new Stay(last.plan(), new Span(last.span().from(), time)));
        stays.add(new Stay(plan, new Span(time, Span.NEVER)));
    }

    /** @param wouldEnd later than {@code time} if a change of cadence cuts the period short */
    void close(long time, long wouldEnd, long billedUntil) {
        inPeriod = span.from() < billedUntil;
        span = new Span(
                span.from(), Math.max(time, stays.get(stays.size() - 1).span().from()));
        fullEnd = Math.max(wouldEnd, span.to());
        changed = true;
    }

    Span span() {
        return span;
    }

    void notice(long eventTime) {
        changed |= span.holds(eventTime);
    }

    /** What each plan's meters cost beyond what they were billed, which they then count as. */
    List<Charge> unbilled(List<Meters.Event> all) {
        if (!changed || span.seconds() == 0) {
            return List.of();
        }
        changed = false;
        Map<String, List<Charge>> charges = new LinkedHashMap<>();
        for (int i = 0; i < stays.size(); i++) {
            Stay stay = stays.get(i);
            for (ComponentSpec meter : stay.plan().meters()) {
                List<Meters.Event> events = all.stream()
                        .filter(it -> it.meter().equals(meter.code()) && span.holds(it.at()))
                        .filter(it -> meter.counts() != ComponentSpec.Counts.SUM || metered(it))
                        .toList();
                double price = price(stay, meter, events);
                Double before = billed.put(i + meter.code(), price);
                charges.computeIfAbsent(meter.code(), code -> new ArrayList<>())
                        .add(new Charge(stay.plan(), price - (before == null ? 0 : before)));
            }
        }
        return charges.values().stream().flatMap(List::stream).toList();
    }

    private double price(Stay stay, ComponentSpec meter, List<Meters.Event> events) {
        double allowance = 0;
        for (Stay each : stays) {
            ComponentSpec its = each.plan().component(meter.code());
            allowance += its == null ? 0 : its.included() * share(each, fullEnd);
        }
        double timeShare = inPeriod ? share(stay, fullEnd) : 0;
        double total = Math.max(0, reading(meter, events, Span.NEVER) - allowance);
        if (meter.counts() != ComponentSpec.Counts.SUM) {
            return Tiers.price(meter, total) * timeShare;
        }
        double from = Math.max(0, reading(meter, events, stay.span().from()) - allowance);
        double to = Math.max(0, reading(meter, events, stay.span().to()) - allowance);
        return Tiers.ofUnits(meter, from, to, total) + Tiers.flat(meter, total) * timeShare;
    }

    private boolean metered(Meters.Event event) {
        return stays.stream()
                .anyMatch(it -> it.span().holds(event.at()) && it.plan().component(event.meter()) != null);
    }

    /** A period of no length is all the last plan's. */
    private double share(Stay stay, long end) {
        long seconds = end / Meters.TICKS - span.from() / Meters.TICKS;
        long own = Math.min(stay.span().to(), span.to()) / Meters.TICKS
                - stay.span().from() / Meters.TICKS;
        return seconds > 0 ? (double) own / seconds : stay.span().to() == Span.NEVER ? 1 : 0;
    }

    private static double reading(ComponentSpec meter, List<Meters.Event> events, long before) {
        double reading = 0;
        long latest = 0;
        for (Meters.Event event : events) {
            if (event.at() < before) {
                reading = switch (meter.counts()) {
                    case SUM, SEATS -> reading + event.quantity();
                    case MAX -> Math.max(reading, (double) event.quantity());
                    case LAST -> event.at() >= latest ? event.quantity() : reading;
                };
                latest = Math.max(latest, event.at());
            }
        }
        return reading;
    }
}
