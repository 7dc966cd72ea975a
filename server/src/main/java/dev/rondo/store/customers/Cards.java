package dev.rondo.store.customers;

import static dev.rondo.db.schema.Tables.PAYMENT_METHOD;
import static java.util.Objects.requireNonNull;

import com.google.protobuf.Message;
import dev.rondo.billing.receivables.Card;
import dev.rondo.db.Bulk;
import dev.rondo.db.Columns;
import dev.rondo.db.Prepared;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.PaymentMethodRecord;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.store.Listing;
import dev.rondo.store.Rows;
import dev.rondo.wire.ApiException;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.time.YearMonth;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jooq.Condition;
import org.jooq.impl.DSL;

/** Payment methods, as the rules and the gateway need them. */
public final class Cards {
    private static final Pattern CARD_NUMBER = Pattern.compile("\\s*(\\d[ -]?){13,19}\\s*");

    /**
     * One row for each of a card's latest declines, or one if it has none. A hard decline sorts first, so it is among
     * them however old it is. Declines belong to the token at its gateway customer, so those of every row under which
     * the customer has had it count. {@code offset 0} keeps the search for these on the customer's index.
     */
    private static final Prepared WITH_DECLINES = new Prepared("""
            select card.*, attempted_at, hard_decline from payment_method card left join lateral (
                select attempted_at, hard_decline
                from (select id, token, gateway_customer_id from payment_method
                      where merchant_id = ?::uuid and customer_id = card.customer_id offset 0) owned,
                    lateral (select attempted_at, hard_decline from payment
                             where merchant_id = ?::uuid and payment_method_id = owned.id
                               and status = 'declined' and kind = 'charge'
                             order by hard_decline desc, attempted_at desc limit %1$d) payments
                where owned.token = card.token and owned.gateway_customer_id is not distinct from card.gateway_customer_id
                order by hard_decline desc, attempted_at desc limit %1$d) declines on true
            where card.merchant_id = ?::uuid and card.id = any(?::uuid[])""".formatted(Card.MAX_DECLINES));

    private static final Prepared OF_CUSTOMERS = new Prepared("""
            select found.* from unnest(?::uuid[]) wanted, lateral (
                select * from payment_method where merchant_id = ?::uuid and customer_id = wanted offset 0) found
            where removed_at is null""");

    private static final Prepared GATEWAY_CUSTOMER = new Prepared("""
            select gateway_customer_id
            from (select * from payment_method where merchant_id = ?::uuid and customer_id = ?::uuid offset 0) owned
            where gateway_customer_id is not null order by removed_at is null desc, id desc limit 1""");

    private static final Bulk<PaymentMethodRecord> INSERT = Bulk.insertInto(PAYMENT_METHOD);
    private static final Listing<PaymentMethodRecord> LISTING =
            new Listing<>(PAYMENT_METHOD, PAYMENT_METHOD.ID, PAYMENT_METHOD.CREATED_AT);

    /** A payment method with its owner, its history and its token. One that is removed is only good for refunds. */
    public record OnFile(UUID customerId, Card card, StoredCard stored, boolean removed) {}

    private Cards() {}

    public static Map<UUID, OnFile> find(Transaction transaction, UUID merchantId, Collection<UUID> ids) {
        return ids.isEmpty()
                ? Map.of()
                : transaction.fetch(WITH_DECLINES, Cards::onFile, merchantId, merchantId, merchantId, ids).stream()
                        .collect(Collectors.toMap(file -> file.card().id(), Function.identity(), Cards::merge));
    }

    /**
     * The payment method whose id is in a request's {@code field}. It must be this customer's, and not removed.
     *
     * @param known cards that need not be looked up again
     */
    public static OnFile named(
            Transaction transaction,
            UUID merchantId,
            UUID customerId,
            String text,
            String field,
            Map<UUID, OnFile> known) {
        UUID id = Inputs.id(text, "payment method", field);
        OnFile file = (known.containsKey(id) ? known : find(transaction, merchantId, List.of(id))).get(id);
        if (file == null || file.removed()) {
            throw ApiException.notFound("payment method", field);
        }
        if (!file.customerId().equals(customerId)) {
            throw ApiException.invalid(field, "belongs to another customer");
        }
        return file;
    }

    /** Also finds one that is removed. */
    public static Optional<PaymentMethodRecord> row(Transaction transaction, UUID merchantId, UUID id) {
        return transaction
                .sql()
                .fetchOptional(PAYMENT_METHOD, PAYMENT_METHOD.MERCHANT_ID.eq(merchantId), PAYMENT_METHOD.ID.eq(id));
    }

    /** Those that are not removed. */
    public static List<PaymentMethodRecord> ofCustomers(
            Transaction transaction, UUID merchantId, Collection<UUID> customerIds) {
        return transaction.fetch(OF_CUSTOMERS, PAYMENT_METHOD, customerIds, merchantId);
    }

    /** The gateway's id for the customer, by their newest payment method. A removed one counts if there is no other. */
    public static Optional<String> gatewayCustomerId(Transaction transaction, UUID merchantId, UUID customerId) {
        return transaction.fetch(GATEWAY_CUSTOMER, row -> row.getString(1), merchantId, customerId).stream()
                .findFirst();
    }

    public static Listing.Page<PaymentMethodRecord> list(
            Transaction transaction, UUID merchantId, UUID customerId, Message request) {
        return LISTING.fetch(
                transaction,
                request,
                PAYMENT_METHOD.MERCHANT_ID.eq(merchantId),
                PAYMENT_METHOD.CUSTOMER_ID.eq(customerId).and(PAYMENT_METHOD.REMOVED_AT.isNull()));
    }

