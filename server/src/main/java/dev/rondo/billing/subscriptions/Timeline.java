package dev.rondo.billing.subscriptions;

import static java.util.Objects.requireNonNull;

import dev.rondo.billing.EventType;
import dev.rondo.billing.receivables.Dunning;
import dev.rondo.billing.receivables.Receivable;
import dev.rondo.billing.receivables.Receivables;
import java.time.Instant;
import java.time.ZoneId;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * What the passing of time does to a subscription, one step at a time. A step happens as of the instant it was due, so
 * one jump of the clock gives the same periods as many small ones.
 */
public final class Timeline {
    /** Of steps that are due at one instant, the one declared first goes first. */
    enum Step {
        RESUME_DUNNING,
        TRY_NEW_CARD,
        RETRY,
        COLLECT,
        EXHAUST,
        OVERDUE,
        CANCEL,
        COMPLETE,
        END_TERM,
        START,
        REMIND,
        RESUME,
        RENEW,
        MONTHLY_USAGE,
        LATE_USAGE
    }

    record Due(Step step, Instant when) {}

    private Timeline() {}

    /** When the next step is due; null if none ever is, as things stand. */
    static @Nullable Instant dueAt(SubscriptionBooks books) {
        return next(books).map(Due::when).orElse(null);
    }

    /**
     * Takes the next step.
     *
     * @param at when it really happens, which after downtime is later than it was due
     */
    static SubscriptionBooks step(SubscriptionBooks books, Instant at) {
        return take(books, next(books).orElseThrow(), at);
    }

    static SubscriptionBooks take(SubscriptionBooks books, Due due, Instant at) {
        Instant when = due.when();
        return switch (due.step()) {
            case RESUME_DUNNING -> DunningRules.resume(books, when);
            case TRY_NEW_CARD -> DunningRules.tryOffer(books, at);
            case RETRY -> DunningRules.retry(books, at);
            case COLLECT ->
                Collecting.collect(books, first(books, Receivable::collectAt).orElseThrow(), books.card(), at);
            case EXHAUST -> DunningRules.exhaust(books, when, at);
            case OVERDUE ->
                Collecting.pastDueIfOverdue(
                        books.post(it -> Receivables.markOverdue(
                                it,
                                first(books, Receivables::overdueAt)
                                        .orElseThrow()
                                        .id(),
                                at)),
                        at);
            case CANCEL -> Ending.cancelAsScheduled(books, when, at);
            case COMPLETE -> Ending.complete(books, when, at);
            case END_TERM ->
                books.change(it -> Commitments.withTermAt(it, when, books.zone()))
                        .announce(EventType.UPDATED, at);
            case START ->
                books.subscription().trial() == null
                        ? renew(books, when, at)
                        : books.become(Status.TRIALING, EventType.UPDATED, at);
            case REMIND ->
                books.change(it -> it.withTrial(requireNonNull(it.trial()).announced()))
                        .announce(EventType.TRIAL_WILL_END, at);
            case RESUME -> Lifecycle.goOn(books, when, at);
            case RENEW -> renew(books, when, at);
            case MONTHLY_USAGE -> billMonth(Metering.closeBefore(books, when, at), when, at);
            case LATE_USAGE -> Ending.billLateUsage(books, at);
        };
    }

    /** The next step that is not about collecting money. */
    static Optional<Due> nextOfCalendar(SubscriptionBooks books) {
        Map<Step, Instant> due = new EnumMap<>(Step.class);
        addCalendar(books.subscription(), books.zone(), due);
        return earliest(due);
    }

    /** When its end date or its last cycle, if that has begun, ends it. */
    static @Nullable Instant completesAt(Subscription subscription) {
        Instant date = subscription.schedule().endDate();
        if (!subscription.onLastCycle()) {
            return date;
        }
        Instant periodEnd = requireNonNull(subscription.cycle()).whole().end();
        return date == null || date.isAfter(periodEnd) ? periodEnd : date;
    }

