package dev.rondo.delivery.streams;

import dev.rondo.store.events.LoggedEvent;
import java.util.List;
import java.util.stream.Stream;

/**
 * The newest events that a node has read of one merchant's log: all those above {@code after}, up to {@code last}.
 */
record Tail(List<LoggedEvent> events, long last) {
    static final int LENGTH = 256;

    static Tail emptyAt(long last) {
        return new Tail(List.of(), last);
    }

    long after() {
        return last - events.size();
    }

    LoggedEvent following(long sequence) {
        return events.get((int) (sequence - after()));
    }

    /**
     * Appends the events that were read. If some up to {@code through} were pruned first, the older events are dropped,
     * so that the tail has no gap.
     */
    Tail extendedTo(long through, List<LoggedEvent> read) {
        int kept = last + read.size() == through ? Math.min(events.size(), LENGTH - read.size()) : 0;
        return new Tail(
                Stream.concat(events.stream().skip(events.size() - kept), read.stream())
                        .toList(),
                through);
    }
}
