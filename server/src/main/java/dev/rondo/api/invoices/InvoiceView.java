package dev.rondo.api.invoices;

import static java.util.Objects.requireNonNullElse;

import dev.rondo.api.catalog.TaxTermsFields;
import dev.rondo.billing.invoicing.CreditNote;
import dev.rondo.billing.invoicing.Invoice;
import dev.rondo.billing.invoicing.Line;
import dev.rondo.billing.receivables.Payment;
import dev.rondo.billing.receivables.Receivable;
import dev.rondo.billing.tax.Tax;
import dev.rondo.platform.rpc.EnumBridge;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.platform.rpc.Replies;
import dev.rondo.v1.InvoiceLine;
import dev.rondo.v1.InvoiceStatus;
import java.util.List;
import java.util.Set;

/** Invoices and credit notes on the wire. */
public final class InvoiceView {
    public static final EnumBridge<Receivable.State, InvoiceStatus> STATUSES =
            new EnumBridge<>(Receivable.State.class, InvoiceStatus.class);
    private static final EnumBridge<Line.Type, InvoiceLine.Type> LINE_TYPES =
            new EnumBridge<>(Line.Type.class, InvoiceLine.Type.class);
    private static final EnumBridge<Payment.State, dev.rondo.v1.Payment.Status> PAYMENT_STATUSES =
            new EnumBridge<>(Payment.State.class, dev.rondo.v1.Payment.Status.class);
    private static final EnumBridge<CreditNote.Origin, dev.rondo.v1.CreditNote.Origin> ORIGINS =
            new EnumBridge<>(CreditNote.Origin.class, dev.rondo.v1.CreditNote.Origin.class);

    /** A charge that fails is repeated daily until somebody sees to it, and each event carries the whole invoice. */
    private static final int MAX_UNSUCCESSFUL = 50;

    private InvoiceView() {}

    public static dev.rondo.v1.Invoice of(Receivable receivable) {
        var view = document(receivable.invoice())
                .setStatus(STATUSES.write(receivable.state()))
                .setCreditApplied(receivable.creditUsed() + receivable.waived())
                .setAmountCredited(receivable.amountCredited())
                .setAmountPaid(receivable.amountPaid())
                .setAmountOverpaid(receivable.amountOverpaid())
                .setAmountRefunded(receivable.amountRefunded())
                .setAmountDisputed(receivable.amountDisputed())
                .setAmountChargedBack(receivable.amountChargedBack())
                .setAmountDue(receivable.amountDue())
                .setOverdue(receivable.followUp().overdue());
        Replies.setTime(view::setPaidAt, receivable.paidAt());
        for (Payment payment : shown(receivable.payments())) {
            if (payment.kind() == Payment.Kind.CHARGE) {
                view.addPayments(of(payment));
            } else {
                view.addRefunds(of(payment));
            }
        }
        return view.build();
    }

    /** An invoice that is not issued, and so has no ids or number. */
    public static dev.rondo.v1.Invoice preview(Receivable receivable) {
        var view = of(receivable).toBuilder().clearId().clearNumber().clearDocumentNumber();
        view.getLinesBuilderList().forEach(InvoiceLine.Builder::clearId);
        return view.build();
    }

    public static dev.rondo.v1.CreditNote of(Invoice invoice, CreditNote note) {
        var view = dev.rondo.v1.CreditNote.newBuilder()
                .setId(note.id().toString())
                .setNumber(note.number())
                .setInvoiceId(invoice.id().toString())
                .setInvoiceNumber(invoice.number())
                .setCustomerId(invoice.customerId().toString())
                .setCurrency(invoice.currency())
                .setOrigin(ORIGINS.write(note.origin()))
                .setDocumentNumber(note.letterhead().prefix() + note.number())
                .setInvoiceDocumentNumber(invoice.letterhead().prefix() + invoice.number())
                .setSubtotal(note.subtotal())
                .setTax(Tax.total(note.taxes()))
                .addAllTaxes(TaxView.of(note.taxes()))
                .setTotal(note.total())
                .setAmountOffInvoice(note.offInvoice())
                .setAmountToCredit(note.toCredit())
                .setAmountToRefund(note.toRefund())
                .setSeller(PartyView.of(invoice.seller()))
                .setBuyer(PartyView.of(invoice.buyer()))
                .setCreatedAt(Replies.time(note.issuedAt()));
        Replies.set(view::setReason, note.reason());
        Replies.set(view::setFooter, note.letterhead().footer());
        Replies.set(view::setConvertedTax, TaxView.converted(invoice, note.taxes()));
        for (CreditNote.Item item : note.items()) {
            view.addLines(dev.rondo.v1.CreditNote.Line.newBuilder()
                    .setId(new Line.Ref(note.id(), view.getLinesCount()).id().toString())
                    .setInvoiceLineId(
                            new Line.Ref(invoice.id(), item.line()).id().toString())
                    .setDescription(invoice.lines().get(item.line()).description())
                    .setAmount(item.amount())
                    .setNetAmount(item.taxable())
                    .addAllTaxIndexes(TaxView.indexes(invoice.lines().get(item.line()), note.taxes()))
                    .setPeriodStart(Replies.time(item.period().start()))
                    .setPeriodEnd(Replies.time(item.period().end())));
        }
        return view.build();
    }

