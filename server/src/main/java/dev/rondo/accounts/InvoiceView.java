package dev.rondo.accounts;

import dev.rondo.billing.Invoice;
import dev.rondo.billing.Line;
import dev.rondo.billing.Payment;
import dev.rondo.platform.rpc.EnumBridge;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.platform.rpc.Replies;
import dev.rondo.v1.InvoiceLine;
import dev.rondo.v1.InvoiceStatus;

/** An invoice on the wire. */
public final class InvoiceView {
    public static final EnumBridge<Invoice.State, InvoiceStatus> STATUSES =
            new EnumBridge<>(Invoice.State.class, InvoiceStatus.class);
    private static final EnumBridge<Line.Type, InvoiceLine.Type> LINE_TYPES =
            new EnumBridge<>(Line.Type.class, InvoiceLine.Type.class);
    private static final EnumBridge<Payment.State, dev.rondo.v1.Payment.Status> PAYMENT_STATUSES =
            new EnumBridge<>(Payment.State.class, dev.rondo.v1.Payment.Status.class);

    private InvoiceView() {}

    public static dev.rondo.v1.Invoice of(Invoice invoice) {
        var view = dev.rondo.v1.Invoice.newBuilder()
                .setId(invoice.id().toString())
                .setNumber(invoice.number())
                .setSubscriptionId(invoice.subscriptionId().toString())
                .setCustomerId(invoice.customerId().toString())
                .setStatus(STATUSES.write(invoice.state()))
                .setCurrency(invoice.currency())
                .setPeriodStart(Replies.time(invoice.period().start()))
                .setPeriodEnd(Replies.time(invoice.period().end()))
                .setSubtotal(invoice.subtotal())
                .setDiscount(invoice.discount())
                .setTotal(invoice.total())
                .setCreditApplied(invoice.creditApplied())
                .setAmountPaid(invoice.amountPaid())
                .setAmountRefunded(invoice.amountRefunded())
                .setAmountDue(invoice.amountDue())
                .setCreatedAt(Replies.time(invoice.createdAt()));
        for (Line line : invoice.lines()) {
            view.addLines(InvoiceLine.newBuilder()
                    .setType(LINE_TYPES.write(line.type()))
                    .setDescription(line.description())
                    .setQuantity(Inputs.decimalText(line.quantity()))
                    .setAmount(line.amount())
                    .setDiscountAmount(line.discount())
                    .setPeriodStart(Replies.time(line.period().start()))
                    .setPeriodEnd(Replies.time(line.period().end())));
        }
        for (Payment payment : invoice.payments()) {
            if (payment.kind() == Payment.Kind.CHARGE) {
                view.addPayments(of(payment));
            } else {
                view.addRefunds(of(payment));
            }
        }
        return view.build();
    }

    private static dev.rondo.v1.Payment of(Payment payment) {
        var view = dev.rondo.v1.Payment.newBuilder()
                .setId(payment.id().toString())
                .setStatus(PAYMENT_STATUSES.write(payment.state()))
                .setAmount(payment.amount())
                .setAttemptedAt(Replies.time(payment.attemptedAt()));
        Replies.set(view::setDeclineCode, payment.unsettled() ? null : payment.code());
        Replies.setId(view::setPaymentMethodId, payment.cardId());
        Replies.set(view::setGatewayReference, payment.reference());
        return view.build();
    }
}
