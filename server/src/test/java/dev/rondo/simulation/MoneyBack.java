package dev.rondo.simulation;

import dev.rondo.billing.invoicing.Line;
import dev.rondo.billing.receivables.Adjustment;
import dev.rondo.billing.receivables.CreditMovement;
import dev.rondo.billing.receivables.Payment;
import dev.rondo.billing.receivables.Receivable;
import dev.rondo.billing.subscriptions.WaitingCharge;
import java.time.Instant;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.Predicate;

/** The third law, for each invoice and for the customer as a whole. */
final class MoneyBack {
    private static final Set<CreditMovement.Type> GIVEN_OR_PAID_OUT = EnumSet.of(
            CreditMovement.Type.NEGATIVE_INVOICE,
            CreditMovement.Type.CREDIT_NOTE,
            CreditMovement.Type.OVERPAYMENT,
            CreditMovement.Type.REFUNDED,
            CreditMovement.Type.REFUND_FAILED);

    private final World world;

    /** By invoice, the credit that it has given and no refund has taken back. */
    private final Map<UUID, Long> credited = new HashMap<>();

    /** Credit that the merchant has given away or sold, and debts that moved to a later invoice. */
    private long notFromPayments;

    MoneyBack(World world) {
        this.world = world;
    }

    void check(Saved saved) {
        Store store = world.store;
        Set<UUID> touched = new HashSet<>();
        for (CreditMovement movement : saved.movements()) {
            UUID origin = movement.lot().originId();
            // Credit that a note returns to its lot was counted when that lot began.
            boolean counts =
                    movement.amount() < 0 || movement.id().equals(movement.lot().id());
            if (origin != null && counts && GIVEN_OR_PAID_OUT.contains(movement.type())) {
                credited.merge(origin, movement.amount(), Long::sum);
                touched.add(origin);
            }
            if (movement.type() == CreditMovement.Type.GRANTED || movement.type() == CreditMovement.Type.PREPAID) {
                notFromPayments += Math.max(0, movement.amount());
            }
        }
        for (Saved.Revision revision : saved.invoices()) {
            touched.add(revision.after().id());
            if (revision.after().state() == Receivable.State.CARRIED
                    && (revision.before() == null || revision.before().open())) {
                notFromPayments += revision.after().amountDue();
            }
        }
        touched.forEach(id -> check(store.invoice(id)));

        long held = world.atGateway + world.atBank;
        long owedBack = store.credit.balance("usd", Instant.EPOCH) - Math.min(0, waiting(line -> true));
        Law.MONEY_GOES_BACK_ONCE.require(
                held >= 0
                        && (owedBack <= held + notFromPayments
                                || owedBack
                                        <= held
                                                + notFromPayments
                                                + store.invoices.stream()
                                                        .mapToLong(MoneyBack::rounding)
                                                        .sum()),
                "the customer has {} of credit, but has paid only {} after refunds, and was given {}",
                owedBack,
                held,
                notFromPayments);
    }

    private void check(Receivable invoice) {
        long refunded = invoice.amountRefunded()
                + invoice.underWay()
                        .filter(it -> it.kind() == Payment.Kind.REFUND)
                        .map(Payment::amount)
                        .orElse(0L);
        long credit = credited.getOrDefault(invoice.id(), 0L)
                - waiting(line ->
                        line.reverses() != null && line.reverses().documentId().equals(invoice.id()));
        if (refunded + credit > 0) {
            // A line can also be paid by a credit on the same invoice, or on the invoice that it was carried to.
            long paid = invoice.amountPaid()
                    + invoice.creditUsed()
                    - invoice.invoice().lines().stream()
                            .filter(line -> !invoice.invoice().offsetsItself(line))
                            .mapToLong(line -> Math.min(0, gross(line)))
                            .sum()
                    + (invoice.state() == Receivable.State.CARRIED ? invoice.amountDue() : 0);
            Law.MONEY_GOES_BACK_ONCE.require(
                    refunded + credit <= paid + rounding(invoice),
                    "{} was paid on invoice {}, which has given {} as refunds and {} as credit",
                    paid,
                    invoice.invoice().number(),
                    refunded,
                    credit);
        }
    }

    /** Tax is rounded on each invoice, so every later line that gives back part of this one may round up, at each rate. */
    private static long rounding(Receivable invoice) {
        return invoice.invoice().taxes().size()
                * invoice.adjustments().stream()
                        .filter(it -> it.kind() == Adjustment.Kind.REVERSED)
                        .count();
    }

    private long waiting(Predicate<Line> which) {
        long sum = 0;
        for (WaitingCharge charge : world.store.waiting) {
            sum += which.test(charge.line()) ? gross(charge.line()) : 0;
        }
        return sum;
    }

    private static long gross(Line line) {
        return line.taxation().gross(line.net());
    }
}
