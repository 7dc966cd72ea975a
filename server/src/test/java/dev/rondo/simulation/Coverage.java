package dev.rondo.simulation;

import dev.rondo.billing.EventType;
import dev.rondo.simulation.model.Tally.Kind;
import dev.rondo.simulation.story.Command;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What some lives have reached, and how often the model knew an amount exactly. */
final class Coverage {
    private static final double SECONDS_A_YEAR = 365.25 * 86_400;

    final Set<EventType> events = EnumSet.noneOf(EventType.class);
    final Set<String> seen = new TreeSet<>();
    long lives;
    long moves;

    /** Time in which a subscription existed and had not ended. */
    long seconds;

    private final Map<Kind, Long> comparisons = new EnumMap<>(Kind.class);
    private final Map<Kind, Long> exact = new EnumMap<>(Kind.class);

    /** The name of its kind where it has several, and otherwise of its class. */
    static String kindOf(Command command) {
        Enum<?> sort = null;
        if (command instanceof Command.Act act) {
            sort = act;
        } else if (command instanceof Command.Change change) {
            sort = change.settling();
        } else if (command instanceof Command.Cancel cancel) {
            sort = cancel.when();
        } else if (command instanceof Command.Hold hold) {
            sort = hold.what();
        } else if (command instanceof Command.OnInvoice on) {
            sort = on.what();
        } else if (command instanceof Command.Extra extra) {
            sort = extra.what();
        }
        return sort == null ? command.getClass().getSimpleName() : sort.name();
    }

    void saw(String what) {
        seen.add(what);
    }

    void compared(Kind kind, boolean exactly) {
        comparisons.merge(kind, 1L, Long::sum);
        exact.merge(kind, exactly ? 1L : 0L, Long::sum);
    }

    double years() {
        return seconds / SECONDS_A_YEAR;
    }

    double exactShare(Kind kind) {
        return (double) exact.getOrDefault(kind, 0L) / comparisons.getOrDefault(kind, 0L);
    }

    void add(Coverage other) {
        events.addAll(other.events);
        seen.addAll(other.seen);
        lives += other.lives;
        moves += other.moves;
        seconds += other.seconds;
        other.comparisons.forEach((kind, count) -> comparisons.merge(kind, count, Long::sum));
        other.exact.forEach((kind, count) -> exact.merge(kind, count, Long::sum));
    }

    @Override
    public String toString() {
        return "%.0f subscription-years in %d lives and %d moves. Compared with the model:"
                        .formatted(years(), lives, moves)
                + Stream.of(Kind.values())
                        .map(kind -> "%n  %-18s %9d times, %5.1f%% exactly"
                                .formatted(kind, comparisons.getOrDefault(kind, 0L), 100 * exactShare(kind)))
                        .collect(Collectors.joining());
    }
}
