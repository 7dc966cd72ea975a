package dev.rondo.store.attention;

import static java.util.Objects.requireNonNull;

import dev.rondo.billing.receivables.Outcome;
import dev.rondo.billing.receivables.Payment;
import dev.rondo.db.Columns;
import dev.rondo.db.Prepared;
import dev.rondo.db.Transaction;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jooq.DSLContext;
import org.jspecify.annotations.Nullable;

/** What needs a person. */
public final class Attention {
    private static final UUID LAST_ID = new UUID(-1, -1);

    /** Each kind's query gives the same columns, from a partial index or a table that is nearly empty. */
    public enum Kind {
        /** A one-off invoice that is also set aside is listed as that alone, so that no id comes twice. */
        CHARGE_FAILED("""
                select owed.merchant_id, owed.invoice_id as id, owed.invoice_id, null::uuid as customer_id,
                    latest.amount, latest.code, latest.attempted_at as at, owed.collect_at as next_at
                from receivable owed, lateral (
                    select amount, code, attempted_at, status from payment
                    where merchant_id = owed.merchant_id and invoice_id = owed.invoice_id
                      and kind = 'charge' and payment_method_id is not null
                    order by attempted_at desc, id desc limit 1) latest
                where owed.collect_at is not null and latest.status = 'failed' and not exists (
                    select from due_work
                    where merchant_id = owed.merchant_id and subject_id = owed.invoice_id and failures > 0 offset 0)"""),

        OUTCOME_UNKNOWN(
                """
                select merchant_id, id, invoice_id, customer_id, amount, code, attempted_at as at,
                    null::timestamptz as next_at
                from attempt
                where status_checks >= case when code in ('%s', '%s') then %d else %d end""".formatted(Outcome.PROCESSING, Outcome.PENDING, Payment.CHECKS_IN_TRANSIT, Payment.CHECKS_UNCLEAR)),

        /** Any later refund of the invoice shows that somebody has dealt with it. */
        REFUND_FAILED("""
                select merchant_id, id, invoice_id, null::uuid as customer_id, amount, code, attempted_at as at,
                    null::timestamptz as next_at
                from payment failed
                where kind = 'refund' and status in ('failed', 'declined')
                  and not exists (
                    select from payment
                    where merchant_id = failed.merchant_id and invoice_id = failed.invoice_id
                      and kind = 'refund' and id > failed.id offset 0)
                  and not exists (
                    select from dismissed_refund
                    where merchant_id = failed.merchant_id and payment_id = failed.id offset 0)"""),

        SET_ASIDE("""
                select merchant_id, subject_id as id, subject_id as invoice_id, customer_id, null::bigint as amount,
                    null::text as code, due_at as at, null::timestamptz as next_at
                from due_work where failures > 0"""),

        DISPUTE("""
                select merchant_id, id, invoice_id, customer_id, amount, reason as code, created_at as at,
                    null::timestamptz as next_at
                from dispute where status = 'open'"""),

        CANCELLATION_REQUEST("""
                select merchant_id, id, null::uuid as invoice_id, customer_id, null::bigint as amount, kind as code,
                    created_at as at, null::timestamptz as next_at
                from subscriber_request where status = 'needs_attention'""");

        private final String rows;

        Kind(String rows) {
            this.rows = rows;
        }

        /** Its rows, of all merchants. */
        public String rows() {
            return rows;
        }
    }

    /**
     * One thing for a person to see to. Times are the merchant's.
     *
     * @param at when it was last tried, or for work that is set aside, when that fell due
     * @param nextAt when Rondo charges again by itself
     */
    public record Item(
            UUID id,
            Kind kind,
            @Nullable UUID customerId,
            @Nullable UUID subscriptionId,
            @Nullable UUID invoiceId,
            long invoiceNumber,
            long amount,
            @Nullable String currency,
            @Nullable String code,
            Instant at,
            @Nullable Instant nextAt) {}

    private static final Prepared OLDER = page("<", "desc");
    private static final Prepared NEWER = page(">", "asc");

    private static final Prepared DISMISS = new Prepared("""
            insert into dismissed_refund (merchant_id, payment_id)
            select merchant_id, id from payment
            where merchant_id = ?::uuid and invoice_id = ?::uuid and kind = 'refund' and status <> 'paid'
            on conflict do nothing""");

    private Attention() {}

    /** The items whose ids come next below {@code id}, highest first. Ids grow with time. */
    public static List<Item> olderThan(Transaction transaction, UUID merchantId, @Nullable UUID id, int limit) {
        return fetch(transaction, OLDER, merchantId, id == null ? LAST_ID : id, limit);
    }

    /** The items whose ids come next above {@code id}, lowest first. */
    public static List<Item> newerThan(Transaction transaction, UUID merchantId, UUID id, int limit) {
        return fetch(transaction, NEWER, merchantId, id, limit);
    }

    public static long count(DSLContext sql, UUID merchantId, Kind kind) {
        return sql.fetchSingle("select count(*) from (" + kind.rows + ") item where merchant_id = ?::uuid", merchantId)
                .get(0, Long.class);
    }

    /** Takes the invoice's refunds that have failed so far off the list. */
    public static void dismissFailedRefunds(Transaction transaction, UUID merchantId, UUID invoiceId) {
        transaction.write(DISMISS, merchantId, invoiceId);
    }

    private static List<Item> fetch(Transaction transaction, Prepared page, UUID merchantId, UUID cursor, int limit) {
        Object[] binds = Stream.concat(
                        Stream.of(Kind.values()).flatMap(kind -> Stream.<Object>of(merchantId, cursor, limit)),
                        Stream.<Object>of(limit, merchantId, merchantId))
                .toArray();
        return transaction.fetch(page, Attention::item, binds);
    }

    /** What is set aside may be a subscription, a one-off invoice or a customer, so its id is looked up as each. */
    private static Prepared page(String beyond, String direction) {
        String kinds = Stream.of(Kind.values())
                .map(kind -> """
                        (select '%s' as kind, * from (%s) item
                         where merchant_id = ?::uuid and id %s ?::uuid order by id %s limit ?)""".formatted(kind, kind.rows, beyond, direction))
                .collect(Collectors.joining(" union all "));
        return new Prepared("""
                select item.id, kind, coalesce(item.customer_id, billed.customer_id),
                    coalesce(billed.subscription_id, subscribed.id), billed.id, number, amount, currency, code, at, next_at
                from (select * from (%s) kinds order by id %s limit ?) item
                    left join lateral (
                        select id, customer_id, subscription_id, number, currency from invoice
                        where merchant_id = ?::uuid and id = item.invoice_id offset 0) billed on true
                    left join lateral (
                        select id from subscription
                        where merchant_id = ?::uuid and id = item.id offset 0) subscribed on true
                order by item.id %2$s""".formatted(kinds, direction));
    }

    private static Item item(ResultSet row) throws SQLException {
        return new Item(
                row.getObject(1, UUID.class),
                Kind.valueOf(row.getString(2)),
                row.getObject(3, UUID.class),
                row.getObject(4, UUID.class),
                row.getObject(5, UUID.class),
                row.getLong(6),
                row.getLong(7),
                row.getString(8),
                row.getString(9),
                requireNonNull(Columns.instant(row, 10)),
                Columns.instant(row, 11));
    }
}
