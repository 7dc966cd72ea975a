package dev.rondo.store.subscriptions;

import static dev.rondo.db.schema.Tables.REVENUE_RECOUNT;
import static dev.rondo.db.schema.Tables.SUBSCRIPTION;
import static dev.rondo.db.schema.Tables.SUBSCRIPTION_TALLY;
import static java.util.Objects.requireNonNullElse;

import dev.rondo.billing.subscriptions.Forecast;
import dev.rondo.billing.subscriptions.Revenue;
import dev.rondo.billing.subscriptions.Subscription;
import dev.rondo.db.Database;
import dev.rondo.db.schema.tables.records.SubscriptionRecord;
import dev.rondo.db.schema.tables.records.SubscriptionTallyRecord;
import dev.rondo.store.forms.Vocabularies;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.store.merchants.Merchants;
import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.Function;
import org.jooq.DSLContext;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Works out revenue from the subscriptions themselves, and how far the running totals are from that.
 *
 * <p>Every write moves a subscription and its totals together. So the difference that one snapshot shows stays the same
 * while billing goes on, and can be booked later without locking anything meanwhile.
 */
public final class Recount {
    private static final Logger LOG = LoggerFactory.getLogger(Recount.class);
    private static final int PAGE = 1000;

    private final UUID merchantId;
    private final LocalDate today;

    /** Sorted as {@link MrrRollup} sorts its rows, which keeps the order of locks. */
    private final Map<String, SubscriptionTallyRecord> corrections = new TreeMap<>();

    private Recount(UUID merchantId, LocalDate today) {
        this.merchantId = merchantId;
        this.today = today;
    }

    /**
     * Corrects the totals of the merchants that a migration has marked. Of several nodes, the one that deletes the mark
     * books the difference, in the same transaction.
     */
    public static void runPending(Database database, Merchants merchants) {
        List<UUID> marked = database.autoCommit(
                transaction -> transaction.sql().selectFrom(REVENUE_RECOUNT).fetch(REVENUE_RECOUNT.MERCHANT_ID));
        for (UUID merchantId : marked) {
            try {
                correct(database, database.autoCommit(transaction -> merchants.get(transaction, merchantId)));
            } catch (RuntimeException e) {
                LOG.error(
                        "The revenue of merchant {} could not be recounted, which the next start tries again",
                        merchantId,
                        e);
            }
        }
    }

    /** What the totals of each currency and status lack, where they lack anything. All must be read in one snapshot. */
    public static List<SubscriptionTallyRecord> differences(DSLContext sql, UUID merchantId) {
        return new Recount(merchantId, LocalDate.EPOCH)
                .compare(sql, day -> LocalDate.EPOCH, subscription -> LocalDate.EPOCH);
    }

    private static void correct(Database database, Merchant merchant) {
        var recount = new Recount(merchant.id(), LocalDate.ofInstant(merchant.now(), merchant.zone()));
        var mark = REVENUE_RECOUNT.MERCHANT_ID.eq(merchant.id());
        List<SubscriptionTallyRecord> rows =
                database.snapshot(transaction -> transaction.sql().fetchExists(REVENUE_RECOUNT, mark)
                        ? recount.compare(transaction.sql(), day -> day, subscription -> dayOf(subscription, merchant))
                        : List.of());
        database.transaction(transaction -> {
            boolean first =
                    transaction.sql().deleteFrom(REVENUE_RECOUNT).where(mark).execute() > 0;
            transaction.writeAll(MrrRollup.ADD, first ? rows : List.of());
            return first;
        });
    }

    /** Churn goes by the day on which a subscription ended. For one that runs, any day will do. */
    private static LocalDate dayOf(Subscription subscription, Merchant merchant) {
        Instant end = subscription.status().ended() ? Forecast.endDate(subscription, merchant.zone()) : null;
        return LocalDate.ofInstant(requireNonNullElse(end, merchant.now()), merchant.zone());
    }

    /** Takes off all that is tallied, and adds all that there is. Past days keep their revenue: its difference is today's. */
    private List<SubscriptionTallyRecord> compare(
            DSLContext sql,
            Function<LocalDate, LocalDate> tallyDay,
            Function<Subscription, LocalDate> subscriptionDay) {
        for (var row : sql.fetch(SUBSCRIPTION_TALLY, SUBSCRIPTION_TALLY.MERCHANT_ID.eq(merchantId))) {
            add(tallyDay.apply(row.getDay()), row.getCurrency(), row.getStatus(), -row.getCounted(), -row.getMrr());
        }
        List<SubscriptionRecord> page = after(sql, new UUID(0, 0));
        while (!page.isEmpty()) {
            for (SubscriptionRecord row : page) {
                Subscription it = Subscriptions.read(row);
                String status = Vocabularies.STATUSES.write(it.status());
                add(subscriptionDay.apply(it), it.currency(), status, Revenue.counts(it) ? 1 : 0, Revenue.monthly(it));
            }
            page = after(sql, page.get(page.size() - 1).getId());
        }
        return corrections.values().stream()
                .filter(row -> row.getCounted() != 0 || row.getMrr() != 0)
                .toList();
    }

    private List<SubscriptionRecord> after(DSLContext sql, UUID id) {
        return sql.selectFrom(SUBSCRIPTION)
                .where(SUBSCRIPTION.MERCHANT_ID.eq(merchantId), SUBSCRIPTION.ID.gt(id))
                .orderBy(SUBSCRIPTION.ID)
                .limit(PAGE)
                .fetch();
    }

    private void add(LocalDate day, String currency, String status, long counted, long mrr) {
        SubscriptionTallyRecord then = correction(day, currency, status);
        then.setCounted(then.getCounted() + counted);
        SubscriptionTallyRecord now = correction(today, currency, status);
        now.setMrr(now.getMrr() + mrr);
    }

    private SubscriptionTallyRecord correction(LocalDate day, String currency, String status) {
        return corrections.computeIfAbsent(
                day + currency + status,
                key -> new SubscriptionTallyRecord(merchantId, day, currency, status, 0, 0L, 0L, 0L));
    }
}
