package dev.rondo.accounts;

import static java.util.Objects.requireNonNull;

import dev.rondo.billing.Account;
import dev.rondo.billing.ClosedUsage;
import dev.rondo.billing.Event;
import dev.rondo.billing.Invoice;
import dev.rondo.billing.Policy;
import dev.rondo.billing.Status;
import dev.rondo.billing.Subscription;
import dev.rondo.billing.Timeline;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.SubscriptionRecord;
import dev.rondo.platform.NewIds;
import dev.rondo.store.catalog.Coupons;
import dev.rondo.store.customers.Cards;
import dev.rondo.store.customers.Credit;
import dev.rondo.store.events.EventLog;
import dev.rondo.store.merchants.Merchant;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Locked accounts of one merchant. They are changed in memory, and saved with one statement for each table. */
public final class AccountBatch {
    /** An account as it is in the database. */
    private record Loaded(SubscriptionRecord row, Account account) {}

    private final Transaction transaction;
    private final Merchant merchant;
    private final Policy policy;
    private final EventLog events;
    private final InstantSource realTime;
    private final Map<UUID, Loaded> loaded = new HashMap<>();
    private final Map<UUID, Account> accounts = new LinkedHashMap<>();
    private final Map<UUID, Cards.OnFile> cards = new HashMap<>();
    private final Credit credit;

    AccountBatch(Transaction transaction, Merchant merchant, Policy policy, EventLog events, InstantSource realTime) {
        this.transaction = transaction;
        this.merchant = merchant;
        this.policy = policy;
        this.events = events;
        this.realTime = realTime;
        this.credit = new Credit(merchant.id());
    }

    public Account get(UUID subscriptionId) {
        Account account = requireNonNull(accounts.get(subscriptionId));
        long balance = credit.of(
                account.subscription().customerId(), account.subscription().currency());
        return balance == account.credit() ? account : account.withCredit(balance);
    }

    /** A customer's other accounts in the batch see what this change does to the credit balance. */
    public Account change(UUID subscriptionId, UnaryOperator<Account> change) {
        Account changed = change.apply(get(subscriptionId));
        credit.set(changed.subscription().customerId(), changed.subscription().currency(), changed.credit());
        accounts.put(subscriptionId, changed);
        return changed;
    }

    /** Writes all changes and their events, once. Returns the attempts to send after the commit. */
    public List<Dispatch> save() {
        var invoices = new InvoiceChanges(merchant.id(), realTime.instant());
        List<Invoice> attempted = new ArrayList<>();
        accounts.forEach((id, account) -> {
            Loaded before = loaded.get(id);
            List<Invoice> known = before == null ? List.of() : before.account().invoices();
            for (int i = 0; i < account.invoices().size(); i++) {
                Invoice invoice = account.invoices().get(i);
                if (!invoices.add(i < known.size() ? known.get(i) : null, invoice)
                        .isEmpty()) {
                    attempted.add(invoice);
                }
            }
        });
        findCards(attempted.stream()
                .map(invoice -> invoice.underWay().orElseThrow().cardId()));
        saveSubscriptions();
        credit.save(transaction);
        UsageBooks.save(transaction, merchant.id(), accounts.values());
        invoices.writeUpdates(transaction);
        transaction.beforeCommit(() -> {
            invoices.writeNew(transaction);
            appendEvents(invoices);
        });
        return attempted.stream()
                .map(invoice -> Dispatch.of(invoice, cards, true))
                .toList();
    }

