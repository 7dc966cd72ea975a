package dev.rondo.api.subscriptions;

import dev.rondo.accounts.InvoiceView;
import dev.rondo.accounts.SubscriptionView;
import dev.rondo.api.usage.UsageIntake;
import dev.rondo.billing.Account;
import dev.rondo.billing.Coupon;
import dev.rondo.billing.Discount;
import dev.rondo.billing.DunningRules;
import dev.rondo.billing.Editing;
import dev.rondo.billing.Ending;
import dev.rondo.billing.Forecast;
import dev.rondo.billing.Lifecycle;
import dev.rondo.billing.Plan;
import dev.rondo.billing.Repricing;
import dev.rondo.db.Database;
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
import dev.rondo.v1.Event;
import dev.rondo.v1.ExtendTrialRequest;
import dev.rondo.v1.GetUpcomingInvoiceRequest;
import dev.rondo.v1.Invoice;
import dev.rondo.v1.PauseDunningRequest;
import dev.rondo.v1.PauseSubscriptionRequest;
import dev.rondo.v1.ProrationBehavior;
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
import org.jspecify.annotations.Nullable;

/** Every RPC on a subscription. */
public final class SubscriptionService implements Service {
    private final Commands commands;
    private final SubscriptionQueries queries;
    private final ManageRpc shorthands;
    private final Routes.Streamer<WatchSubscriptionsRequest, Event> watch;

    public SubscriptionService(
            Database database,
            Merchants merchants,
            Commands commands,
            Routes.Streamer<WatchSubscriptionsRequest, Event> watch) {
        this.commands = commands;
        this.queries = new SubscriptionQueries(database, merchants);
        this.shorthands = new ManageRpc(database, commands);
        this.watch = watch;
    }

    @Override
    public io.grpc.ServiceDescriptor descriptor() {
        return SubscriptionServiceGrpc.getServiceDescriptor();
    }

    @Override
    public void route(Routes routes) {
        routes.add(SubscriptionServiceGrpc.getCreateSubscriptionMethod(), commands.creator(Signups::drafts));
        routes.add(SubscriptionServiceGrpc.getGetSubscriptionMethod(), queries::get);
        routes.add(SubscriptionServiceGrpc.getListSubscriptionsMethod(), queries::list);
        routes.add(SubscriptionServiceGrpc.getUpdateSubscriptionMethod(), this::update);
        routes.add(SubscriptionServiceGrpc.getTerminateSubscriptionMethod(), this::terminate);
        routes.add(SubscriptionServiceGrpc.getCancelSubscriptionMethod(), this::cancel);
        routes.add(SubscriptionServiceGrpc.getReactivateSubscriptionMethod(), this::reactivate);
        routes.add(SubscriptionServiceGrpc.getPauseSubscriptionMethod(), this::pause);
        routes.add(SubscriptionServiceGrpc.getResumeSubscriptionMethod(), this::resume);
        routes.add(SubscriptionServiceGrpc.getExtendTrialMethod(), this::extendTrial);
        routes.add(SubscriptionServiceGrpc.getUpdateQuantitiesMethod(), this::updateQuantities);
        routes.add(SubscriptionServiceGrpc.getAddDiscountMethod(), this::addDiscount);
        routes.add(SubscriptionServiceGrpc.getRemoveDiscountMethod(), this::removeDiscount);
        routes.add(SubscriptionServiceGrpc.getRetryPaymentMethod(), this::retryPayment);
        routes.add(SubscriptionServiceGrpc.getPauseDunningMethod(), this::pauseDunning);
        routes.add(SubscriptionServiceGrpc.getResumeDunningMethod(), this::resumeDunning);
        routes.add(SubscriptionServiceGrpc.getGetUpcomingInvoiceMethod(), this::upcomingInvoice);
        routes.add(SubscriptionServiceGrpc.getManageSubscriptionMethod(), shorthands::manage);
        routes.add(SubscriptionServiceGrpc.getUpdateRecurringGiftMethod(), shorthands::updateGift);
        routes.stream(SubscriptionServiceGrpc.getWatchSubscriptionsMethod(), watch);
    }

    private Subscription update(Caller caller, UpdateSubscriptionRequest request) {
        return commands.change(caller, request.getId(), new Updates(request)::apply);
    }

    private TerminateSubscriptionResponse terminate(Caller caller, TerminateSubscriptionRequest request) {
        return commands.change(
                caller,
                Commands.Target.subscription(request.getId()),
                (account, context) -> Ending.cancelNow(account, null, context.now()),
                account -> TerminateSubscriptionResponse.newBuilder()
                        .setId(account.subscription().id().toString())
                        .setStatus(SubscriptionView.STATUSES.write(account.status()))
                        .setAction("canceled")
                        .setEffectiveDate(SubscriptionView.of(account).getCanceledAt())
                        .build());
    }

    private Subscription cancel(Caller caller, CancelSubscriptionRequest request) {
        String reason = Inputs.ifSet(request.hasReason(), request.getReason());
        return commands.change(
                caller,
                request.getId(),
                (account, context) -> request.getAt() == CancelSubscriptionRequest.At.AT_PERIOD_END
                        ? Ending.cancelAtPeriodEnd(account, reason, false, context.now())
                        : Ending.cancelNow(account, reason, context.now()));
    }

