package dev.rondo.billing.receivables;

import static java.util.Objects.requireNonNull;

import dev.rondo.billing.Lists;
import dev.rondo.billing.Refusal;
import dev.rondo.billing.invoicing.CreditNote;
import dev.rondo.billing.invoicing.Invoice;
import dev.rondo.billing.invoicing.Line;
import dev.rondo.billing.money.Money;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An invoice with all that has happened to it since it was issued. The lists are oldest first, and only ever grow.
 *
 * @param credits the movements of the customer's credit that name this invoice
 */
@RecordBuilder
public record Receivable(
        Invoice invoice,
        State state,
        FollowUp followUp,
        List<Payment> payments,
        List<CreditMovement> credits,
        List<CreditNote> creditNotes,
        List<Adjustment> adjustments)
        implements ReceivableBuilder.With {

    public enum State {
        OPEN,
        PAID,
        CARRIED,
        VOID,
        UNCOLLECTIBLE
    }

    /**
     * Where the collection of an open invoice stands.
     *
     * @param collectAt when to try again after a failure that was not the customer's
     * @param writeOffWaits it becomes uncollectible unless the attempt under way is paid
     * @param dunning only for a one-off invoice; a subscription has one dunning for all of its invoices
     */
    public record FollowUp(
            @Nullable Instant collectAt,
            boolean writeOffWaits,
            boolean overdue,
            @Nullable Dunning dunning) {
        public static final FollowUp NONE = new FollowUp(null, false, false, null);
    }

    public static Receivable of(Invoice invoice) {
        return new Receivable(invoice, State.OPEN, FollowUp.NONE, List.of(), List.of(), List.of(), List.of());
    }

    public UUID id() {
        return invoice.id();
    }

    public boolean open() {
        return state == State.OPEN;
    }

    /** Whether its money is still owed, even if nobody is asking for it. */
    public boolean payable() {
        return state == State.OPEN || state == State.UNCOLLECTIBLE;
    }

    public long amountPaid() {
        return moved(Payment.Kind.CHARGE);
    }

    public long amountRefunded() {
        return moved(Payment.Kind.REFUND) - adjusted(Adjustment.Kind.REFUND_RETURNED);
    }

    public long amountDisputed() {
        return adjusted(Adjustment.Kind.DISPUTED);
    }

    public long amountChargedBack() {
        return adjusted(Adjustment.Kind.CHARGED_BACK);
    }

    /** What was paid on it, and has not gone back. */
    long held() {
        return Math.max(0, amountPaid() - amountRefunded() - amountChargedBack());
    }

    /** When to try again after a failure that was not the customer's. That waits while the customer is paying. */
    public @Nullable Instant collectAt() {
        return underWay().isPresent() ? null : followUp.collectAt();
    }

    public long amountOverpaid() {
        return credit(CreditMovement.Type.OVERPAYMENT);
    }

    /** What the customer's credit has paid. */
    public long creditUsed() {
        return -credit(CreditMovement.Type.APPLIED) - credit(CreditMovement.Type.RETURNED);
    }

    /** Its own unused time, which a change of plan or seats took off while it was unpaid. */
    public long waived() {
        return adjusted(Adjustment.Kind.WAIVED) + lowered(true);
    }

    /** What other credit notes took off the amount due. */
    public long amountCredited() {
        return lowered(false);
    }

    public long amountDue() {
        return Math.max(0, invoice.total() - creditUsed() - waived() - amountCredited() - amountPaid());
    }

    /** When the last thing happened that it took to pay it; null unless it is paid. */
    public @Nullable Instant paidAt() {
        Stream<Instant> times = Stream.of(
                        Stream.of(invoice.issuedAt()),
                        payments.stream()
                                .filter(it -> it.paid(Payment.Kind.CHARGE))
                                .map(it -> requireNonNull(it.paidAt())),
                        credits.stream()
                                .filter(it -> it.type() == CreditMovement.Type.APPLIED)
                                .map(CreditMovement::at),
                        creditNotes.stream().filter(it -> it.offInvoice() > 0).map(CreditNote::issuedAt))
                .flatMap(each -> each);
        return state == State.PAID ? times.max(Comparator.naturalOrder()).orElseThrow() : null;
    }

    /**
     * How much of its total has not been given back in any way. It is negative where a line that an earlier credit
     * paid for has been given back.
     */
    public long uncredited() {
        long reversed = invoice.taxes().isEmpty()
                ? adjusted(Adjustment.Kind.REVERSED)
                : invoice.taxed(reversedByLine()).total();
        return invoice.total()
                - creditNotes.stream().mapToLong(CreditNote::total).sum()
                - forgoneOfNoLine()
                - amountChargedBack()
                - reversed;
    }

    /** How much of its lines the merchant has given back or withdrawn, other than by a line of a later invoice. */
    public long forgone() {
        return creditNotes.stream().mapToLong(CreditNote::subtotal).sum() + takenOffAllLines();
    }

    /** How much of each line has not been given back; 0 for a line that is a credit itself. */
    public long[] uncreditedByLine() {
        long[] left = invoice.lines().stream()
                .mapToLong(line -> Math.max(0, line.net()))
                .toArray();
        for (Line line : invoice.lines()) {
            if (invoice.offsetsItself(line)) {
                left[requireNonNull(line.reverses()).index()] += line.net();
            }
        }
        long[] general = takenOffAllLines() == 0 ? new long[left.length] : Money.allocate(takenOffAllLines(), left);
        creditNotes.forEach(note -> note.items().forEach(item -> left[item.line()] -= item.amount()));
        long[] reversed = reversedByLine();
        return IntStream.range(0, left.length)
                .mapToLong(i -> Math.max(0, left[i] - reversed[i] - general[i]))
                .toArray();
    }

    /** How much more of its total would be uncredited without these lines, which give parts of it back. */
    public long worthOfReversals(List<Line> reversals) {
        long[] others = reversedByLine();
        reversals.forEach(line -> others[requireNonNull(line.reverses()).index()] += line.net());
        return invoice.taxed(reversedByLine()).total() - invoice.taxed(others).total();
    }

    /** How much of each line the lines of later invoices give back, or are waiting to. */
    long[] reversedByLine() {
        long[] reversed = new long[invoice.lines().size()];
        for (Adjustment adjustment : adjustments) {
            if (adjustment.line() != null) {
                reversed[adjustment.line()] += adjustment.amount();
            }
        }
        return reversed;
    }

    public Optional<Payment> underWay() {
        return payments.stream().filter(Payment::unsettled).findFirst();
    }

    /** The charge that a card paid. There is at most one, since a charge is for all that is due. */
    public Optional<Payment> cardPayment() {
        return payments.stream()
                .filter(it -> it.paid(Payment.Kind.CHARGE) && it.cardId() != null)
                .findFirst();
    }

    public void requireSettled() {
        if (underWay().isPresent()) {
            throw Refusal.paymentPending();
        }
    }

    /** The bank may yet take the money back, and it must not go back twice. */
    void requireUndisputed() {
        if (amountDisputed() > 0) {
            throw new Refusal(
                    Refusal.Reason.CHARGE_DISPUTED,
                    "This invoice's payment is disputed. Answer or accept the dispute at the gateway, and wait for its outcome.");
        }
    }

    /** Refuses {@code action}, such as "voided", unless its money is still owed and no attempt is under way. */
    void requirePayable(String action) {
        requireSettled();
        if (!payable()) {
            throw new Refusal(
                    Refusal.Reason.INVOICE_NOT_OPEN,
                    "This invoice is %s, and only an open or uncollectible one can be %s. A paid one can be refunded."
                            .formatted(word(), action));
        }
    }

    String word() {
        return state.name().toLowerCase(Locale.ROOT);
    }

    Receivable with(Payment payment) {
        return withPayments(Lists.put(payments, payment, Payment::id));
    }

    Receivable closed(State closedAs) {
        return withState(closedAs).withFollowUp(FollowUp.NONE);
    }

    Receivable collectingAt(@Nullable Instant at) {
        return withFollowUp(new FollowUp(at, followUp.writeOffWaits(), followUp.overdue(), followUp.dunning()));
    }

    Receivable writeOffWaiting(boolean waits) {
        return withFollowUp(new FollowUp(followUp.collectAt(), waits, followUp.overdue(), followUp.dunning()));
    }

    Receivable overdue() {
        return withFollowUp(new FollowUp(followUp.collectAt(), followUp.writeOffWaits(), true, followUp.dunning()));
    }

    Receivable dunned(Dunning dunning) {
        return withFollowUp(new FollowUp(followUp.collectAt(), followUp.writeOffWaits(), followUp.overdue(), dunning));
    }

    long credit(CreditMovement.Type type) {
        long sum = 0;
        for (CreditMovement movement : credits) {
            sum += movement.type() == type ? movement.amount() : 0;
        }
        return sum;
    }

    long adjusted(Adjustment.Kind kind) {
        long sum = 0;
        for (Adjustment adjustment : adjustments) {
            sum += adjustment.kind() == kind ? adjustment.amount() : 0;
        }
        return sum;
    }

    /** In the lines' terms, which may be without the tax that a lost dispute took back with them. */
    private long takenOffAllLines() {
        long lost = amountChargedBack();
        return forgoneOfNoLine()
                + (lost == 0
                        ? 0
                        : Money.share(
                                BigDecimal.valueOf(invoice.subtotal() - invoice.discount()),
                                Math.min(lost, invoice.total()),
                                invoice.total()));
    }

    private long forgoneOfNoLine() {
        return adjusted(Adjustment.Kind.VOIDED) + adjusted(Adjustment.Kind.WAIVED) + adjusted(Adjustment.Kind.REFUNDED);
    }

    private long lowered(boolean asUnusedTime) {
        long sum = 0;
        for (CreditNote note : creditNotes) {
            sum += (note.origin() == CreditNote.Origin.UNUSED_TIME) == asUnusedTime ? note.offInvoice() : 0;
        }
        return sum;
    }

    private long moved(Payment.Kind kind) {
        long sum = 0;
        for (Payment payment : payments) {
            sum += payment.paid(kind) ? payment.amount() : 0;
        }
        return sum;
    }
}
