package dev.rondo.billing.receivables;

import dev.rondo.billing.Event;
import dev.rondo.billing.EventType;
import dev.rondo.billing.invoicing.Invoice;
import java.time.Instant;

/** A dispute was opened or closed. */
public record DisputeEvent(EventType type, Instant at, Dispute dispute, Invoice invoice) implements Event {}
