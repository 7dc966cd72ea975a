package dev.rondo.store.subscriptions;

import static dev.rondo.db.schema.Tables.CLOSED_USAGE;
import static dev.rondo.db.schema.Tables.SUBSCRIPTION;
import static dev.rondo.db.schema.Tables.WAITING_CHARGE;

import dev.rondo.billing.pricing.Coupon;
import dev.rondo.billing.subscriptions.Status;
import dev.rondo.billing.subscriptions.Subscription;
import dev.rondo.billing.subscriptions.SubscriptionBooks;
import dev.rondo.billing.subscriptions.WaitingCharge;
import dev.rondo.db.Bulk;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.ClosedUsageRecord;
import dev.rondo.db.schema.tables.records.SubscriptionRecord;
import dev.rondo.db.schema.tables.records.WaitingChargeRecord;
import dev.rondo.store.Removal;
import dev.rondo.store.catalog.Coupons;
import dev.rondo.store.forms.DocumentForms;
import dev.rondo.store.forms.SubscriptionForms;
import dev.rondo.store.forms.Vocabularies;
import dev.rondo.store.merchants.Merchant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Gathers how subscriptions differ from what is stored, and writes each table once. */
public final class SubscriptionWrites {
    private static final Bulk<SubscriptionRecord> INSERT = Bulk.insertInto(SUBSCRIPTION);
    private static final Bulk<SubscriptionRecord> UPDATE = Bulk.update(
            SUBSCRIPTION,
            SUBSCRIPTION.PLAN_ID,
            SUBSCRIPTION.PAYMENT_METHOD_ID,
            SUBSCRIPTION.STATUS,
            SUBSCRIPTION.STATE);
    private static final Bulk<WaitingChargeRecord> SET_WAITING =
            Bulk.insertInto(WAITING_CHARGE).orSet(WAITING_CHARGE.LINE);
    private static final Removal.Of INVOICED =
            Removal.of(WAITING_CHARGE, WAITING_CHARGE.SUBSCRIPTION_ID, WAITING_CHARGE.ID);
    private static final Bulk<ClosedUsageRecord> SET_USAGE = Bulk.insertInto(CLOSED_USAGE)
            .orSet(
                    CLOSED_USAGE.PERIOD_END,
                    CLOSED_USAGE.WINDOW_END,
                    CLOSED_USAGE.SHARE,
                    CLOSED_USAGE.ALLOWANCE,
                    CLOSED_USAGE.AMOUNT,
                    CLOSED_USAGE.DISCOUNT,
                    CLOSED_USAGE.INVOICE_ID,
                    CLOSED_USAGE.HAS_LATE_EVENTS);

    private final UUID merchantId;
    private final MrrRollup rollup;
    private final List<SubscriptionRecord> inserts = new ArrayList<>();
    private final List<SubscriptionRecord> updates = new ArrayList<>();
    private final List<WaitingChargeRecord> waiting = new ArrayList<>();
    private final Removal invoiced = INVOICED.begin();
    private final List<ClosedUsageRecord> usage = new ArrayList<>();
    private final List<Coupon> released = new ArrayList<>();

    public SubscriptionWrites(Merchant merchant) {
        this.merchantId = merchant.id();
        this.rollup = new MrrRollup(merchant);
    }

    /** For a new subscription, {@code stored} is null. */
    public void add(@Nullable SubscriptionBooks stored, SubscriptionBooks changed) {
        Subscription was = stored == null ? null : stored.subscription();
        Subscription is = changed.subscription();
        if (!is.equals(was)) {
            (was == null ? inserts : updates).add(row(is));
            rollup.add(was, is);
        }
        if (is.status() == Status.FAILED && (was == null || was.status() != Status.FAILED)) {
            is.discounts().forEach(discount -> released.add(discount.coupon()));
        }
        addWaiting(is.id(), stored == null ? List.of() : stored.waiting(), changed.waiting());
        changed.closedUsage().stream()
                .filter(closed -> stored == null || !stored.closedUsage().contains(closed))
                .forEach(closed -> usage.add(UsageRows.row(merchantId, is.id(), closed)));
    }

    public void write(Transaction transaction) {
        released.forEach(coupon -> Coupons.release(transaction, merchantId, coupon));
        transaction.writeAll(INSERT, inserts);
        // A row that is not locked yet gets locked here, so this keeps to the order of ids too.
        updates.sort(Comparator.comparing(SubscriptionRecord::getId));
        transaction.writeAll(UPDATE, updates);
        invoiced.write(transaction, merchantId);
        transaction.writeAll(SET_WAITING, waiting);
        transaction.writeAll(SET_USAGE, usage);
        rollup.write(transaction);
    }

    private void addWaiting(UUID subscriptionId, List<WaitingCharge> before, List<WaitingCharge> after) {
        Map<UUID, WaitingCharge> gone = new HashMap<>();
        before.forEach(charge -> gone.put(charge.id(), charge));
        for (WaitingCharge charge : after) {
            if (!charge.equals(gone.remove(charge.id()))) {
                waiting.add(new WaitingChargeRecord(
                        merchantId,
                        subscriptionId,
                        charge.id(),
                        charge.oneOff(),
                        charge.line().period().start(),
                        DocumentForms.LINE.write(charge.line()),
                        charge.planId()));
            }
        }
        gone.keySet().forEach(id -> invoiced.add(subscriptionId, id));
    }

    private SubscriptionRecord row(Subscription it) {
        return new SubscriptionRecord(
                merchantId,
                it.id(),
                it.customerId(),
                it.price().plan().id(),
                it.details().cardId(),
                it.details().externalId(),
                Vocabularies.STATUSES.write(it.status()),
                it.createdAt(),
                SubscriptionForms.STATE.write(it));
    }
}