    public static PaymentMethodRecord newRow(UUID merchantId, UUID id, UUID customerId, StoredCard card, Instant now) {
        YearMonth expiry = card.expiry();
        return new PaymentMethodRecord(
                merchantId,
                id,
                customerId,
                card.token(),
                card.customerId(),
                card.brand(),
                card.lastFour(),
                now,
                expiry == null ? null : expiry.getMonthValue(),
                expiry == null ? null : expiry.getYear(),
                null,
                false);
    }

    public static void insert(Transaction transaction, List<PaymentMethodRecord> rows) {
        transaction.writeAll(INSERT, rows);
    }

    /** Inserts one, and returns it as the rules see it. Even a new row may have declines, if the customer has had its token before. */
    public static Card add(Transaction transaction, PaymentMethodRecord row) {
        insert(transaction, List.of(row));
        return requireNonNull(find(transaction, row.getMerchantId(), List.of(row.getId()))
                        .get(row.getId()))
                .card();
    }

    /** Marks it as removed, and as still to be detached at the gateway. Its customer must be locked. */
    public static void remove(Transaction transaction, PaymentMethodRecord row, Instant now) {
        transaction
                .sql()
                .update(PAYMENT_METHOD)
                .set(PAYMENT_METHOD.REMOVED_AT, now)
                .set(PAYMENT_METHOD.DETACH_PENDING, true)
                .where(same(row))
                .execute();
    }

    /** Those that have this token, and are not removed. */
    public static List<PaymentMethodRecord> withToken(Transaction transaction, UUID merchantId, String token) {
        return transaction
                .sql()
                .fetch(
                        PAYMENT_METHOD,
                        PAYMENT_METHOD.MERCHANT_ID.eq(merchantId),
                        PAYMENT_METHOD.TOKEN.eq(token),
                        PAYMENT_METHOD.REMOVED_AT.isNull());
    }

    /** Takes over what the gateway now shows of the card, as after the bank has replaced it. */
    public static void refresh(Transaction transaction, PaymentMethodRecord row, StoredCard card) {
        PaymentMethodRecord now =
                newRow(row.getMerchantId(), row.getId(), row.getCustomerId(), card, row.getCreatedAt());
        row.from(
                now, PAYMENT_METHOD.BRAND, PAYMENT_METHOD.LAST_FOUR, PAYMENT_METHOD.EXP_MONTH, PAYMENT_METHOD.EXP_YEAR);
        Rows.update(transaction, row);
    }

    /** Looks across merchants. */
    public static List<PaymentMethodRecord> toDetach(Transaction transaction) {
        return transaction.sql().fetch(PAYMENT_METHOD, DSL.condition(PAYMENT_METHOD.DETACH_PENDING));
    }

    /** Whether any of the merchant's customers has this row's token in a payment method that is not removed. */
    public static boolean tokenInUse(Transaction transaction, PaymentMethodRecord row) {
        return transaction
                .sql()
                .fetchExists(
                        PAYMENT_METHOD,
                        PAYMENT_METHOD.MERCHANT_ID.eq(row.getMerchantId()),
                        PAYMENT_METHOD.TOKEN.eq(row.getToken()),
                        PAYMENT_METHOD.REMOVED_AT.isNull());
    }

    public static void markDetached(Transaction transaction, PaymentMethodRecord row) {
        transaction
                .sql()
                .update(PAYMENT_METHOD)
                .set(PAYMENT_METHOD.DETACH_PENDING, false)
                .where(same(row))
                .execute();
    }

    /** So that a number that was sent by mistake is never stored, logged or passed on. */
    public static boolean looksLikeCardNumber(String token) {
        return CARD_NUMBER.matcher(token).matches();
    }

    private static Condition same(PaymentMethodRecord row) {
        return PAYMENT_METHOD.MERCHANT_ID.eq(row.getMerchantId()).and(PAYMENT_METHOD.ID.eq(row.getId()));
    }

    /** To the rules a removed card is one that may not be tried, so that nothing that still names it can charge it. */
    private static OnFile onFile(ResultSet result) throws SQLException {
        PaymentMethodRecord row = Columns.record(result, PAYMENT_METHOD);
        Instant declined = Columns.instant(result, row.size() + 1);
        boolean removed = row.getRemovedAt() != null;
        YearMonth expiry = row.getExpYear() == null ? null : YearMonth.of(row.getExpYear(), row.getExpMonth());
        return new OnFile(
                row.getCustomerId(),
                new Card(
                        row.getId(),
                        row.getBrand(),
                        row.getLastFour(),
                        removed || result.getBoolean(row.size() + 2),
                        Stream.ofNullable(declined).toList()),
                new StoredCard(row.getToken(), row.getGatewayCustomerId(), row.getBrand(), row.getLastFour(), expiry),
                removed);
    }

    private static OnFile merge(OnFile one, OnFile other) {
        Card card = one.card();
        List<Instant> latest = Stream.concat(card.declines().stream(), other.card().declines().stream())
                .sorted(Comparator.reverseOrder())
                .limit(Card.MAX_DECLINES)
                .toList();
        boolean hard = card.hardDeclined() || other.card().hardDeclined();
        return new OnFile(
                one.customerId(),
                new Card(card.id(), card.brand(), card.lastFour(), hard, latest),
                one.stored(),
                one.removed());
    }
}
