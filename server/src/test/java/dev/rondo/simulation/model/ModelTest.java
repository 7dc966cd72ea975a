package dev.rondo.simulation.model;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.importer.ClassFileImporter;
import dev.rondo.simulation.story.Catalog;
import dev.rondo.simulation.story.Command.Change;
import dev.rondo.simulation.story.Command.Settling;
import dev.rondo.simulation.story.ComponentSpec;
import dev.rondo.simulation.story.ComponentSpec.Band;
import dev.rondo.simulation.story.CouponSpec;
import dev.rondo.simulation.story.Interval;
import dev.rondo.simulation.story.Opening;
import dev.rondo.simulation.story.PlanSpec;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The model stands on its own, and gives the examples of the docs with no help from the rules. */
class ModelTest {
    private static final Instant APRIL = Instant.parse("2025-04-01T00:00:00Z");

    @Test
    void sharesNoCodeWithTheRules() {
        String[] own = {"dev.rondo.simulation.model", "dev.rondo.simulation.story"};
        classes()
                .that()
                .haveSimpleNameNotEndingWith("Test")
                .should()
                .onlyDependOnClassesThat()
                .resideInAnyPackage(own[0], own[1], "java..", "com.google.errorprone.annotations")
                .check(new ClassFileImporter().importPackages(own));
    }

    @Test
    void aCouponOfThreeMonthsFreesThatMuchOfAYear() {
        var model = subscribe(Catalog.BASIC, Map.of(), new CouponSpec(100, 0, 3, Set.of()));

        change(model, 15, new Change(Catalog.named("annual"), Map.of(), null, Settling.CREATE_PRORATIONS));

        assertThat(billed(model, Tally.Kind.LIST_PRICE) - billed(model, Tally.Kind.DISCOUNT))
                .isEqualTo(9501);
    }

    @Test
    void aSeatGivesBackWhatWasBilledForIt() {
        var seats = new ComponentSpec(
                "seats",
                ComponentSpec.Counts.SEATS,
                ComponentSpec.Pricing.PER_UNIT,
                0,
                List.of(new Band(Band.ENDLESS, 10_000, 0)));
        var plan = new PlanSpec("seats", 0, Interval.YEAR, 0, 0, List.of(seats));
        var model = subscribe(plan, Map.of("seats", 10L), new CouponSpec(50, 0, CouponSpec.ONCE, Set.of()));

        change(model, 1, new Change(null, Map.of("seats", 9L), null, Settling.ALWAYS_INVOICE));

        assertThat(billed(model, Tally.Kind.PRORATION)).isEqualTo(-4986);
    }

    @Test
    void tiersPriceTwentyUnits() {
        List<Band> bands = List.of(new Band(5, 700, 0), new Band(10, 650, 0), new Band(Band.ENDLESS, 600, 0));

        assertThat(Stream.of(ComponentSpec.Pricing.GRADUATED, ComponentSpec.Pricing.VOLUME)
                        .map(pricing -> new ComponentSpec("seats", ComponentSpec.Counts.SEATS, pricing, 0, bands))
                        .map(component -> Tiers.price(component, 20)))
                .containsExactly(12_750.0, 12_000.0);
    }

    private static Model subscribe(PlanSpec plan, Map<String, Long> seats, CouponSpec coupon) {
        return new Model(new Opening(APRIL, plan, seats, List.of(new Opening.WithCoupon(coupon))));
    }

    private static void change(Model model, int day, Change change) {
        Instant at = APRIL.plus(Duration.ofDays(day));
        model.advanceTo(at, true);
        model.tally().clear();
        model.apply(change, at);
    }

    private static long billed(Model model, Tally.Kind kind) {
        return Math.round(model.tally().amount(kind).low());
    }
}
