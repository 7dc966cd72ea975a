package dev.rondo.billing;

import static java.util.Objects.requireNonNull;

import java.time.Instant;

/** A subscription seen as a recurring gift, whose cancellation is final and waits for the period's end. */
public final class Gift {
    private Gift() {}

    public static Account cancel(Account account, Instant now) {
        return account.status() == Status.CANCELED
                ? account.change(Gift::madeFinal)
                : Ending.cancelAtPeriodEnd(account, null, true, now);
    }

    public static Account keepActive(Account account, Instant now) {
        if (account.status().ended() || account.subscription().cancellation() != null) {
            throw new Refusal(
                    Refusal.Reason.ALREADY_CANCELED,
                    "status",
                    "This gift is cancelled, and can't be made active again. Create a new one instead.");
        }
        return account.status() == Status.PAUSED ? Lifecycle.resume(account, now) : account;
    }

    public static Account changeAmount(Account account, long amount, Instant now) {
        if (account.status().ended()) {
            throw Refusal.because(account.status(), "be changed");
        }
        return Editing.announceIfChanged(account, Editing.setAmount(account, amount), now);
    }

    private static Subscription madeFinal(Subscription subscription) {
        Cancellation was = requireNonNull(subscription.cancellation());
        return subscription.withCancellation(new Cancellation(was.at(), was.atPeriodEnd(), was.reason(), true, null));
    }
}
