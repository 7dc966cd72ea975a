package dev.rondo.billing.subscriptions;

import static java.util.Objects.requireNonNull;

import dev.rondo.billing.EventType;
import dev.rondo.billing.Refusal;
import dev.rondo.billing.receivables.Dunning;
import dev.rondo.billing.receivables.Receivable;
import dev.rondo.billing.receivables.Receivables;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The commands that stop and restart a subscription's billing. {@link Ending} has those that end it. */
public final class Lifecycle {
    private Lifecycle() {}

    public static SubscriptionBooks pause(SubscriptionBooks books, @Nullable Instant until, Instant now) {
        if (books.status() != Status.ACTIVE) {
            throw books.status().refuses("be paused");
        }
        books.subscription().binding().ifPresent(commitment -> {
            throw commitment.forbids("be paused");
        });
        Refusal.requireFuture("until", until, now);
        return books.change(it -> it.withPausedUntil(until)).become(Status.PAUSED, EventType.PAUSED, now);
    }

    public static SubscriptionBooks resume(SubscriptionBooks paused, Instant now) {
        if (paused.status() != Status.PAUSED) {
            throw paused.status().refuses("be resumed");
        }
        SubscriptionBooks books = dropUnpaidTime(paused, now);
        boolean bills = !now.isBefore(books.subscription().coveredUntil());
        return goOn(bills ? Metering.closeThrough(books, now) : books, now, now);
    }

    /** Undoes a scheduled cancellation. */
    public static SubscriptionBooks reactivate(SubscriptionBooks books, Instant now) {
        if (books.status().ended()) {
            throw books.status().refuses("be reactivated");
        }
        if (books.subscription().cancellation() == null) {
            throw new Refusal(
                    Refusal.Reason.SUBSCRIPTION_NOT_MODIFIABLE,
                    "This subscription has no scheduled cancellation to undo. "
                            + books.status().advice());
        }
        boolean willRenew = books.status() == Status.ACTIVE || books.status() == Status.TRIALING;
        return uncancel(books).announce(willRenew ? EventType.ACTIVE : EventType.UPDATED, now);
    }

    /** Undoes whatever keeps the subscription from renewing, where that can be undone. */
    public static SubscriptionBooks activate(SubscriptionBooks books, Instant now) {
        return switch (books.status()) {
            case ACTIVE, TRIALING -> books.subscription().cancellation() == null ? books : reactivate(books, now);
            case PAUSED -> resume(uncancel(books), now);
            case PAST_DUE -> uncancel(books).become(Status.ACTIVE, EventType.ACTIVE, now);
            case CANCELED -> revive(books, now);
            case PENDING_ACTIVATION, COMPLETED, FAILED -> throw books.status().refuses("be activated");
        };
    }

    /** Becomes active as of {@code when}. Past the paid period, that bills the share up to the next boundary. */
    static SubscriptionBooks goOn(SubscriptionBooks before, Instant when, Instant at) {
        SubscriptionBooks books = before.change(it -> it.withPausedUntil(null));
        boolean bills = !when.isBefore(books.subscription().coveredUntil());
        books = (bills ? Invoicing.cycle(books, when, at) : books).become(Status.ACTIVE, EventType.ACTIVE, at);
        boolean reopened =
                books.toCharge().stream().anyMatch(it -> at.equals(it.followUp().collectAt()));
        books = bills ? Collecting.latest(books, at) : reopened ? Collecting.oldest(books, books.card(), at) : books;
        return Collecting.pastDueIfOverdue(books, at);
    }

    /** If dunning gave up on the running period and it is still unpaid, its rest is taken off the invoice, to be billed afresh. */
    private static SubscriptionBooks dropUnpaidTime(SubscriptionBooks before, Instant now) {
        Cycle cycle = before.subscription().cycle();
        if (cycle == null || !cycle.lapsed()) {
            return before;
        }
        SubscriptionBooks books =
                before.change(it -> it.withCycle(cycle.withLapsed(false)).withFallback(null));
        List<Receivable> unpaid = books.invoices().stream()
                .filter(it -> it.state() == Receivable.State.UNCOLLECTIBLE
                        && cycle.billedOn().contains(it.id()))
                .toList();
        if (unpaid.isEmpty() || !cycle.period().contains(now)) {
            return books;
        }
        if (books.subscription().schedule().inInstalments()) {
            // An instalment is owed whole and once, so it is the same invoice that is collected again.
            for (Receivable invoice : unpaid) {
                books = books.post(it ->
                        Receivables.reopen(it, invoice.id(), invoice.invoice().sent() ? null : now, now));
            }
            return books;
        }
        return Invoicing.cutShort(Invoicing.creditRest(books, now, now), now)
                .change(it -> it.withSchedule(it.schedule().notCounting(1)));
    }

    private static SubscriptionBooks uncancel(SubscriptionBooks books) {
        Cancellation cancellation = books.subscription().cancellation();
        if (cancellation != null && cancellation.irrevocable()) {
            throw new Refusal(
                    Refusal.Reason.ALREADY_CANCELED,
                    "This cancellation can't be undone. Create a new subscription instead.");
        }
        return books.change(it -> it.withCancellation(null));
    }

    private static SubscriptionBooks revive(SubscriptionBooks canceled, Instant now) {
        Subscription subscription = canceled.subscription();
        Cancellation cancellation = requireNonNull(subscription.cancellation());
        Cancellation.Revival revival = cancellation.revival();
        Instant end = Timeline.completesAt(subscription);
        if (revival == null || (end != null && !end.isAfter(now))) {
            throw Status.CANCELED.refuses("be activated");
        }
        SubscriptionBooks books = dropUnpaidTime(
                        UnpaidChanges.forgetIfClosed(reopen(uncancel(canceled), revival, cancellation.at(), now)), now)
                .change(it -> Commitments.withTermAt(it, now, canceled.zone())
                        .withUsage(it.usage().withLateUntil(null)));
        if (subscription.cycle() == null && now.isBefore(subscription.coveredUntil())) {
            Status status = now.isBefore(subscription.schedule().start()) ? Status.PENDING_ACTIVATION : Status.TRIALING;
            return books.become(status, EventType.ACTIVE, now);
        }
        Instant since = subscription.usage().since();
        if (now.isBefore(books.subscription().coveredUntil())) {
            books = Metering.reopen(books, revival.usage());
        } else if (since != null && now.isAfter(since)) {
            // Nothing was metered while it was canceled, so counting starts afresh.
            books = books.change(it -> it.withUsage(UsageWindow.from(now)));
        }
        return goOn(books, now, now);
    }

    /** Dunning goes on as if it had been paused by the cancellation. */
    private static SubscriptionBooks reopen(
            SubscriptionBooks before, Cancellation.Revival revival, Instant canceledAt, Instant now) {
        SubscriptionBooks books = before;
        Dunning stopped = revival.dunning();
        for (UUID id : revival.writtenOff()) {
            books = books.post(it -> Receivables.reopen(it, id, stopped == null ? now : null, now));
        }
        if (stopped == null
                || books.toCharge().isEmpty()
                || books.subscription().dunning() != null) {
            return books;
        }
        return books.change(
                it -> it.withDunning(stopped.pausedFrom(canceledAt, null).resumed(now)));
    }
}
