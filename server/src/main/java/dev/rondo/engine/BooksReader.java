package dev.rondo.engine;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.rondo.billing.receivables.Card;
import dev.rondo.billing.receivables.Credit;
import dev.rondo.billing.receivables.Ledger;
import dev.rondo.billing.receivables.Policy;
import dev.rondo.billing.receivables.Receivable;
import dev.rondo.billing.subscriptions.ClosedUsage;
import dev.rondo.billing.subscriptions.CustomerBooks;
import dev.rondo.billing.subscriptions.Readings;
import dev.rondo.billing.subscriptions.Subscription;
import dev.rondo.billing.subscriptions.SubscriptionBooks;
import dev.rondo.billing.subscriptions.WaitingCharge;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.CustomerRecord;
import dev.rondo.platform.NewIds;
import dev.rondo.store.customers.Cards;
import dev.rondo.store.customers.Customers;
import dev.rondo.store.receivables.CreditRows;
import dev.rondo.store.receivables.Invoices;
import dev.rondo.store.subscriptions.Subscriptions;
import dev.rondo.store.subscriptions.UsageRows;
import dev.rondo.store.subscriptions.WaitingCharges;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Loads the parts of locked customers' books that some targets need, in two or three round trips however many they are. */
final class BooksReader {
    private final Transaction transaction;
    private final UUID merchantId;
    private final Policy policy;
    private final Map<UUID, Cards.OnFile> cards = new HashMap<>();

    BooksReader(Transaction transaction, UUID merchantId, Policy policy) {
        this.transaction = transaction;
        this.merchantId = merchantId;
        this.policy = policy;
    }

    /**
     * Returns the books by customer.
     *
     * @param forCommand a command may also need the invoices of the running period, which few steps and answers do
     * @param sent invoices whose attempts the gateway has answered, as they were when those were sent
     */
    Map<UUID, CustomerBooks> read(
            Supplier<List<CustomerRecord>> customers, List<Target> targets, boolean forCommand, List<Receivable> sent) {
        List<UUID> subjects = targets.stream().map(Target::subjectId).distinct().toList();
        List<UUID> asked =
                targets.stream().flatMap(target -> target.invoiceIds().stream()).toList();
        // A gateway's answer never closes a period, so usage may go on arriving meanwhile.
        Transaction.Rows<Subscription> states = sent.isEmpty()
                ? Subscriptions.lock(transaction, merchantId, subjects)
                : Subscriptions.queue(transaction, merchantId, subjects);
        var waiting = WaitingCharges.queue(transaction, merchantId, subjects);
        var current = new Invoices.InPlay(transaction, merchantId, subjects, asked);
        var credit = CreditRows.queue(
                transaction,
                merchantId,
                targets.stream().map(Target::customerId).distinct().toList());

        List<Subscription> subscriptions = states.get();
        Map<UUID, List<ClosedUsage>> usage = UsageRows.inPlay(transaction, merchantId, subscriptions);
        Set<UUID> invoiceIds = new HashSet<>(asked);
        current.invoiceIds().forEach(invoiceIds::add);
        usage.values().stream()
                .flatMap(List::stream)
                .map(ClosedUsage::invoiceId)
                .filter(Objects::nonNull)
                .forEach(invoiceIds::add);
        for (Subscription subscription : subscriptions) {
            invoiceIds.addAll(forCommand ? subscription.invoicesInPlay() : subscription.invoicesForSteps());
        }
        var statuses = current.covers(invoiceIds, asked)
                ? current
                : new Invoices.InPlay(transaction, merchantId, subjects, invoiceIds);
        List<Receivable> invoices = new ArrayList<>(sent.isEmpty() ? sent : current.refresh(sent));
        invoices.forEach(invoice -> invoiceIds.remove(invoice.id()));
        var history = invoiceIds.isEmpty() ? null : new Invoices.History(transaction, merchantId, invoiceIds);
        findCards(Stream.concat(cardIds(customers.get(), subscriptions), current.cardIds()));

        invoices.addAll(history == null ? List.of() : history.with(statuses));
        Map<UUID, List<Receivable>> receivables = invoices.stream()
                .sorted(Comparator.comparingLong(it -> it.invoice().number()))
                .collect(Collectors.groupingBy(it -> it.invoice().customerId()));
        Map<UUID, CustomerBooks> books = open(customers.get(), credit, receivables);
        for (Subscription subscription : subscriptions) {
            UUID id = subscription.id();
            books.computeIfPresent(
                    subscription.customerId(),
                    (key, its) -> with(its, subscription, waiting.apply(id), usage.getOrDefault(id, List.of())));
        }
        return books;
    }

    /** The books as far as subscriptions that are not stored yet need them, without those subscriptions. */
    Map<UUID, CustomerBooks> readForNew(Drafts drafts) {
        cards.putAll(drafts.cards());
        var credit = CreditRows.queue(
                transaction,
                merchantId,
                drafts.customers().stream().map(CustomerRecord::getId).toList());
        findCards(cardIds(drafts.customers(), drafts.subscriptions()));
        return open(drafts.customers(), credit, Map.of());
    }

    CustomerBooks with(
            CustomerBooks books, Subscription subscription, List<WaitingCharge> waiting, List<ClosedUsage> usage) {
        Readings readings = UsageRows.readings(transaction, merchantId, subscription.id());
        return books.with(new SubscriptionBooks(books.ledger(), subscription, waiting, usage, readings));
    }

    /** Returns all the cards that it has found so far. */
    @CanIgnoreReturnValue
    Map<UUID, Cards.OnFile> findCards(Stream<@Nullable UUID> ids) {
        cards.putAll(Cards.find(
                transaction,
                merchantId,
                ids.filter(id -> id != null && !cards.containsKey(id))
                        .distinct()
                        .toList()));
        return cards;
    }

    private Map<UUID, CustomerBooks> open(
            List<CustomerRecord> customers, Function<UUID, Credit> credit, Map<UUID, List<Receivable>> receivables) {
        Map<UUID, Map<UUID, Card>> owned = cards.values().stream()
                .collect(Collectors.groupingBy(
                        Cards.OnFile::customerId,
                        Collectors.toUnmodifiableMap(it -> it.card().id(), Cards.OnFile::card)));
        Map<UUID, CustomerBooks> books = new LinkedHashMap<>();
        for (CustomerRecord customer : customers) {
            UUID id = customer.getId();
            var ledger = new Ledger(
                    id,
                    Customers.party(customer),
                    customer.getDefaultPaymentMethodId(),
                    owned.getOrDefault(id, Map.of()),
                    receivables.getOrDefault(id, List.of()),
                    credit.apply(id),
                    List.of(),
                    policy,
                    NewIds::next);
            books.put(id, new CustomerBooks(ledger, Map.of()));
        }
        return books;
    }

    private static Stream<@Nullable UUID> cardIds(List<CustomerRecord> customers, List<Subscription> subscriptions) {
        return Stream.concat(
                customers.stream().map(CustomerRecord::getDefaultPaymentMethodId),
                subscriptions.stream().map(it -> it.details().cardId()));
    }
}
