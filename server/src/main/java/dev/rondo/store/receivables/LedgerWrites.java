package dev.rondo.store.receivables;

import static dev.rondo.db.schema.Tables.ADJUSTMENT;
import static dev.rondo.db.schema.Tables.ATTEMPT;
import static dev.rondo.db.schema.Tables.CREDIT_LOT;
import static dev.rondo.db.schema.Tables.CREDIT_MOVEMENT;
import static dev.rondo.db.schema.Tables.CREDIT_NOTE;
import static dev.rondo.db.schema.Tables.INVOICE;
import static dev.rondo.db.schema.Tables.PAYMENT;
import static dev.rondo.db.schema.Tables.RECEIVABLE;

import dev.rondo.billing.invoicing.Invoice;
import dev.rondo.billing.receivables.Credit;
import dev.rondo.billing.receivables.CreditMovement;
import dev.rondo.billing.receivables.Ledger;
import dev.rondo.billing.receivables.Payment;
import dev.rondo.billing.receivables.Receivable;
import dev.rondo.db.Bulk;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.AdjustmentRecord;
import dev.rondo.db.schema.tables.records.AttemptRecord;
import dev.rondo.db.schema.tables.records.CreditLotRecord;
import dev.rondo.db.schema.tables.records.CreditMovementRecord;
import dev.rondo.db.schema.tables.records.CreditNoteRecord;
import dev.rondo.db.schema.tables.records.InvoiceRecord;
import dev.rondo.db.schema.tables.records.PaymentRecord;
import dev.rondo.db.schema.tables.records.ReceivableRecord;
import dev.rondo.store.Removal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Gathers how customers' ledgers differ from what is stored, and writes each table once. */
public final class LedgerWrites {
    private static final Bulk<InvoiceRecord> ISSUE = Bulk.insertInto(INVOICE);
    private static final Bulk<CreditNoteRecord> NOTE = Bulk.insertInto(CREDIT_NOTE);
    private static final Bulk<PaymentRecord> PAY = Bulk.insertInto(PAYMENT);
    private static final Bulk<AdjustmentRecord> ADJUST = Bulk.insertInto(ADJUSTMENT);
    private static final Bulk<CreditMovementRecord> MOVE = Bulk.insertInto(CREDIT_MOVEMENT);

    /** A plain insert, so that the primary key refuses a second attempt for an invoice. */
    private static final Bulk<AttemptRecord> BEGIN = Bulk.insertInto(ATTEMPT);

    private static final Bulk<ReceivableRecord> SET_STATUS = Bulk.insertInto(RECEIVABLE)
            .orSet(
                    RECEIVABLE.STATUS,
                    RECEIVABLE.COLLECT_AT,
                    RECEIVABLE.WRITE_OFF_WAITS,
                    RECEIVABLE.OVERDUE,
                    RECEIVABLE.DUNNING);
    private static final Bulk<CreditLotRecord> SET_LOT =
            Bulk.insertInto(CREDIT_LOT).orSet(CREDIT_LOT.REMAINING);

    private static final Removal.Of PAID = Removal.of(RECEIVABLE, RECEIVABLE.SUBJECT_ID, RECEIVABLE.INVOICE_ID);
    private static final Removal.Of ANSWERED = Removal.of(ATTEMPT, ATTEMPT.SUBJECT_ID, ATTEMPT.ID);
    private static final Removal.Of USED_UP = Removal.of(CREDIT_LOT, CREDIT_LOT.CUSTOMER_ID, CREDIT_LOT.ID);

    private final UUID merchantId;
    private final Instant realNow;
    private final List<InvoiceRecord> issued = new ArrayList<>();
    private final List<CreditNoteRecord> notes = new ArrayList<>();
    private final List<PaymentRecord> payments = new ArrayList<>();
    private final List<AdjustmentRecord> adjustments = new ArrayList<>();
    private final List<CreditMovementRecord> movements = new ArrayList<>();
    private final List<AttemptRecord> begun = new ArrayList<>();
    private final List<AttemptRecord> checked = new ArrayList<>();
    private final List<ReceivableRecord> statuses = new ArrayList<>();
    private final List<CreditLotRecord> lots = new ArrayList<>();
    private final Removal paid = PAID.begin();
    private final Removal answered = ANSWERED.begin();
    private final Removal usedUp = USED_UP.begin();

