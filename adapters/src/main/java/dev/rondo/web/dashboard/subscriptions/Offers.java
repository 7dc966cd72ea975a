package dev.rondo.web.dashboard.subscriptions;

import static dev.rondo.v1.SubscriptionStatus.SUBSCRIPTION_STATUS_ACTIVE;
import static dev.rondo.v1.SubscriptionStatus.SUBSCRIPTION_STATUS_PAUSED;
import static dev.rondo.v1.SubscriptionStatus.SUBSCRIPTION_STATUS_PENDING_ACTIVATION;
import static dev.rondo.v1.SubscriptionStatus.SUBSCRIPTION_STATUS_TRIALING;

import dev.rondo.v1.Subscription;
import dev.rondo.v1.SubscriptionStatus;
import dev.rondo.web.dashboard.fragments.SubscriptionFragments;
import dev.rondo.web.dashboard.shell.Addresses;
import dev.rondo.web.dashboard.shell.Visit;
import dev.rondo.web.kit.view.Link;
import java.util.List;
import java.util.stream.Stream;

/** Links to the actions that a subscription's state and the key's scopes allow, the most used first. */
final class Offers {
    private record Offer(boolean possible, String text, String action) {}

    private Offers() {}

    static List<Link> of(Visit visit, Subscription subscription) {
        if (!visit.can("subscriptions:write")) {
            return List.of();
        }
        SubscriptionStatus status = subscription.getStatus();
        boolean running = !SubscriptionFragments.ended(subscription);
        boolean trialing = status == SUBSCRIPTION_STATUS_TRIALING;
        boolean dunning = subscription.hasDunning();
        boolean retriesPaused = subscription.getDunning().getPaused();
        boolean awaitsFirstCharge =
                status == SUBSCRIPTION_STATUS_PENDING_ACTIVATION && subscription.hasLatestInvoiceId();
        boolean open = running && !awaitsFirstCharge;
        boolean changeable = open && !dunning;
        boolean catalog = visit.can("catalog:read");
        boolean card = !SubscriptionFragments.onTerms(subscription) && visit.can("customers:read");
        return Stream.of(
                        new Offer(dunning, "Retry payment", "retry-payment"),
                        new Offer(status == SUBSCRIPTION_STATUS_PAUSED, "Resume", "resume"),
                        new Offer(running && subscription.hasCancelAt(), "Don't cancel", "reactivate"),
                        new Offer(changeable && catalog, "Change plan or seats", "change"),
                        new Offer(status == SUBSCRIPTION_STATUS_ACTIVE, "Pause", "pause"),
                        new Offer(trialing && !subscription.getCancelAtPeriodEnd(), "End trial now", "end-trial"),
                        new Offer(trialing, "Extend trial", "extend-trial"),
                        new Offer(open && card, "Change payment method", "payment-method"),
                        new Offer(dunning && !retriesPaused, "Pause retries", "pause-retries"),
                        new Offer(retriesPaused, "Resume retries", "resume-retries"),
                        new Offer(changeable, "Change how it is paid", "collection"),
                        new Offer(running, "Add charge", "charges/new"),
                        new Offer(changeable, "Move to latest prices", "latest-prices"),
                        new Offer(changeable, "Change fee", "fee"),
                        new Offer(changeable, "Change billing cycle", "cycle"),
                        new Offer(changeable && catalog, "Change shipping", "shipping"),
                        new Offer(changeable, "Add coupon", "add-coupon"),
                        new Offer(running && subscription.getDiscountsCount() > 0, "Remove coupon", "remove-coupon"),
                        new Offer(open, "Change the end", "end"),
                        new Offer(running, "Cancel subscription", "cancel"))
                .filter(Offer::possible)
                .map(offer ->
                        new Link(offer.text(), Addresses.subscription(subscription.getId() + "/" + offer.action())))
                .toList();
    }
}
