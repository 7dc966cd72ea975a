package dev.rondo.api.portal;

import dev.rondo.billing.subscriptions.Cancellation;
import dev.rondo.billing.subscriptions.Commitment;
import dev.rondo.billing.subscriptions.Ending;
import dev.rondo.billing.subscriptions.Lifecycle;
import dev.rondo.billing.subscriptions.Status;
import dev.rondo.billing.subscriptions.Subscription;
import dev.rondo.billing.subscriptions.SubscriptionBooks;
import dev.rondo.platform.rpc.Errors;
import dev.rondo.store.forms.PortalPolicy;
import dev.rondo.v1.PortalAction;
import java.time.Instant;

/** What a subscriber may do to a subscription as a whole. */
public final class OwnActions {
    /** The {@code cancel_reason} of a cancellation that the customer may undo. One that the merchant made is not theirs to undo. */
    public static final String CUSTOMERS_REASON = "requested_by_customer";

    private OwnActions() {}

    public static boolean renews(Subscription subscription) {
        return !subscription.status().ended() && subscription.cancellation() == null;
    }

    public static SubscriptionBooks cancel(SubscriptionBooks books, Instant now) {
        return Ending.cancelAtPeriodEnd(books, CUSTOMERS_REASON, false, now);
    }

    static boolean allowed(PortalAction action, Subscription subscription, PortalPolicy policy) {
        Cancellation cancellation = subscription.cancellation();
        Commitment commitment = subscription.commitment();
        return switch (action) {
            case PORTAL_ACTION_PAUSE ->
                policy.pause()
                        && subscription.status() == Status.ACTIVE
                        && cancellation == null
                        && (commitment == null || commitment.terms().earlyCancel() == Commitment.EarlyCancel.ALLOW);
            case PORTAL_ACTION_RESUME -> policy.pause() && subscription.status() == Status.PAUSED;
            case PORTAL_ACTION_CANCEL -> policy.cancel() && renews(subscription);
            case PORTAL_ACTION_KEEP ->
                !subscription.status().ended()
                        && cancellation != null
                        && !cancellation.irrevocable()
                        && CUSTOMERS_REASON.equals(cancellation.reason());
            case PORTAL_ACTION_UNSPECIFIED, UNRECOGNIZED -> false;
        };
    }

    static SubscriptionBooks take(PortalAction action, SubscriptionBooks books, PortalPolicy policy, Instant now) {
        require(allowed(action, books.subscription(), policy));
        return switch (action) {
            case PORTAL_ACTION_PAUSE -> Lifecycle.pause(books, null, now);
            case PORTAL_ACTION_RESUME -> Lifecycle.resume(books, now);
            case PORTAL_ACTION_KEEP -> Lifecycle.reactivate(books, now);
            default -> cancel(books, now);
        };
    }

    static void require(boolean allowed) {
        if (!allowed) {
            throw Errors.precondition("not_allowed_in_portal", "That can't be done here, or is done already.");
        }
    }
}
