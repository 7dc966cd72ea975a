package dev.rondo.store.subscriptions;

import static dev.rondo.db.Prepared.SQL;
import static dev.rondo.db.Prepared.is;
import static dev.rondo.db.Prepared.isAny;
import static dev.rondo.db.schema.Tables.MERCHANT;
import static dev.rondo.db.schema.Tables.PAYMENT_METHOD;
import static dev.rondo.db.schema.Tables.SUBSCRIPTION;

import com.google.protobuf.Message;
import dev.rondo.billing.receivables.Card;
import dev.rondo.billing.subscriptions.Status;
import dev.rondo.billing.subscriptions.Subscription;
import dev.rondo.db.Prepared;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.SubscriptionRecord;
import dev.rondo.store.Listing;
import dev.rondo.store.Span;
import dev.rondo.store.forms.SubscriptionForms;
import dev.rondo.store.forms.Vocabularies;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.jooq.Condition;
import org.jooq.JSON;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;

/** The rows of subscriptions. Locks are taken in the order of ids, so batches never wait for each other in a ring. */
public final class Subscriptions {
    private static final Prepared FIND =
            Prepared.of(SQL.selectFrom(SUBSCRIPTION).where(is(SUBSCRIPTION.MERCHANT_ID), isAny(SUBSCRIPTION.ID)));
    private static final Prepared STATES = Prepared.of(SQL.select(SUBSCRIPTION.STATE)
            .from(SUBSCRIPTION)
            .where(is(SUBSCRIPTION.MERCHANT_ID), isAny(SUBSCRIPTION.ID)));
    private static final Prepared LOCK = new Prepared(STATES.sql() + " order by id for no key update");
    private static final Prepared SHARE = new Prepared(STATES.sql() + " order by id for share");
    private static final Prepared BEGIN_TURNSTILE = new Prepared("savepoint turnstile");
    private static final Prepared AWAIT_WRITERS = new Prepared("""
            select from customer where merchant_id = ?::uuid
                and id = any (array(select customer_id from subscription where merchant_id = ?::uuid and id = any (?::uuid[])))
            order by id for share""");
    private static final Prepared END_TURNSTILE = new Prepared("rollback to turnstile");
    private static final Prepared CUSTOMER_OF = Prepared.of(SQL.select(SUBSCRIPTION.CUSTOMER_ID)
            .from(SUBSCRIPTION)
            .where(is(SUBSCRIPTION.MERCHANT_ID), is(SUBSCRIPTION.ID)));

    private static final Prepared WITH_CARD =
            Prepared.of(SQL.select(SUBSCRIPTION.STATE, PAYMENT_METHOD.BRAND, PAYMENT_METHOD.LAST_FOUR)
                    .from(SUBSCRIPTION)
                    .leftJoin(PAYMENT_METHOD)
                    .on(is(PAYMENT_METHOD.MERCHANT_ID), PAYMENT_METHOD.ID.eq(SUBSCRIPTION.PAYMENT_METHOD_ID))
                    .where(is(SUBSCRIPTION.MERCHANT_ID), is(SUBSCRIPTION.ID)));

    /** The lateral join makes it one probe of the index for each id, whatever the statistics say. */
    private static final Prepared IMPORTED = new Prepared("""
            select wanted, found.email from unnest(?::text[]) wanted, lateral (
                select customer.email from subscription join customer
                    on customer.merchant_id = ?::uuid and customer.id = subscription.customer_id
                where subscription.merchant_id = ?::uuid and external_id = wanted limit 1) found""");

    private static final Prepared OF_CUSTOMERS = new Prepared("""
            select found.* from unnest(?::uuid[]) wanted, lateral (
                select * from subscription where merchant_id = ?::uuid and customer_id = wanted offset 0) found""");

    private static final Listing<SubscriptionRecord> LISTING =
            new Listing<>(SUBSCRIPTION, SUBSCRIPTION.ID, SUBSCRIPTION.CREATED_AT);

    /** Which subscriptions to list; a null or empty part lets all through. */
    public record Filter(
            @Nullable UUID customerId, @Nullable UUID planId, Set<Status> statuses, Span created) {}

    /** A subscription with what can be shown of its card. The card's declines are left out. */
    public record WithCard(
            Subscription subscription, @Nullable Card card) {}

    private Subscriptions() {}

    public static boolean exists(Transaction transaction, UUID merchantId, UUID id) {
        return transaction
                .sql()
                .fetchExists(SUBSCRIPTION, SUBSCRIPTION.MERCHANT_ID.eq(merchantId), SUBSCRIPTION.ID.eq(id));
    }

    public static List<SubscriptionRecord> find(Transaction transaction, UUID merchantId, Collection<UUID> ids) {
        return transaction.fetch(FIND, SUBSCRIPTION, merchantId, ids);
    }

    public static Optional<UUID> customerOf(Transaction transaction, UUID merchantId, UUID id) {
        return transaction.fetch(CUSTOMER_OF, row -> row.getObject(1, UUID.class), merchantId, id).stream()
                .findFirst();
    }

