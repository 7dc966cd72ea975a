package dev.rondo.api.usage;

import static dev.rondo.db.schema.Tables.CLOSED_USAGE;

import dev.rondo.accounts.Subscriptions;
import dev.rondo.accounts.UsageBooks;
import dev.rondo.billing.Account;
import dev.rondo.billing.Component;
import dev.rondo.billing.Metering;
import dev.rondo.billing.Money;
import dev.rondo.billing.Period;
import dev.rondo.billing.Status;
import dev.rondo.billing.Subscription;
import dev.rondo.db.schema.tables.records.SubscriptionRecord;
import dev.rondo.engine.Commands;
import dev.rondo.platform.rpc.Caller;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.platform.rpc.Replies;
import dev.rondo.platform.rpc.Routes;
import dev.rondo.platform.rpc.Service;
import dev.rondo.platform.rpc.Writes;
import dev.rondo.store.merchants.Merchants;
import dev.rondo.v1.ListUsageRequest;
import dev.rondo.v1.ListUsageResponse;
import dev.rondo.v1.RecordUsageRequest;
import dev.rondo.v1.RecordUsageResponse;
import dev.rondo.v1.UsageServiceGrpc;
import dev.rondo.v1.UsageTotal;
import dev.rondo.wire.ApiException;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jooq.Condition;
import org.jooq.DSLContext;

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
                            .collect(Collectors.toMap(SubscriptionRecord::getId, Subscriptions::read));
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
        return commands.inspect(
                caller,
                Commands.Target.subscription(request.getSubscriptionId()),
                request.getPeriod() == ListUsageRequest.Period.PERIOD_CLOSED
                        ? UsageService::closed
                        : UsageService::current);
    }

    private static ListUsageResponse current(Account account, Commands.CommandContext context) {
        Subscription subscription = account.subscription();
        var list = ListUsageResponse.newBuilder();
        Optional<Period> billable = Metering.openPeriod(subscription, context.now());
        Period period = billable.orElse(subscription.status() == Status.TRIALING ? subscription.currentPeriod() : null);
        if (period != null) {
            for (Component meter : subscription.price().plan().meters()) {
                UsageTotal.Builder total = total(account, meter, period);
                list.addData(billable.isPresent() ? total : total.setAmount(0));
            }
        }
        return list.build();
    }

    private static ListUsageResponse closed(Account account, Commands.CommandContext context) {
        Condition own = CLOSED_USAGE
                .MERCHANT_ID
                .eq(context.merchant().id())
                .and(CLOSED_USAGE.SUBSCRIPTION_ID.eq(account.subscription().id()));
        DSLContext sql = context.transaction().sql();
        List<Instant> starts = sql.selectDistinct(CLOSED_USAGE.PERIOD_START)
                .from(CLOSED_USAGE)
                .where(own)
                .orderBy(CLOSED_USAGE.PERIOD_START.desc())
                .limit(MAX_CLOSED_PERIODS + 1)
                .fetch(CLOSED_USAGE.PERIOD_START);
        var list = ListUsageResponse.newBuilder().setHasMore(starts.size() > MAX_CLOSED_PERIODS);
        sql.selectFrom(CLOSED_USAGE)
                .where(
                        own,
                        CLOSED_USAGE.PERIOD_START.in(
                                starts.stream().limit(MAX_CLOSED_PERIODS).toList()))
                .orderBy(CLOSED_USAGE.PERIOD_START.desc(), CLOSED_USAGE.METER)
                .fetch(UsageBooks::closed)
                .forEach(usage -> list.addData(total(account, usage.meter(), usage.period())));
        return list.build();
    }

    private static UsageTotal.Builder total(Account account, Component meter, Period period) {
        BigDecimal quantity = account.readings().quantity(meter, period);
        return UsageTotal.newBuilder()
                .setMeter(meter.code())
                .setQuantity(Inputs.decimalText(quantity))
                .setAmount(Money.round(meter.price(quantity)))
                .setPeriodStart(Replies.time(period.start()))
                .setPeriodEnd(Replies.time(period.end()));
    }
}
