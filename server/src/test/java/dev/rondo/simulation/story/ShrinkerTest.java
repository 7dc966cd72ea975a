package dev.rondo.simulation.story;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.simulation.story.Command.Act;
import dev.rondo.simulation.story.Command.Wait;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ShrinkerTest {
    private static final Opening ORNATE = new Opening(
            Instant.parse("2024-02-29T13:14:15Z"),
            Catalog.named("pro"),
            Map.of("seats", 4L),
            List.of(Opening.Flag.COVER_FEE, new Opening.TrialDays(14), Opening.Flag.DUNNING_PAUSES));

    @Test
    void keepsOnlyWhatTheFailureNeeds() {
        List<Move> moves = new ArrayList<>();
        for (int i = 0; i < 40; i++) {
            moves.add(Move.of(new Wait(Duration.ofHours(100 + i)), Answer.FAILS, Answer.PAYS));
        }
        moves.add(7, Move.of(Act.RETRY_PAYMENT, Answer.FAILS, Answer.DECLINES, Answer.PAYS));
        moves.add(31, Move.of(Act.RESUME, Answer.IS_SLOW));

        Story shrunk = Shrinker.shrink(new Story(ORNATE, moves), story -> {
            List<Command> commands = story.moves().stream().map(Move::command).toList();
            int retry = commands.indexOf(Act.RETRY_PAYMENT);
            return story.opening().has(Opening.Flag.DUNNING_PAUSES)
                    && retry >= 0
                    && story.moves().get(retry).answers().contains(Answer.DECLINES)
                    && commands.indexOf(Act.RESUME) > retry;
        });

        assertThat(shrunk).hasToString("""
                1. on 2025-04-01T00:00:00Z, subscribe to basic (1000 every month), dunning pauses
                2. retry payment; the gateway declines
                3. resume""");
    }

    @Test
    void joinsWaitsAndRoundsThemToDays() {
        var story = new Story(ORNATE, Collections.nCopies(10, Move.of(new Wait(Duration.ofHours(77)))));

        Story shrunk = Shrinker.shrink(
                story,
                it -> it.moves().stream()
                                .mapToLong(
                                        move -> ((Wait) move.command()).time().toHours())
                                .sum()
                        >= 22 * 24);

        assertThat(shrunk.moves()).containsExactly(Move.of(new Wait(Duration.ofDays(22))));
    }

    @Test
    void beginsOnThePlanThatAChangeOnlyLedTo() {
        PlanSpec annual = Catalog.named("annual");
        Move change = Move.of(new Command.Change(annual, Map.of(), 5L, Command.Settling.NONE));

        Story shrunk = Shrinker.shrink(
                new Story(ORNATE, List.of(change)), it -> it.toString().contains("annual"));

        assertThat(shrunk.length()).isOne();
        assertThat(shrunk.opening().plan()).isEqualTo(annual);
    }
}
