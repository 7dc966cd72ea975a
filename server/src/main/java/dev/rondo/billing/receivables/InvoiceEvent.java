package dev.rondo.billing.receivables;

import dev.rondo.billing.Event;
import dev.rondo.billing.EventType;
import dev.rondo.billing.invoicing.CreditNote;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Something that happened to an invoice.
 *
 * @param creditNote set if the event tells of a credit note on the invoice, and not of the invoice itself
 */
public record InvoiceEvent(
        EventType type,
        Instant at,
        Receivable receivable,
        @Nullable CreditNote creditNote) implements Event {}
