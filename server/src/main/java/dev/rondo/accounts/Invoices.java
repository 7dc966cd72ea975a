package dev.rondo.accounts;

import static dev.rondo.db.Prepared.SQL;
import static dev.rondo.db.Prepared.is;
import static dev.rondo.db.Prepared.isAny;
import static dev.rondo.db.schema.Tables.INVOICE;
import static dev.rondo.db.schema.Tables.PAYMENT;

import dev.rondo.billing.Invoice;
import dev.rondo.billing.Line;
import dev.rondo.billing.Payment;
import dev.rondo.billing.Period;
import dev.rondo.db.Prepared;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.InvoiceRecord;
import dev.rondo.db.schema.tables.records.PaymentRecord;
import dev.rondo.platform.Stored;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Collectors;
import org.jooq.impl.DSL;

/** Reads invoices with their payments. */
public final class Invoices {
    private static final Prepared BY_IDS =
            Prepared.of(SQL.selectFrom(INVOICE).where(is(INVOICE.MERCHANT_ID), isAny(INVOICE.ID)));

    /** Ids are unique across merchants, and the invoices were found under their merchant. */
    private static final Prepared PAYMENTS = Prepared.of(SQL.selectFrom(PAYMENT).where(isAny(PAYMENT.INVOICE_ID)));

    /** A charge is under way only on an open invoice. */
    private static final Prepared UNFINISHED = Prepared.of(SQL.select(INVOICE.ID)
            .from(INVOICE)
            .where(isAny(INVOICE.SUBSCRIPTION_ID), INVOICE.STATUS.eq(DSL.inline("open")))
            .unionAll(SQL.select(PAYMENT.INVOICE_ID)
                    .from(PAYMENT)
                    .where(
                            isAny(PAYMENT.SUBSCRIPTION_ID),
                            PAYMENT.KIND.eq(DSL.inline("refund")),
                            PAYMENT.LEASE_UNTIL.isNotNull())));

    private Invoices() {}

    /** Oldest first. */
    public static List<Invoice> find(Transaction transaction, UUID merchantId, Collection<UUID> ids) {
        if (ids.isEmpty()) {
            return List.of();
        }
        List<InvoiceRecord> rows = new ArrayList<>(transaction.fetch(BY_IDS, INVOICE, merchantId, ids));
        rows.sort(Comparator.comparing(InvoiceRecord::getNumber));
        return withPayments(transaction, rows);
    }

    public static List<Invoice> withPayments(Transaction transaction, List<InvoiceRecord> rows) {
        Map<UUID, List<Payment>> payments =
                transaction
                        .fetch(
                                PAYMENTS,
                                PAYMENT,
                                rows.stream().map(InvoiceRecord::getId).toList())
                        .stream()
                        .sorted(Comparator.comparing(PaymentRecord::getId))
                        .collect(Collectors.groupingBy(
                                PaymentRecord::getInvoiceId,
                                Collectors.mapping(Invoices::payment, Collectors.toList())));
        return rows.stream()
                .map(row -> invoice(row, payments.getOrDefault(row.getId(), List.of())))
                .toList();
    }

    /** The subscriptions' invoices that are open or have an attempt under way. */
    static List<UUID> unfinished(Transaction transaction, Collection<UUID> subscriptionIds) {
        return transaction.fetch(UNFINISHED, row -> row.getObject(1, UUID.class), subscriptionIds, subscriptionIds);
    }

    private static Invoice invoice(InvoiceRecord row, List<Payment> payments) {
        return new Invoice(
                row.getId(),
                row.getNumber(),
                row.getSubscriptionId(),
                row.getCustomerId(),
                row.getCycle(),
                Stored.constant(row.getStatus(), Invoice.State.class),
                row.getCurrency(),
                new Period(row.getPeriodStart(), row.getPeriodEnd()),
                List.of(Stored.read(row.getLines(), Line[].class)),
                row.getCreditUsed(),
                row.getWaived(),
                List.copyOf(payments),
                row.getCollectAt(),
                row.getWriteOffWaits(),
                row.getCreatedAt());
    }

    private static Payment payment(PaymentRecord row) {
        return new Payment(
                row.getId(),
                Stored.constant(row.getKind(), Payment.Kind.class),
                Stored.constant(row.getStatus(), Payment.State.class),
                row.getAmount(),
                row.getPaymentMethodId(),
                row.getAttemptedAt(),
                row.getGatewayReference(),
                row.getCode(),
                row.getHardDecline(),
                row.getAsks());
    }
}