    public static List<SubscriptionRecord> ofCustomers(
            Transaction transaction, UUID merchantId, Collection<UUID> customerIds) {
        return transaction.fetch(OF_CUSTOMERS, SUBSCRIPTION, customerIds, merchantId);
    }

    /** Walks all of a merchant's in the order of their ids. */
    public static List<UUID> idsAfter(Transaction transaction, UUID merchantId, UUID after, int limit) {
        return transaction
                .sql()
                .select(SUBSCRIPTION.ID)
                .from(SUBSCRIPTION)
                .where(SUBSCRIPTION.MERCHANT_ID.eq(merchantId), SUBSCRIPTION.ID.gt(after))
                .orderBy(SUBSCRIPTION.ID)
                .limit(DSL.inline(limit))
                .fetch(SUBSCRIPTION.ID);
    }

    /** The commonest read of all, in one query. */
    public static Optional<WithCard> withCard(Transaction transaction, UUID merchantId, UUID id) {
        Transaction.RowReader<WithCard> reader = row -> {
            Subscription subscription = state(row);
            UUID cardId = subscription.details().cardId();
            return new WithCard(
                    subscription,
                    cardId == null ? null : new Card(cardId, row.getString(2), row.getString(3), false, List.of()));
        };
        return transaction.fetch(WITH_CARD, reader, merchantId, merchantId, id).stream()
                .findFirst();
    }

    /** The indexes by status and by plan are in order within one status, so each status is a filter of its own. */
    public static Listing.Page<SubscriptionRecord> list(
            Transaction transaction, UUID merchantId, Message request, Filter filter) {
        Condition owned = SUBSCRIPTION.MERCHANT_ID.eq(merchantId);
        Condition matches = DSL.and(
                Listing.ifGiven(SUBSCRIPTION.CUSTOMER_ID, filter.customerId()),
                Listing.ifGiven(SUBSCRIPTION.PLAN_ID, filter.planId()),
                filter.created().holds(SUBSCRIPTION.CREATED_AT));
        if (filter.statuses().isEmpty() && (filter.planId() == null || filter.customerId() != null)) {
            return LISTING.fetch(transaction, request, owned, matches);
        }
        List<Condition> each = Stream.of(Status.values())
                .filter(status ->
                        filter.statuses().isEmpty() || filter.statuses().contains(status))
                .map(status -> matches.and(SUBSCRIPTION.STATUS.eq(DSL.inline(Vocabularies.STATUSES.write(status)))))
                .toList();
        return LISTING.fetch(transaction, request, owned, each);
    }

    /** The customers' emails, by the external ids under which their subscriptions were imported. */
    public static List<Map.Entry<String, String>> imported(
            Transaction transaction, UUID merchantId, Collection<String> externalIds) {
        return transaction.fetch(
                IMPORTED, row -> Map.entry(row.getString(1), row.getString(2)), externalIds, merchantId, merchantId);
    }

    /** Looks across merchants. */
    public static boolean existsAnywhere(Transaction transaction, UUID id) {
        return transaction
                .sql()
                .fetchExists(DSL.selectOne()
                        .from(MERCHANT)
                        .whereExists(DSL.selectOne()
                                .from(SUBSCRIPTION)
                                .where(SUBSCRIPTION.MERCHANT_ID.eq(MERCHANT.ID), SUBSCRIPTION.ID.eq(id))
                                .offset(DSL.inline(0))));
    }

    /**
     * Keeps them from changing until the commit, without keeping out others who do the same. PostgreSQL lets a new sharer
     * pass a writer who waits, so a steady flow of them would keep a renewal out for ever. But a writer takes the customer
     * first, so this waits until their customers are free, and at once lets go of them again.
     */
    public static List<Subscription> hold(Transaction transaction, UUID merchantId, Collection<UUID> ids) {
        transaction.write(BEGIN_TURNSTILE);
        transaction.write(AWAIT_WRITERS, merchantId, merchantId, ids);
        transaction.write(END_TURNSTILE);
        return transaction.fetch(SHARE, Subscriptions::state, merchantId, ids);
    }

    /** For one who holds their customers and will price no usage, and so need not keep usage intake out. */
    public static Transaction.Rows<Subscription> queue(Transaction transaction, UUID merchantId, Collection<UUID> ids) {
        return transaction.queue(STATES, Subscriptions::state, merchantId, ids);
    }

    /** Also keeps usage intake out until the commit. Ids that are not subscriptions' are passed over. */
    public static Transaction.Rows<Subscription> lock(Transaction transaction, UUID merchantId, Collection<UUID> ids) {
        return transaction.queue(LOCK, Subscriptions::state, merchantId, ids);
    }

    public static Subscription read(SubscriptionRecord row) {
        return SubscriptionForms.STATE.read(row.getState());
    }

    private static Subscription state(ResultSet row) throws SQLException {
        return SubscriptionForms.STATE.read(JSON.json(row.getString(1)));
    }
}
