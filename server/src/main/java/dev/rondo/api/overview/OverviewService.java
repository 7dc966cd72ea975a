package dev.rondo.api.overview;

import static dev.rondo.db.schema.Tables.SUBSCRIPTION;
import static dev.rondo.db.schema.Tables.SUBSCRIPTION_TALLY;

import dev.rondo.accounts.SubscriptionView;
import dev.rondo.accounts.Subscriptions;
import dev.rondo.billing.Status;
import dev.rondo.db.Database;
import dev.rondo.db.Transaction;
import dev.rondo.platform.Stored;
import dev.rondo.platform.rpc.Routes;
import dev.rondo.platform.rpc.Service;
import dev.rondo.store.merchants.Merchants;
import dev.rondo.v1.Overview;
import dev.rondo.v1.OverviewServiceGrpc;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import org.jooq.Field;
import org.jooq.impl.DSL;

/** Reads a row for each day of the tally, and a bounded number of subscriptions. */
public final class OverviewService implements Service {
    private static final int RENEWALS = 8;
    /** What is due soonest may be a retry, a reminder or an ending, so more are read than shown. */
    private static final int DUE_READ = 200;

    private final Database database;
    private final Merchants merchants;

    public OverviewService(Database database, Merchants merchants) {
        this.database = database;
        this.merchants = merchants;
    }

    @Override
    public io.grpc.ServiceDescriptor descriptor() {
        return OverviewServiceGrpc.getServiceDescriptor();
    }

    @Override
    public void route(Routes routes) {
        routes.add(
                OverviewServiceGrpc.getGetOverviewMethod(),
                (caller, request) -> database.autoCommit(transaction -> overview(transaction, caller.merchantId())));
    }

    private Overview overview(Transaction transaction, UUID merchantId) {
        dev.rondo.store.merchants.Merchant merchant = merchants.get(transaction, merchantId);
        LocalDate today = LocalDate.ofInstant(merchant.now(), merchant.zone());
        return Overview.newBuilder()
                .setToday(today.toString())
                .addAllCurrencies(figures(transaction, merchantId, today))
                .addAllRenewals(renewals(transaction, merchantId, merchant.zone()))
                .build();
    }

    private static List<Overview.Figures> figures(Transaction transaction, UUID merchantId, LocalDate today) {
        var tally = SUBSCRIPTION_TALLY;
        Field<LocalDate> day = DSL.greatest(tally.DAY, DSL.inline(today.minusDays(CurrencyFigures.HISTORY_DAYS)));
        Map<String, CurrencyFigures> currencies = new TreeMap<>();
        transaction
                .sql()
                .select(tally.CURRENCY, day, tally.STATUS, DSL.sum(tally.SUBSCRIPTIONS), DSL.sum(tally.MRR))
                .from(tally)
                .where(tally.MERCHANT_ID.eq(merchantId))
                .groupBy(tally.CURRENCY, day, tally.STATUS)
                .forEach(row -> currencies
                        .computeIfAbsent(row.value1(), CurrencyFigures::new)
                        .add(
                                ChronoUnit.DAYS.between(row.value2(), today),
                                Stored.constant(row.value3(), Status.class),
                                row.value4().longValueExact(),
                                row.value5().longValueExact()));
        return currencies.values().stream()
                .sorted(Comparator.comparingLong(CurrencyFigures::subscriptions).reversed())
                .map(CurrencyFigures::view)
                .toList();
    }

    private static List<Overview.Renewal> renewals(Transaction transaction, UUID merchantId, ZoneId zone) {
        return transaction
                .sql()
                .selectFrom(SUBSCRIPTION)
                .where(
                        SUBSCRIPTION.MERCHANT_ID.eq(merchantId),
                        SUBSCRIPTION.DUE_AT.isNotNull(),
                        SUBSCRIPTION.RETRY_AT.isNull())
                .orderBy(SUBSCRIPTION.DUE_AT)
                .limit(DUE_READ)
                .fetch(row -> SubscriptionView.of(Subscriptions.read(row), null, zone))
                .stream()
                .filter(subscription -> subscription.hasNextBillingDate())
                .sorted(Comparator.comparingLong(
                        subscription -> subscription.getNextBillingDate().getSeconds()))
                .limit(RENEWALS)
                .map(subscription -> Overview.Renewal.newBuilder()
                        .setSubscriptionId(subscription.getId())
                        .setCustomerId(subscription.getCustomerId())
                        .setPlanName(subscription.getPlan().getName())
                        .setAmount(subscription.getAmount())
                        .setCurrency(subscription.getCurrency())
                        .setRenewsAt(subscription.getNextBillingDate())
                        .build())
                .toList();
    }
}
