package dev.rondo.billing.subscriptions;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.rondo.billing.EventType;
import dev.rondo.billing.Lists;
import dev.rondo.billing.Refusal;
import dev.rondo.billing.money.Money;
import dev.rondo.billing.pricing.Period;
import dev.rondo.billing.receivables.Receivable;
import dev.rondo.billing.subscriptions.Cancellation.Timing;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The ways in which a subscription ends. */
public final class Ending {
    private Ending() {}

    /** Cancels at once and for good. Open invoices are written off, unless they were sent or a commitment binds. */
    public static SubscriptionBooks cancelNow(SubscriptionBooks books, @Nullable String reason, Instant now) {
        return cancel(books, Cancellation.now(now, reason), now);
    }

    /** As {@link #cancelNow}, and credits the unused time. */
    public static SubscriptionBooks cancelWithCredit(SubscriptionBooks books, @Nullable String reason, Instant now) {
        return cancel(books, Cancellation.now(now, reason).withProrate(true), now);
    }

    /** As {@link #cancelNow}, except that {@link Lifecycle#activate} can undo it. */
    public static SubscriptionBooks cancelRevivably(SubscriptionBooks books, String reason, Instant now) {
        Subscription subscription = books.subscription();
        Cancellation scheduled = subscription.cancellation();
        if ((scheduled != null && scheduled.irrevocable())
                || subscription.binding().isPresent()) {
            return cancelNow(books, reason, now);
        }
        List<UUID> open = books.toCharge().stream()
                .filter(invoice -> !invoice.followUp().writeOffWaits())
                .map(Receivable::id)
                .toList();
        Function<List<UUID>, Cancellation> reopening = ids -> Cancellation.now(now, reason)
                .withIrrevocable(false)
                .withRevival(new Cancellation.Revival(ids, subscription.dunning(), subscription.usage()));
        SubscriptionBooks canceled = cancel(books, reopening.apply(open), now);
        // The last invoice may bill a change to the very time that a revival gives back, and be written off by then.
        List<UUID> last = Forecast.issuedSince(books, canceled).stream()
                .filter(it -> !it.invoice().sent())
                .map(Receivable::id)
                .toList();
        return canceled.change(it -> it.withCancellation(reopening.apply(Lists.join(open, last))));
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
        boolean unpaid =
                books.status() == Status.PAST_DUE && subscription.dunning() != null && !books.periodWasPaid(now);
        if (end.isEmpty() && (period == null || !period.end().isAfter(now) || unpaid)) {
            return cancelNow(books, reason, now);
        }
        boolean same = scheduled != null && scheduled.timing() == Timing.PERIOD_END && !irrevocable;
        if (same || (scheduled != null && scheduled.irrevocable())) {
            return books;
        }
        Instant at = end.orElse(subscription.coveredUntil());
        return schedule(books, new Cancellation(at, Timing.PERIOD_END, false, reason, irrevocable, null), now);
    }

    /** Cancels at an instant, in place of any cancellation that is scheduled. Periods until then are billed whole. */
    public static SubscriptionBooks cancelAt(
            SubscriptionBooks books, Instant at, @Nullable String reason, boolean prorate, Instant now) {
        requireRunning(books);
        Refusal.requireFuture("cancel_at", at, now);
        Subscription subscription = Commitments.pinned(books.subscription(), books.zone());
        Cancellation scheduled = subscription.cancellation();
        boolean irrevocable = scheduled != null && scheduled.irrevocable();
        if (irrevocable && at.isAfter(requireNonNull(scheduled).at())) {
            throw new Refusal(
                    Refusal.Reason.ALREADY_CANCELED,
                    "cancel_at",
                    "This subscription is canceled for good at %s. Give no later instant."
                            .formatted(requireNonNull(scheduled).at()));
        }
        Commitments.requireEndAllowed(subscription, at);
        return schedule(books, new Cancellation(at, Timing.DATE, prorate, reason, irrevocable, null), now);
    }

    /** Keeps a cancellation that is scheduled for the period's end there, after that end has moved. */
    static Subscription followPeriod(Subscription subscription) {
        Cancellation scheduled = subscription.cancellation();
        return scheduled == null || scheduled.timing() != Timing.PERIOD_END
                ? subscription
                : subscription.withCancellation(scheduled.withAt(subscription.coveredUntil()));
    }

