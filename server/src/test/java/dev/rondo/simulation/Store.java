package dev.rondo.simulation;

import dev.rondo.billing.invoicing.Party;
import dev.rondo.billing.receivables.Card;
import dev.rondo.billing.receivables.Credit;
import dev.rondo.billing.receivables.Ledger;
import dev.rondo.billing.receivables.Payment;
import dev.rondo.billing.receivables.Policy;
import dev.rondo.billing.receivables.Receivable;
import dev.rondo.billing.subscriptions.ClosedUsage;
import dev.rondo.billing.subscriptions.CustomerBooks;
import dev.rondo.billing.subscriptions.Signup;
import dev.rondo.billing.subscriptions.Subscription;
import dev.rondo.billing.subscriptions.SubscriptionBooks;
import dev.rondo.billing.subscriptions.WaitingCharge;
import dev.rondo.simulation.story.Opening;
import dev.rondo.store.forms.SubscriptionForms;
import java.time.Instant;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/**
 * One customer's tables. The rules get only what {@code BooksReader} would load, and the subscription only as it comes
 * back from its stored form, so a rule that needs more fails here as it would in production.
 */
final class Store {
    static final UUID CUSTOMER = new UUID(2, 0);

    /**
     * What to load.
     *
     * @param invoiceId one that is needed although it may be closed, if any
     */
    record Load(Set<UUID> subjects, UUID invoiceId, boolean forCommand) {}

    /** Oldest first. */
    final List<Receivable> invoices = new ArrayList<>();

    /** When each subject's next step is due. */
    final Map<UUID, Instant> agenda = new TreeMap<>();

    final UsageTables usage;
    final Opening opening;
    final Policy policy;
    private final Party buyer;
    Subscription subscription;
    List<WaitingCharge> waiting = List.of();
    Credit credit = Credit.NONE;
    UUID defaultCardId;

    private final Map<UUID, Card> cards = new HashMap<>();
    private final Map<UUID, Integer> positions = new HashMap<>();

    /** The positions of the invoices that are open or have an attempt under way. */
    private final BitSet unsettled = new BitSet();

    private long lastId;

    Store(Opening opening) {
        this.opening = opening;
        this.policy = Specs.policy(opening);
        this.buyer = Specs.buyer(opening);
        this.usage = new UsageTables();
    }

    Store(Store other) {
        invoices.addAll(other.invoices);
        agenda.putAll(other.agenda);
        cards.putAll(other.cards);
        positions.putAll(other.positions);
        unsettled.or(other.unsettled);
        usage = other.usage.copy();
        opening = other.opening;
        policy = other.policy;
        buyer = other.buyer;
        subscription = other.subscription;
        waiting = other.waiting;
        credit = other.credit;
        defaultCardId = other.defaultCardId;
        lastId = other.lastId;
    }

    UUID newId() {
        return new UUID(0, ++lastId);
    }

    Card newCard() {
        var card = new Card(newId(), "visa", "4242", false, List.of());
        cards.put(card.id(), card);
        return card;
    }

    Card card(UUID id) {
        return cards.get(id);
    }

    Receivable invoice(UUID id) {
        return invoices.get(positions.get(id));
    }

    /** Those that are open or have an attempt under way, oldest first. */
    List<Receivable> unsettled() {
        List<Receivable> found = new ArrayList<>();
        for (int i = unsettled.nextSetBit(0); i >= 0; i = unsettled.nextSetBit(i + 1)) {
            found.add(invoices.get(i));
        }
        return found;
    }

    Load commandOn(UUID subjectId) {
        return new Load(Set.of(subjectId), null, true);
    }

    Saved create(Subscription draft, Instant now) {
        var books = new SubscriptionBooks(ledger(List.of(), draft), draft, List.of(), List.of(), usage);
        return save(new CustomerBooks(books.ledger(), Map.of()).with(Signup.begin(books, now)));
    }

    /** As {@code BooksBatch} makes a change and saves it. */
    Saved change(Load load, Instant at, UnaryOperator<CustomerBooks> change) {
        CustomerBooks books = change.apply(load(load));
        if (books.ledger().credit().grewSince(credit)) {
            Set<UUID> missing = new HashSet<>(subjectsOwing());
            missing.removeAll(books.subjects());
            books = missing.isEmpty() ? books : books.including(load(new Load(missing, null, false)));
        }
        return save(books.spendCredit(at));
    }

    List<UUID> subjectsOwing() {
        return unsettled().stream()
                .filter(Receivable::open)
                .map(it -> it.invoice().subjectId())
                .toList();
    }

    CustomerBooks load(Load load) {
        boolean withSubscription = load.subjects().contains(subscription.id());
        List<ClosedUsage> closed = withSubscription ? usage.inPlay(subscription) : List.of();
        List<UUID> asked = new ArrayList<>();
        asked.add(load.invoiceId());
        closed.forEach(it -> asked.add(it.invoiceId()));
        if (withSubscription) {
            asked.addAll(load.forCommand() ? subscription.invoicesInPlay() : subscription.invoicesForSteps());
        }
        var wanted = new BitSet();
        for (int i = unsettled.nextSetBit(0); i >= 0; i = unsettled.nextSetBit(i + 1)) {
            wanted.set(i, load.subjects().contains(invoices.get(i).invoice().subjectId()));
        }
        for (UUID id : asked) {
            if (positions.containsKey(id)) {
                wanted.set(positions.get(id));
            }
        }
        Ledger ledger =
                ledger(wanted.stream().mapToObj(invoices::get).toList(), withSubscription ? subscription : null);
        return new CustomerBooks(
                ledger,
                withSubscription
                        ? Map.of(subscription.id(), new SubscriptionBooks(ledger, subscription, waiting, closed, usage))
                        : Map.of());
    }

    private Ledger ledger(List<Receivable> loaded, Subscription its) {
        Map<UUID, Card> known = new HashMap<>();
        Consumer<UUID> find = id -> known.computeIfAbsent(id, cards::get);
        find.accept(defaultCardId);
        find.accept(its == null ? null : its.details().cardId());
        loaded.forEach(it -> it.underWay().map(Payment::cardId).ifPresent(find));
        return new Ledger(CUSTOMER, buyer, defaultCardId, known, loaded, credit, List.of(), policy, this::newId);
    }

    private Saved save(CustomerBooks books) {
        Ledger ledger = books.ledger();
        var saved = new Saved(
                subscription, waiting, new ArrayList<>(), ledger.credit().movements(), ledger.events());
        for (Receivable after : ledger.receivables()) {
            Receivable before = positions.containsKey(after.id()) ? invoice(after.id()) : null;
            if (before == null) {
                positions.put(after.id(), invoices.size());
                invoices.add(after.withInvoice(after.invoice().withNumber(invoices.size() + 1L)));
            } else if (before.equals(after)) {
                continue;
            } else {
                invoices.set(positions.get(after.id()), after);
            }
            unsettled.set(
                    positions.get(after.id()), after.open() || after.underWay().isPresent());
            saved.invoices().add(new Saved.Revision(before, invoice(after.id())));
        }
        for (SubscriptionBooks its : books.subscriptions().values()) {
            if (!its.subscription().equals(subscription)) {
                subscription = SubscriptionForms.STATE.read(SubscriptionForms.STATE.write(its.subscription()));
            }
            waiting = its.waiting();
            usage.save(its.closedUsage());
        }
        books.subjects().forEach(id -> agenda.compute(id, (key, was) -> books.dueAt(id)));
        cards.putAll(ledger.cards());
        credit = new Credit(ledger.credit().left(), List.of());
        defaultCardId = ledger.defaultCardId();
        return saved;
    }
}
