package dev.rondo.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.billing.EventType;
import dev.rondo.simulation.model.Tally.Kind;
import dev.rondo.simulation.story.Command;
import java.util.EnumSet;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** {@code -Dsimulation.years=N} lives more than the usual, and {@code -Dsimulation.seed=N} one life again. */
class SimulationTest {
    private static final long YEARS = 10_000;

    @Test
    void noLifeBreaksALaw() {
        Long seed = Long.getLong("simulation.seed");
        if (seed != null) {
            Simulation.requireLawful(seed);
            return;
        }
        long years = Long.getLong("simulation.years", YEARS);
        long began = System.nanoTime();

        Coverage coverage = Simulation.run(years);

        System.out.printf("No law broken in %.1f s: %s%n", (System.nanoTime() - began) / 1e9, coverage);
        if (years >= YEARS) {
            // The simulated gateway answers within a few checks and has no disputes. Only the engine sets work aside
            // and has checkouts.
            var beyondIt = EnumSet.of(
                    EventType.PAYMENT_UNKNOWN,
                    EventType.SET_ASIDE,
                    EventType.DISPUTE_OPENED,
                    EventType.DISPUTE_CLOSED,
                    EventType.CHECKOUT_COMPLETED);
            assertThat(coverage.events).containsAll(EnumSet.complementOf(beyondIt));
            assertThat(coverage.seen).containsAll(allThatCanHappen());
            assertThat(Kind.values())
                    .allSatisfy(kind -> assertThat(coverage.exactShare(kind))
                            .as("how often the model knows %s exactly", kind)
                            .isGreaterThan(0.9));
        }
    }

    private static List<String> allThatCanHappen() {
        Stream<String> commands = Stream.<Enum<?>[]>of(
                        Command.Act.values(),
                        Command.Settling.values(),
                        Command.Cancel.When.values(),
                        Command.Hold.What.values(),
                        Command.OnInvoice.What.values(),
                        Command.Extra.What.values())
                .flatMap(Stream::of)
                .map(Enum::name);
        return Stream.concat(
                        commands,
                        Stream.of(
                                "SetAmount",
                                "SetInterval",
                                "SetEndDate",
                                "SetCycles",
                                "AddCoupon",
                                "RemoveCoupon",
                                "Use",
                                "there and back",
                                "a command during a payment",
                                "a new card in dunning",
                                "dunning canceled",
                                "dunning paused",
                                "dunning undid a change",
                                "dunning kept a paid period",
                                "resumed in unpaid time"))
                .toList();
    }
}
