package dev.rondo.store.receivables;

import java.time.Instant;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.IntToLongFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Where an entry stands in the journal. Its text is the entry's id.
 *
 * @param earning whether it books a month's earnings, and not the row itself
 * @param issuedAt the row's own time, which differs from {@code at} only for earnings
 * @param id the row's; ids sort in the order they were made
 */
public record JournalPosition(Instant at, boolean earning, Instant issuedAt, UUID id, JournalPages.Source source)
        implements Comparable<JournalPosition> {
    static final UUID NO_ID = new UUID(0, 0);

    private static final Pattern TEXT =
            Pattern.compile("je_(\\p{XDigit}{10})([01])(\\p{XDigit}{10})(\\p{XDigit}{16})(\\p{XDigit}{16})(\\d)");

    /** As PostgreSQL orders the same columns. */
    private static final Comparator<JournalPosition> ORDER = Comparator.comparing(JournalPosition::at)
            .thenComparing(JournalPosition::earning)
            .thenComparing(JournalPosition::issuedAt)
            .thenComparing(it -> it.id.getMostSignificantBits(), Long::compareUnsigned)
            .thenComparing(it -> it.id.getLeastSignificantBits(), Long::compareUnsigned)
            .thenComparing(JournalPosition::source);

    public static Optional<JournalPosition> parse(String text) {
        Matcher parts = TEXT.matcher(text);
        JournalPages.Source[] sources = JournalPages.Source.values();
        if (!parts.matches() || Integer.parseInt(parts.group(6)) >= sources.length) {
            return Optional.empty();
        }
        IntToLongFunction part = group -> HexFormat.fromHexDigitsToLong(parts.group(group));
        return Optional.of(new JournalPosition(
                Instant.ofEpochSecond(part.applyAsLong(1)),
                part.applyAsLong(2) == 1,
                Instant.ofEpochSecond(part.applyAsLong(3)),
                new UUID(part.applyAsLong(4), part.applyAsLong(5)),
                sources[Integer.parseInt(parts.group(6))]));
    }

    static JournalPosition before(Instant at) {
        return new JournalPosition(at, false, at, NO_ID, JournalPages.Source.INVOICE);
    }

    /** A position such that this one is the next. */
    JournalPosition previous() {
        JournalPages.Source[] sources = JournalPages.Source.values();
        int index = List.of(sources).indexOf(source);
        return index > 0
                ? new JournalPosition(at, earning, issuedAt, id, sources[index - 1])
                : new JournalPosition(
                        at,
                        earning,
                        issuedAt,
                        new UUID(id.getMostSignificantBits(), id.getLeastSignificantBits() - 1),
                        sources[sources.length - 1]);
    }

    @Override
    public int compareTo(JournalPosition other) {
        return ORDER.compare(this, other);
    }

    @Override
    public String toString() {
        return "je_%010x%d%010x%016x%016x%d"
                .formatted(
                        at.getEpochSecond(),
                        earning ? 1 : 0,
                        issuedAt.getEpochSecond(),
                        id.getMostSignificantBits(),
                        id.getLeastSignificantBits(),
                        List.of(JournalPages.Source.values()).indexOf(source));
    }
}
