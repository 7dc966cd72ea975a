package dev.rondo.store.subscriptions;

import static dev.rondo.db.schema.Tables.SUBSCRIPTION_TALLY;

import dev.rondo.billing.subscriptions.Revenue;
import dev.rondo.billing.subscriptions.Subscription;
import dev.rondo.db.Bulk;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.SubscriptionTallyRecord;
import dev.rondo.store.forms.Vocabularies;
import dev.rondo.store.merchants.Merchant;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** Gathers how a batch changed the number of subscriptions and their revenue, so that totals never need a scan. */
final class MrrRollup {
    private static final int SLOTS = 16;
    static final Bulk<SubscriptionTallyRecord> ADD = Bulk.insertInto(SUBSCRIPTION_TALLY)
            .orAddTo(SUBSCRIPTION_TALLY.SUBSCRIPTIONS, SUBSCRIPTION_TALLY.MRR, SUBSCRIPTION_TALLY.COUNTED);

    private final Merchant merchant;
    private final int slot = ThreadLocalRandom.current().nextInt(SLOTS);

    /** Sorted, so that all transactions lock rows in one order. */
    private final Map<String, SubscriptionTallyRecord> rows = new TreeMap<>();

    MrrRollup(Merchant merchant) {
        this.merchant = merchant;
    }

    void add(@Nullable Subscription before, Subscription after) {
        if (before != null
                && before.status() == after.status()
                && Revenue.counts(before) == Revenue.counts(after)
                && Revenue.monthly(before) == Revenue.monthly(after)) {
            return;
        }
        LocalDate day = LocalDate.ofInstant(after.updatedAt(), merchant.zone());
        if (before != null) {
            count(day, before, -1);
        }
        count(day, after, 1);
    }

    void write(Transaction transaction) {
        transaction.writeAll(ADD, List.copyOf(rows.values()));
    }

    private void count(LocalDate day, Subscription subscription, int sign) {
        String status = Vocabularies.STATUSES.write(subscription.status());
        SubscriptionTallyRecord row = rows.computeIfAbsent(
                day + subscription.currency() + status,
                key -> new SubscriptionTallyRecord(
                        merchant.id(), day, subscription.currency(), status, slot, 0L, 0L, 0L));
        row.setSubscriptions(row.getSubscriptions() + sign);
        row.setMrr(row.getMrr() + sign * Revenue.monthly(subscription));
        row.setCounted(row.getCounted() + (Revenue.counts(subscription) ? sign : 0));
    }
}
