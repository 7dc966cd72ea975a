package dev.rondo.store.receivables;

import static dev.rondo.db.schema.Tables.CREDIT_NOTE;
import static dev.rondo.db.schema.Tables.INVOICE;
import static dev.rondo.db.schema.Tables.PAYMENT;
import static dev.rondo.db.schema.Tables.RECEIVABLE;

import com.google.protobuf.Message;
import dev.rondo.billing.invoicing.CreditNote;
import dev.rondo.billing.receivables.Receivable;
import dev.rondo.db.Columns;
import dev.rondo.db.Prepared;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.CreditNoteRecord;
import dev.rondo.db.schema.tables.records.InvoiceRecord;
import dev.rondo.db.schema.tables.records.ReceivableRecord;
import dev.rondo.store.Listing;
import dev.rondo.store.Span;
import dev.rondo.store.forms.Vocabularies;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.Field;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;

/** Finds invoices and credit notes by something other than an invoice's id. */
public final class InvoiceQueries {
    private static final int MAX_CYCLES = 100;

    private static final Listing<InvoiceRecord> INVOICES =
            new Listing<>(INVOICE, INVOICE.ID, INVOICE.CREATED_AT, INVOICE.NUMBER);
    private static final Listing<ReceivableRecord> UNPAID =
            INVOICES.narrowedTo(RECEIVABLE, RECEIVABLE.INVOICE_ID, RECEIVABLE.CREATED_AT);
    private static final Listing<CreditNoteRecord> NOTES =
            new Listing<>(CREDIT_NOTE, CREDIT_NOTE.ID, CREDIT_NOTE.CREATED_AT, CREDIT_NOTE.NUMBER);

    private static final Prepared CYCLES = new Prepared("""
            select latest.*, coalesce(
                (select status from receivable
                 where merchant_id = ?::uuid and subject_id = wanted and invoice_id = latest.id), 'paid')
            from unnest(?::uuid[]) wanted, lateral (
                select * from invoice where merchant_id = ?::uuid and subscription_id = wanted and cycle is not null
                order by cycle desc limit %d) latest
            order by cycle""".formatted(MAX_CYCLES));

    /** Which invoices to list; a null or empty part lets all through. */
    public record Filter(
            @Nullable UUID subscriptionId, @Nullable UUID customerId, Set<Receivable.State> states, Span created) {}

    /** The invoice of one of a subscription's periods. */
    public record Billed(InvoiceRecord invoice, Receivable.State state) {}

    private InvoiceQueries() {}

    public static Listing.Page<UUID> list(Transaction transaction, UUID merchantId, Message request, Filter filter) {
        Condition owned = INVOICE.MERCHANT_ID.eq(merchantId);
        List<String> words =
                filter.states().stream().map(Vocabularies.INVOICE_STATES::write).toList();
        boolean ofAnyone = filter.subscriptionId() == null && filter.customerId() == null;
        // Few invoices are unpaid, so those are found through the table that has only them.
        if (ofAnyone
                && !words.isEmpty()
                && !filter.states().contains(Receivable.State.PAID)
                && INVOICES.byTime(request)) {
            List<Condition> each = words.stream()
                    .map(word -> DSL.and(
                            RECEIVABLE.MERCHANT_ID.eq(merchantId),
                            RECEIVABLE.STATUS.eq(DSL.inline(word)),
                            filter.created().holds(RECEIVABLE.CREATED_AT)))
                    .toList();
            return UNPAID.fetch(transaction, request, owned, each).as(ReceivableRecord::getInvoiceId);
        }
        Condition matches = DSL.and(
                Listing.ifGiven(INVOICE.SUBSCRIPTION_ID, filter.subscriptionId()),
                Listing.ifGiven(INVOICE.CUSTOMER_ID, filter.customerId()),
                filter.created().holds(INVOICE.CREATED_AT),
                words.isEmpty() ? DSL.noCondition() : status(merchantId).in(words));
        return INVOICES.fetch(transaction, request, owned, matches).as(InvoiceRecord::getId);
    }

    /** The latest hundred cycles of each subscription, oldest first. */
    public static List<Billed> cycles(Transaction transaction, UUID merchantId, Collection<UUID> subscriptionIds) {
        return transaction.fetch(
                CYCLES,
                row -> new Billed(
                        Columns.record(row, INVOICE),
                        Vocabularies.INVOICE_STATES.read(row.getString(INVOICE.fields().length + 1))),
                merchantId,
                subscriptionIds,
                merchantId);
    }

    /** The subjects under which the customer has an open invoice. */
    public static List<UUID> subjectsOwing(Transaction transaction, UUID merchantId, UUID customerId) {
        return transaction
                .sql()
                .selectDistinct(DSL.coalesce(INVOICE.SUBSCRIPTION_ID, INVOICE.ID))
                .from(INVOICE)
                .where(
                        INVOICE.MERCHANT_ID.eq(merchantId),
                        INVOICE.CUSTOMER_ID.eq(customerId),
                        status(merchantId).eq("open"))
                .fetch(0, UUID.class);
    }

    /** When a subscription's latest successful charge was begun. */
    public static Optional<Instant> lastPaidAt(Transaction transaction, UUID merchantId, UUID subscriptionId) {
        Field<Instant> latest = DSL.field(DSL.select(DSL.max(PAYMENT.ATTEMPTED_AT))
                .from(PAYMENT)
                .where(PAYMENT.MERCHANT_ID.eq(merchantId), PAYMENT.INVOICE_ID.eq(INVOICE.ID))
                .and(PAYMENT.KIND.eq("charge").and(PAYMENT.STATUS.eq("paid"))));
        return transaction
                .sql()
                .select(DSL.max(latest))
                .from(INVOICE)
                .where(INVOICE.MERCHANT_ID.eq(merchantId), INVOICE.SUBSCRIPTION_ID.eq(subscriptionId))
                .fetchOptional(0, Instant.class);
    }

    public static Listing.Page<CreditNote> creditNotes(
            Transaction transaction,
            UUID merchantId,
            Message request,
            @Nullable UUID invoiceId,
            @Nullable UUID customerId,
            Span created) {
        Condition matches = DSL.and(
                Listing.ifGiven(CREDIT_NOTE.INVOICE_ID, invoiceId),
                Listing.ifGiven(CREDIT_NOTE.CUSTOMER_ID, customerId),
                created.holds(CREDIT_NOTE.CREATED_AT));
        return NOTES.fetch(
                        transaction,
                        request,
                        CREDIT_NOTE.MERCHANT_ID.eq(merchantId).and(NOTES.listed()),
                        matches)
                .as(ReceivableRows::creditNote);
    }

    public static Optional<CreditNote> creditNote(Transaction transaction, UUID merchantId, UUID id) {
        return transaction
                .sql()
                .fetchOptional(
                        CREDIT_NOTE, CREDIT_NOTE.MERCHANT_ID.eq(merchantId), CREDIT_NOTE.ID.eq(id), NOTES.listed())
                .map(ReceivableRows::creditNote);
    }

    private static Field<String> status(UUID merchantId) {
        return DSL.coalesce(
                DSL.field(DSL.select(RECEIVABLE.STATUS)
                        .from(RECEIVABLE)
                        .where(RECEIVABLE.MERCHANT_ID.eq(merchantId), RECEIVABLE.INVOICE_ID.eq(INVOICE.ID))
                        .and(RECEIVABLE.SUBJECT_ID.eq(DSL.coalesce(INVOICE.SUBSCRIPTION_ID, INVOICE.ID)))),
                DSL.inline("paid"));
    }
}
