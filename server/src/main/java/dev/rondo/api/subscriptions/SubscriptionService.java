package dev.rondo.api.subscriptions;

import dev.rondo.api.usage.UsageIntake;
import dev.rondo.billing.invoicing.Discount;
import dev.rondo.billing.pricing.Coupon;
import dev.rondo.billing.pricing.Plan;
import dev.rondo.billing.subscriptions.Discounts;
import dev.rondo.billing.subscriptions.DunningRules;
import dev.rondo.billing.subscriptions.Editing;
import dev.rondo.billing.subscriptions.Ending;
import dev.rondo.billing.subscriptions.Lifecycle;
import dev.rondo.billing.subscriptions.Repricing;
import dev.rondo.billing.subscriptions.SubscriptionBooks;
import dev.rondo.billing.subscriptions.Trials;
import dev.rondo.db.Database;
import dev.rondo.engine.CommandContext;
import dev.rondo.engine.Commands;
import dev.rondo.platform.rpc.Caller;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.platform.rpc.Routes;
import dev.rondo.platform.rpc.Service;
import dev.rondo.store.catalog.Coupons;
import dev.rondo.store.customers.Cards;
import dev.rondo.store.merchants.Merchants;
import dev.rondo.v1.AddDiscountRequest;
import dev.rondo.v1.CancelSubscriptionRequest;
import dev.rondo.v1.EndTrialRequest;
import dev.rondo.v1.Event;
import dev.rondo.v1.ExtendTrialRequest;
import dev.rondo.v1.PauseDunningRequest;
import dev.rondo.v1.PauseSubscriptionRequest;
import dev.rondo.v1.ReactivateSubscriptionRequest;
import dev.rondo.v1.RemoveDiscountRequest;
import dev.rondo.v1.ResumeDunningRequest;
import dev.rondo.v1.ResumeSubscriptionRequest;
import dev.rondo.v1.RetryPaymentRequest;
import dev.rondo.v1.Subscription;
import dev.rondo.v1.SubscriptionServiceGrpc;
import dev.rondo.v1.TerminateSubscriptionRequest;
import dev.rondo.v1.TerminateSubscriptionResponse;
import dev.rondo.v1.UpdateQuantitiesRequest;
import dev.rondo.v1.UpdateSubscriptionRequest;
import dev.rondo.v1.WatchSubscriptionsRequest;
import dev.rondo.wire.ApiException;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Every RPC on a subscription. */
public final class SubscriptionService implements Service {
    private final Commands commands;
    private final SubscriptionQueries queries;
    private final Previews previews;
    private final Consumer<Routes> otherShapes;
    private final Routes.Streamer<WatchSubscriptionsRequest, Event> watch;

    /** {@code otherShapes} binds the RPCs that have the shapes of other published APIs */
    public SubscriptionService(
            Database database,
            Merchants merchants,
            Commands commands,
            Routes.Streamer<WatchSubscriptionsRequest, Event> watch,
            Consumer<Routes> otherShapes) {
        this.commands = commands;
        this.queries = new SubscriptionQueries(database, merchants);
        this.previews = new Previews(commands);
        this.otherShapes = otherShapes;
        this.watch = watch;
    }

    @Override
    public io.grpc.ServiceDescriptor descriptor() {
        return SubscriptionServiceGrpc.getServiceDescriptor();
    }

    @Override
    public void route(Routes routes) {
        routes.add(
                SubscriptionServiceGrpc.getCreateSubscriptionMethod(),
                commands.creator(Signups::drafts, SubscriptionView::of));
        routes.add(SubscriptionServiceGrpc.getGetSubscriptionMethod(), queries::get);
        routes.add(SubscriptionServiceGrpc.getListSubscriptionsMethod(), queries::list);
        routes.add(SubscriptionServiceGrpc.getUpdateSubscriptionMethod(), this::update);
        routes.add(SubscriptionServiceGrpc.getTerminateSubscriptionMethod(), this::terminate);
        routes.add(SubscriptionServiceGrpc.getCancelSubscriptionMethod(), this::cancel);
        routes.add(SubscriptionServiceGrpc.getReactivateSubscriptionMethod(), this::reactivate);
        routes.add(SubscriptionServiceGrpc.getPauseSubscriptionMethod(), this::pause);
        routes.add(SubscriptionServiceGrpc.getResumeSubscriptionMethod(), this::resume);
        routes.add(SubscriptionServiceGrpc.getExtendTrialMethod(), this::extendTrial);
        routes.add(SubscriptionServiceGrpc.getEndTrialMethod(), this::endTrial);
        routes.add(SubscriptionServiceGrpc.getUpdateQuantitiesMethod(), this::updateQuantities);
        routes.add(SubscriptionServiceGrpc.getAddDiscountMethod(), this::addDiscount);
        routes.add(SubscriptionServiceGrpc.getRemoveDiscountMethod(), this::removeDiscount);
        routes.add(SubscriptionServiceGrpc.getRetryPaymentMethod(), this::retryPayment);
        routes.add(SubscriptionServiceGrpc.getPauseDunningMethod(), this::pauseDunning);
        routes.add(SubscriptionServiceGrpc.getResumeDunningMethod(), this::resumeDunning);
        routes.add(SubscriptionServiceGrpc.getGetUpcomingInvoiceMethod(), previews::upcomingInvoice);
        routes.add(SubscriptionServiceGrpc.getPreviewSubscriptionMethod(), previews::preview);
        otherShapes.accept(routes);
        routes.stream(SubscriptionServiceGrpc.getWatchSubscriptionsMethod(), watch);
    }

