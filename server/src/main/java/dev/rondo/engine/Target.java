package dev.rondo.engine;

import dev.rondo.billing.invoicing.Invoice;
import java.util.Set;
import java.util.UUID;

/**
 * What a command, a step or a gateway's answer is about, and so what must be loaded of a customer's books.
 *
 * @param subjectId a subscription, a one-off invoice, or the customer
 * @param invoiceIds the subject's invoices that are needed although they may be closed
 */
public record Target(UUID customerId, UUID subjectId, Set<UUID> invoiceIds) {
    public Target(UUID customerId, UUID subjectId) {
        this(customerId, subjectId, Set.of());
    }

    public static Target of(Invoice invoice) {
        return new Target(invoice.customerId(), invoice.subjectId(), Set.of(invoice.id()));
    }

    public static Target oneOff(UUID customerId, UUID invoiceId) {
        return new Target(customerId, invoiceId, Set.of(invoiceId));
    }
}
