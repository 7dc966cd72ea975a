package dev.rondo.engine;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.rondo.billing.receivables.Receivable;
import dev.rondo.billing.subscriptions.CustomerBooks;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.CustomerRecord;
import dev.rondo.store.customers.Cards;
import dev.rondo.store.customers.Customers;
import dev.rondo.store.due.Agenda;
import dev.rondo.store.due.AgendaWrites;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.store.receivables.InvoiceQueries;
import dev.rondo.store.receivables.LedgerWrites;
import dev.rondo.store.receivables.Numbering;
import dev.rondo.store.subscriptions.SubscriptionWrites;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/** The locked books of some of one merchant's customers. They are changed in memory, and saved with one statement for each table. */
public final class BooksBatch {
    private final Transaction transaction;
    private final Merchant merchant;
    private final Bookkeeper keeper;
    private final BooksReader reader;
    private final Map<UUID, CustomerBooks> stored = new HashMap<>();
    private final Map<UUID, CustomerBooks> books = new LinkedHashMap<>();

    /** The due times under which subjects were claimed. One that the rules don't confirm is put right. */
    private final Map<UUID, Instant> claimed = new HashMap<>();

    BooksBatch(Transaction transaction, Merchant merchant, Bookkeeper keeper) {
        this.transaction = transaction;
        this.merchant = merchant;
        this.keeper = keeper;
        this.reader = new BooksReader(transaction, merchant.id(), keeper.policy(merchant));
    }

    public CustomerBooks get(UUID customerId) {
        return requireNonNull(books.get(customerId));
    }

    /** Applies a change that happens at {@code at}, and then lets any credit pay what is open. */
    @CanIgnoreReturnValue
    public CustomerBooks change(UUID customerId, Instant at, UnaryOperator<CustomerBooks> change) {
        CustomerBooks before = get(customerId);
        books.put(customerId, change.apply(before));
        if (get(customerId).ledger().credit().grewSince(before.ledger().credit())) {
            loadAllThatIsOpen(customerId);
        }
        books.put(customerId, get(customerId).spendCredit(at));
        return get(customerId);
    }

    /** Writes all changes and their events, once, and numbers the new documents. Returns the attempts to send after the commit. */
    public List<Dispatch> save() {
        var subscriptions = new SubscriptionWrites(merchant);
        var agenda = new AgendaWrites(merchant.id());
        var ledgers = new LedgerWrites(merchant.id(), keeper.realNow());
        List<Receivable> attempted = new ArrayList<>();
        books.forEach((customerId, after) -> {
            CustomerBooks before = requireNonNull(stored.get(customerId));
            after.subscriptions()
                    .forEach((id, changed) ->
                            subscriptions.add(before.subscriptions().get(id), changed));
            attempted.addAll(ledgers.add(before.ledger(), after.ledger()));
            for (UUID subjectId : after.subjects()) {
                Instant dueAt = after.dueAt(subjectId);
                if (!Objects.equals(
                        dueAt, claimed.containsKey(subjectId) ? claimed.get(subjectId) : before.dueAt(subjectId))) {
                    agenda.set(customerId, subjectId, dueAt);
                }
            }
        });
        Map<UUID, Cards.OnFile> cards = reader.findCards(
                attempted.stream().map(it -> it.underWay().orElseThrow().cardId()));
        subscriptions.write(transaction);
        agenda.write(transaction);
        Numbering numbering = ledgers.write(transaction);
        keeper.announce(
                transaction,
                merchant,
                books.values().stream()
                        .flatMap(it -> it.ledger().events().stream())
                        .toList(),
                numbering);
        books.replaceAll((id, its) -> its.post(it ->
                it.withReceivables(it.receivables().stream().map(numbering::of).toList())));
        return attempted.stream()
                .map(it -> Dispatch.of(numbering.of(it), cards, true))
                .toList();
    }

    void load(Supplier<List<CustomerRecord>> locked, List<Target> targets, boolean forCommand, List<Receivable> sent) {
        books.putAll(reader.read(locked, targets, forCommand, sent));
        stored.putAll(books);
    }

    void load(List<Agenda.Claim> claims) {
        claims.forEach(claim -> claimed.put(claim.subjectId(), claim.dueAt()));
        load(
                () -> claims.stream().map(Agenda.Claim::customer).toList(),
                claims.stream()
                        .map(claim -> new Target(claim.customer().getId(), claim.subjectId()))
                        .toList(),
                false,
                List.of());
    }

    void create(Drafts drafts) {
        books.putAll(reader.readForNew(drafts));
        stored.putAll(books);
        drafts.subscriptions()
                .forEach(draft -> books.put(
                        draft.customerId(), reader.with(get(draft.customerId()), draft, List.of(), List.of())));
    }

    /** Only new credit concerns the customer's other subjects, so the many changes that bring none never load them. */
    private void loadAllThatIsOpen(UUID customerId) {
        Set<UUID> loaded = get(customerId).subjects();
        List<Target> missing = InvoiceQueries.subjectsOwing(transaction, merchant.id(), customerId).stream()
                .filter(subjectId -> !loaded.contains(subjectId))
                .map(subjectId -> new Target(customerId, subjectId))
                .toList();
        if (!missing.isEmpty()) {
            var customer = Customers.lock(transaction, merchant.id(), List.of(customerId));
            CustomerBooks more = requireNonNull(
                    reader.read(customer::get, missing, false, List.of()).get(customerId));
            stored.computeIfPresent(customerId, (id, its) -> its.including(more));
            books.computeIfPresent(customerId, (id, its) -> its.including(more));
        }
    }
}
