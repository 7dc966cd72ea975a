package dev.rondo.store.receivables;

import static dev.rondo.db.schema.Tables.DISPUTE;

import com.google.protobuf.Message;
import dev.rondo.billing.invoicing.Invoice;
import dev.rondo.billing.receivables.Dispute;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.DisputeRecord;
import dev.rondo.store.Listing;
import dev.rondo.store.Rows;
import dev.rondo.store.forms.Vocabularies;
import dev.rondo.wire.ApiException;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The rows of disputes. Whoever writes one holds its customer. */
public final class DisputeRows {
    private static final Listing<DisputeRecord> LISTING = new Listing<>(DISPUTE, DISPUTE.ID, DISPUTE.CREATED_AT);

    private DisputeRows() {}

    public static DisputeRecord get(Transaction transaction, UUID merchantId, UUID id) {
        return Rows.find(transaction, DISPUTE, merchantId, id)
                .orElseThrow(() -> ApiException.notFound("dispute", "id"));
    }

    public static Optional<Dispute> byReference(Transaction transaction, UUID merchantId, String reference) {
        return transaction
                .sql()
                .fetchOptional(DISPUTE, DISPUTE.MERCHANT_ID.eq(merchantId), DISPUTE.REFERENCE.eq(reference))
                .map(DisputeRows::read);
    }

    public static Listing.Page<DisputeRecord> list(
            Transaction transaction,
            UUID merchantId,
            Message request,
            @Nullable UUID invoiceId,
            @Nullable UUID customerId) {
        return LISTING.fetch(
                transaction,
                request,
                DISPUTE.MERCHANT_ID.eq(merchantId),
                Listing.ifGiven(DISPUTE.INVOICE_ID, invoiceId).and(Listing.ifGiven(DISPUTE.CUSTOMER_ID, customerId)));
    }

    public static void save(Transaction transaction, UUID merchantId, Invoice invoice, Dispute it) {
        var row = new DisputeRecord(
                merchantId,
                it.id(),
                it.invoiceId(),
                it.paymentId(),
                invoice.customerId(),
                it.reference(),
                it.amount(),
                invoice.currency(),
                it.reason(),
                Vocabularies.DISPUTE_STATES.write(it.state()),
                it.respondBy(),
                it.openedAt(),
                it.closedAt());
        transaction
                .sql()
                .insertInto(DISPUTE)
                .set(row)
                .onConflict(DISPUTE.MERCHANT_ID, DISPUTE.ID)
                .doUpdate()
                .set(DISPUTE.STATUS, row.getStatus())
                .set(DISPUTE.RESPOND_BY, row.getRespondBy())
                .set(DISPUTE.CLOSED_AT, row.getClosedAt())
                .execute();
    }

    public static Dispute read(DisputeRecord row) {
        return new Dispute(
                row.getId(),
                row.getInvoiceId(),
                row.getPaymentId(),
                row.getReference(),
                row.getAmount(),
                row.getReason(),
                Vocabularies.DISPUTE_STATES.read(row.getStatus()),
                row.getRespondBy(),
                row.getCreatedAt(),
                row.getClosedAt());
    }
}
