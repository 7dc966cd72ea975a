package dev.rondo.simulation.story;

import static dev.rondo.simulation.story.ComponentSpec.Band.ENDLESS;
import static dev.rondo.simulation.story.ComponentSpec.Counts.LAST;
import static dev.rondo.simulation.story.ComponentSpec.Counts.MAX;
import static dev.rondo.simulation.story.ComponentSpec.Counts.SEATS;
import static dev.rondo.simulation.story.ComponentSpec.Counts.SUM;
import static dev.rondo.simulation.story.ComponentSpec.Pricing.GRADUATED;
import static dev.rondo.simulation.story.ComponentSpec.Pricing.PACKAGE;
import static dev.rondo.simulation.story.ComponentSpec.Pricing.VOLUME;
import static dev.rondo.simulation.story.ComponentSpec.perUnit;
import static dev.rondo.simulation.story.Interval.FORTNIGHT;
import static dev.rondo.simulation.story.Interval.MONTH;
import static dev.rondo.simulation.story.Interval.QUARTER;
import static dev.rondo.simulation.story.Interval.YEAR;

import dev.rondo.simulation.story.ComponentSpec.Band;
import java.util.List;

/** The plans of every story. Between them they differ in all that a change of plan can meet. */
public final class Catalog {
    public static final PlanSpec BASIC = plan("basic", 1000, MONTH);

    public static final List<PlanSpec> PLANS = List.of(
            BASIC,
            plan("free", 0, MONTH),
            plan("tiny", 30, MONTH),
            plan("team", 2000, MONTH, perUnit("seats", SEATS, 1, 499.5), perUnit("calls", SUM, 100, 3)),
            plan("club", 3500, MONTH, perUnit("seats", SEATS, 0, 300), perUnit("calls", SUM, 100, 3)),
            new PlanSpec(
                    "pro",
                    9000,
                    MONTH,
                    999,
                    0,
                    List.of(
                            ComponentSpec.of(
                                    "seats", SEATS, GRADUATED, 0, new Band(3, 700, 200), new Band(ENDLESS, 450, 0)),
                            ComponentSpec.of(
                                    "calls", SUM, GRADUATED, 300, new Band(200, 2, 800), new Band(ENDLESS, 0.5, 100)),
                            perUnit("storage", MAX, 50, 4))),
            // Six users cost less than five.
            plan(
                    "crowd",
                    500,
                    MONTH,
                    ComponentSpec.of("users", SEATS, VOLUME, 0, new Band(5, 900, 0), new Band(ENDLESS, 600, 0))),
            plan(
                    "metered",
                    0,
                    MONTH,
                    ComponentSpec.of("calls", SUM, VOLUME, 0, new Band(400, 10, 0), new Band(ENDLESS, 7, 0)),
                    ComponentSpec.of("storage", MAX, GRADUATED, 0, new Band(100, 1, 500), new Band(ENDLESS, 2, 0))),
            new PlanSpec("course", 30_000, MONTH, 0, 3, List.of()),
            plan("sprint", 700, FORTNIGHT, ComponentSpec.of("calls", SUM, PACKAGE, 20, new Band(100, 250, 0))),
            new PlanSpec(
                    "season",
                    9200,
                    QUARTER,
                    0,
                    6,
                    List.of(
                            ComponentSpec.of("seats", SEATS, PACKAGE, 0, new Band(3, 2500, 0)),
                            perUnit("contacts", LAST, 10, 5))),
            plan("annual", 12_000, YEAR),
            plan("enterprise", 36_500, YEAR, perUnit("seats", SEATS, 0, 10_000), perUnit("calls", SUM, 500, 2)),
            plan("campus", 20_000, YEAR, perUnit("seats", SEATS, 2, 12_000), perUnit("contacts", LAST, 0, 9)));

    private Catalog() {}

    public static PlanSpec named(String code) {
        return PLANS.stream().filter(it -> it.code().equals(code)).findFirst().orElseThrow();
    }

    private static PlanSpec plan(String code, long amount, Interval interval, ComponentSpec... components) {
        return new PlanSpec(code, amount, interval, 0, 0, List.of(components));
    }
}
