package dev.rondo.web.dashboard.subscriptions;

import static dev.rondo.web.kit.view.Field.Kind.DATE;
import static dev.rondo.web.kit.view.Field.Kind.RADIOS;
import static dev.rondo.web.kit.view.Field.Kind.TEXT;

import com.linecorp.armeria.common.HttpResponse;
import dev.rondo.v1.AddDiscountRequest;
import dev.rondo.v1.CancelSubscriptionRequest;
import dev.rondo.v1.CancelSubscriptionRequest.At;
import dev.rondo.v1.Commitment;
import dev.rondo.v1.ExtendTrialRequest;
import dev.rondo.v1.PauseDunningRequest;
import dev.rondo.v1.PauseSubscriptionRequest;
import dev.rondo.v1.ReactivateSubscriptionRequest;
import dev.rondo.v1.RemoveDiscountRequest;
import dev.rondo.v1.ResumeDunningRequest;
import dev.rondo.v1.ResumeSubscriptionRequest;
import dev.rondo.v1.RetryPaymentRequest;
import dev.rondo.v1.Subscription;
import dev.rondo.v1.SubscriptionServiceGrpc.SubscriptionServiceBlockingStub;
import dev.rondo.v1.SubscriptionStatus;
import dev.rondo.web.dashboard.fragments.CustomerFragments;
import dev.rondo.web.dashboard.shell.Addresses;
import dev.rondo.web.dashboard.shell.Routes;
import dev.rondo.web.dashboard.shell.Visit;
import dev.rondo.web.kit.Form;
import dev.rondo.web.kit.view.Field.Option;
import dev.rondo.web.kit.view.Link;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** The steps of a subscription's life, each a small form that says what it will do. */
final class SubscriptionActions {
    private final Visit visit;
    private final Form form;
    private final Subscription subscription;
    private final String id;
    private final SubscriptionServiceBlockingStub service;

    private SubscriptionActions(Visit visit) {
        this.visit = visit;
        this.form = visit.form();
        this.subscription = SubscriptionPages.load(visit);
        this.id = subscription.getId();
        this.service = visit.rpcs.subscriptions();
    }

    static void route(Routes routes) {
        Map<String, Function<SubscriptionActions, HttpResponse>> actions = Map.of(
                "cancel", SubscriptionActions::cancel,
                "reactivate", SubscriptionActions::reactivate,
                "pause", SubscriptionActions::pause,
                "resume", SubscriptionActions::resume,
                "extend-trial", SubscriptionActions::extendTrial,
                "add-coupon", SubscriptionActions::addCoupon,
                "remove-coupon", SubscriptionActions::removeCoupon,
                "retry-payment", SubscriptionActions::retryPayment,
                "pause-retries", SubscriptionActions::pauseRetries,
                "resume-retries", SubscriptionActions::resumeRetries);
        actions.forEach((name, action) -> routes.add(
                Addresses.subscription("{id}/" + name),
                "subscriptions:write",
                visit -> action.apply(new SubscriptionActions(visit))));
    }

    static boolean ended(Subscription subscription) {
        return switch (subscription.getStatus()) {
            case SUBSCRIPTION_STATUS_CANCELED, SUBSCRIPTION_STATUS_COMPLETED, SUBSCRIPTION_STATUS_FAILED -> true;
            default -> false;
        };
    }

    /** Links to the actions that the subscription's state allows, the most used first. */
    static List<Link> offered(Subscription subscription) {
        SubscriptionStatus status = subscription.getStatus();
        boolean active = status == SubscriptionStatus.SUBSCRIPTION_STATUS_ACTIVE;
        boolean paused = status == SubscriptionStatus.SUBSCRIPTION_STATUS_PAUSED;
        boolean trialing = status == SubscriptionStatus.SUBSCRIPTION_STATUS_TRIALING;
        boolean dunning = subscription.hasDunning();
        boolean onlyOverdue = status == SubscriptionStatus.SUBSCRIPTION_STATUS_PAST_DUE && !dunning;
        boolean changeable = active || paused || trialing || onlyOverdue;
        record Offer(boolean possible, String text, String action) {}
        return Stream.of(
                        new Offer(dunning, "Retry payment", "retry-payment"),
                        new Offer(paused, "Resume", "resume"),
                        new Offer(subscription.hasCancelAt() && !ended(subscription), "Don't cancel", "reactivate"),
                        new Offer(changeable, "Change plan or seats", "change"),
                        new Offer(active, "Pause", "pause"),
                        new Offer(trialing, "Extend trial", "extend-trial"),
                        new Offer(dunning && !subscription.getDunning().getPaused(), "Pause retries", "pause-retries"),
                        new Offer(subscription.getDunning().getPaused(), "Resume retries", "resume-retries"),
                        new Offer(!ended(subscription), "Add charge", "charges/new"),
                        new Offer(
                                changeable && !SubscriptionPages.onTerms(subscription),
                                "Change payment method",
                                "payment-method"),
                        new Offer(changeable, "Change how it is paid", "collection"),
                        new Offer(changeable, "Change fee", "fee"),
                        new Offer(changeable, "Change billing cycle", "cycle"),
                        new Offer(changeable, "Change shipping", "shipping"),
                        new Offer(changeable, "Add coupon", "add-coupon"),
                        new Offer(
                                subscription.getDiscountsCount() > 0 && !ended(subscription),
                                "Remove coupon",
                                "remove-coupon"),
                        new Offer(!ended(subscription), "Cancel subscription", "cancel"))
                .filter(Offer::possible)
                .map(offer ->
                        new Link(offer.text(), Addresses.subscription(subscription.getId() + "/" + offer.action())))
                .toList();
    }