    private Subscription update(Caller caller, UpdateSubscriptionRequest request) {
        return change(caller, request.getId(), new Updates(request)::apply);
    }

    private TerminateSubscriptionResponse terminate(Caller caller, TerminateSubscriptionRequest request) {
        return commands.endSubscription(
                caller,
                request.getId(),
                (books, context) -> Ending.cancelNow(books, null, context.now()),
                books -> TerminateSubscriptionResponse.newBuilder()
                        .setId(books.subscription().id().toString())
                        .setStatus(SubscriptionView.STATUSES.write(books.status()))
                        .setAction("canceled")
                        .setEffectiveDate(SubscriptionView.of(books).getCanceledAt())
                        .build());
    }

    private Subscription cancel(Caller caller, CancelSubscriptionRequest request) {
        return commands.endSubscription(
                caller,
                request.getId(),
                (books, context) -> Cancellations.apply(books, request, context),
                SubscriptionView::of);
    }

    private Subscription reactivate(Caller caller, ReactivateSubscriptionRequest request) {
        return change(caller, request.getId(), (books, context) -> Lifecycle.reactivate(books, context.now()));
    }

    private Subscription pause(Caller caller, PauseSubscriptionRequest request) {
        return change(
                caller,
                request.getId(),
                (books, context) ->
                        Lifecycle.pause(books, until(request.hasUntil(), request.getUntil(), context), context.now()));
    }

    private Subscription resume(Caller caller, ResumeSubscriptionRequest request) {
        return change(caller, request.getId(), (books, context) -> Lifecycle.resume(books, context.now()));
    }

    private Subscription extendTrial(Caller caller, ExtendTrialRequest request) {
        return change(caller, request.getId(), (books, context) -> {
            Instant end = Inputs.dateOrInstant(
                    request.getTrialEnd(), context.merchant().zone(), "trial_end");
            return Trials.extend(books, end, context.now());
        });
    }

    private Subscription endTrial(Caller caller, EndTrialRequest request) {
        return change(caller, request.getId(), (books, context) -> Trials.endNow(books, context.now()));
    }

    private Subscription updateQuantities(Caller caller, UpdateQuantitiesRequest request) {
        return change(caller, request.getId(), (books, context) -> {
            Map<String, Long> seats = new UsageIntake(context.transaction(), caller.merchantId(), context.now())
                    .takeReadings(books.subscription(), request.getQuantitiesMap());
            Repricing.Change change = new ReferenceResolver(
                            context, books.subscription().customerId())
                    .repricing(books.subscription(), null, null, seats, request.getProrationBehavior(), false);
            return change == null
                    ? books
                    : Editing.apply(books, Editing.Edit.NOTHING.withChange(change), context.now());
        });
    }

    private Subscription addDiscount(Caller caller, AddDiscountRequest request) {
        return change(caller, request.getId(), (books, context) -> {
            Plan plan = books.subscription().price().plan();
            Coupon coupon = Coupons.redeem(
                    context.transaction(), context.merchant(), request.getCouponCode(), plan, "coupon_code");
            return Discounts.add(books, coupon, context.now());
        });
    }

    private Subscription removeDiscount(Caller caller, RemoveDiscountRequest request) {
        UUID id = Inputs.id(request.getDiscountId(), "discount", "discount_id");
        return change(caller, request.getId(), (books, context) -> {
            Discount discount = books.subscription().discounts().stream()
                    .filter(it -> it.id().equals(id) && !it.removed())
                    .findFirst()
                    .orElseThrow(() -> ApiException.notFound("discount", "discount_id"));
            return Discounts.remove(books, discount, context.now());
        });
    }

    private Subscription retryPayment(Caller caller, RetryPaymentRequest request) {
        return change(caller, request.getId(), (books, context) -> {
            Optional<Cards.OnFile> card = new ReferenceResolver(
                            context, books.subscription().customerId())
                    .card(Inputs.ifSet(request.hasPaymentMethodId(), request.getPaymentMethodId()), null);
            return DunningRules.retryNow(books, card.map(Cards.OnFile::card).orElse(null), context.now());
        });
    }

    private Subscription pauseDunning(Caller caller, PauseDunningRequest request) {
        return change(
                caller,
                request.getId(),
                (books, context) -> DunningRules.pause(
                        books, until(request.hasUntil(), request.getUntil(), context), context.now()));
    }

    private Subscription resumeDunning(Caller caller, ResumeDunningRequest request) {
        return change(caller, request.getId(), (books, context) -> DunningRules.resume(books, context.now()));
    }

    private Subscription change(
            Caller caller, String id, BiFunction<SubscriptionBooks, CommandContext, SubscriptionBooks> command) {
        return commands.onSubscription(caller, id, command, SubscriptionView::of);
    }

    private static @Nullable Instant until(boolean given, String until, CommandContext context) {
        return given ? Inputs.dateOrInstant(until, context.merchant().zone(), "until") : null;
    }
}
