package dev.rondo.simulation.story;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Cuts a failing story down until leaving out any move, or making any part of it plainer, would hide the failure. */
public final class Shrinker {
    private Shrinker() {}

    public static Story shrink(Story failing, Predicate<Story> stillFails) {
        Story story = failing;
        while (true) {
            Optional<Story> smaller = smaller(story).filter(stillFails).findFirst();
            if (smaller.isEmpty()) {
                return story;
            }
            story = smaller.get();
        }
    }

    /** The boldest cuts come first. */
    private static Stream<Story> smaller(Story story) {
        List<Move> moves = story.moves();
        List<Story> stories = new ArrayList<>();
        for (int size = moves.size(); size > 0; size = size > 4 ? size / 2 : size - 1) {
            for (int from = moves.size() - size; from >= 0; from -= size > 4 ? size : 1) {
                stories.add(replace(story, from, size, List.of()));
            }
        }
        for (int i = 0; i + 1 < moves.size(); i++) {
            for (Move joined : joined(moves.get(i), moves.get(i + 1))) {
                stories.add(replace(story, i, 2, List.of(joined)));
            }
        }
        for (int i = 0; i < moves.size(); i++) {
            // A change of plan may be needed only to get to that plan, where the story could as well begin.
            if (moves.get(i).command() instanceof Command.Change change && change.plan() != null) {
                Opening was = story.opening();
                stories.add(new Story(
                        new Opening(was.at(), change.plan(), change.seats(), was.options()),
                        replace(story, i, 1, List.of()).moves()));
            }
        }
        story.opening().plainer().forEach(opening -> stories.add(new Story(opening, moves)));
        for (int i = 0; i < moves.size(); i++) {
            for (Move plainer : moves.get(i).plainer()) {
                stories.add(replace(story, i, 1, List.of(plainer)));
            }
        }
        return stories.stream();
    }

    /** Two waits in a row as one. */
    private static List<Move> joined(Move first, Move second) {
        if (first.command() instanceof Command.Wait one
                && second.command() instanceof Command.Wait other
                && one.time() != null
                && other.time() != null) {
            var both = new Command.Wait(one.time().plus(other.time()));
            return List.of(new Move(both, first.answers()), new Move(both, second.answers()));
        }
        return List.of();
    }

    private static Story replace(Story story, int from, int count, List<Move> instead) {
        List<Move> moves = new ArrayList<>(story.moves().subList(0, from));
        moves.addAll(instead);
        moves.addAll(story.moves().subList(from + count, story.moves().size()));
        return new Story(story.opening(), List.copyOf(moves));
    }
}
