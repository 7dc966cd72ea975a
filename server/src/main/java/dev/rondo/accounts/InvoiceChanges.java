package dev.rondo.accounts;

import static dev.rondo.db.schema.Tables.INVOICE;
import static dev.rondo.db.schema.Tables.PAYMENT;
import static java.util.Objects.requireNonNull;

import dev.rondo.billing.Invoice;
import dev.rondo.billing.Payment;
import dev.rondo.db.Bulk;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.InvoiceRecord;
import dev.rondo.db.schema.tables.records.PaymentRecord;
import dev.rondo.platform.Stored;
import dev.rondo.store.merchants.Counter;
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
    /** A record's number says how far before the counter's last it is, so the counter is locked for no round trip. */
    private static final Bulk<InvoiceRecord> ISSUE = Bulk.insertInto(
            INVOICE,
            Map.of(
                    INVOICE.NUMBER,
                    "(select value from counter where merchant_id = given.merchant_id and name = 'invoices') - number"));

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
            PAYMENT.GATEWAY_REFERENCE,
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
    private final Map<UUID, Long> newNumbers = new HashMap<>();

    InvoiceChanges(UUID merchantId, Instant realNow) {
        this.merchantId = merchantId;
        this.realNow = realNow;
    }

    /** Returns the attempts that are new, and must go to the gateway after the commit */
    List<Payment> add(@Nullable Invoice before, Invoice after) {
        if (after.equals(before)) {
            return List.of();
        }
        (before == null ? issued : updated).add(row(after));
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

    /** Takes the invoice counter, so it comes last but for the events. */
    void writeNew(Transaction transaction) {
        if (!issued.isEmpty()) {
            Counter.INVOICES.take(transaction, merchantId, issued.size());
        }
        issued.sort(Comparator.comparing(InvoiceRecord::getId));
        for (int i = 0; i < issued.size(); i++) {
            issued.get(i).setNumber(issued.size() - 1L - i);
        }
        transaction.writeAll(ISSUE, issued);
        transaction.writeAll(BEGIN, begun);
    }

    /** The invoice with its number, which for a new one is read back after {@link #writeNew}. */
    Invoice numbered(Transaction transaction, Invoice invoice) {
        if (invoice.number() != 0) {
            return invoice;
        }
        if (newNumbers.isEmpty()) {
            long last = Counter.INVOICES.last(transaction, merchantId);
            issued.forEach(row -> newNumbers.put(row.getId(), last - row.getNumber()));
        }
        return invoice.withNumber(requireNonNull(newNumbers.get(invoice.id())));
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
                Stored.json(invoice.lines()));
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
