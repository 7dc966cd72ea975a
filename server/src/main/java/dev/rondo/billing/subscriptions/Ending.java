package dev.rondo.billing.subscriptions;

import dev.rondo.billing.EventType;
import dev.rondo.billing.Refusal;
import dev.rondo.billing.invoicing.Line;
import dev.rondo.billing.pricing.Calendar;
import dev.rondo.billing.pricing.Period;
import dev.rondo.billing.receivables.Receivable;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The ways in which a subscription ends. */
public final class Ending {
    private Ending() {}

    /** Cancels at once and for good. Nothing is refunded, and open invoices are written off, unless they were sent. */
    public static SubscriptionBooks cancelNow(SubscriptionBooks books, @Nullable String reason, Instant now) {
        return cancel(books, new Cancellation(now, false, reason, true, null), now);
    }

    /** As {@link #cancelNow}, except that {@link Lifecycle#activate} can undo it. */
    public static SubscriptionBooks cancelRevivably(SubscriptionBooks books, String reason, Instant now) {
        Subscription subscription = books.subscription();
        Cancellation scheduled = subscription.cancellation();
        if ((scheduled != null && scheduled.irrevocable())
                || subscription.binding().isPresent()) {
            return cancelNow(books, reason, now);
        }
        var revival = new Cancellation.Revival(
                books.toCharge().stream()
                        .filter(invoice -> !invoice.followUp().writeOffWaits())
                        .map(Receivable::id)
                        .toList(),
                subscription.dunning(),
                subscription.usageSince());
        return cancel(books, new Cancellation(now, false, reason, false, revival), now);
    }

    /** Cancels when the time that is paid for, free or committed to runs out, which may be now. */
    public static SubscriptionBooks cancelAtPeriodEnd(
            SubscriptionBooks books, @Nullable String reason, boolean irrevocable, Instant now) {
        requireRunning(books);
        Subscription subscription = books.subscription();
        Cancellation scheduled = subscription.cancellation();
        Period period = subscription.currentPeriod();
        Optional<Instant> end =
                subscription.binding().map(commitment -> commitment.term().end());
        // An overdue invoice stays owed after the end, so its period is kept. One in dunning is written off.
        boolean unpaid = books.status() == Status.PAST_DUE && subscription.dunning() != null;
        if (end.isEmpty() && (period == null || !period.end().isAfter(now) || unpaid)) {
            return cancelNow(books, reason, now);
        }
        if (scheduled != null && (scheduled.irrevocable() || !irrevocable)) {
            return books;
        }
        var cancellation = new Cancellation(end.orElse(subscription.coveredUntil()), true, reason, irrevocable, null);
        return books.change(it -> it.withCancellation(cancellation))
                .announce(scheduled == null ? EventType.NOT_RENEWING : EventType.UPDATED, now);
    }

    /** Keeps a scheduled cancellation at the period's end after that end has moved. */
    static Subscription followPeriod(Subscription subscription) {
        Cancellation scheduled = subscription.cancellation();
        return scheduled == null
                ? subscription
                : subscription.withCancellation(scheduled.movedTo(subscription.coveredUntil()));
    }

    /** Ends the subscription as of {@code when}, with a last invoice if anything is left to bill. */
    static SubscriptionBooks end(SubscriptionBooks before, Status status, Instant when, Instant at) {
        SubscriptionBooks books = Metering.closeBefore(before, when, at).change(it -> it.withPausedUntil(null));
        Optional<SubscriptionBooks> invoiced = Invoicing.last(books, at);
        EventType type = status == Status.CANCELED ? EventType.CANCELLED : EventType.COMPLETED;
        SubscriptionBooks ended = invoiced.orElse(books).become(status, type, at);
        return invoiced.isPresent() ? Collecting.latest(ended, at) : ended;
    }

    private static SubscriptionBooks cancel(SubscriptionBooks books, Cancellation cancellation, Instant now) {
        requireRunning(books);
        List<Line> fee = books.subscription()
                .binding()
                .map(commitment -> earlyCancelFee(books, commitment))
                .orElse(List.of());
        SubscriptionBooks stopped = Collecting.writeOffAll(Metering.closeAtCancel(books, now), now)
                .change(it -> it.withCancellation(cancellation))
                .defer(fee, now);
        return end(stopped, Status.CANCELED, now, now);
    }

    /** The price of the periods in the term that are not invoiced yet. */
    private static List<Line> earlyCancelFee(SubscriptionBooks books, Commitment commitment) {
        if (commitment.terms().earlyCancel() == Commitment.EarlyCancel.FORBID) {
            throw commitment.forbids("be canceled");
        }
        Subscription subscription = books.subscription();
        Calendar calendar = subscription.schedule().calendar(subscription.multiple(), books.zone());
        BigDecimal price = subscription.price().total(subscription.multiple());
        Period rest = commitment
                .term()
                .from(subscription.coveredUntil())
                .until(Forecast.courseEnd(subscription, books.zone()));
        long fee = 0;
        for (Instant start = rest.start(); start.isBefore(rest.end()); ) {
            Period whole = calendar.periodAt(start);
            fee += whole.costOf(whole.from(start).until(rest.end()), price);
            start = whole.end();
        }
        return fee == 0 ? List.of() : List.of(Line.of(Line.Type.FEE, "Rest of the committed term", fee, rest));
    }

    private static void requireRunning(SubscriptionBooks books) {
        if (books.status() == Status.CANCELED) {
            throw new Refusal(
                    Refusal.Reason.ALREADY_CANCELED,
                    "This subscription is already canceled. Create a new one to bill again.");
        }
        if (books.status().ended()) {
            throw books.status().refuses("be canceled");
        }
    }
}
