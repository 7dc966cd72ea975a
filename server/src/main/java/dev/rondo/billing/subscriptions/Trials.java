package dev.rondo.billing.subscriptions;

import dev.rondo.billing.EventType;
import dev.rondo.billing.Refusal;
import dev.rondo.billing.pricing.Period;
import java.time.Instant;
import java.time.temporal.ChronoUnit;

/** The ways in which a trial is put off or comes to its end. */
public final class Trials {
    private Trials() {}

    public static SubscriptionBooks extend(SubscriptionBooks books, Instant end, Instant now) {
        Trial trial = running(books, "have its trial extended");
        if (!end.isAfter(trial.period().end())) {
            throw Refusal.invalid(
                    "trial_end",
                    "must be later than the trial's present end, "
                            + trial.period().end());
        }
        SubscriptionBooks extended = endingAt(books, trial, end).change(Ending::followPeriod);
        // A commitment's term moves with the trial, and a fixed end doesn't.
        Commitments.requireEndAllowed(
                extended.subscription(), Forecast.plannedEnd(extended.subscription(), books.zone()));
        return extended.announce(EventType.TRIAL_EXTENDED, now);
    }

    /** Ends the trial, and charges the first cycle. */
    public static SubscriptionBooks endNow(SubscriptionBooks before, Instant now) {
        Trial trial = running(before, "have its trial ended");
        Cancellation scheduled = before.subscription().cancellation();
        if (scheduled != null && !scheduled.at().isAfter(trial.period().end())) {
            throw new Refusal(
                    Refusal.Reason.SUBSCRIPTION_NOT_MODIFIABLE,
                    "This subscription is set to cancel before its first charge. Reactivate it first, or cancel it now.");
        }
        // Usage that is stamped this very instant still belongs to the trial, even if its meter only comes back later.
        SubscriptionBooks books = Invoicing.cycle(
                        endingAt(before, trial, now)
                                .change(it -> it.withUsage(UsageWindow.from(now.plus(1, ChronoUnit.MICROS)))),
                        now,
                        now)
                .announce(EventType.UPDATED, now);
        Signup.requireWayToPay(books, "Attach one, or use send_invoice.");
        return Collecting.latest(books, now);
    }

    /** Whether the trial that has just run out ends the subscription, because nothing could pay for its first cycle. */
    static boolean lapses(Subscription subscription) {
        Trial trial = subscription.trial();
        return trial != null
                && trial.cancelsWithoutCard()
                && subscription.cycle() == null
                && !subscription.hasWayToPay();
    }

    private static SubscriptionBooks endingAt(SubscriptionBooks books, Trial trial, Instant end) {
        var moved = new Trial(new Period(trial.period().start(), end), false, trial.cancelsWithoutCard());
        return books.change(it -> Signup.planFirstCycle(it.withTrial(moved), books.zone()));
    }

    private static Trial running(SubscriptionBooks books, String action) {
        Trial trial = books.subscription().trial();
        if (books.status() != Status.TRIALING || trial == null) {
            throw books.status().refuses(action);
        }
        if (books.subscription().cycle() != null) {
            throw Refusal.paymentPending();
        }
        return trial;
    }
}
