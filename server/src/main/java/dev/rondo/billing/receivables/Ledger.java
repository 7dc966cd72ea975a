package dev.rondo.billing.receivables;

import static java.util.Objects.requireNonNull;

import dev.rondo.billing.Event;
import dev.rondo.billing.EventType;
import dev.rondo.billing.Lists;
import dev.rondo.billing.invoicing.Draft;
import dev.rondo.billing.invoicing.Invoice;
import dev.rondo.billing.invoicing.Party;
import dev.rondo.billing.invoicing.Supply;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * One customer's invoices, credit and cards, and all that has happened to them since they were loaded.
 *
 * @param cards at least the default, and those of the subscriptions and attempts in play
 * @param receivables oldest first: at least those in play that are open or have an attempt under way
 */
@RecordBuilder
public record Ledger(
        UUID customerId,
        Party buyer,
        @Nullable UUID defaultCardId,
        Map<UUID, Card> cards,
        List<Receivable> receivables,
        Credit credit,
        List<Event> events,
        Policy policy,
        Supplier<UUID> ids)
        implements LedgerBuilder.With {

    public Receivable get(UUID invoiceId) {
        return find(invoiceId).orElseThrow();
    }

    public Optional<Receivable> find(UUID invoiceId) {
        return receivables.stream().filter(it -> it.id().equals(invoiceId)).findFirst();
    }

    /** The invoices of a subscription, or the one-off invoice that has this id. */
    public List<Receivable> of(UUID subjectId) {
        return receivables.stream()
                .filter(it -> it.invoice().subjectId().equals(subjectId))
                .toList();
    }

    public @Nullable Card card(@Nullable UUID id) {
        return id == null ? null : requireNonNull(cards.get(id));
    }

    public Supply supplyAt(Instant at) {
        return new Supply(policy.seller(), buyer, at);
    }

    /** The invoice that the draft would be, if it were issued under {@code id}. */
    public Invoice quote(UUID id, Draft draft, Instant at) {
        return draft.issue(id, customerId, supplyAt(at), policy.zone());
    }

    /** Adds a card that it does not know yet. Of one that it knows, it has the newer history. */
    public Ledger knowing(Card card) {
        return cards.containsKey(card.id()) ? this : with(card);
    }

    public Ledger recording(Event event) {
        return withEvents(Lists.plus(events, event));
    }

    UUID newId() {
        return ids.get();
    }

    Ledger with(Card card) {
        Map<UUID, Card> changed = new HashMap<>(cards);
        changed.put(card.id(), card);
        return withCards(Map.copyOf(changed));
    }

    Ledger with(Receivable receivable) {
        return withReceivables(Lists.put(receivables, receivable, Receivable::id));
    }

    Ledger change(UUID invoiceId, UnaryOperator<Receivable> change) {
        return with(change.apply(get(invoiceId)));
    }

    Ledger adjust(UUID invoiceId, Adjustment.Kind kind, long amount, @Nullable Integer line, Instant at) {
        return amount == 0
                ? this
                : change(
                        invoiceId,
                        it -> it.withAdjustments(
                                Lists.plus(it.adjustments(), new Adjustment(newId(), kind, amount, line, at))));
    }

    Ledger move(CreditMovement movement) {
        Ledger moved = withCredit(credit.after(movement));
        UUID invoiceId = movement.invoiceId();
        return invoiceId == null
                ? moved
                : moved.change(invoiceId, it -> it.withCredits(Lists.plus(it.credits(), movement)));
    }

    /**
     * Tells of a change to the invoice. Every change of its status or amounts ends here, so this is also where what is
     * written off is kept equal to what is due on it while it is uncollectible, and to nothing otherwise.
     */
    Ledger announce(EventType type, UUID invoiceId, Instant at) {
        Receivable receivable = get(invoiceId);
        long lost = receivable.state() == Receivable.State.UNCOLLECTIBLE ? receivable.amountDue() : 0;
        Ledger ledger = adjust(
                invoiceId,
                Adjustment.Kind.WRITTEN_OFF,
                lost - receivable.adjusted(Adjustment.Kind.WRITTEN_OFF),
                null,
                at);
        return ledger.recording(new InvoiceEvent(type, at, ledger.get(invoiceId), null));
    }
}