    public LedgerWrites(UUID merchantId, Instant realNow) {
        this.merchantId = merchantId;
        this.realNow = realNow;
    }

    /** Returns the invoices with a new attempt, which must go to the gateway after the commit. */
    public List<Receivable> add(Ledger stored, Ledger changed) {
        addCredit(changed.customerId(), changed.credit());
        Map<UUID, Receivable> known =
                stored.receivables().stream().collect(Collectors.toMap(Receivable::id, Function.identity()));
        List<Receivable> attempted = new ArrayList<>();
        for (Receivable after : changed.receivables()) {
            Receivable before = known.get(after.id());
            int attempts = begun.size();
            if (before == null) {
                issued.add(ReceivableRows.row(merchantId, after.invoice()));
                // An invoice with no row of its own among the receivables counts as paid.
                add(Receivable.of(after.invoice()).withState(Receivable.State.PAID), after);
            } else if (!after.equals(before)) {
                add(before, after);
            }
            if (begun.size() > attempts && !after.underWay().orElseThrow().attended()) {
                attempted.add(after);
            }
        }
        return attempted;
    }

    /** Takes the counters of invoices and credit notes, so only the events may be written after it. */
    public Numbering write(Transaction transaction) {
        answered.write(transaction, merchantId);
        transaction.writeAll(BEGIN, begun);
        transaction.writeAll(Attempts.UPDATE, checked);
        paid.write(transaction, merchantId);
        transaction.writeAll(SET_STATUS, statuses);
        usedUp.write(transaction, merchantId);
        transaction.writeAll(SET_LOT, lots);
        transaction.writeAll(MOVE, movements);

        Numbering numbering = Numbering.take(
                transaction,
                merchantId,
                issued.stream().map(InvoiceRecord::getId).toList(),
                notes.stream().map(CreditNoteRecord::getId).toList());
        issued.forEach(row -> row.setNumber(numbering.numbers().get(row.getId())));
        notes.forEach(row -> row.setNumber(numbering.numbers().get(row.getId())));
        transaction.writeAll(ISSUE, issued);
        transaction.writeAll(NOTE, notes);
        transaction.writeAll(PAY, payments);
        transaction.writeAll(ADJUST, adjustments);
        return numbering;
    }

    private void add(Receivable before, Receivable after) {
        Invoice invoice = after.invoice();
        if (after.state() != before.state() || !after.followUp().equals(before.followUp())) {
            if (after.state() == Receivable.State.PAID) {
                paid.add(invoice.subjectId(), invoice.id());
            } else {
                statuses.add(ReceivableRows.row(merchantId, after));
            }
        }
        for (int i = 0; i < after.payments().size(); i++) {
            add(
                    invoice,
                    i < before.payments().size() ? before.payments().get(i) : null,
                    after.payments().get(i));
        }
        after.creditNotes().stream()
                .skip(before.creditNotes().size())
                .forEach(note -> notes.add(ReceivableRows.row(merchantId, invoice.customerId(), note)));
        after.adjustments().stream()
                .skip(before.adjustments().size())
                .forEach(adjustment -> adjustments.add(ReceivableRows.row(merchantId, invoice.id(), adjustment)));
    }

    private void add(Invoice invoice, @Nullable Payment before, Payment after) {
        if (after.equals(before)) {
            return;
        }
        if (after.unsettled()) {
            Instant leaseUntil = realNow.plus(Attempts.leaseAfter(after.statusChecks()));
            (before == null ? begun : checked).add(ReceivableRows.attemptRow(merchantId, invoice, after, leaseUntil));
            return;
        }
        payments.add(ReceivableRows.row(merchantId, invoice.id(), after));
        if (before != null) {
            answered.add(invoice.subjectId(), after.id());
        }
    }

    private void addCredit(UUID customerId, Credit credit) {
        credit.movements().forEach(movement -> movements.add(ReceivableRows.row(merchantId, customerId, movement)));
        credit.movements().stream().map(CreditMovement::lot).distinct().forEach(lot -> {
            Long remaining = credit.left().get(lot);
            if (remaining == null) {
                usedUp.add(customerId, lot.id());
            } else {
                lots.add(new CreditLotRecord(
                        merchantId, customerId, lot.id(), lot.currency(), lot.expiresAt(), lot.originId(), remaining));
            }
        });
    }
}
