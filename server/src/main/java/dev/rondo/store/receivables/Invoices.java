package dev.rondo.store.receivables;

import static dev.rondo.db.Prepared.SQL;
import static dev.rondo.db.Prepared.is;
import static dev.rondo.db.Prepared.isAmong;
import static dev.rondo.db.Prepared.isAny;
import static dev.rondo.db.schema.Tables.ADJUSTMENT;
import static dev.rondo.db.schema.Tables.ATTEMPT;
import static dev.rondo.db.schema.Tables.CREDIT_MOVEMENT;
import static dev.rondo.db.schema.Tables.CREDIT_NOTE;
import static dev.rondo.db.schema.Tables.INVOICE;
import static dev.rondo.db.schema.Tables.PAYMENT;
import static dev.rondo.db.schema.Tables.RECEIVABLE;
import static java.util.Objects.requireNonNullElse;

import dev.rondo.billing.Lists;
import dev.rondo.billing.invoicing.Invoice;
import dev.rondo.billing.receivables.Payment;
import dev.rondo.billing.receivables.Receivable;
import dev.rondo.db.Prepared;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.AdjustmentRecord;
import dev.rondo.db.schema.tables.records.AttemptRecord;
import dev.rondo.db.schema.tables.records.CreditMovementRecord;
import dev.rondo.db.schema.tables.records.CreditNoteRecord;
import dev.rondo.db.schema.tables.records.InvoiceRecord;
import dev.rondo.db.schema.tables.records.PaymentRecord;
import dev.rondo.db.schema.tables.records.ReceivableRecord;
import dev.rondo.store.forms.Vocabularies;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jooq.Field;
import org.jooq.Table;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;

/**
 * Reads invoices with all that has happened to them. That takes several statements, so the caller either holds the
 * customers' locks or reads in a {@linkplain dev.rondo.db.Database#snapshot snapshot}.
 */
public final class Invoices {
    private static final Prepared DOCUMENTS = byInvoice(INVOICE, INVOICE.MERCHANT_ID, INVOICE.ID);
    private static final Prepared PAYMENTS = byInvoice(PAYMENT, PAYMENT.MERCHANT_ID, PAYMENT.INVOICE_ID);
    private static final Prepared CREDITS =
            byInvoice(CREDIT_MOVEMENT, CREDIT_MOVEMENT.MERCHANT_ID, CREDIT_MOVEMENT.INVOICE_ID);
    private static final Prepared NOTES = byInvoice(CREDIT_NOTE, CREDIT_NOTE.MERCHANT_ID, CREDIT_NOTE.INVOICE_ID);
    private static final Prepared ADJUSTMENTS = byInvoice(ADJUSTMENT, ADJUSTMENT.MERCHANT_ID, ADJUSTMENT.INVOICE_ID);

    private static final Prepared STATUSES = Prepared.of(SQL.selectFrom(RECEIVABLE)
            .where(is(RECEIVABLE.MERCHANT_ID), isAny(RECEIVABLE.SUBJECT_ID))
            .and(RECEIVABLE.STATUS.eq(DSL.inline("open")).or(isAmong(RECEIVABLE.INVOICE_ID))));

    private static final Prepared ATTEMPTS =
            Prepared.of(SQL.selectFrom(ATTEMPT).where(is(ATTEMPT.MERCHANT_ID), isAny(ATTEMPT.SUBJECT_ID)));

    /** The rows that change, of some subjects' invoices: the open ones, those with an attempt, and those asked for. */
    public static final class InPlay {
        private final Transaction.Rows<ReceivableRecord> statuses;
        private final Transaction.Rows<AttemptRecord> attempts;

        public InPlay(
                Transaction transaction, UUID merchantId, Collection<UUID> subjectIds, Collection<UUID> invoiceIds) {
            statuses = transaction.queue(STATUSES, RECEIVABLE, merchantId, subjectIds, invoiceIds);
            attempts = transaction.queue(ATTEMPTS, ATTEMPT, merchantId, subjectIds);
        }

        public Stream<UUID> invoiceIds() {
            return Stream.concat(
                    statuses.get().stream().map(ReceivableRecord::getInvoiceId),
                    attempts.get().stream().map(AttemptRecord::getInvoiceId));
        }

        public Stream<UUID> cardIds() {
            return attempts.get().stream().map(AttemptRecord::getPaymentMethodId);
        }

        /**
         * Brings invoices up to date that were read with an attempt under way, and leaves out those whose attempt has
         * been answered since. Nothing is added to an invoice's history meanwhile, so that need not be read again.
         */
        public List<Receivable> refresh(List<Receivable> sent) {
            Map<UUID, ReceivableRecord> byInvoice = statusesByInvoice();
            Map<UUID, AttemptRecord> byId =
                    attempts.get().stream().collect(Collectors.toMap(AttemptRecord::getId, Function.identity()));
            List<Receivable> current = new ArrayList<>();
            for (Receivable was : sent) {
                AttemptRecord attempt = byId.remove(was.underWay().orElseThrow().id());
                if (attempt != null) {
                    current.add(standing(was, byInvoice.get(was.id()))
                            .withPayments(Lists.put(was.payments(), ReceivableRows.payment(attempt), Payment::id)));
                }
            }
            return current;
        }

