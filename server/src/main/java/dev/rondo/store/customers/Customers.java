package dev.rondo.store.customers;

import static dev.rondo.db.Prepared.SQL;
import static dev.rondo.db.Prepared.is;
import static dev.rondo.db.Prepared.isAny;
import static dev.rondo.db.schema.Tables.CUSTOMER;
import static java.util.Objects.requireNonNullElse;

import com.google.protobuf.Message;
import dev.rondo.billing.invoicing.Party;
import dev.rondo.db.Bulk;
import dev.rondo.db.Prepared;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.CustomerRecord;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.store.Listing;
import dev.rondo.store.forms.BillingDetails;
import dev.rondo.wire.ApiException;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jooq.Condition;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;

/** The rows of customers. */
public final class Customers {
    private static final Prepared BY_IDS =
            Prepared.of(SQL.selectFrom(CUSTOMER).where(is(CUSTOMER.MERCHANT_ID), isAny(CUSTOMER.ID)));
    private static final Prepared LOCK = new Prepared(BY_IDS.sql() + " order by id for no key update");
    private static final Prepared BY_EMAIL = new Prepared("""
            select found.* from unnest(?::text[]) wanted, lateral (
                select * from customer where merchant_id = ?::uuid and lower(email) = wanted offset 0) found
            order by created_at, id""");
    private static final Prepared TAKE_TURNS = new Prepared("select pg_advisory_xact_lock(hashtextextended(?, 0))");

    private static final Bulk<CustomerRecord> INSERT = Bulk.insertInto(CUSTOMER);
    private static final Bulk<CustomerRecord> SET_DEFAULT =
            Bulk.update(CUSTOMER, CUSTOMER.DEFAULT_PAYMENT_METHOD_ID, CUSTOMER.UPDATED_AT);
    private static final Listing<CustomerRecord> LISTING = new Listing<>(CUSTOMER, CUSTOMER.ID, CUSTOMER.CREATED_AT);

    private Customers() {}

    /** The customer whose id is in a request's {@code field}. */
    public static CustomerRecord get(Transaction transaction, UUID merchantId, String id, String field) {
        return find(transaction, merchantId, List.of(Inputs.id(id, "customer", field))).stream()
                .findFirst()
                .orElseThrow(() -> ApiException.notFound("customer", field));
    }

    public static List<CustomerRecord> find(Transaction transaction, UUID merchantId, Collection<UUID> ids) {
        return transaction.fetch(BY_IDS, CUSTOMER, merchantId, ids);
    }

    /** Locks their books until the commit. */
    public static Transaction.Rows<CustomerRecord> lock(
            Transaction transaction, UUID merchantId, Collection<UUID> ids) {
        return transaction.queue(LOCK, CUSTOMER, merchantId, ids);
    }

    /** Locks the customers whose ids are in the {@code field} of some requests, and returns them in that order. */
    public static List<CustomerRecord> lock(
            Transaction transaction, UUID merchantId, List<String> texts, String field) {
        List<UUID> ids =
                texts.stream().map(text -> Inputs.id(text, "customer", field)).toList();
        Map<UUID, CustomerRecord> rows = lock(transaction, merchantId, ids).get().stream()
                .collect(Collectors.toMap(CustomerRecord::getId, Function.identity()));
        return ids.stream()
                .map(id ->
                        Optional.ofNullable(rows.get(id)).orElseThrow(() -> ApiException.notFound("customer", field)))
                .toList();
    }

    /** Oldest first. The emails must be in lower case. */
    public static List<CustomerRecord> withEmails(Transaction transaction, UUID merchantId, Collection<String> emails) {
        return transaction.fetch(BY_EMAIL, CUSTOMER, emails, merchantId);
    }

    /** Emails are not unique, so only taking turns keeps two imports from creating one customer twice. */
    public static void awaitOtherImports(Transaction transaction, UUID merchantId) {
        transaction.fetch(TAKE_TURNS, row -> true, "import " + merchantId);
    }

    /**
     * Lists them within a transaction.
     *
     * @param email the whole address, or empty
     * @param search how the address or a name begins, or empty
     */
    public static Listing.Page<CustomerRecord> list(
            Transaction transaction, UUID merchantId, Message request, String email, String search) {
        Condition begins = DSL.or(Stream.of(CUSTOMER.EMAIL, CUSTOMER.FIRST_NAME, CUSTOMER.LAST_NAME)
                .map(field -> DSL.condition("starts_with(lower({0}), lower({1}))", field, DSL.val(search)))
                .toList());
        // Which index suits a search depends on how common its text is.
        transaction.planFreely();
        return LISTING.fetch(
                transaction,
                request,
                CUSTOMER.MERCHANT_ID.eq(merchantId),
                DSL.and(
                        email.isEmpty() ? DSL.noCondition() : CUSTOMER.EMAIL.equalIgnoreCase(email),
                        search.isEmpty() ? DSL.noCondition() : begins));
    }

    public static void insert(Transaction transaction, List<CustomerRecord> rows) {
        transaction.writeAll(INSERT, rows);
    }

    /** The row must be locked. */
    public static void update(Transaction transaction, CustomerRecord row) {
        transaction.sql().executeUpdate(row);
    }

    /** The row must be locked. */
    public static void setDefaultCard(
            Transaction transaction, UUID merchantId, UUID id, @Nullable UUID cardId, Instant now) {
        transaction
                .sql()
                .update(CUSTOMER)
                .set(CUSTOMER.DEFAULT_PAYMENT_METHOD_ID, cardId)
                .set(CUSTOMER.UPDATED_AT, now)
                .where(CUSTOMER.MERCHANT_ID.eq(merchantId), CUSTOMER.ID.eq(id))
                .execute();
    }

    public static void updateDefaultCards(Transaction transaction, List<CustomerRecord> rows) {
        transaction.writeAll(SET_DEFAULT, rows);
    }

    /** The customer as an invoice that is issued now shows them. */
    public static Party party(CustomerRecord row) {
        String name =
                (requireNonNullElse(row.getFirstName(), "") + " " + requireNonNullElse(row.getLastName(), "")).strip();
        String person = name.isEmpty() ? null : name;
        Party buyer = details(row).buyer().withEmail(row.getEmail());
        return buyer.name() == null
                ? buyer.withName(person)
                : buyer.withContactName(person).withPhone(row.getPhone());
    }

    public static BillingDetails details(CustomerRecord row) {
        return row.getBillingDetails() == null
                ? BillingDetails.NONE
                : BillingDetails.FORM.read(row.getBillingDetails());
    }

    public static void setDetails(CustomerRecord row, BillingDetails details) {
        row.setBillingDetails(details.equals(BillingDetails.NONE) ? null : BillingDetails.FORM.write(details));
    }
}
