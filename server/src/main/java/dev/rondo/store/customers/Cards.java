package dev.rondo.store.customers;

import static dev.rondo.db.Prepared.SQL;
import static dev.rondo.db.Prepared.is;
import static dev.rondo.db.Prepared.isAny;
import static dev.rondo.db.schema.Tables.PAYMENT;
import static dev.rondo.db.schema.Tables.PAYMENT_METHOD;

import com.google.protobuf.Message;
import dev.rondo.billing.receivables.Card;
import dev.rondo.db.Bulk;
import dev.rondo.db.Columns;
import dev.rondo.db.Prepared;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.PaymentMethodRecord;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.store.Listing;
import dev.rondo.wire.ApiException;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jooq.impl.DSL;

/** Payment methods, as the rules and the gateway need them. */
public final class Cards {
    private static final Pattern CARD_NUMBER = Pattern.compile("\\s*(\\d[ -]?){13,19}\\s*");

    /** One row for each of a card's declines, or one if it has none. */
    private static final Prepared WITH_DECLINES = Prepared.of(SQL.select(PAYMENT_METHOD.fields())
            .select(PAYMENT.ATTEMPTED_AT, PAYMENT.HARD_DECLINE)
            .from(PAYMENT_METHOD)
            .leftJoin(PAYMENT)
            .on(
                    is(PAYMENT.MERCHANT_ID),
                    PAYMENT.PAYMENT_METHOD_ID.eq(PAYMENT_METHOD.ID),
                    PAYMENT.STATUS.eq(DSL.inline("declined")),
                    PAYMENT.KIND.eq(DSL.inline("charge")))
            .where(is(PAYMENT_METHOD.MERCHANT_ID), isAny(PAYMENT_METHOD.ID)));

    private static final Prepared OF_CUSTOMERS = new Prepared("""
            select found.* from unnest(?::uuid[]) wanted, lateral (
                select * from payment_method where merchant_id = ?::uuid and customer_id = wanted offset 0) found""");

    private static final Bulk<PaymentMethodRecord> INSERT = Bulk.insertInto(PAYMENT_METHOD);
    private static final Listing<PaymentMethodRecord> LISTING =
            new Listing<>(PAYMENT_METHOD, PAYMENT_METHOD.ID, PAYMENT_METHOD.CREATED_AT);

    /** A payment method with its owner, its history and its token. */
    public record OnFile(UUID customerId, Card card, StoredCard stored) {}

    private Cards() {}

    public static Map<UUID, OnFile> find(Transaction transaction, UUID merchantId, Collection<UUID> ids) {
        return ids.isEmpty()
                ? Map.of()
                : transaction.fetch(WITH_DECLINES, Cards::onFile, merchantId, merchantId, ids).stream()
                        .collect(Collectors.toMap(file -> file.card().id(), Function.identity(), Cards::merge));
    }

    /**
     * The payment method whose id is in a request's {@code field}. It must be this customer's.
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
        if (file == null) {
            throw ApiException.notFound("payment method", field);
        }
        if (!file.customerId().equals(customerId)) {
            throw ApiException.invalid(field, "belongs to another customer");
        }
        return file;
    }

    public static List<PaymentMethodRecord> ofCustomers(
            Transaction transaction, UUID merchantId, Collection<UUID> customerIds) {
        return transaction.fetch(OF_CUSTOMERS, PAYMENT_METHOD, customerIds, merchantId);
    }

    public static Listing.Page<PaymentMethodRecord> list(
            Transaction transaction, UUID merchantId, UUID customerId, Message request) {
        return LISTING.fetch(
                transaction,
                request,
                PAYMENT_METHOD.MERCHANT_ID.eq(merchantId),
                PAYMENT_METHOD.CUSTOMER_ID.eq(customerId));
    }

    public static void insert(Transaction transaction, List<PaymentMethodRecord> rows) {
        transaction.writeAll(INSERT, rows);
    }

    /** So that a number that was sent by mistake is never stored, logged or passed on. */
    public static boolean looksLikeCardNumber(String token) {
        return CARD_NUMBER.matcher(token).matches();
    }

    private static OnFile onFile(ResultSet result) throws SQLException {
        PaymentMethodRecord row = Columns.record(result, PAYMENT_METHOD);
        Instant declined = Columns.instant(result, row.size() + 1);
        return new OnFile(
                row.getCustomerId(),
                new Card(
                        row.getId(),
                        row.getBrand(),
                        row.getLastFour(),
                        result.getBoolean(row.size() + 2),
                        Stream.ofNullable(declined).toList()),
                new StoredCard(row.getToken(), row.getGatewayCustomerId(), row.getBrand(), row.getLastFour()));
    }

    private static OnFile merge(OnFile one, OnFile other) {
        Card card = one.card();
        List<Instant> latest = Stream.concat(card.declines().stream(), other.card().declines().stream())
                .sorted(Comparator.reverseOrder())
                .limit(Card.MAX_DECLINES)
                .toList();
        boolean hard = card.hardDeclined() || other.card().hardDeclined();
        return new OnFile(
                one.customerId(), new Card(card.id(), card.brand(), card.lastFour(), hard, latest), one.stored());
    }
}
