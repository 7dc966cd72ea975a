package dev.rondo.store.receivables;

import dev.rondo.billing.invoicing.CreditNote;
import dev.rondo.billing.invoicing.Invoice;
import dev.rondo.billing.journal.Journal;
import dev.rondo.billing.pricing.Period;
import dev.rondo.billing.receivables.Adjustment;
import dev.rondo.billing.receivables.Credit;
import dev.rondo.billing.receivables.CreditMovement;
import dev.rondo.billing.receivables.Payment;
import dev.rondo.billing.receivables.Receivable;
import dev.rondo.db.schema.tables.records.AdjustmentRecord;
import dev.rondo.db.schema.tables.records.AttemptRecord;
import dev.rondo.db.schema.tables.records.CreditMovementRecord;
import dev.rondo.db.schema.tables.records.CreditNoteRecord;
import dev.rondo.db.schema.tables.records.InvoiceRecord;
import dev.rondo.db.schema.tables.records.PaymentRecord;
import dev.rondo.db.schema.tables.records.ReceivableRecord;
import dev.rondo.store.forms.DocumentForms;
import dev.rondo.store.forms.DunningForms;
import dev.rondo.store.forms.Vocabularies;
import java.time.Instant;
import java.util.Collections;
import java.util.UUID;

/** Turns rows into the rules' values, and back. */
final class ReceivableRows {
    private ReceivableRows() {}

    static InvoiceRecord row(UUID merchantId, Invoice it) {
        return new InvoiceRecord(
                merchantId,
                it.id(),
                it.number(),
                it.customerId(),
                it.subscriptionId(),
                it.cycle(),
                it.currency(),
                it.period().start(),
                it.period().end(),
                it.total(),
                it.dueAt(),
                Journal.earnedBy(it),
                it.issuedAt(),
                DocumentForms.INVOICE.write(new DocumentForms.InvoiceBody(
                        it.lines(), it.taxes(), it.conversion(), it.seller(), it.buyer(), it.letterhead(), it.sale())));
    }

    static Invoice invoice(InvoiceRecord row) {
        DocumentForms.InvoiceBody body = DocumentForms.INVOICE.read(row.getDocument());
        return new Invoice(
                row.getId(),
                row.getNumber(),
                row.getCustomerId(),
                row.getSubscriptionId(),
                row.getCycle(),
                row.getCurrency(),
                new Period(row.getPeriodStart(), row.getPeriodEnd()),
                body.lines(),
                body.taxes(),
                body.conversion(),
                body.seller(),
                body.buyer(),
                body.letterhead(),
                body.sale(),
                row.getDueAt(),
                row.getCreatedAt());
    }

    static ReceivableRecord row(UUID merchantId, Receivable it) {
        Receivable.FollowUp followUp = it.followUp();
        return new ReceivableRecord(
                merchantId,
                it.invoice().subjectId(),
                it.id(),
                Vocabularies.INVOICE_STATES.write(it.state()),
                followUp.collectAt(),
                followUp.writeOffWaits(),
                followUp.overdue(),
                followUp.dunning() == null ? null : DunningForms.DUNNING.write(followUp.dunning()),
                it.invoice().issuedAt());
    }

    static Receivable.FollowUp followUp(ReceivableRecord row) {
        return new Receivable.FollowUp(
                row.getCollectAt(),
                row.getWriteOffWaits(),
                row.getOverdue(),
                row.getDunning() == null ? null : DunningForms.DUNNING.read(row.getDunning()));
    }

    static CreditNoteRecord row(UUID merchantId, UUID customerId, CreditNote it) {
        return new CreditNoteRecord(
                merchantId,
                it.invoiceId(),
                it.id(),
                it.number(),
                customerId,
                Vocabularies.NOTE_ORIGINS.write(it.origin()),
                it.total(),
                it.offInvoice(),
                it.toCredit(),
                Collections.max(
                        it.items().stream().map(item -> item.period().end()).toList()),
                it.issuedAt(),
                DocumentForms.CREDIT_NOTE.write(
                        new DocumentForms.CreditNoteBody(it.items(), it.taxes(), it.letterhead(), it.reason())));
    }

