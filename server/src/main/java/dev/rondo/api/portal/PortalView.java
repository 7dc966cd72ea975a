package dev.rondo.api.portal;

import static java.util.Objects.requireNonNull;

import dev.rondo.api.catalog.Components;
import dev.rondo.api.invoices.InvoiceView;
import dev.rondo.api.subscriptions.SubscriptionView;
import dev.rondo.api.usage.UsageService;
import dev.rondo.billing.subscriptions.Forecast;
import dev.rondo.billing.subscriptions.Lifecycle;
import dev.rondo.billing.subscriptions.Subscription;
import dev.rondo.billing.subscriptions.SubscriptionBooks;
import dev.rondo.engine.CommandContext;
import dev.rondo.platform.rpc.Replies;
import dev.rondo.store.forms.PortalPolicy;
import dev.rondo.v1.Plan;
import dev.rondo.v1.PortalAction;
import dev.rondo.v1.PortalSubscription;
import java.util.List;
import java.util.stream.Stream;

/** A subscription as its customer sees it. */
final class PortalView {
    private PortalView() {}

    static PortalSubscription of(
            SubscriptionBooks books, CommandContext context, PortalPolicy policy, List<Plan> onOffer) {
        Subscription subscription = books.subscription();
        var terms = subscription.price().plan();
        var view = PortalSubscription.newBuilder()
                .setSubscription(subscription(books))
                .addAllComponents(
                        terms.components().stream().map(Components::write).toList())
                .addAllUsage(UsageService.current(books, context).getDataList())
                .addAllActions(Stream.of(PortalAction.values())
                        .filter(action -> OwnActions.allowed(action, subscription, policy))
                        .toList());
        Forecast.upcomingInvoice(books, books).map(InvoiceView::preview).ifPresent(view::setUpcomingInvoice);
        Replies.set(pending -> view.setPendingPlanName(pending.price().plan().name()), subscription.pending());
        if (view.getActionsList().contains(PortalAction.PORTAL_ACTION_CANCEL)) {
            view.setCancellationTakesEffectAt(Replies.time(requireNonNull(OwnActions.cancel(books, context.now())
                            .subscription()
                            .cancellation())
                    .at()));
        }
        if (view.getActionsList().contains(PortalAction.PORTAL_ACTION_RESUME)) {
            Forecast.upcomingInvoice(books, Lifecycle.resume(books, context.now()))
                    .map(InvoiceView::preview)
                    .ifPresent(view::setInvoiceOnResuming);
        }
        if (OwnChange.possible(subscription)) {
            view.setMayChangeSeats(policy.seats());
            onOffer.stream()
                    .filter(plan -> plan.getCurrency().equals(terms.currency())
                            && !plan.getId().equals(terms.id().toString()))
                    .forEach(view::addPlans);
        }
        return view.build();
    }

    static dev.rondo.v1.Subscription subscription(SubscriptionBooks books) {
        return withoutNotes(SubscriptionView.of(books));
    }

    /** Leaves out what the merchant has written for itself. */
    static dev.rondo.v1.Subscription withoutNotes(dev.rondo.v1.Subscription subscription) {
        return subscription.toBuilder()
                .clearMetadata()
                .clearCancelReason()
                .clearExternalId()
                .build();
    }
}
