package dev.rondo.api.usage;

import static java.util.Objects.requireNonNull;

import dev.rondo.billing.pricing.Component;
import dev.rondo.billing.pricing.Period;
import dev.rondo.billing.subscriptions.Metering;
import dev.rondo.billing.subscriptions.Status;
import dev.rondo.billing.subscriptions.Subscription;
import dev.rondo.billing.subscriptions.SubscriptionBooks;
import dev.rondo.billing.subscriptions.UsagePricing;
import dev.rondo.engine.CommandContext;
import dev.rondo.engine.Commands;
import dev.rondo.engine.Target;
import dev.rondo.platform.rpc.Caller;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.platform.rpc.Replies;
import dev.rondo.platform.rpc.Routes;
import dev.rondo.platform.rpc.Service;
import dev.rondo.platform.rpc.Writes;
import dev.rondo.store.merchants.Merchants;
import dev.rondo.store.subscriptions.Subscriptions;
import dev.rondo.store.subscriptions.UsageRows;
import dev.rondo.v1.ListUsageRequest;
import dev.rondo.v1.ListUsageResponse;
import dev.rondo.v1.RecordUsageRequest;
import dev.rondo.v1.RecordUsageResponse;
import dev.rondo.v1.UsageServiceGrpc;
import dev.rondo.v1.UsageTotal;
import dev.rondo.wire.ApiException;
import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Records usage and totals it. */
public final class UsageService implements Service {
    private static final int MAX_CLOSED_PERIODS = 100;

    private final Writes writes;
    private final Merchants merchants;
    private final Commands commands;

    public UsageService(Writes writes, Merchants merchants, Commands commands) {
        this.writes = writes;
        this.merchants = merchants;
        this.commands = commands;
    }

    @Override
    public io.grpc.ServiceDescriptor descriptor() {
        return UsageServiceGrpc.getServiceDescriptor();
    }

    @Override
    public void route(Routes routes) {
        routes.add(
                UsageServiceGrpc.getRecordUsageMethod(),
                (caller, event) -> record(caller, List.of(event), index -> ""));
        routes.add(
                UsageServiceGrpc.getRecordUsageBatchMethod(),
                (caller, batch) -> record(caller, batch.getEventsList(), index -> "events[" + index + "]."));
        routes.add(UsageServiceGrpc.getListUsageMethod(), this::list);
    }

    private RecordUsageResponse record(Caller caller, List<RecordUsageRequest> events, IntFunction<String> path) {
        List<UUID> ids = IntStream.range(0, events.size())
                .mapToObj(i ->
                        Inputs.id(events.get(i).getSubscriptionId(), "subscription", path.apply(i) + "subscription_id"))
                .toList();
        return writes.commit(caller, transaction -> {
            Map<UUID, Subscription> held =
                    Subscriptions.hold(transaction, caller.merchantId(), Set.copyOf(ids)).stream()
                            .collect(Collectors.toMap(Subscription::id, Function.identity()));
            var intake = new UsageIntake(
                    transaction,
                    caller.merchantId(),
                    merchants.get(transaction, caller.merchantId()).now());
            for (int i = 0; i < events.size(); i++) {
                Subscription subscription = held.get(ids.get(i));
                if (subscription == null) {
                    throw ApiException.notFound("subscription", path.apply(i) + "subscription_id");
                }
                intake.add(subscription, events.get(i), path.apply(i)::concat);
            }
            int accepted = intake.store();
            return RecordUsageResponse.newBuilder()
                    .setAccepted(accepted)
                    .setDuplicates(events.size() - accepted)
                    .build();
        });
    }

    private ListUsageResponse list(Caller caller, ListUsageRequest request) {
        Target target = commands.subscription(caller, request.getSubscriptionId(), "id");
        return commands.inspect(
                caller,
                target,
                (books, context) -> request.getPeriod() == ListUsageRequest.Period.PERIOD_CLOSED
                        ? closed(books.at(target.subjectId()), context)
                        : current(books.at(target.subjectId()), context));
    }

    public static ListUsageResponse current(SubscriptionBooks books, CommandContext context) {
        Subscription subscription = books.subscription();
        var list = ListUsageResponse.newBuilder();
        if (subscription.cycle() == null && subscription.status() == Status.TRIALING) {
            Period trial = requireNonNull(subscription.currentPeriod());
            for (Component meter : subscription.price().plan().meters()) {
                list.addData(total(meter, trial, books.readings().quantity(meter, trial), 0));
            }
        }
        return list.addAllData(byMeter(Metering.soFar(books, context.now()))).build();
    }

    private static ListUsageResponse closed(SubscriptionBooks books, CommandContext context) {
        var closed = UsageRows.latestClosed(
                context.transaction(),
                context.merchant().id(),
                books.subscription().id(),
                MAX_CLOSED_PERIODS);
        return ListUsageResponse.newBuilder()
                .setHasMore(closed.hasMore())
                .addAllData(byMeter(UsagePricing.totals(closed.usage(), books.readings())))
                .build();
    }

    /** One total for each meter and window, however many plans that has had. */
    private static List<UsageTotal> byMeter(List<UsagePricing.Total> stretches) {
        return stretches.stream()
                .collect(Collectors.toMap(
                        it -> it.usage().group(), it -> it, UsagePricing.Total::plus, LinkedHashMap::new))
                .values()
                .stream()
                .map(it -> total(it.usage().meter(), it.usage().window(), it.quantity(), it.amount()))
                .toList();
    }

    private static UsageTotal total(Component meter, Period period, BigDecimal quantity, long amount) {
        return UsageTotal.newBuilder()
                .setMeter(meter.code())
                .setQuantity(Inputs.decimalText(quantity))
                .setAmount(amount)
                .setPeriodStart(Replies.time(period.start()))
                .setPeriodEnd(Replies.time(period.end()))
                .build();
    }
}
