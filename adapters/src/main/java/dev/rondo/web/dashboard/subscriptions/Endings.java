package dev.rondo.web.dashboard.subscriptions;

import static dev.rondo.web.kit.view.Field.Kind.CHECKBOX;
import static dev.rondo.web.kit.view.Field.Kind.DATE;
import static dev.rondo.web.kit.view.Field.Kind.NUMBER;
import static dev.rondo.web.kit.view.Field.Kind.RADIOS;
import static dev.rondo.web.kit.view.Field.Kind.TEXT;

import com.linecorp.armeria.common.HttpResponse;
import dev.rondo.v1.CancelSubscriptionRequest;
import dev.rondo.v1.CancelSubscriptionRequest.At;
import dev.rondo.v1.PreviewSubscriptionRequest;
import dev.rondo.v1.ReactivateSubscriptionRequest;
import dev.rondo.v1.Subscription;
import dev.rondo.v1.UpdateSubscriptionRequest;
import dev.rondo.web.dashboard.fragments.SubscriptionFragments;
import dev.rondo.web.dashboard.shell.Addresses;
import dev.rondo.web.dashboard.shell.Routes;
import dev.rondo.web.dashboard.shell.Visit;
import dev.rondo.web.kit.Form;
import dev.rondo.web.kit.view.Field.Option;
import dev.rondo.web.kit.view.Page;
import java.util.List;
import java.util.Map;

/** When a subscription ends. An end is set only after its cost has been shown. */
final class Endings {
    private static final String KIND = "_end";
    private static final String NEVER = "never";
    private static final String ON_A_DATE = "date";
    private static final String AFTER_CYCLES = "cycles";

    private final Visit visit;
    private final Form form;
    private final Subscription subscription;

    private Endings(Visit visit) {
        this.visit = visit;
        this.form = visit.form();
        this.subscription = SubscriptionPages.load(visit);
    }

    static void route(Routes routes) {
        SubscriptionPages.routeSteps(
                routes,
                Endings::new,
                Map.of("cancel", Endings::cancel, "reactivate", Endings::reactivate, "end", Endings::changeEnd));
    }

    private HttpResponse cancel() {
        // A request with a date leaves `at` unset.
        At dated = At.AT_UNSPECIFIED;
        form.preset("at", At.AT_PERIOD_END.name())
                .add(
                        RADIOS.field("at", "When")
                                .needed()
                                .of(
                                        new Option(
                                                At.AT_PERIOD_END,
                                                "At the end of the period",
                                                "The customer keeps what was paid for. You can undo this until then."),
                                        new Option(
                                                dated,
                                                "On a date",
                                                "It renews as usual until then, and you can undo this."),
                                        new Option(At.AT_NOW, "Now", "This can't be undone.")),
                        DATE.field("cancel_at", "Date")
                                .needed()
                                .half()
                                .hint("It ends as that day begins.")
                                .when("at", dated),
                        CHECKBOX.field("prorate", "Credit the unused time")
                                .hint(
                                        "It goes to the customer's credit, or comes off the period's invoice if that is unpaid.")
                                .when("at", dated, At.AT_NOW),
                        TEXT.field("reason", "Reason"));
        return form.serve(
                step("Cancel subscription", "You see what it costs before anything changes."), "Preview", () -> {
                    CancelSubscriptionRequest request = form.read(CancelSubscriptionRequest.newBuilder())
                            .setId(subscription.getId())
                            .build();
                    if (!form.confirmed()) {
                        return preview(request)
                                .review(form.destructive(), "Review the cancellation", "Cancel subscription");
                    }
                    Subscription after = visit.rpcs.subscriptions().cancelSubscription(request);
                    return done(
                            SubscriptionFragments.ended(after) ? "Subscription canceled." : "Cancellation scheduled.");
                });
    }

    private Preview preview(CancelSubscriptionRequest cancel) {
        var request = PreviewSubscriptionRequest.newBuilder()
                .setCancel(cancel.getAt())
                .setProrate(cancel.getProrate());
        if (cancel.hasCancelAt()) {
            request.setCancelAt(cancel.getCancelAt());
        }
        return Preview.of(visit, subscription, request);
    }

    private HttpResponse reactivate() {
        Page page = step("Keep subscription", "The scheduled cancellation is dropped, and it goes on as before.");
        return form.serve(page, "Keep subscription", () -> {
            visit.rpcs
                    .subscriptions()
                    .reactivateSubscription(ReactivateSubscriptionRequest.newBuilder()
                            .setId(subscription.getId())
                            .build());
            return done("Cancellation undone.");
        });
    }

    private HttpResponse changeEnd() {
        int cycles = subscription.getTotalBillingCycles();
        form.remember("_limited", cycles > 0 ? "true" : "")
                .preset(KIND, cycles > 0 ? AFTER_CYCLES : subscription.hasEndDate() ? ON_A_DATE : NEVER)
                .preset("billing_cycles", cycles > 0 ? Integer.toString(cycles) : "")
                .preset(
                        "end_date",
                        subscription.hasEndDate()
                                ? visit.dates
                                        .local(subscription.getEndDate())
                                        .toLocalDate()
                                        .toString()
                                : "")
                .add(
                        RADIOS.field(KIND, "It ends")
                                .needed()
                                .of(
                                        new Option(NEVER, "Not until it is canceled"),
                                        new Option(
                                                ON_A_DATE,
                                                "On a date",
                                                "Time after that is not billed. What is already invoiced stays."),
                                        new Option(AFTER_CYCLES, "After a number of cycles")),
                        DATE.field("end_date", "End date")
                                .needed()
                                .half()
                                .hint("It ends as that day begins.")
                                .when(KIND, List.of(ON_A_DATE)),
                        NUMBER.field("billing_cycles", "Number of cycles")
                                .needed()
                                .half()
                                .hint("In all, with the " + subscription.getCurrentBillingCycle() + " invoiced so far.")
                                .when(KIND, List.of(AFTER_CYCLES)));
        return form.serve(
                step("Change the end", "You see the invoices ahead before anything changes."), "Preview", () -> {
                    var change =
                            form.read(UpdateSubscriptionRequest.newBuilder()).setUpdateMask(Form.clearing("end_date"));
                    // The form offers one end, so a limit on the cycles must not end it sooner.
                    if (!change.hasBillingCycles() && !form.get("_limited").isEmpty()) {
                        change.setBillingCycles(0);
                    }
                    return SubscriptionPages.reviewThenUpdate(visit, form, subscription, change);
                });
    }

    private Page step(String title, String effect) {
        return SubscriptionPages.step(visit, subscription, title).saying(effect);
    }

    private HttpResponse done(String message) {
        return visit.done(Addresses.subscription(subscription.getId()), message);
    }
}
