package dev.rondo.billing.receivables;

import java.time.Instant;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A dated change to what an invoice is worth, for which Rondo moves no money and issues no document.
 *
 * @param amount negative where it undoes an earlier one
 * @param line the position of the line that it concerns, if it concerns only one
 */
public record Adjustment(
        UUID id, Kind kind, long amount, @Nullable Integer line, Instant at) {
    public enum Kind {
        WRITTEN_OFF,
        /** The amount due became a line of a later invoice. */
        CARRIED,
        /** The invoice was withdrawn before the customer got it. */
        VOIDED,
        /** A negative line, which waits or is on a later invoice, gives this much of a line back. */
        REVERSED,
        /** Release 0.1.0, which had no credit notes, took this much off as unused time. */
        WAIVED,
        /** Release 0.1.0 refunded this much. */
        REFUNDED,
        /** This much of its card payment is in an open dispute. */
        DISPUTED,
        /** The gateway took this much back for a lost dispute. */
        CHARGED_BACK,
        /** A refund of this much had succeeded, and the customer's bank sent it back. */
        REFUND_RETURNED
    }
}
