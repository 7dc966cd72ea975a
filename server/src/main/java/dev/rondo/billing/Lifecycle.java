package dev.rondo.billing;

import static java.util.Objects.requireNonNull;

import java.time.Instant;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The commands that stop and restart a subscription's billing. {@link Ending} has those that end it. */
public final class Lifecycle {
    private Lifecycle() {}

    public static Account pause(Account account, @Nullable Instant until, Instant now) {
        if (account.status() != Status.ACTIVE) {
            throw Refusal.because(account.status(), "be paused");
        }
        account.subscription().binding().ifPresent(commitment -> {
            throw commitment.forbids("be paused");
        });
        requireFuture("until", until, now);
        return account.change(it -> it.withPausedUntil(until)).become(Status.PAUSED, Event.Type.PAUSED, now);
    }

    public static Account resume(Account account, Instant now) {
        if (account.status() != Status.PAUSED) {
            throw Refusal.because(account.status(), "be resumed");
        }
        boolean bills = !now.isBefore(account.subscription().coveredUntil());
        return goOn(bills ? Metering.closeThrough(account, now) : account, now, now);
    }

    /** Undoes a scheduled cancellation. */
    public static Account reactivate(Account account, Instant now) {
        if (account.status().ended()) {
            throw Refusal.because(account.status(), "be reactivated");
        }
        if (account.subscription().cancellation() == null) {
            throw new Refusal(
                    Refusal.Reason.SUBSCRIPTION_NOT_MODIFIABLE,
                    "This subscription has no scheduled cancellation to undo. "
                            + account.status().advice());
        }
        boolean willRenew = account.status() == Status.ACTIVE || account.status() == Status.TRIALING;
        return uncancel(account).announce(willRenew ? Event.Type.ACTIVE : Event.Type.UPDATED, now);
    }

    /** Undoes whatever keeps the subscription from renewing, where that can be undone. */
    public static Account activate(Account account, Instant now) {
        return switch (account.status()) {
            case ACTIVE, TRIALING -> account.subscription().cancellation() == null ? account : reactivate(account, now);
            case PAUSED -> resume(uncancel(account), now);
            case PAST_DUE -> uncancel(account).become(Status.ACTIVE, Event.Type.ACTIVE, now);
            case CANCELED -> revive(account, now);
            case PENDING_ACTIVATION, COMPLETED, FAILED -> throw Refusal.because(account.status(), "be activated");
        };
    }

    public static Account extendTrial(Account account, Instant end, Instant now) {
        Subscription subscription = account.subscription();
        Trial trial = subscription.trial();
        if (account.status() != Status.TRIALING || trial == null) {
            throw Refusal.because(account.status(), "have its trial extended");
        }
        if (subscription.cycle() != null) {
            throw Refusal.paymentPending();
        }
        if (!end.isAfter(trial.period().end())) {
            throw Refusal.invalid(
                    "trial_end",
                    "must be later than the trial's present end, "
                            + trial.period().end());
        }
        Subscription extended =
                subscription.withTrial(new Trial(new Period(trial.period().start(), end), false));
        return account.withSubscription(Ending.followPeriod(Signup.planFirstCycle(extended, account.zone())))
                .announce(Event.Type.TRIAL_EXTENDED, now);
    }

    /** Becomes active as of {@code when}. Past the paid period, that bills the share up to the next boundary. */
    static Account goOn(Account before, Instant when, Instant at) {
        Account account = before.change(it -> it.withPausedUntil(null));
        if (when.isBefore(account.subscription().coveredUntil())) {
            return account.become(Status.ACTIVE, Event.Type.ACTIVE, at);
        }
        return Collecting.latest(Invoicing.cycle(account, when, at).become(Status.ACTIVE, Event.Type.ACTIVE, at), at);
    }

    static void requireFuture(String field, @Nullable Instant instant, Instant now) {
        if (instant != null && !instant.isAfter(now)) {
            throw Refusal.invalid(field, "must be later than now, " + now);
        }
    }

    private static Account uncancel(Account account) {
        Cancellation cancellation = account.subscription().cancellation();
        if (cancellation != null && cancellation.irrevocable()) {
            throw new Refusal(
                    Refusal.Reason.ALREADY_CANCELED,
                    "This cancellation can't be undone. Create a new subscription instead.");
        }
        return account.change(it -> it.withCancellation(null));
    }

    private static Account revive(Account canceled, Instant now) {
        Subscription subscription = canceled.subscription();
        Cancellation cancellation = requireNonNull(subscription.cancellation());
        Cancellation.Revival revival = cancellation.revival();
        Instant end = Timeline.completesAt(subscription);
        if (revival == null || (end != null && !end.isAfter(now))) {
            throw Refusal.because(Status.CANCELED, "be activated");
        }
        Account account = reopen(uncancel(canceled), revival, cancellation.at(), now)
                .change(it -> Timeline.withTermAt(it, now, canceled.zone()));
        if (subscription.cycle() == null && now.isBefore(subscription.coveredUntil())) {
            Status status = now.isBefore(subscription.schedule().start()) ? Status.PENDING_ACTIVATION : Status.TRIALING;
            return account.become(status, Event.Type.ACTIVE, now);
        }
        Instant since = subscription.unbilled().usageSince();
        if (now.isBefore(subscription.coveredUntil())) {
            account = Metering.reopen(account, revival.usageSince());
        } else if (since != null && now.isAfter(since)) {
            // Nothing was metered while it was canceled, so counting starts afresh.
            account = account.change(
                    it -> it.withUnbilled(new Unbilled(it.unbilled().lines(), now)));
        }
        return goOn(account, now, now);
    }

    /** Dunning goes on as if it had been paused by the cancellation. */
    private static Account reopen(Account before, Cancellation.Revival revival, Instant canceledAt, Instant now) {
        Account account = before;
        Dunning stopped = revival.dunning();
        for (UUID id : revival.writtenOff()) {
            Invoice invoice = account.invoice(id);
            if (invoice.state() == Invoice.State.UNCOLLECTIBLE) {
                account =
                        account.with(invoice.withState(Invoice.State.OPEN).withCollectAt(stopped == null ? now : null));
            } else if (invoice.writeOffWaits()) {
                account = account.with(invoice.withWriteOffWaits(false));
            }
        }
        if (stopped == null
                || account.openInvoices().isEmpty()
                || account.subscription().dunning() != null) {
            return account;
        }
        return account.change(
                it -> it.withDunning(stopped.pausedFrom(canceledAt, null).resumed(now)));
    }
}