    /** Leaves out the oldest of the attempts that moved no money, if there are too many. */
    private static List<Payment> shown(List<Payment> payments) {
        if (payments.size() <= MAX_UNSUCCESSFUL) {
            return payments;
        }
        List<Payment> unsuccessful = payments.stream()
                .filter(it -> it.state() == Payment.State.FAILED || it.state() == Payment.State.DECLINED)
                .toList();
        Set<Payment> old = Set.copyOf(unsuccessful.subList(0, Math.max(0, unsuccessful.size() - MAX_UNSUCCESSFUL)));
        return payments.stream().filter(it -> !old.contains(it)).toList();
    }

    private static dev.rondo.v1.Invoice.Builder document(Invoice invoice) {
        var view = dev.rondo.v1.Invoice.newBuilder()
                .setId(invoice.id().toString())
                .setNumber(invoice.number())
                .setCustomerId(invoice.customerId().toString())
                .setCurrency(invoice.currency())
                .setPeriodStart(Replies.time(invoice.period().start()))
                .setPeriodEnd(Replies.time(invoice.period().end()))
                .setSubtotal(invoice.subtotal())
                .setDiscount(invoice.discount())
                .setTotal(invoice.total())
                .setTax(invoice.tax())
                .addAllTaxes(TaxView.of(invoice.taxes()))
                .setTaxBehavior(TaxTermsFields.behavior(TaxView.inclusive(invoice)))
                .setDocumentNumber(invoice.letterhead().prefix() + invoice.number())
                .setSeller(PartyView.of(invoice.seller()))
                .setBuyer(PartyView.of(invoice.buyer()))
                .setCollectionMethod(Terms.method(invoice.sent()))
                .setDueAt(Replies.time(requireNonNullElse(invoice.dueAt(), invoice.issuedAt())))
                .setCreatedAt(Replies.time(invoice.issuedAt()));
        Replies.setId(view::setSubscriptionId, invoice.subscriptionId());
        Replies.set(view::setFooter, invoice.letterhead().footer());
        Replies.set(view::setConvertedTax, TaxView.converted(invoice, invoice.taxes()));
        for (Line line : invoice.lines()) {
            var item = InvoiceLine.newBuilder()
                    .setId(new Line.Ref(invoice.id(), view.getLinesCount()).id().toString())
                    .setType(LINE_TYPES.write(line.type()))
                    .setDescription(line.description())
                    .setQuantity(Inputs.decimalText(line.quantity()))
                    .setUnitAmount(Inputs.decimalText(line.unitAmount()))
                    .setAmount(line.amount())
                    .setDiscountAmount(line.discount())
                    .addAllCouponNames(line.coupons())
                    .setNetAmount(line.taxable())
                    .setTaxBehavior(TaxTermsFields.behavior(line.taxTerms().inclusive()))
                    .addAllTaxIndexes(TaxView.indexes(line, invoice.taxes()))
                    .setPeriodStart(Replies.time(line.period().start()))
                    .setPeriodEnd(Replies.time(line.period().end()));
            Replies.set(
                    item::setTaxCode, line.type().taxable() ? line.taxTerms().code() : null);
            Replies.set(free -> item.setFreeQuantity(Inputs.decimalText(free)), line.freeQuantity());
            view.addLines(item);
        }
        return view;
    }

    private static dev.rondo.v1.Payment of(Payment payment) {
        var view = dev.rondo.v1.Payment.newBuilder()
                .setId(payment.id().toString())
                .setStatus(PAYMENT_STATUSES.write(
                        payment.kind() == Payment.Kind.CHARGE
                                        && payment.unsettled()
                                        && payment.inTransit()
                                        && !payment.stuck()
                                ? Payment.State.PENDING
                                : payment.state()))
                .setAmount(payment.amount())
                .setAttemptedAt(Replies.time(payment.attemptedAt()));
        Replies.set(view::setDeclineCode, payment.unsettled() ? null : payment.code());
        Replies.setId(view::setPaymentMethodId, payment.cardId());
        Replies.set(
                payment.cardId() == null && payment.state() == Payment.State.PAID
                        ? view::setReference
                        : view::setGatewayReference,
                payment.reference());
        Replies.setTime(view::setPaidAt, payment.paidAt());
        return view.build();
    }
}