    private HttpResponse cancel() {
        form.destructive()
                .preset("at", At.AT_PERIOD_END.name())
                .add(
                        RADIOS.field("at", "When")
                                .needed()
                                .of(
                                        new Option(
                                                At.AT_PERIOD_END,
                                                "At the end of the period",
                                                "The customer keeps what was paid for. You can undo this until then. One that is past due ends now."),
                                        new Option(At.AT_NOW, "Now", "This refunds nothing, and can't be undone.")),
                        TEXT.field("reason", "Reason"));
        boolean owesTerm =
                subscription.getCommitment().getEarlyCancel() == Commitment.EarlyCancel.EARLY_CANCEL_CHARGE_REMAINING;
        return serve(
                "Cancel subscription",
                owesTerm
                        ? "Canceling now charges what is left of the commitment."
                        : "Usage and changes that are not yet billed go on a last invoice.",
                () -> ended(service.cancelSubscription(
                                form.read(CancelSubscriptionRequest.newBuilder().setId(id))
                                        .build()))
                        ? "Subscription canceled."
                        : "Cancellation scheduled.");
    }

    private HttpResponse reactivate() {
        return serve("Keep subscription", "The scheduled cancellation is dropped, and it renews as before.", () -> {
            service.reactivateSubscription(
                    ReactivateSubscriptionRequest.newBuilder().setId(id).build());
            return "The subscription will renew.";
        });
    }

    private HttpResponse pause() {
        form.add(DATE.field("until", "Resume on").half().hint("Leave it blank to resume by hand."));
        return serve(
                "Pause subscription",
                "No invoices are made while it is paused. Time already paid for is not credited.",
                () -> {
                    service.pauseSubscription(
                            form.read(PauseSubscriptionRequest.newBuilder().setId(id))
                                    .build());
                    return "Subscription paused.";
                });
    }

    private HttpResponse resume() {
        return serve(
                "Resume subscription",
                "Within the paid period this costs nothing. After it, the days until the next renewal are invoiced now.",
                () -> {
                    service.resumeSubscription(
                            ResumeSubscriptionRequest.newBuilder().setId(id).build());
                    return "Subscription resumed.";
                });
    }

    private HttpResponse extendTrial() {
        form.add(DATE.field("trial_end", "New end").needed().half());
        return serve(
                "Extend trial", "The trial now ends on " + visit.dates.day(subscription.getTrialEnd()) + ".", () -> {
                    service.extendTrial(
                            form.read(ExtendTrialRequest.newBuilder().setId(id)).build());
                    return "Trial extended.";
                });
    }

    private HttpResponse addCoupon() {
        form.add(TEXT.field("coupon_code", "Coupon code").needed());
        return serve("Add coupon", "It discounts from the next cycle on.", () -> {
            service.addDiscount(
                    form.read(AddDiscountRequest.newBuilder().setId(id)).build());
            return "Coupon added.";
        });
    }

    private HttpResponse removeCoupon() {
        form.destructive()
                .add(RADIOS.field("discount_id", "Coupon")
                        .needed()
                        .of(subscription.getDiscountsList().stream()
                                .map(discount -> new Option(discount.getId(), discount.getCouponCode()))
                                .toList()));
        return serve("Remove coupon", "It can't be used on this subscription again.", () -> {
            service.removeDiscount(
                    form.read(RemoveDiscountRequest.newBuilder().setId(id)).build());
            return "Coupon removed.";
        });
    }

    private HttpResponse retryPayment() {
        if (visit.can("customers:read")) {
            form.preset("payment_method_id", subscription.getPaymentMethod().getId())
                    .add(CustomerFragments.cardChoice(visit, subscription.getCustomerId()));
        }
        return serve(
                "Retry payment",
                "Open invoices are charged now, oldest first.",
                () -> service.retryPayment(form.read(
                                                RetryPaymentRequest.newBuilder().setId(id))
                                        .build())
                                .hasDunning()
                        ? "The payment did not go through."
                        : "Payment collected.");
    }

    private HttpResponse pauseRetries() {
        form.add(DATE.field("until", "Resume on").half().hint("Leave it blank to resume by hand."));
        return serve("Pause retries", "Both the retries and the countdown to giving up stop.", () -> {
            service.pauseDunning(
                    form.read(PauseDunningRequest.newBuilder().setId(id)).build());
            return "Retries paused.";
        });
    }

    private HttpResponse resumeRetries() {
        return serve("Resume retries", "They go on from where they stopped.", () -> {
            service.resumeDunning(ResumeDunningRequest.newBuilder().setId(id).build());
            return "Retries resumed.";
        });
    }

    /** @param action makes the call, and returns the message to show afterwards */
    private HttpResponse serve(String title, String effect, Supplier<String> action) {
        return form.serve(
                SubscriptionPages.step(visit, subscription, title).saying(effect),
                title,
                () -> visit.done(Addresses.subscription(id), action.get()));
    }
}
