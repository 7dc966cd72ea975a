package dev.rondo.accounts;

import static dev.rondo.db.Prepared.SQL;
import static dev.rondo.db.Prepared.is;
import static dev.rondo.db.Prepared.isAny;
import static dev.rondo.db.schema.Tables.SUBSCRIPTION;

import dev.rondo.billing.Subscription;
import dev.rondo.db.Bulk;
import dev.rondo.db.Prepared;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.SubscriptionRecord;
import dev.rondo.platform.Stored;
import dev.rondo.platform.rpc.Inputs;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The rows of subscriptions. Locks are taken in the order of ids, so batches never wait for each other in a ring. */
public final class Subscriptions {
    private static final Prepared FIND =
            Prepared.of(SQL.selectFrom(SUBSCRIPTION).where(is(SUBSCRIPTION.MERCHANT_ID), isAny(SUBSCRIPTION.ID)));
    private static final Prepared LOCK = new Prepared(FIND.sql() + " order by id for no key update");
    private static final Prepared SHARE = new Prepared(FIND.sql() + " order by id for share");

    static final Bulk<SubscriptionRecord> INSERT = Bulk.insertInto(SUBSCRIPTION);
    static final Bulk<SubscriptionRecord> UPDATE = Bulk.update(
            SUBSCRIPTION,
            SUBSCRIPTION.PLAN_ID,
            SUBSCRIPTION.PAYMENT_METHOD_ID,
            SUBSCRIPTION.STATUS,
            SUBSCRIPTION.DUE_AT,
            SUBSCRIPTION.FAILURES,
            SUBSCRIPTION.FAILURE,
            SUBSCRIPTION.RETRY_AT,
            SUBSCRIPTION.STATE);

    private Subscriptions() {}

    public static UUID id(String text) {
        return Inputs.id(text, "subscription", "id");
    }

    public static List<SubscriptionRecord> find(Transaction transaction, UUID merchantId, Collection<UUID> ids) {
        return transaction.fetch(FIND, SUBSCRIPTION, merchantId, ids);
    }

    /** Keeps them from changing until the commit, without keeping out others who do the same. */
    public static List<SubscriptionRecord> hold(Transaction transaction, UUID merchantId, Collection<UUID> ids) {
        return transaction.fetch(SHARE, SUBSCRIPTION, merchantId, ids);
    }

    public static List<SubscriptionRecord> lock(Transaction transaction, UUID merchantId, Collection<UUID> ids) {
        return transaction.fetch(LOCK, SUBSCRIPTION, merchantId, ids);
    }

    public static Subscription read(SubscriptionRecord row) {
        return Stored.read(row.getState(), Subscription.class);
    }

    static SubscriptionRecord row(UUID merchantId, Subscription subscription, @Nullable Instant dueAt) {
        return new SubscriptionRecord(
                merchantId,
                subscription.id(),
                subscription.customerId(),
                subscription.price().plan().id(),
                subscription.details().cardId(),
                subscription.details().externalId(),
                Stored.word(subscription.status()),
                subscription.createdAt(),
                dueAt,
                0,
                null,
                null,
                Stored.json(subscription));
    }
}