    void load(List<SubscriptionRecord> rows, Function<Subscription, Collection<UUID>> alsoInvoices) {
        List<Subscription> subscriptions =
                rows.stream().map(Subscriptions::read).toList();
        Set<UUID> invoiceIds = new HashSet<>(Invoices.unfinished(
                transaction, subscriptions.stream().map(Subscription::id).toList()));
        subscriptions.forEach(subscription -> invoiceIds.addAll(alsoInvoices.apply(subscription)));
        Map<UUID, List<ClosedUsage>> usage = UsageBooks.inPlay(transaction, merchant.id(), subscriptions);
        usage.values().stream()
                .flatMap(List::stream)
                .map(ClosedUsage::invoiceId)
                .filter(Objects::nonNull)
                .forEach(invoiceIds::add);
        Map<UUID, List<Invoice>> invoices = Invoices.find(transaction, merchant.id(), invoiceIds).stream()
                .collect(Collectors.groupingBy(Invoice::subscriptionId));
        findCardsAndCredit(subscriptions);
        for (int i = 0; i < rows.size(); i++) {
            UUID id = rows.get(i).getId();
            Account account =
                    open(subscriptions.get(i), invoices.getOrDefault(id, List.of()), usage.getOrDefault(id, List.of()));
            loaded.put(id, new Loaded(rows.get(i), account));
        }
    }

    void create(List<Subscription> drafts, Map<UUID, Cards.OnFile> theirCards) {
        cards.putAll(theirCards);
        findCardsAndCredit(drafts);
        drafts.forEach(draft -> open(draft, List.of(), List.of()));
    }

    private Account open(Subscription subscription, List<Invoice> invoices, List<ClosedUsage> usage) {
        Cards.OnFile card = cards.get(subscription.details().cardId());
        var account = new Account(
                subscription,
                invoices,
                card == null ? null : card.card(),
                credit.of(subscription.customerId(), subscription.currency()),
                usage,
                List.of(),
                policy,
                UsageBooks.readings(transaction, merchant.id(), subscription.id()),
                NewIds::next);
        accounts.put(subscription.id(), account);
        return account;
    }

    private void findCardsAndCredit(List<Subscription> subscriptions) {
        findCards(subscriptions.stream()
                .map(subscription -> subscription.details().cardId()));
        credit.lock(
                transaction,
                subscriptions.stream().map(Subscription::customerId).distinct().toList());
    }

    private void findCards(Stream<@Nullable UUID> ids) {
        cards.putAll(Cards.find(
                transaction,
                merchant.id(),
                ids.filter(id -> id != null && !cards.containsKey(id))
                        .distinct()
                        .toList()));
    }

    private void saveSubscriptions() {
        List<SubscriptionRecord> inserts = new ArrayList<>();
        List<SubscriptionRecord> updates = new ArrayList<>();
        var tally = new MrrRollup(merchant);
        accounts.forEach((id, account) -> {
            Loaded before = loaded.get(id);
            Subscription was = before == null ? null : before.account().subscription();
            Subscription is = account.subscription();
            Instant dueAt = Timeline.dueAt(account);
            if (before == null
                    || !is.equals(was)
                    || !Objects.equals(dueAt, before.row().getDueAt())) {
                (before == null ? inserts : updates).add(Subscriptions.row(merchant.id(), is, dueAt));
                tally.add(was, is);
            }
            if (is.status() == Status.FAILED && (was == null || was.status() != Status.FAILED)) {
                is.discounts().forEach(discount -> Coupons.release(transaction, merchant.id(), discount.coupon()));
            }
        });
        transaction.writeAll(Subscriptions.INSERT, inserts);
        transaction.writeAll(Subscriptions.UPDATE, updates);
        tally.write(transaction);
    }

    private void appendEvents(InvoiceChanges invoices) {
        List<EventLog.Entry> entries = accounts.values().stream()
                .flatMap(account -> account.events().stream())
                .map(event -> entry(event, invoices))
                .toList();
        events.append(transaction, merchant.id(), entries);
    }

    private EventLog.Entry entry(Event event, InvoiceChanges invoices) {
        var data = dev.rondo.v1.Event.Data.newBuilder();
        Invoice invoice = event.invoice();
        if (invoice == null) {
            data.setSubscription(SubscriptionView.of(event.subscription(), event.card(), merchant.zone()));
        } else {
            data.setInvoice(InvoiceView.of(invoices.numbered(transaction, invoice)));
        }
        if (event.previousStatus() != null) {
            data.setPreviousStatus(SubscriptionView.STATUSES.write(event.previousStatus()));
        }
        Subscription subscription = event.subscription();
        return new EventLog.Entry(
                event.type().wireName(), event.at(), subscription.id(), subscription.customerId(), data.build());
    }
}
