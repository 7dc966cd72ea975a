package dev.rondo.billing;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.rondo.billing.invoicing.CreditNote;
import dev.rondo.billing.invoicing.Invoice;
import dev.rondo.billing.invoicing.Line;
import dev.rondo.billing.receivables.CreditNotes;
import dev.rondo.billing.receivables.Ledger;
import dev.rondo.billing.receivables.Payment;
import dev.rondo.billing.receivables.Payments;
import dev.rondo.billing.receivables.Receivable;
import dev.rondo.billing.receivables.Receivables;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** An invoice in a {@link Story}: what can be done to it, and how it stands now. */
public final class StoryInvoice {
    private final Story story;
    private final UUID id;

    StoryInvoice(Story story, UUID id) {
        this.story = story;
        this.id = id;
    }

    /** Records money that came outside the gateway; null is all that is due. */
    public void pay(@Nullable Long amount, Instant paidAt) {
        post(it -> Payments.receive(it, id, amount, null, paidAt, story.now()));
    }

    public void pay(long amount) {
        pay(amount, story.now());
    }

    public void payInFull() {
        pay(null, story.now());
    }

    public void collect() {
        story.change(it -> it.collect(id, null, story.now()));
    }

    /** Ends the attempt that the gateway left unanswered, as a charge of this card would end. */
    public void answer(ScriptedCard script) {
        UUID attempt = get().underWay().orElseThrow().id();
        story.change(it -> it.answer(id, attempt, script.outcome(true), story.now()));
    }

    public void refund(long amount) {
        story.change(it -> it.refund(id, amount, story.now()));
    }

    public void refundInFull() {
        story.change(it -> it.refund(id, null, story.now()));
    }

    public void makeVoid() {
        post(it -> Receivables.voidByHand(it, id, story.now()));
    }

    public void writeOff() {
        post(it -> Receivables.writeOffByHand(it, id, story.now()));
    }

    /** Issues a credit note for these lines, or with none for all that remains. */
    @CanIgnoreReturnValue
    public CreditNote creditNote(CreditNotes.Settle settle, CreditNotes.Wanted... lines) {
        var request = new CreditNotes.Request(Examples.newId(), id, List.of(lines), null, settle);
        post(it -> CreditNotes.issue(it, request, story.now()));
        return get().creditNotes().stream()
                .filter(it -> it.id().equals(request.id()))
                .findFirst()
                .orElseThrow();
    }

    public CreditNotes.Wanted line(int index) {
        return new CreditNotes.Wanted(new Line.Ref(id, index).id(), null);
    }

    public CreditNotes.Wanted line(int index, long amount) {
        return new CreditNotes.Wanted(new Line.Ref(id, index).id(), amount);
    }

    public Receivable get() {
        return story.ledger().get(id);
    }

    public Invoice document() {
        return get().invoice();
    }

    public Receivable.State state() {
        return get().state();
    }

    public long due() {
        return get().amountDue();
    }

    public long refunded() {
        return get().amountRefunded();
    }

    /** Before discounts. */
    public List<Long> lineAmounts() {
        return document().lines().stream().map(Line::amount).toList();
    }

    public List<Line.Type> lineTypes() {
        return document().lines().stream().map(Line::type).toList();
    }

    public List<Long> noteTotals() {
        return get().creditNotes().stream().map(note -> note.total()).toList();
    }

    public List<Payment.State> attempts() {
        return get().payments().stream().map(Payment::state).toList();
    }

    /** As month and day, such as "05-01". */
    public List<String> attemptDates() {
        return get().payments().stream()
                .map(it -> story.dateOf(it.attemptedAt()).substring(5))
                .toList();
    }

    private void post(UnaryOperator<Ledger> change) {
        story.change(it -> it.post(id, change, story.now()));
    }
}