    private Subscription reactivate(Caller caller, ReactivateSubscriptionRequest request) {
        return commands.change(
                caller, request.getId(), (account, context) -> Lifecycle.reactivate(account, context.now()));
    }

    private Subscription pause(Caller caller, PauseSubscriptionRequest request) {
        return commands.change(
                caller,
                request.getId(),
                (account, context) -> Lifecycle.pause(
                        account, until(request.hasUntil(), request.getUntil(), context), context.now()));
    }

    private Subscription resume(Caller caller, ResumeSubscriptionRequest request) {
        return commands.change(caller, request.getId(), (account, context) -> Lifecycle.resume(account, context.now()));
    }

    private Subscription extendTrial(Caller caller, ExtendTrialRequest request) {
        return commands.change(caller, request.getId(), (account, context) -> {
            Instant end = Inputs.dateOrInstant(
                    request.getTrialEnd(), context.merchant().zone(), "trial_end");
            return Lifecycle.extendTrial(account, end, context.now());
        });
    }

    private Subscription updateQuantities(Caller caller, UpdateQuantitiesRequest request) {
        return commands.change(caller, request.getId(), (account, context) -> {
            Map<String, Long> seats = new UsageIntake(context.transaction(), caller.merchantId(), context.now())
                    .takeReadings(account.subscription(), request.getQuantitiesMap());
            return reprice(account, context, null, null, seats, request.getProrationBehavior());
        });
    }

    private Subscription addDiscount(Caller caller, AddDiscountRequest request) {
        return commands.change(caller, request.getId(), (account, context) -> {
            Plan plan = account.subscription().price().plan();
            Coupon coupon = Coupons.redeem(
                    context.transaction(), context.merchant(), request.getCouponCode(), plan, "coupon_code");
            return Editing.addDiscount(account, coupon, context.now());
        });
    }

    private Subscription removeDiscount(Caller caller, RemoveDiscountRequest request) {
        UUID id = Inputs.id(request.getDiscountId(), "discount", "discount_id");
        return commands.change(caller, request.getId(), (account, context) -> {
            Discount discount = account.subscription().discounts().stream()
                    .filter(it -> it.id().equals(id) && !it.removed())
                    .findFirst()
                    .orElseThrow(() -> ApiException.notFound("discount", "discount_id"));
            return Editing.removeDiscount(account, discount, context.now());
        });
    }

    private Subscription retryPayment(Caller caller, RetryPaymentRequest request) {
        return commands.change(caller, request.getId(), (account, context) -> {
            Optional<Cards.OnFile> card = new ReferenceResolver(
                            context, account.subscription().customerId())
                    .card(Inputs.ifSet(request.hasPaymentMethodId(), request.getPaymentMethodId()), null);
            return DunningRules.retryNow(account, card.map(Cards.OnFile::card).orElse(null), context.now());
        });
    }

    private Subscription pauseDunning(Caller caller, PauseDunningRequest request) {
        return commands.change(
                caller,
                request.getId(),
                (account, context) -> DunningRules.pause(
                        account, until(request.hasUntil(), request.getUntil(), context), context.now()));
    }

    private Subscription resumeDunning(Caller caller, ResumeDunningRequest request) {
        return commands.change(
                caller, request.getId(), (account, context) -> DunningRules.resume(account, context.now()));
    }

    private Invoice upcomingInvoice(Caller caller, GetUpcomingInvoiceRequest request) {
        return commands.inspect(caller, Commands.Target.subscription(request.getId()), (account, context) -> {
            Account changed = reprice(
                    account,
                    context,
                    Inputs.ifSet(request.hasPlanId(), request.getPlanId()),
                    Inputs.ifSet(request.hasPlanCode(), request.getPlanCode()),
                    request.getQuantitiesMap(),
                    request.getProrationBehavior());
            return Forecast.upcomingInvoice(account, changed)
                    .map(invoice -> InvoiceView.of(invoice).toBuilder()
                            .clearId()
                            .clearNumber()
                            .build())
                    .orElseThrow(() -> new ApiException(
                            io.grpc.Status.Code.NOT_FOUND,
                            "no_upcoming_invoice",
                            "This subscription is ending, ended or paused, and no invoice lies ahead."));
        });
    }

    private static Account reprice(
            Account account,
            Commands.CommandContext context,
            @Nullable String planId,
            @Nullable String planCode,
            Map<String, Long> seats,
            ProrationBehavior behavior) {
        Repricing.Change change = new ReferenceResolver(
                        context, account.subscription().customerId())
                .repricing(account.subscription(), planId, planCode, seats, behavior);
        return change == null
                ? account
                : Editing.apply(account, new Editing.Edit(null, null, null, change), context.now());
    }

    private static @Nullable Instant until(boolean given, String until, Commands.CommandContext context) {
        return given ? Inputs.dateOrInstant(until, context.merchant().zone(), "until") : null;
    }
}
