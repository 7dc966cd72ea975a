package dev.rondo.accounts;

import static dev.rondo.db.schema.Tables.INVOICE;
import static dev.rondo.db.schema.Tables.PAYMENT;

import dev.rondo.billing.Invoice;
import dev.rondo.billing.Payment;
import dev.rondo.db.Bulk;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.InvoiceRecord;
import dev.rondo.db.schema.tables.records.PaymentRecord;
import dev.rondo.merchants.Counter;
import dev.rondo.storage.Stored;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Gathers what a batch did to invoices and payments, and writes each table once. */
final class InvoiceChanges {
    private static final Bulk<InvoiceRecord> ISSUE = Bulk.insertInto(INVOICE);
    private static final Bulk<InvoiceRecord> UPDATE = Bulk.update(
            INVOICE,
            INVOICE.STATUS,
            INVOICE.CREDIT_USED,
            INVOICE.WAIVED,
            INVOICE.AMOUNT_PAID,
            INVOICE.AMOUNT_REFUNDED,
            INVOICE.COLLECT_AT,
            INVOICE.WRITE_OFF_WAITS);
    private static final Bulk<PaymentRecord> BEGIN = Bulk.insertInto(PAYMENT);
    private static final Bulk<PaymentRecord> ANSWER = Bulk.update(
            PAYMENT,
            PAYMENT.STATUS,
            PAYMENT.REFERENCE,
            PAYMENT.CODE,
            PAYMENT.HARD_DECLINE,
            PAYMENT.ASKS,
            PAYMENT.LEASE_UNTIL);

    private final UUID merchantId;
    private final Instant realNow;
    private final List<InvoiceRecord> issued = new ArrayList<>();
    private final List<InvoiceRecord> updated = new ArrayList<>();
    private final List<PaymentRecord> begun = new ArrayList<>();
    private final List<PaymentRecord> answered = new ArrayList<>();

    InvoiceChanges(UUID merchantId, Instant realNow) {
        this.merchantId = merchantId;
        this.realNow = realNow;
    }

    /** Returns the attempts that are new, and must go to the gateway after the commit */
    List<Payment> add(@Nullable Invoice before, Invoice after) {
        if (after.equals(before)) {
            return List.of();
        }
        InvoiceRecord row = row(after);
        if (before == null) {
            row.setLines(Stored.json(after.lines()));
            issued.add(row);
        } else {
            updated.add(row);
        }
        List<Payment> known = before == null ? List.of() : before.payments();
        List<Payment> added =
                after.payments().subList(known.size(), after.payments().size());
        for (int i = 0; i < known.size(); i++) {
            if (!known.get(i).equals(after.payments().get(i))) {
                answered.add(row(after, after.payments().get(i)));
            }
        }
        added.forEach(payment -> begun.add(row(after, payment)));
        return added.stream().filter(Payment::unsettled).toList();
    }

    void writeUpdates(Transaction transaction) {
        transaction.writeAll(UPDATE, updated);
        transaction.writeAll(ANSWER, answered);
    }

    /** Takes the invoice counter, so it comes last but for the events. Returns the new invoices' numbers. */
    Map<UUID, Long> writeNew(Transaction transaction) {
        Map<UUID, Long> numbers = new HashMap<>();
        long number = issued.isEmpty() ? 0 : Counter.INVOICES.take(transaction, merchantId, issued.size());
        issued.sort(Comparator.comparing(InvoiceRecord::getId));
        for (InvoiceRecord row : issued) {
            row.setNumber(number++);
            numbers.put(row.getId(), row.getNumber());
        }
        transaction.writeAll(ISSUE, issued);
        transaction.writeAll(BEGIN, begun);
        return numbers;
    }

    private InvoiceRecord row(Invoice invoice) {
        return new InvoiceRecord(
                merchantId,
                invoice.id(),
                invoice.number(),
                invoice.subscriptionId(),
                invoice.customerId(),
                invoice.cycle(),
                Stored.word(invoice.state()),
                invoice.currency(),
                invoice.period().start(),
                invoice.period().end(),
                invoice.total(),
                invoice.creditUsed(),
                invoice.waived(),
                invoice.amountPaid(),
                invoice.amountRefunded(),
                invoice.collectAt(),
                invoice.writeOffWaits(),
                invoice.createdAt(),
                null);
    }

    private PaymentRecord row(Invoice invoice, Payment payment) {
        return new PaymentRecord(
                merchantId,
                payment.id(),
                invoice.id(),
                invoice.subscriptionId(),
                payment.cardId(),
                Stored.word(payment.kind()),
                Stored.word(payment.state()),
                payment.amount(),
                payment.attemptedAt(),
                payment.reference(),
                payment.code(),
                payment.hardDecline(),
                payment.asks(),
                payment.unsettled() ? realNow.plus(Dispatch.leaseAfter(payment.asks())) : null);
    }
}