        private Map<UUID, ReceivableRecord> statusesByInvoice() {
            return statuses.get().stream()
                    .collect(Collectors.toMap(ReceivableRecord::getInvoiceId, Function.identity()));
        }

        /** Whether it has the status of each of these invoices, given that it was asked for {@code asked}. */
        public boolean covers(Collection<UUID> invoiceIds, Collection<UUID> asked) {
            Set<UUID> known = new HashSet<>(asked);
            statuses.get().forEach(row -> known.add(row.getInvoiceId()));
            return known.containsAll(invoiceIds);
        }
    }

    /** The rows that are only ever added, of some invoices. */
    public static final class History {
        private final Transaction.Rows<InvoiceRecord> documents;
        private final Transaction.Rows<PaymentRecord> payments;
        private final Transaction.Rows<CreditMovementRecord> credits;
        private final Transaction.Rows<CreditNoteRecord> notes;
        private final Transaction.Rows<AdjustmentRecord> adjustments;

        public History(Transaction transaction, UUID merchantId, Collection<UUID> ids) {
            documents = transaction.queue(DOCUMENTS, INVOICE, merchantId, ids);
            payments = transaction.queue(PAYMENTS, PAYMENT, merchantId, ids);
            credits = transaction.queue(CREDITS, CREDIT_MOVEMENT, merchantId, ids);
            notes = transaction.queue(NOTES, CREDIT_NOTE, merchantId, ids);
            adjustments = transaction.queue(ADJUSTMENTS, ADJUSTMENT, merchantId, ids);
        }

        /** Oldest first. {@code current} must cover all of the invoices, since one without a status is paid. */
        public List<Receivable> with(InPlay current) {
            Map<UUID, ReceivableRecord> statuses = current.statusesByInvoice();
            var underWay =
                    group(current.attempts, AttemptRecord::getInvoiceId, AttemptRecord::getId, ReceivableRows::payment);
            var settled = group(payments, PaymentRecord::getInvoiceId, PaymentRecord::getId, ReceivableRows::payment);
            var moved = group(
                    credits, CreditMovementRecord::getInvoiceId, CreditMovementRecord::getId, ReceivableRows::movement);
            var noted =
                    group(notes, CreditNoteRecord::getInvoiceId, CreditNoteRecord::getId, ReceivableRows::creditNote);
            var adjusted = group(
                    adjustments, AdjustmentRecord::getInvoiceId, AdjustmentRecord::getId, ReceivableRows::adjustment);
            return documents.get().stream()
                    .sorted(Comparator.comparing(InvoiceRecord::getNumber))
                    .map(row -> {
                        UUID id = row.getId();
                        return standing(
                                new Receivable(
                                        ReceivableRows.invoice(row),
                                        Receivable.State.PAID,
                                        Receivable.FollowUp.NONE,
                                        Lists.join(settled.apply(id), underWay.apply(id)),
                                        moved.apply(id),
                                        noted.apply(id),
                                        adjusted.apply(id)),
                                statuses.get(id));
                    })
                    .toList();
        }
    }

    private Invoices() {}

    /** Oldest first. */
    public static List<Receivable> find(Transaction transaction, UUID merchantId, Collection<UUID> ids) {
        if (ids.isEmpty()) {
            return List.of();
        }
        var history = new History(transaction, merchantId, ids);
        List<UUID> subjects = history.documents.get().stream()
                .map(row -> requireNonNullElse(row.getSubscriptionId(), row.getId()))
                .distinct()
                .toList();
        return history.with(new InPlay(transaction, merchantId, subjects, ids));
    }

    public static Map<UUID, Receivable> byId(Transaction transaction, UUID merchantId, Collection<UUID> ids) {
        return find(transaction, merchantId, ids).stream()
                .collect(Collectors.toMap(Receivable::id, Function.identity()));
    }

    /** The documents alone, which need no lock or snapshot. */
    public static Map<UUID, Invoice> documents(Transaction transaction, UUID merchantId, Collection<UUID> ids) {
        return transaction.fetch(DOCUMENTS, INVOICE, merchantId, ids).stream()
                .collect(Collectors.toMap(InvoiceRecord::getId, ReceivableRows::invoice));
    }

    /** An invoice with no row among the receivables is paid. */
    private static Receivable standing(Receivable invoice, @Nullable ReceivableRecord row) {
        return row == null
                ? invoice.withState(Receivable.State.PAID).withFollowUp(Receivable.FollowUp.NONE)
                : invoice.withState(Vocabularies.INVOICE_STATES.read(row.getStatus()))
                        .withFollowUp(ReceivableRows.followUp(row));
    }

    private static Prepared byInvoice(Table<?> table, Field<UUID> merchantId, Field<UUID> invoiceId) {
        return Prepared.of(SQL.selectFrom(table).where(is(merchantId), isAny(invoiceId)));
    }

    /** Each invoice's values, in the order of their ids. */
    private static <R, T> Function<UUID, List<T>> group(
            Transaction.Rows<R> rows, Function<R, UUID> invoiceId, Function<R, UUID> id, Function<R, T> read) {
        Map<UUID, List<T>> groups = rows.get().stream()
                .sorted(Comparator.comparing(id))
                .collect(Collectors.groupingBy(invoiceId, Collectors.mapping(read, Collectors.toUnmodifiableList())));
        return key -> groups.getOrDefault(key, List.of());
    }
}
