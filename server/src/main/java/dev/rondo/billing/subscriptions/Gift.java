package dev.rondo.billing.subscriptions;

import static java.util.Objects.requireNonNull;

import dev.rondo.billing.Refusal;
import java.time.Instant;

/** A subscription seen as a recurring gift, whose cancellation is final and waits for the period's end. */
public final class Gift {
    private Gift() {}

    public static SubscriptionBooks cancel(SubscriptionBooks books, Instant now) {
        return books.status() == Status.CANCELED
                ? books.change(Gift::madeFinal)
                : Ending.cancelAtPeriodEnd(books, null, true, now);
    }

    public static SubscriptionBooks keepActive(SubscriptionBooks books, Instant now) {
        if (books.status().ended() || books.subscription().cancellation() != null) {
            throw new Refusal(
                    Refusal.Reason.ALREADY_CANCELED,
                    "status",
                    "This gift is cancelled, and can't be made active again. Create a new one instead.");
        }
        return books.status() == Status.PAUSED ? Lifecycle.resume(books, now) : books;
    }

    public static SubscriptionBooks changeAmount(SubscriptionBooks books, long amount, Instant now) {
        if (books.status().ended()) {
            throw books.status().refuses("be changed");
        }
        return Editing.announceIfChanged(books, Editing.setAmount(books, amount), now);
    }

    private static Subscription madeFinal(Subscription subscription) {
        return subscription.withCancellation(requireNonNull(subscription.cancellation())
                .withIrrevocable(true)
                .withRevival(null));
    }
}
