package dev.rondo.api.invoices;

import dev.rondo.billing.receivables.Payment;
import dev.rondo.billing.receivables.Receivable;
import dev.rondo.platform.rpc.Errors;

/**
 * Bounds in how many parts an invoice is paid, refunded or credited, since every command reads them all and every event
 * carries them. All that is left can always be settled at once.
 */
final class PartLimit {
    private static final int MAX_PARTS = 100;

    private PartLimit() {}

    static void checkPayment(Receivable invoice, long amount) {
        if (amount < invoice.amountDue()) {
            check(paid(invoice, Payment.Kind.CHARGE), "payments", "Record all that is still due.");
        }
    }

    static void checkRefund(Receivable invoice) {
        check(paid(invoice, Payment.Kind.REFUND), "refunds", "Leave out the amount, to refund all that is left.");
    }

    static void checkCreditNote(Receivable invoice) {
        check(invoice.creditNotes().size(), "credit notes", "Leave out the lines, to credit all that is left.");
    }

    private static long paid(Receivable invoice, Payment.Kind kind) {
        return invoice.payments().stream().filter(payment -> payment.paid(kind)).count();
    }

    private static void check(long parts, String what, String advice) {
        if (parts >= MAX_PARTS) {
            throw Errors.precondition(
                    "too_many_parts", "This invoice has " + MAX_PARTS + " " + what + " already. " + advice);
        }
    }
}
