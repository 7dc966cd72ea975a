package dev.rondo.billing.subscriptions;

import dev.rondo.billing.EventType;
import dev.rondo.billing.Lists;
import dev.rondo.billing.invoicing.Line;
import dev.rondo.billing.receivables.Card;
import dev.rondo.billing.receivables.Ledger;
import dev.rondo.billing.receivables.Receivable;
import dev.rondo.billing.receivables.Receivables;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A customer's books, opened at one subscription: all that the rules need to decide about it.
 *
 * @param waiting oldest first
 * @param closedUsage at least what has late events, waits for an invoice, or a revival would reopen
 */
@RecordBuilder
public record SubscriptionBooks(
        Ledger ledger,
        Subscription subscription,
        List<WaitingCharge> waiting,
        List<ClosedUsage> closedUsage,
        Readings readings)
        implements SubscriptionBooksBuilder.With {

    public Status status() {
        return subscription.status();
    }

    public @Nullable Card card() {
        return ledger.card(subscription.details().cardId());
    }

    public ZoneId zone() {
        return ledger.policy().zone();
    }

    /** Those of its invoices that are in play, oldest first. */
    public List<Receivable> invoices() {
        return ledger.of(subscription.id());
    }

    public boolean mayBeCharged() {
        return !status().ended()
                || !toCharge().isEmpty()
                || subscription.usage().lateUntil() != null
                || subscription.revival().isPresent();
    }

    public SubscriptionBooks post(UnaryOperator<Ledger> change) {
        return withLedger(change.apply(ledger));
    }

    /** The open invoices that Rondo collects by card. Those that were sent are the customer's to pay. */
    List<Receivable> toCharge() {
        return invoices().stream()
                .filter(it -> it.open() && !it.invoice().sent())
                .toList();
    }

    /** Whether the money for any of the cycle has yet to be collected by card, or was given up on. */
    boolean owes(Cycle cycle) {
        Set<UUID> documents = cycle.billedOn();
        return cycle.lapsed() || toCharge().stream().anyMatch(it -> documents.contains(it.id()));
    }

    /** Whether the customer has paid for the time at {@code instant}, even if a change to it is not paid for. */
    boolean periodWasPaid(Instant instant) {
        Fallback fallback = subscription.fallback();
        return Stream.of(subscription.cycle(), fallback == null ? null : fallback.cycle())
                .filter(Objects::nonNull)
                .anyMatch(cycle -> cycle.period().contains(instant)
                        && !owes(cycle)
                        && cycle.prepaid().stream()
                                .anyMatch(paid -> paid.amount().signum() > 0));
    }

    boolean isWaiting(Line.Ref line) {
        return waiting.stream().anyMatch(it -> it.ref().equals(line));
    }

    boolean overdue() {
        return invoices().stream().anyMatch(it -> it.followUp().overdue());
    }

    UUID newId() {
        return ledger.ids().get();
    }

    SubscriptionBooks change(UnaryOperator<Subscription> change) {
        return withSubscription(change.apply(subscription));
    }

    /** Makes {@code credit} give back part of a line that waits or is on an invoice, if there is one. */
    Line reversing(Line.@Nullable Ref line, Line credit) {
        if (line == null) {
            return credit;
        }
        Line original = waiting.stream()
                .filter(it -> it.ref().equals(line))
                .map(WaitingCharge::line)
                .findFirst()
                .orElseGet(() -> ledger.get(line.documentId()).invoice().lines().get(line.index()));
        return credit.reversing(line, original);
    }

    /** Puts lines on the next invoice. */
    SubscriptionBooks defer(List<Line> lines, Instant at) {
        SubscriptionBooks books = this;
        for (Line line : lines) {
            books = books.defer(new WaitingCharge(newId(), line, null), at);
        }
        return books;
    }

    /** What its line gives back of a line on an earlier invoice can't be given back again. */
    SubscriptionBooks defer(WaitingCharge charge, Instant at) {
        Line.Ref reversed = charge.line().reverses();
        SubscriptionBooks books = withWaiting(Lists.plus(waiting, charge));
        return reversed == null || isWaiting(reversed)
                ? books
                : books.post(
                        it -> Receivables.reverse(it, reversed, -charge.line().net(), at));
    }

    SubscriptionBooks announce(EventType type, Instant at) {
        return become(status(), type, at);
    }

    SubscriptionBooks become(Status status, EventType type, Instant at) {
        Instant updatedAt = at.isAfter(subscription.updatedAt()) ? at : subscription.updatedAt();
        Subscription changed = Revenue.withTaxOf(
                ledger.supplyAt(at), subscription.withStatus(status).withUpdatedAt(updatedAt));
        Status previous = status == status() ? null : status();
        return withSubscription(changed)
                .post(it -> it.recording(new SubscriptionEvent(type, at, changed, card(), previous)));
    }
}
