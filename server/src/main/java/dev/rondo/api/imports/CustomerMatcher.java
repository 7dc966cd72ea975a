package dev.rondo.api.imports;

import static dev.rondo.db.Prepared.SQL;
import static dev.rondo.db.Prepared.isAny;
import static dev.rondo.db.schema.Tables.CUSTOMER;
import static dev.rondo.db.schema.Tables.PAYMENT_METHOD;
import static dev.rondo.db.schema.Tables.SUBSCRIPTION;
import static java.util.Objects.requireNonNull;

import dev.rondo.billing.Card;
import dev.rondo.billing.Status;
import dev.rondo.db.Bulk;
import dev.rondo.db.Prepared;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.CustomerRecord;
import dev.rondo.db.schema.tables.records.PaymentMethodRecord;
import dev.rondo.gateways.Gateway;
import dev.rondo.platform.NewIds;
import dev.rondo.platform.Stored;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.store.customers.Cards;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.v1.ImportRow;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** The customers and cards of one batch: found where they exist, and made where they don't. */
final class CustomerMatcher {
    private static final Prepared BY_EMAIL = new Prepared("""
            select found.* from unnest(?::text[]) wanted, lateral (
                select * from customer where merchant_id = ?::uuid and lower(email) = wanted offset 0) found
            order by created_at, id""");
    private static final Prepared CARDS =
            Prepared.of(SQL.selectFrom(PAYMENT_METHOD).where(isAny(PAYMENT_METHOD.CUSTOMER_ID)));
    private static final Prepared PLANS =
            Prepared.of(SQL.selectDistinct(SUBSCRIPTION.CUSTOMER_ID, SUBSCRIPTION.PLAN_ID, SUBSCRIPTION.STATUS)
                    .from(SUBSCRIPTION)
                    .where(isAny(SUBSCRIPTION.CUSTOMER_ID)));
    private static final Bulk<CustomerRecord> INSERT_CUSTOMERS = Bulk.insertInto(CUSTOMER);
    private static final Bulk<PaymentMethodRecord> INSERT_CARDS = Bulk.insertInto(PAYMENT_METHOD);
    private static final Bulk<CustomerRecord> SET_DEFAULTS =
            Bulk.update(CUSTOMER, CUSTOMER.DEFAULT_PAYMENT_METHOD_ID, CUSTOMER.UPDATED_AT);

    record CardOf(UUID customerId, UUID cardId) {}

    private record Token(
            UUID customerId, String token, @Nullable String gatewayCustomerId) {}

    private record Holding(UUID customerId, UUID planId, Status status) {}

    private final Transaction transaction;
    private final Merchant merchant;
    private final Map<String, CustomerRecord> stored = new HashMap<>();
    private final Map<String, CustomerRecord> created = new LinkedHashMap<>();
    private final List<CustomerRecord> givenFirstCard = new ArrayList<>();
    private final Map<Token, UUID> cardIds = new HashMap<>();
    private final List<PaymentMethodRecord> newCards = new ArrayList<>();
    private final Map<UUID, Cards.OnFile> onFile = new HashMap<>();

    /** Of several customers with one email, the oldest is used. */
    CustomerMatcher(Transaction transaction, Merchant merchant, List<ImportRow> rows) {
        this.transaction = transaction;
        this.merchant = merchant;
        List<String> emails =
                rows.stream().map(row -> key(row.getEmail())).distinct().toList();
        transaction
                .fetch(BY_EMAIL, CUSTOMER, emails, merchant.id())
                .forEach(customer -> stored.putIfAbsent(key(customer.getEmail()), customer));
        List<UUID> ids = stored.values().stream().map(CustomerRecord::getId).toList();
        for (PaymentMethodRecord card : transaction.fetch(CARDS, PAYMENT_METHOD, ids)) {
            cardIds.put(new Token(card.getCustomerId(), card.getToken(), card.getGatewayCustomerId()), card.getId());
        }
    }

    static String key(String email) {
        return email.toLowerCase(Locale.ROOT);
    }

    boolean exists(String key) {
        return stored.containsKey(key);
    }

    /** Gives the key and plan id of each subscription of these stored customers that has not ended. */
    void forEachRunningPlan(Set<String> keys, BiConsumer<String, UUID> action) {
        Map<UUID, String> byId = new HashMap<>();
        keys.forEach(key -> byId.put(requireNonNull(stored.get(key)).getId(), key));
        transaction
                .fetch(
                        PLANS,
                        row -> new Holding(
                                row.getObject(1, UUID.class),
                                row.getObject(2, UUID.class),
                                Stored.constant(row.getString(3), Status.class)),
                        byId.keySet())
                .stream()
                .filter(holding -> !holding.status().ended())
                .forEach(holding -> action.accept(requireNonNull(byId.get(holding.customerId())), holding.planId()));
    }

    CardOf cardOf(CheckedRow arrival) {
        String key = key(arrival.row().getEmail());
        CustomerRecord known = stored.get(key);
        CustomerRecord customer =
                known != null ? known : created.computeIfAbsent(key, absent -> newCustomer(arrival.row()));
        Gateway.StoredCard card = arrival.card();
        UUID cardId = cardIds.computeIfAbsent(
                new Token(customer.getId(), card.token(), card.customerId()),
                absent -> newCard(customer.getId(), card));
        if (customer.getDefaultPaymentMethodId() == null) {
            customer.setDefaultPaymentMethodId(cardId);
            customer.setUpdatedAt(merchant.now());
            if (known != null) {
                givenFirstCard.add(known);
            }
        }
        return new CardOf(customer.getId(), cardId);
    }

    /** Returns the cards that are new. */
    Map<UUID, Cards.OnFile> save() {
        transaction.writeAll(INSERT_CUSTOMERS, List.copyOf(created.values()));
        transaction.writeAll(INSERT_CARDS, newCards);
        transaction.writeAll(SET_DEFAULTS, givenFirstCard);
        return onFile;
    }

    private CustomerRecord newCustomer(ImportRow row) {
        return new CustomerRecord(
                merchant.id(),
                NewIds.next(),
                row.getEmail(),
                Inputs.ifSet(!row.getFirstName().isEmpty(), row.getFirstName()),
                Inputs.ifSet(!row.getLastName().isEmpty(), row.getLastName()),
                null,
                null,
                Stored.json(Map.of()),
                merchant.now(),
                merchant.now());
    }

    private UUID newCard(UUID customerId, Gateway.StoredCard card) {
        UUID id = NewIds.next();
        newCards.add(new PaymentMethodRecord(
                merchant.id(),
                id,
                customerId,
                card.token(),
                card.customerId(),
                card.brand(),
                card.lastFour(),
                merchant.now()));
        onFile.put(
                id, new Cards.OnFile(customerId, new Card(id, card.brand(), card.lastFour(), false, List.of()), card));
        return id;
    }
}
