package dev.rondo.api.overview;

import dev.rondo.api.subscriptions.SubscriptionView;
import dev.rondo.db.Database;
import dev.rondo.db.Transaction;
import dev.rondo.platform.rpc.Routes;
import dev.rondo.platform.rpc.Service;
import dev.rondo.store.due.Agenda;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.store.merchants.Merchants;
import dev.rondo.store.subscriptions.RevenueDays;
import dev.rondo.store.subscriptions.Subscriptions;
import dev.rondo.v1.Overview;
import dev.rondo.v1.OverviewServiceGrpc;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;

/** Reads a row for each day of the tally, and a bounded number of subscriptions. */
public final class OverviewService implements Service {
    private static final int RENEWALS = 8;
    private static final Instant END_OF_TIME = Instant.parse("9999-12-31T00:00:00Z");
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
        Merchant merchant = merchants.get(transaction, merchantId);
        LocalDate today = LocalDate.ofInstant(merchant.now(), merchant.zone());
        return Overview.newBuilder()
                .setToday(today.toString())
                .addAllCurrencies(figures(transaction, merchantId, today))
                .addAllRenewals(renewals(transaction, merchantId, merchant.zone()))
                .build();
    }

    private static List<Overview.Figures> figures(Transaction transaction, UUID merchantId, LocalDate today) {
        Map<String, CurrencyFigures> currencies = new TreeMap<>();
        for (var change : RevenueDays.since(transaction, merchantId, today.minusDays(CurrencyFigures.HISTORY_DAYS))) {
            currencies
                    .computeIfAbsent(change.currency(), CurrencyFigures::new)
                    .add(
                            ChronoUnit.DAYS.between(change.day(), today),
                            change.status(),
                            change.subscriptions(),
                            change.counted(),
                            change.mrr());
        }
        return currencies.values().stream()
                .sorted(Comparator.comparingLong(CurrencyFigures::subscriptions).reversed())
                .map(CurrencyFigures::view)
                .toList();
    }

    private static List<Overview.Renewal> renewals(Transaction transaction, UUID merchantId, ZoneId zone) {
        return Agenda.subscriptions(transaction, merchantId, END_OF_TIME, DUE_READ).stream()
                .map(row -> SubscriptionView.of(Subscriptions.read(row), null, zone))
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
