package dev.rondo.billing;

import io.soabase.recordbuilder.core.RecordBuilder;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A bill. Its lines never change once it is issued.
 *
 * @param number 0 until it is stored
 * @param cycle null for an invoice between or after periods
 * @param creditUsed taken from the customer's balance
 * @param waived its own unused time, taken off by a change of price while it was unpaid
 * @param collectAt when to try again after a failure that was not the customer's
 * @param writeOffWaits it becomes uncollectible unless the attempt under way is paid
 */
@RecordBuilder
public record Invoice(
        UUID id,
        long number,
        UUID subscriptionId,
        UUID customerId,
        @Nullable Integer cycle,
        State state,
        String currency,
        Period period,
        List<Line> lines,
        long creditUsed,
        long waived,
        List<Payment> payments,
        @Nullable Instant collectAt,
        boolean writeOffWaits,
        Instant createdAt)
        implements InvoiceBuilder.With {

    public enum State {
        OPEN,
        PAID,
        CARRIED,
        VOID,
        UNCOLLECTIBLE
    }

    public long subtotal() {
        return lines.stream().mapToLong(Line::amount).reduce(0, Math::addExact);
    }

    public long discount() {
        return lines.stream().mapToLong(Line::discount).sum();
    }

    public long total() {
        return subtotal() - discount();
    }

    public long creditApplied() {
        return creditUsed + waived;
    }

    public long amountPaid() {
        return moved(Payment.Kind.CHARGE);
    }

    public long amountRefunded() {
        return moved(Payment.Kind.REFUND);
    }

    public long amountDue() {
        return Math.max(0, total() - creditApplied() - amountPaid());
    }

    public boolean open() {
        return state == State.OPEN;
    }

    /** Whether its money is still owed, even if nobody is asking for it. */
    boolean payable() {
        return state == State.OPEN || state == State.UNCOLLECTIBLE;
    }

    public Optional<Payment> underWay() {
        return payments.stream().filter(Payment::unsettled).findFirst();
    }

    /** The part of the total that the merchant gave back or will never see. */
    long forgone() {
        return switch (state) {
            case VOID -> total() - waived;
            case UNCOLLECTIBLE -> amountDue();
            case OPEN, PAID, CARRIED -> amountRefunded();
        };
    }

    Invoice with(Payment payment) {
        return withPayments(Lists.put(payments, payment, Payment::id));
    }

    Invoice closed(State closedAs) {
        return withState(closedAs).withCollectAt(null).withWriteOffWaits(false);
    }

    void requireSettled() {
        if (underWay().isPresent()) {
            throw Refusal.paymentPending();
        }
    }

    private long moved(Payment.Kind kind) {
        return payments.stream()
                .filter(payment -> payment.kind() == kind && payment.state() == Payment.State.PAID)
                .mapToLong(Payment::amount)
                .sum();
    }
}
