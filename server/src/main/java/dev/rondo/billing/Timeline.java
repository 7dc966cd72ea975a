package dev.rondo.billing;

import static java.util.Objects.requireNonNull;

import java.time.Instant;
import java.time.ZoneId;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What the passing of time does to a subscription, one step at a time. A step happens as of the instant it was due, so
 * one jump of the clock gives the same periods as many small ones.
 */
public final class Timeline {
    /** Of steps that are due at one instant, the one declared first goes first. */
    enum Step {
        RESUME_DUNNING,
        RETRY,
        COLLECT,
        EXHAUST,
        CANCEL,
        COMPLETE,
        END_TERM,
        START,
        REMIND,
        RESUME,
        RENEW
    }

    record Due(Step step, Instant when) {}

    private Timeline() {}

    /** When the next step is due; null if none ever is, as things stand. */
    public static @Nullable Instant dueAt(Account account) {
        return next(account).map(Due::when).orElse(null);
    }

    /**
     * Takes the next step.
     *
     * @param at when it really happens, which after downtime is later than it was due
     */
    public static Account step(Account account, Instant at) {
        return take(account, next(account).orElseThrow(), at);
    }

    static Account take(Account account, Due due, Instant at) {
        Instant when = due.when();
        return switch (due.step()) {
            case RESUME_DUNNING -> DunningRules.resume(account, when);
            case RETRY -> DunningRules.retry(account, at);
            case COLLECT -> Collecting.collect(account, toCollect(account).orElseThrow(), at);
            case EXHAUST -> DunningRules.exhaust(account, when, at);
            case CANCEL -> Ending.end(account, Status.CANCELED, when, at);
            case COMPLETE -> Ending.end(account.change(it -> it.withCancellation(null)), Status.COMPLETED, when, at);
            case END_TERM ->
                account.change(it -> withTermAt(it, when, account.zone())).announce(Event.Type.UPDATED, at);
            case START ->
                account.subscription().trial() == null
                        ? renew(account, when, at)
                        : account.become(Status.TRIALING, Event.Type.UPDATED, at);
            case REMIND ->
                account.change(it -> it.withTrial(
                                new Trial(requireNonNull(it.trial()).period(), true)))
                        .announce(Event.Type.TRIAL_WILL_END, at);
            case RESUME -> Lifecycle.goOn(account, when, at);
            case RENEW -> renew(account, when, at);
        };
    }

    /** The next step that is not about collecting money. */
    static Optional<Due> nextOfCalendar(Subscription subscription) {
        Map<Step, Instant> due = new EnumMap<>(Step.class);
        addCalendar(subscription, due);
        return earliest(due);
    }

    /** When its end date or its last cycle, if that has begun, ends it. */
    static @Nullable Instant completesAt(Subscription subscription) {
        return subscription.onLastCycle()
                ? subscription.coveredUntil()
                : subscription.schedule().endDate();
    }

    /** Renews or drops a commitment whose term is over at {@code instant}. */
    static Subscription withTermAt(Subscription subscription, Instant instant, ZoneId zone) {
        Commitment commitment = subscription.commitment();
        while (commitment != null && !commitment.term().end().isAfter(instant)) {
            Commitment.Terms terms = commitment.terms();
            commitment =
                    terms.autoRenew() ? terms.startingAt(commitment.term().end(), subscription.schedule(), zone) : null;
        }
        return subscription.withCommitment(commitment);
    }

    private static Account renew(Account account, Instant when, Instant at) {
        Event.Type type = account.subscription().cycle() == null ? Event.Type.UPDATED : Event.Type.RENEWED;
        return Collecting.latest(Invoicing.cycle(account, when, at).announce(type, at), at);
    }

    private static Optional<Due> next(Account account) {
        Map<Step, Instant> due = new EnumMap<>(Step.class);
        addCollection(account, due);
        addCalendar(account.subscription(), due);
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

    private static void addCollection(Account account, Map<Step, Instant> due) {
        Optional<Invoice> toCollect = toCollect(account);
        toCollect.ifPresent(invoice -> add(due, Step.COLLECT, invoice.collectAt()));
        Dunning dunning = account.subscription().dunning();
        if (dunning == null) {
            return;
        }
        if (dunning.paused()) {
            add(due, Step.RESUME_DUNNING, dunning.pausedUntil());
        } else if (toCollect.isEmpty()
                && account.openInvoices().stream()
                        .allMatch(invoice -> invoice.underWay().isEmpty())) {
            // Dunning waits while it is not the customer who keeps the money from coming.
            add(due, Step.RETRY, dunning.nextRetry());
            add(due, Step.EXHAUST, dunning.exhaustsAt());
        }
    }

    private static void addCalendar(Subscription subscription, Map<Step, Instant> due) {
        Status status = subscription.status();
        if (status.ended()) {
            return;
        }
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

    private static Optional<Invoice> toCollect(Account account) {
        return account.invoices().stream()
                .filter(invoice -> invoice.collectAt() != null)
                .min(Comparator.comparing(invoice -> requireNonNull(invoice.collectAt())));
    }

    private static void add(Map<Step, Instant> due, Step step, @Nullable Instant when) {
        if (when != null) {
            due.put(step, when);
        }
    }
}