    private static SubscriptionBooks renew(SubscriptionBooks books, Instant when, Instant at) {
        if (Trials.lapses(books.subscription())) {
            return Ending.cancelBecause(books, "trial_ended_without_card", when, at);
        }
        EventType type = books.subscription().cycle() == null ? EventType.UPDATED : EventType.RENEWED;
        return Collecting.latest(Invoicing.cycle(books, when, at).announce(type, at), at);
    }

    private static SubscriptionBooks billMonth(SubscriptionBooks books, Instant when, Instant at) {
        return Invoicing.monthlyUsage(books, when, at)
                .map(it -> Collecting.latest(it.announce(EventType.UPDATED, at), at))
                .orElse(books);
    }

    private static Optional<Due> next(SubscriptionBooks books) {
        Map<Step, Instant> due = new EnumMap<>(Step.class);
        addCollection(books, due);
        addCalendar(books.subscription(), books.zone(), due);
        return earliest(due);
    }

    private static Optional<Due> earliest(Map<Step, Instant> steps) {
        Due first = null;
        for (Map.Entry<Step, Instant> step : steps.entrySet()) {
            if (first == null || step.getValue().isBefore(first.when())) {
                first = new Due(step.getKey(), step.getValue());
            }
        }
        return Optional.ofNullable(first);
    }

    private static void addCollection(SubscriptionBooks books, Map<Step, Instant> due) {
        first(books, Receivables::overdueAt)
                .ifPresent(invoice -> add(due, Step.OVERDUE, Receivables.overdueAt(invoice)));
        Optional<Receivable> toCollect = first(books, Receivable::collectAt);
        toCollect.ifPresent(invoice -> add(due, Step.COLLECT, invoice.collectAt()));
        Dunning dunning = books.subscription().dunning();
        if (dunning == null) {
            return;
        }
        if (dunning.paused()) {
            add(due, Step.RESUME_DUNNING, dunning.pausedUntil());
        } else if (books.toCharge().stream()
                .allMatch(invoice -> invoice.underWay().isEmpty())) {
            add(due, Step.TRY_NEW_CARD, dunning.offerDue());
            // Dunning waits while it is not the customer who keeps the money from coming.
            if (toCollect.isEmpty()) {
                add(due, Step.RETRY, dunning.nextRetry());
                add(due, Step.EXHAUST, dunning.exhaustsAt());
            }
        }
    }

    private static void addCalendar(Subscription subscription, ZoneId zone, Map<Step, Instant> due) {
        Status status = subscription.status();
        if (status.ended()) {
            add(due, Step.LATE_USAGE, subscription.usage().lateUntil());
            return;
        }
        add(due, Step.MONTHLY_USAGE, Metering.monthEnd(subscription, zone));
        if (subscription.cancellation() != null) {
            add(due, Step.CANCEL, subscription.cancellation().at());
        }
        add(due, Step.COMPLETE, completesAt(subscription));
        if (subscription.commitment() != null) {
            add(due, Step.END_TERM, subscription.commitment().term().end());
        }
        Trial trial = subscription.trial();
        if (status == Status.TRIALING && trial != null && !trial.reminded()) {
            add(due, Step.REMIND, trial.reminderAt());
        }
        switch (status) {
            case PENDING_ACTIVATION ->
                add(
                        due,
                        Step.START,
                        subscription.cycle() == null ? subscription.schedule().start() : null);
            case PAUSED -> add(due, Step.RESUME, subscription.pausedUntil());
            default -> add(due, Step.RENEW, subscription.coveredUntil());
        }
    }

    /** Of the invoices that have such a time, the one with the earliest. */
    private static Optional<Receivable> first(SubscriptionBooks books, Function<Receivable, @Nullable Instant> time) {
        return books.invoices().stream()
                .filter(invoice -> time.apply(invoice) != null)
                .min(Comparator.comparing(invoice -> requireNonNull(time.apply(invoice))));
    }

    private static void add(Map<Step, Instant> due, Step step, @Nullable Instant when) {
        if (when != null) {
            due.put(step, when);
        }
    }
}