    static CreditNote creditNote(CreditNoteRecord row) {
        DocumentForms.CreditNoteBody body = DocumentForms.CREDIT_NOTE.read(row.getDocument());
        return new CreditNote(
                row.getId(),
                row.getNumber(),
                row.getInvoiceId(),
                Vocabularies.NOTE_ORIGINS.read(row.getOrigin()),
                body.reason(),
                body.items(),
                body.taxes(),
                body.letterhead(),
                row.getOffInvoice(),
                row.getToCredit(),
                row.getCreatedAt());
    }

    static AttemptRecord attemptRow(UUID merchantId, Invoice invoice, Payment it, Instant leaseUntil) {
        return new AttemptRecord(
                merchantId,
                invoice.subjectId(),
                invoice.id(),
                it.id(),
                invoice.customerId(),
                it.cardId(),
                Vocabularies.PAYMENT_KINDS.write(it.kind()),
                Vocabularies.PAYMENT_STATES.write(it.state()),
                it.amount(),
                it.awaitsNote(),
                it.attemptedAt(),
                it.reference(),
                it.code(),
                it.statusChecks(),
                leaseUntil);
    }

    static Payment payment(AttemptRecord row) {
        return new Payment(
                row.getId(),
                Vocabularies.PAYMENT_KINDS.read(row.getKind()),
                Vocabularies.PAYMENT_STATES.read(row.getStatus()),
                row.getAmount(),
                row.getPaymentMethodId(),
                row.getAttemptedAt(),
                null,
                row.getGatewayReference(),
                row.getCode(),
                false,
                row.getStatusChecks(),
                row.getAwaitsNote());
    }

    static PaymentRecord row(UUID merchantId, UUID invoiceId, Payment it) {
        return new PaymentRecord(
                merchantId,
                invoiceId,
                it.id(),
                it.cardId(),
                Vocabularies.PAYMENT_KINDS.write(it.kind()),
                Vocabularies.PAYMENT_STATES.write(it.state()),
                it.amount(),
                it.awaitsNote(),
                it.attemptedAt(),
                it.paidAt(),
                it.reference(),
                it.code(),
                it.hardDecline());
    }

    static Payment payment(PaymentRecord row) {
        return new Payment(
                row.getId(),
                Vocabularies.PAYMENT_KINDS.read(row.getKind()),
                Vocabularies.PAYMENT_STATES.read(row.getStatus()),
                row.getAmount(),
                row.getPaymentMethodId(),
                row.getAttemptedAt(),
                row.getPaidAt(),
                row.getReference(),
                row.getCode(),
                row.getHardDecline(),
                0,
                row.getAwaitsNote());
    }

    static AdjustmentRecord row(UUID merchantId, UUID invoiceId, Adjustment it) {
        return new AdjustmentRecord(
                merchantId,
                invoiceId,
                it.id(),
                Vocabularies.ADJUSTMENTS.write(it.kind()),
                it.amount(),
                it.line(),
                it.at());
    }

    static Adjustment adjustment(AdjustmentRecord row) {
        return new Adjustment(
                row.getId(),
                Vocabularies.ADJUSTMENTS.read(row.getKind()),
                row.getAmount(),
                row.getLine(),
                row.getCreatedAt());
    }

    static CreditMovementRecord row(UUID merchantId, UUID customerId, CreditMovement it) {
        Credit.Lot lot = it.lot();
        return new CreditMovementRecord(
                merchantId,
                customerId,
                it.id(),
                Vocabularies.CREDIT_MOVEMENTS.write(it.type()),
                it.amount(),
                it.price(),
                lot.currency(),
                lot.id(),
                lot.expiresAt(),
                lot.originId(),
                it.invoiceId(),
                it.creditNoteId(),
                it.description(),
                it.at());
    }

    static CreditMovement movement(CreditMovementRecord row) {
        return new CreditMovement(
                row.getId(),
                Vocabularies.CREDIT_MOVEMENTS.read(row.getType()),
                new Credit.Lot(row.getLotId(), row.getCurrency(), row.getExpiresAt(), row.getOriginId()),
                row.getAmount(),
                row.getPrice(),
                row.getInvoiceId(),
                row.getCreditNoteId(),
                row.getDescription(),
                row.getCreatedAt());
    }
}
