package dev.rondo.web.dashboard.subscriptions;

import static dev.rondo.web.kit.view.Field.Kind.DATE;
import static dev.rondo.web.kit.view.Field.Kind.RADIOS;
import static dev.rondo.web.kit.view.Field.Kind.TEXT;

import com.linecorp.armeria.common.HttpResponse;
import dev.rondo.v1.AddDiscountRequest;
import dev.rondo.v1.EndTrialRequest;
import dev.rondo.v1.ExtendTrialRequest;
import dev.rondo.v1.PauseDunningRequest;
import dev.rondo.v1.PauseSubscriptionRequest;
import dev.rondo.v1.PreviewSubscriptionRequest;
import dev.rondo.v1.RemoveDiscountRequest;
import dev.rondo.v1.ResumeDunningRequest;
import dev.rondo.v1.ResumeSubscriptionRequest;
import dev.rondo.v1.RetryPaymentRequest;
import dev.rondo.v1.Subscription;
import dev.rondo.v1.SubscriptionServiceGrpc.SubscriptionServiceBlockingStub;
import dev.rondo.web.dashboard.fragments.Cards;
import dev.rondo.web.dashboard.shell.Addresses;
import dev.rondo.web.dashboard.shell.Routes;
import dev.rondo.web.dashboard.shell.Visit;
import dev.rondo.web.kit.Form;
import dev.rondo.web.kit.view.Block.Empty;
import dev.rondo.web.kit.view.Field.Option;
import dev.rondo.web.kit.view.Link;
import dev.rondo.web.kit.view.Page;
import dev.rondo.wire.ApiException;
import io.grpc.StatusRuntimeException;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;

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
                "pause", SubscriptionActions::pause,
                "resume", SubscriptionActions::resume,
                "extend-trial", SubscriptionActions::extendTrial,
                "end-trial", SubscriptionActions::endTrial,
                "add-coupon", SubscriptionActions::addCoupon,
                "remove-coupon", SubscriptionActions::removeCoupon,
                "retry-payment", SubscriptionActions::retryPayment,
                "pause-retries", SubscriptionActions::pauseRetries,
                "resume-retries", SubscriptionActions::resumeRetries);
        SubscriptionPages.routeSteps(routes, SubscriptionActions::new, actions);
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

    private HttpResponse endTrial() {
        Page page = SubscriptionPages.step(visit, subscription, "End trial now")
                .saying("The trial would run until " + visit.dates.day(subscription.getTrialEnd())
                        + ". Nothing has changed yet.");
        // A form that is sent twice finds the trial over, so a preview would be refused.
        if (!visit.request.posts()) {
            try {
                Preview.of(
                                visit,
                                subscription,
                                PreviewSubscriptionRequest.newBuilder().setEndTrial(true))
                        .addTo(page);
            } catch (StatusRuntimeException e) {
                if (!ApiException.from(e).code().equals("payment_method_required")) {
                    throw e;
                }
                Link add = new Link(
                        "Add payment method",
                        Addresses.customer(subscription.getCustomerId() + "/payment-method"),
                        true);
                return visit.show(page.add(new Empty(
                        "This customer has no card",
                        "Add one for the first charge, or change the subscription to be invoiced on terms.",
                        visit.ifAllowed("customers:write", add))));
            }
        }
        return form.serve(page, "End trial now", () -> {
            Subscription after =
                    service.endTrial(EndTrialRequest.newBuilder().setId(id).build());
            return visit.done(Addresses.subscription(id), Preview.outcome("Trial ended.", subscription, after));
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
            form.add(Cards.of(visit, subscription.getCustomerId()).choice("The one that is usually charged"));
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