    /** Takes the step of a cancellation that was scheduled. */
    static SubscriptionBooks cancelAsScheduled(SubscriptionBooks books, Instant when, Instant at) {
        Cycle cycle = books.subscription().cycle();
        if (cycle == null
                || !requireNonNull(books.subscription().cancellation()).prorate()) {
            return end(books, Status.CANCELED, when, at);
        }
        // A step can't be refused, and an invoice stands still while the gateway has long failed to say what became of
        // it.
        List<Prepaid> settled = cycle.prepaid().stream()
                .filter(paid -> Optional.ofNullable(paid.line())
                        .flatMap(line -> books.ledger().find(line.documentId()))
                        .flatMap(Receivable::underWay)
                        .isEmpty())
                .toList();
        return end(books.change(it -> it.withCycle(cycle.withPrepaid(settled))), Status.CANCELED, when, at);
    }

    /** Ends it by its end date or its last cycle. */
    static SubscriptionBooks complete(SubscriptionBooks books, Instant when, Instant at) {
        return end(books.change(it -> it.withCancellation(null)), Status.COMPLETED, when, at);
    }

    /** Cancels for a reason of Rondo's own, as of {@code when}. */
    static SubscriptionBooks cancelBecause(SubscriptionBooks books, String reason, Instant when, Instant at) {
        return end(withCancellation(books, Cancellation.now(when, reason)), Status.CANCELED, when, at);
    }

    /** Bills the usage that has come since the ending, and takes no more. */
    static SubscriptionBooks billLateUsage(SubscriptionBooks before, Instant at) {
        SubscriptionBooks books = before.change(it -> it.withUsage(it.usage().withLateUntil(null)));
        books = Metering.closeBefore(
                books, requireNonNullElse(books.subscription().usage().since(), at), at);
        return Invoicing.last(books, at)
                .map(it -> Collecting.latest(it.announce(EventType.UPDATED, at), at))
                .orElse(books);
    }

    /** Ends the subscription as of {@code when}, with a last invoice if anything is left to bill. */
    private static SubscriptionBooks end(SubscriptionBooks before, Status status, Instant when, Instant at) {
        Subscription subscription = before.subscription();
        SubscriptionBooks books = Metering.closeBefore(before, when, at);
        Cancellation cancellation = subscription.cancellation();
        long credited = 0;
        if (cancellation != null
                && cancellation.prorate()
                && subscription.cycle() != null
                && subscription.cycle().period().contains(when)) {
            var proration = new Proration(books, when, at);
            proration.leavePlan();
            credited = Money.round(Money.sum(
                    proration.planCredited().stream().map(Prepaid::amount).toList()));
            books = proration.books();
        }
        boolean metered = subscription.usage().since() != null
                || !subscription.price().plan().meters().isEmpty();
        books = books.defer(
                        Commitments.restOfTerm(
                                subscription,
                                credited,
                                when,
                                before.zone(),
                                before.ledger().supplyAt(at)),
                        at)
                .change(it -> it.withPausedUntil(null)
                        .withUsage(it.usage().withLateUntil(metered ? when.plus(Metering.GRACE) : null)));
        Optional<SubscriptionBooks> invoiced = Invoicing.last(books, at);
        EventType type = status == Status.CANCELED ? EventType.CANCELLED : EventType.COMPLETED;
        SubscriptionBooks ended = invoiced.orElse(books).become(status, type, at);
        return Collecting.afterWaivers(before, invoiced.isPresent() ? Collecting.latest(ended, at) : ended, at);
    }

    private static SubscriptionBooks cancel(SubscriptionBooks before, Cancellation cancellation, Instant now) {
        requireRunning(before);
        Optional<Commitment> binding = before.subscription().binding();
        if (binding.isPresent() && binding.get().terms().earlyCancel() == Commitment.EarlyCancel.FORBID) {
            throw binding.get().forbids("be canceled");
        }
        SubscriptionBooks books = Metering.closeAtCancel(withCancellation(before, cancellation), now);
        return end(binding.isPresent() ? books : Collecting.writeOffAll(books, now), Status.CANCELED, now, now);
    }

    private static SubscriptionBooks schedule(SubscriptionBooks books, Cancellation cancellation, Instant now) {
        EventType type = books.subscription().cancellation() == null ? EventType.NOT_RENEWING : EventType.UPDATED;
        return withCancellation(books, cancellation).announce(type, now);
    }

    private static SubscriptionBooks withCancellation(SubscriptionBooks books, Cancellation cancellation) {
        return books.change(it -> Commitments.pinned(it, books.zone()).withCancellation(cancellation));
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
