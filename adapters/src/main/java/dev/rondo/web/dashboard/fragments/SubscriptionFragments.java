package dev.rondo.web.dashboard.fragments;

import static dev.rondo.v1.CollectionMethod.COLLECTION_METHOD_SEND_INVOICE;
import static dev.rondo.v1.SubscriptionStatus.SUBSCRIPTION_STATUS_ACTIVE;
import static dev.rondo.v1.SubscriptionStatus.SUBSCRIPTION_STATUS_CANCELED;
import static dev.rondo.v1.SubscriptionStatus.SUBSCRIPTION_STATUS_COMPLETED;
import static dev.rondo.v1.SubscriptionStatus.SUBSCRIPTION_STATUS_FAILED;
import static dev.rondo.v1.SubscriptionStatus.SUBSCRIPTION_STATUS_PAST_DUE;
import static dev.rondo.v1.SubscriptionStatus.SUBSCRIPTION_STATUS_PAUSED;
import static dev.rondo.v1.SubscriptionStatus.SUBSCRIPTION_STATUS_PENDING_ACTIVATION;
import static dev.rondo.v1.SubscriptionStatus.SUBSCRIPTION_STATUS_TRIALING;
import static dev.rondo.v1.TrialEndWithoutCard.TRIAL_END_WITHOUT_CARD_CANCEL;
import static dev.rondo.v1.TrialEndWithoutCard.TRIAL_END_WITHOUT_CARD_DUN;
import static dev.rondo.web.kit.view.Field.Kind.NUMBER;
import static dev.rondo.web.kit.view.Field.Kind.SELECT;

import dev.rondo.v1.Interval;
import dev.rondo.v1.Subscription;
import dev.rondo.v1.SubscriptionStatus;
import dev.rondo.v1.TrialEndWithoutCard;
import dev.rondo.web.dashboard.shell.Visit;
import dev.rondo.web.kit.Labels;
import dev.rondo.web.kit.view.Field;
import dev.rondo.web.kit.view.Field.Option;
import dev.rondo.web.kit.view.Part;
import java.util.List;
import java.util.stream.Stream;

/** Subscriptions as the pages of several subjects show them. */
public final class SubscriptionFragments {
    public static final List<SubscriptionStatus> STATUSES = List.of(
            SUBSCRIPTION_STATUS_ACTIVE,
            SUBSCRIPTION_STATUS_TRIALING,
            SUBSCRIPTION_STATUS_PAST_DUE,
            SUBSCRIPTION_STATUS_PAUSED,
            SUBSCRIPTION_STATUS_PENDING_ACTIVATION,
            SUBSCRIPTION_STATUS_CANCELED,
            SUBSCRIPTION_STATUS_COMPLETED,
            SUBSCRIPTION_STATUS_FAILED);

    private SubscriptionFragments() {}

    public static boolean ended(Subscription subscription) {
        return switch (subscription.getStatus()) {
            case SUBSCRIPTION_STATUS_CANCELED, SUBSCRIPTION_STATUS_COMPLETED, SUBSCRIPTION_STATUS_FAILED -> true;
            default -> false;
        };
    }

    public static boolean onTerms(Subscription subscription) {
        return subscription.getCollectionMethod() == COLLECTION_METHOD_SEND_INVOICE;
    }

    public static String price(Subscription subscription) {
        return Labels.price(subscription.getAmount(), subscription.getCurrency(), subscription.getBillingCycle());
    }

    /** When it next bills, or why it won't. */
    public static String next(Visit visit, Subscription subscription) {
        if (subscription.hasNextBillingDate()) {
            return visit.dates.day(subscription.getNextBillingDate());
        }
        return subscription.hasCancelAt() && !subscription.hasCanceledAt()
                ? "Cancels " + visit.dates.day(subscription.getCancelAt())
                : "—";
    }

    /** The choice of what a trial that ends with no way to pay leads to, after the given first choices. */
    public static Field trialEndField(Option... first) {
        return SELECT.field("trial_end_without_card", "If a trial ends without a card")
                .of(Stream.concat(
                                Stream.of(first),
                                Stream.of(TRIAL_END_WITHOUT_CARD_DUN, TRIAL_END_WITHOUT_CARD_CANCEL)
                                        .map(choice -> new Option(choice, trialEnd(choice), "")))
                        .toList());
    }

    public static String trialEnd(TrialEndWithoutCard choice) {
        return choice == TRIAL_END_WITHOUT_CARD_CANCEL ? "Cancel, with no invoice" : "Invoice, and wait for a card";
    }

    public static Part[] cycleFields() {
        return new Part[] {
            NUMBER.field("billing_cycle.interval_count", "Bill every").needed().half(),
            SELECT.field("billing_cycle.interval", "Unit")
                    .needed()
                    .half()
                    .of(
                            new Option(Interval.INTERVAL_MONTH, "Months", ""),
                            new Option(Interval.INTERVAL_DAY, "Days", "")),
            NUMBER.field("billing_cycle.anchor_day", "Day of the month")
                    .half()
                    .hint("Blank renews on the day it began.")
                    .when("billing_cycle.interval", Interval.INTERVAL_MONTH)
        };
    }
}
