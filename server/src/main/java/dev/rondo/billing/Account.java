package dev.rondo.billing;

import io.soabase.recordbuilder.core.RecordBuilder;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A subscription with all that the rules need to decide about it, and all that they have decided so far.
 *
 * @param invoices oldest first: at least the open ones, and those with an attempt under way
 * @param credit the customer's balance in the subscription's currency
 * @param closedUsage at least what has late events, waits for an invoice, or a revival would reopen
 * @param events what has happened since the account was loaded
 */
@RecordBuilder
public record Account(
        Subscription subscription,
        List<Invoice> invoices,
        @Nullable Card card,
        long credit,
        List<ClosedUsage> closedUsage,
        List<Event> events,
        Policy policy,
        Readings readings,
        Supplier<UUID> ids)
        implements AccountBuilder.With {

    public Status status() {
        return subscription.status();
    }

    public Invoice invoice(UUID id) {
        return invoices.stream()
                .filter(invoice -> invoice.id().equals(id))
                .findFirst()
                .orElseThrow();
    }

    /** Whether an attempt is so young that its outcome should come before anything else that is due. */
    public boolean awaitsPayment() {
        return invoices.stream().flatMap(invoice -> invoice.payments().stream()).anyMatch(Payment::awaited);
    }

    public boolean mayBeCharged() {
        return !status().ended()
                || !openInvoices().isEmpty()
                || subscription.revival().isPresent();
    }

    ZoneId zone() {
        return policy.zone();
    }

    List<Invoice> openInvoices() {
        return invoices.stream().filter(Invoice::open).toList();
    }

    Account change(UnaryOperator<Subscription> change) {
        return withSubscription(change.apply(subscription));
    }

    Account with(Invoice invoice) {
        return withInvoices(Lists.put(invoices, invoice, Invoice::id));
    }

    Account announce(Event.Type type, Instant at) {
        return become(status(), type, at);
    }

    Account become(Status status, Event.Type type, Instant at) {
        Instant updatedAt = at.isAfter(subscription.updatedAt()) ? at : subscription.updatedAt();
        Subscription changed = subscription.withStatus(status).withUpdatedAt(updatedAt);
        Status previous = status == status() ? null : status();
        return withSubscription(changed).recording(new Event(type, at, changed, card, null, previous));
    }

    /** Puts the changed invoice into the account, and says so. */
    Account announce(Event.Type type, Invoice invoice, Instant at) {
        return with(invoice).recording(new Event(type, at, subscription, card, invoice, null));
    }

    private Account recording(Event event) {
        return withEvents(Lists.join(events, List.of(event)));
    }
}
