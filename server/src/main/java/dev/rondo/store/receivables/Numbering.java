package dev.rondo.store.receivables;

import dev.rondo.billing.invoicing.CreditNote;
import dev.rondo.billing.invoicing.Invoice;
import dev.rondo.billing.receivables.Receivable;
import dev.rondo.db.Transaction;
import dev.rondo.store.merchants.Counter;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/** The numbers that one transaction gives to its new invoices and credit notes. Until then, those have the number 0. */
public record Numbering(Map<UUID, Long> numbers) {
    /** Takes the counters, which stay locked until the commit. Documents are numbered in the order they were made. */
    static Numbering take(Transaction transaction, UUID merchantId, List<UUID> invoiceIds, List<UUID> noteIds) {
        Map<UUID, Long> numbers = new HashMap<>();
        take(transaction, merchantId, Counter.INVOICES, invoiceIds, numbers);
        take(transaction, merchantId, Counter.CREDIT_NOTES, noteIds, numbers);
        return new Numbering(numbers);
    }

    public Receivable of(Receivable receivable) {
        return numbers.isEmpty()
                ? receivable
                : receivable
                        .withInvoice(of(receivable.invoice()))
                        .withCreditNotes(
                                receivable.creditNotes().stream().map(this::of).toList());
    }

    public CreditNote of(CreditNote note) {
        return note.withNumber(numbers.getOrDefault(note.id(), note.number()));
    }

    Invoice of(Invoice invoice) {
        return invoice.withNumber(numbers.getOrDefault(invoice.id(), invoice.number()));
    }

    private static void take(
            Transaction transaction, UUID merchantId, Counter counter, List<UUID> ids, Map<UUID, Long> numbers) {
        if (!ids.isEmpty()) {
            long number = counter.take(transaction, merchantId, ids.size()) - ids.size();
            for (UUID id : ids.stream().sorted().toList()) {
                numbers.put(id, ++number);
            }
        }
    }
}
