package dev.rondo.engine;

import static java.util.Objects.requireNonNullElse;

import dev.rondo.billing.Event;
import dev.rondo.billing.EventType;
import dev.rondo.billing.Lists;
import dev.rondo.billing.invoicing.CreditNote;
import dev.rondo.billing.invoicing.Invoice;
import dev.rondo.billing.receivables.DisputeEvent;
import dev.rondo.billing.receivables.InvoiceEvent;
import dev.rondo.billing.receivables.Policy;
import dev.rondo.billing.receivables.Receivable;
import dev.rondo.billing.subscriptions.CardChanges;
import dev.rondo.billing.subscriptions.Subscription;
import dev.rondo.billing.subscriptions.SubscriptionEvent;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.SubscriptionRecord;
import dev.rondo.gateways.Gateways;
import dev.rondo.store.customers.Customers;
import dev.rondo.store.due.Agenda;
import dev.rondo.store.events.EventLog;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.store.receivables.InvoiceQueries;
import dev.rondo.store.receivables.Numbering;
import dev.rondo.store.subscriptions.Subscriptions;
import dev.rondo.v1.SetAsideWork;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneId;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;

/** Opens batches of customers' books, and appends their events to the log. */
public final class Bookkeeper {
    /** Shows an event as listeners get it. */
    @FunctionalInterface
    public interface EventView {
        dev.rondo.v1.Event.Data of(Event event, ZoneId zone);
    }

    private final Gateways gateways;
    private final EventLog log;
    private final EventView view;
    private final InstantSource realTime;

    public Bookkeeper(Gateways gateways, EventLog log, EventView view, InstantSource realTime) {
        this.gateways = gateways;
        this.log = log;
        this.view = view;
        this.realTime = realTime;
    }

    /** Locks a customer, and loads what any command on the target needs. */
    public BooksBatch lock(Transaction transaction, Merchant merchant, Target target) {
        return lock(transaction, merchant, List.of(target), true, List.of());
    }

    /** Opens the books for subscriptions that are not stored yet. */
    public BooksBatch create(Transaction transaction, Merchant merchant, Drafts drafts) {
        var batch = new BooksBatch(transaction, merchant, this);
        batch.create(drafts);
        return batch;
    }

    /** Locks a customer, and loads all of their subscriptions and open one-off invoices. */
    public BooksBatch lockAll(Transaction transaction, Merchant merchant, UUID customerId) {
        return lockAll(transaction, merchant, new Target(customerId, customerId));
    }

    /** The same, with whatever else the target needs. */
    BooksBatch lockAll(Transaction transaction, Merchant merchant, Target target) {
        UUID customerId = target.customerId();
        var customer = Customers.lock(transaction, merchant.id(), List.of(customerId));
        List<Target> targets = Stream.of(
                        Stream.of(customerId),
                        Subscriptions.ofCustomers(transaction, merchant.id(), List.of(customerId)).stream()
                                .map(SubscriptionRecord::getId),
                        InvoiceQueries.subjectsOwing(transaction, merchant.id(), customerId).stream())
                .flatMap(ids -> ids)
                .distinct()
                .map(subjectId -> new Target(customerId, subjectId))
                .toList();
        var batch = new BooksBatch(transaction, merchant, this);
        batch.load(customer::get, Lists.plus(targets, target), false, List.of());
        return batch;
    }

    /**
     * Moves the subscriptions that have no card to the first default of these locked customers, which is stored already.
     * It charges nothing: what is in dunning meets the card at its next retry.
     */
    public void followFirstCards(Transaction transaction, Merchant merchant, List<UUID> customerIds) {
        List<Target> targets = Subscriptions.ofCustomers(transaction, merchant.id(), customerIds).stream()
                .filter(row -> row.getPaymentMethodId() == null)
                .map(row -> new Target(row.getCustomerId(), row.getId()))
                .toList();
        if (targets.isEmpty()) {
            return;
        }
        BooksBatch batch = lock(transaction, merchant, targets, false, List.of());
        targets.stream()
                .map(Target::customerId)
                .distinct()
                .forEach(id ->
                        batch.change(id, merchant.now(), books -> CardChanges.followDefault(books, merchant.now())));
        batch.save();
    }

    BooksBatch lock(
            Transaction transaction,
            Merchant merchant,
            List<Target> targets,
            boolean forCommand,
            List<Receivable> sent) {
        var customers = Customers.lock(
                transaction,
                merchant.id(),
                targets.stream().map(Target::customerId).distinct().toList());
        var batch = new BooksBatch(transaction, merchant, this);
        batch.load(customers::get, targets, forCommand, sent);
        return batch;
    }

    BooksBatch load(Transaction transaction, Merchant merchant, List<Agenda.Claim> claims) {
        var batch = new BooksBatch(transaction, merchant, this);
        batch.load(claims);
        return batch;
    }

    /** Sets a subject aside, and tells of the first failure in a row. It loads no books, since that may be what fails. */
    void setAside(Transaction transaction, Merchant merchant, UUID subjectId, String failure) {
        Agenda.setAside(transaction, merchant.id(), subjectId, failure, realNow())
                .filter(row -> row.getFailures() == 1)
                .ifPresent(row -> {
                    boolean isSubscription = Subscriptions.exists(transaction, merchant.id(), subjectId);
                    var work = SetAsideWork.newBuilder()
                            .setCustomerId(row.getCustomerId().toString());
                    if (isSubscription) {
                        work.setSubscriptionId(subjectId.toString());
                    } else if (!subjectId.equals(row.getCustomerId())) {
                        work.setInvoiceId(subjectId.toString());
                    }
                    var entry = new EventLog.Entry(
                            EventType.SET_ASIDE.wireName(),
                            merchant.timeOf(row.getDueAt()),
                            isSubscription ? subjectId : row.getCustomerId(),
                            row.getCustomerId(),
                            dev.rondo.v1.Event.Data.newBuilder()
                                    .setSetAsideWork(work)
                                    .build());
                    log.append(transaction, merchant.id(), List.of(entry));
                });
    }

    Policy policy(Merchant merchant) {
        return new Policy(
                merchant.seller(),
                merchant.zone(),
                merchant.dunning(),
                merchant.fee(),
                gateways.of(merchant)::minimumCharge);
    }

    Instant realNow() {
        return realTime.instant();
    }

    void announce(Transaction transaction, Merchant merchant, List<Event> events, Numbering numbering) {
        log.append(
                transaction,
                merchant.id(),
                events.stream()
                        .map(event -> entry(event, merchant.zone(), numbering))
                        .toList());
    }

    private EventLog.Entry entry(Event event, ZoneId zone, Numbering numbering) {
        if (event instanceof InvoiceEvent told) {
            CreditNote note = told.creditNote();
            var numbered = new InvoiceEvent(
                    told.type(), told.at(), numbering.of(told.receivable()), note == null ? null : numbering.of(note));
            return entry(numbered, told.receivable().invoice(), zone);
        }
        if (event instanceof DisputeEvent told) {
            return entry(event, told.invoice(), zone);
        }
        Subscription subscription = ((SubscriptionEvent) event).subscription();
        return entry(event, subscription.id(), subscription.customerId(), zone);
    }

    private EventLog.Entry entry(Event event, Invoice invoice, ZoneId zone) {
        return entry(
                event, requireNonNullElse(invoice.subscriptionId(), invoice.customerId()), invoice.customerId(), zone);
    }

    private EventLog.Entry entry(Event event, UUID topicId, UUID customerId, ZoneId zone) {
        return new EventLog.Entry(event.type().wireName(), event.at(), topicId, customerId, view.of(event, zone));
    }
}
