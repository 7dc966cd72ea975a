package dev.rondo.documents.content;

import com.google.protobuf.Timestamp;
import dev.rondo.wire.Times;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.Optional;

/** A period as a document gives it: from its first day to its last, both included. */
public record Days(LocalDate first, LocalDate last) {
    /** Empty for what was sold at one instant, and so covers no period. */
    static Optional<Days> of(Timestamp start, Timestamp end, ZoneId zone) {
        Instant from = Times.instant(start);
        Instant until = Times.instant(end);
        return until.isAfter(from)
                ? Optional.of(new Days(LocalDate.ofInstant(from, zone), LocalDate.ofInstant(until.minusNanos(1), zone)))
                : Optional.empty();
    }

    Days span(Days other) {
        return new Days(
                first.isBefore(other.first) ? first : other.first, last.isAfter(other.last) ? last : other.last);
    }

    public String text(Language language) {
        return first.equals(last) ? language.date(first) : language.date(first) + " – " + language.date(last);
    }
}
