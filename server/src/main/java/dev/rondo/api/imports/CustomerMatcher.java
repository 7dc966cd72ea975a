package dev.rondo.api.imports;

import static java.util.Objects.requireNonNull;

import dev.rondo.billing.receivables.Card;
import dev.rondo.billing.subscriptions.Subscription;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.CustomerRecord;
import dev.rondo.db.schema.tables.records.PaymentMethodRecord;
import dev.rondo.engine.Drafts;
import dev.rondo.platform.NewIds;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.store.customers.Cards;
import dev.rondo.store.customers.Customers;
import dev.rondo.store.customers.StoredCard;
import dev.rondo.store.forms.Form;
import dev.rondo.store.forms.Vocabularies;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.store.subscriptions.Subscriptions;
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
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The customers and cards of one batch: found where they exist, and made where they don't. */
final class CustomerMatcher {

    record CardOf(UUID customerId, UUID cardId) {}

    private record Token(
            UUID customerId, String token, @Nullable String gatewayCustomerId) {}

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
        Customers.withEmails(transaction, merchant.id(), emails)
                .forEach(customer -> stored.putIfAbsent(key(customer.getEmail()), customer));
        List<UUID> ids = stored.values().stream().map(CustomerRecord::getId).toList();
        // Locked, so that no card is removed or made the default between here and the commit.
        Customers.lock(transaction, merchant.id(), ids)
                .get()
                .forEach(locked -> stored.computeIfPresent(
                        key(locked.getEmail()), (key, found) -> found.getId().equals(locked.getId()) ? locked : found));
        for (PaymentMethodRecord card : Cards.ofCustomers(transaction, merchant.id(), ids)) {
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
        Subscriptions.ofCustomers(transaction, merchant.id(), byId.keySet()).stream()
                .filter(row -> !Vocabularies.STATUSES.read(row.getStatus()).ended())
                .forEach(row -> action.accept(requireNonNull(byId.get(row.getCustomerId())), row.getPlanId()));
    }

    CardOf cardOf(CheckedRow arrival) {
        String key = key(arrival.row().getEmail());
        CustomerRecord known = stored.get(key);
        CustomerRecord customer =
                known != null ? known : created.computeIfAbsent(key, absent -> newCustomer(arrival.row()));
        StoredCard card = arrival.card();
        UUID cardId = cardIds.computeIfAbsent(
                new Token(customer.getId(), card.token(), card.customerId()),
                absent -> newCard(customer.getId(), card, known == null));
        if (customer.getDefaultPaymentMethodId() == null) {
            customer.setDefaultPaymentMethodId(cardId);
            customer.setUpdatedAt(merchant.now());
            if (known != null) {
                givenFirstCard.add(known);
            }
        }
        return new CardOf(customer.getId(), cardId);
    }

    /** The stored customers who had no default until now. */
    List<UUID> givenFirstCard() {
        return givenFirstCard.stream().map(CustomerRecord::getId).toList();
    }

    /** Stores the new customers and cards, and returns what it takes to open these subscriptions of theirs. */
    Drafts save(List<Subscription> subscriptions) {
        Customers.insert(transaction, List.copyOf(created.values()));
        Cards.insert(transaction, newCards);
        Customers.updateDefaultCards(transaction, givenFirstCard);
        return new Drafts(
                subscriptions,
                Stream.concat(stored.values().stream(), created.values().stream())
                        .toList(),
                onFile);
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
                Form.writeTexts(Map.of()),
                merchant.now(),
                merchant.now(),
                null);
    }

    /** A stored customer may have had the token before, so that card is left to be loaded with its declines. */
    private UUID newCard(UUID customerId, StoredCard card, boolean newCustomer) {
        UUID id = NewIds.next();
        newCards.add(Cards.newRow(merchant.id(), id, customerId, card, merchant.now()));
        if (newCustomer) {
            var untried = new Card(id, card.brand(), card.lastFour(), false, List.of());
            onFile.put(id, new Cards.OnFile(customerId, untried, card, false));
        }
        return id;
    }
}
