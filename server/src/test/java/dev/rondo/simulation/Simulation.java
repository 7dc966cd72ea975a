package dev.rondo.simulation;

import dev.rondo.billing.subscriptions.Subscription;
import dev.rondo.simulation.story.Move;
import dev.rondo.simulation.story.Opening;
import dev.rondo.simulation.story.Shrinker;
import dev.rondo.simulation.story.Story;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.stream.LongStream;

/** Lives stories, and tells the shortest that breaks a law. */
final class Simulation {
    private static final int MOST_MOVES = 45;
    private static final Duration LONGEST_LIFE = Duration.ofDays(8 * 365);
    private static final int MOVES_AFTER_THE_END = 5;

    /** @param story ends with the move that breaks the law */
    record Failure(Law.Broken broken, Story story, Instant at) {
        Failure shrunk() {
            Story shortest = Shrinker.shrink(
                    story,
                    it -> replay(it)
                            .filter(again -> again.broken.law == broken.law)
                            .isPresent());
            return replay(shortest).orElseThrow();
        }

        @Override
        public String toString() {
            return "%s%nAt %s, in this story of %d lines:%n%s"
                    .formatted(broken.getMessage(), at, story.length(), story);
        }
    }

    private Simulation() {}

    /** Lives the stories of the seeds from 0 on, on all cores, until they make so many years. */
    static Coverage run(long years) {
        var all = new Coverage();
        for (long first = 0; all.years() < years; ) {
            long count = Math.min(20_000, 100 + (long) (years - all.years()) / 4);
            var broken = new AtomicLong(Long.MAX_VALUE);
            all.add(LongStream.range(first, first + count)
                    .parallel()
                    .collect(
                            Coverage::new,
                            (coverage, seed) -> {
                                if (seed < broken.get() && live(seed, coverage).isPresent()) {
                                    broken.accumulateAndGet(seed, Math::min);
                                }
                            },
                            Coverage::add));
            if (broken.get() != Long.MAX_VALUE) {
                requireLawful(broken.get());
            }
            first += count;
            if (all.years() < years && years >= 100_000) {
                System.out.printf("%.0f of %d years%n", all.years(), years);
            }
        }
        return all;
    }

    static void requireLawful(long seed) {
        live(seed, new Coverage()).map(Failure::shrunk).ifPresent(failure -> {
            throw new AssertionError(
                    "Seed " + seed + " fails. " + failure, failure.broken().getCause());
        });
    }

    static Optional<Failure> live(long seed, Coverage coverage) {
        var author = new Author(seed);
        var afterTheEnd = new AtomicInteger();
        var count = new AtomicInteger();
        coverage.lives++;
        Opening opening = author.opening();
        return play(opening, coverage, subscription -> {
            boolean over = count.incrementAndGet() > MOST_MOVES
                    || subscription.updatedAt().isAfter(opening.at().plus(LONGEST_LIFE))
                    || (subscription.status().ended() && afterTheEnd.incrementAndGet() > MOVES_AFTER_THE_END);
            return over ? null : author.next(subscription);
        });
    }

    static Optional<Failure> replay(Story story) {
        Iterator<Move> moves = story.moves().iterator();
        return play(story.opening(), new Coverage(), subscription -> moves.hasNext() ? moves.next() : null);
    }

    /** @param next gives null when the story is over */
    private static Optional<Failure> play(Opening opening, Coverage coverage, Function<Subscription, Move> next) {
        List<Move> moves = new ArrayList<>();
        var life = new Life(opening, coverage);
        try {
            if (life.begin()) {
                for (Move move; (move = next.apply(life.world.store.subscription)) != null; ) {
                    moves.add(move);
                    life.play(move);
                }
                life.close();
            }
            return Optional.empty();
        } catch (RuntimeException e) {
            Law.Broken broken =
                    e instanceof Law.Broken known ? known : new Law.Broken(Law.NOTHING_THROWS, e.toString(), e);
            return Optional.of(new Failure(broken, new Story(opening, List.copyOf(moves)), life.world.now));
        }
    }
}
