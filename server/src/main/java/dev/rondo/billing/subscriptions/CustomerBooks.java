package dev.rondo.billing.subscriptions;

import static java.util.Objects.requireNonNull;

import dev.rondo.billing.Lists;
import dev.rondo.billing.receivables.Card;
import dev.rondo.billing.receivables.Credits;
import dev.rondo.billing.receivables.Ledger;
import dev.rondo.billing.receivables.OneOffs;
import dev.rondo.billing.receivables.Outcome;
import dev.rondo.billing.receivables.Payment;
import dev.rondo.billing.receivables.Payments;
import dev.rondo.billing.receivables.Receivable;
import dev.rondo.billing.receivables.Refunds;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * One customer's books, which is what any command or due step works on.
 *
 * <p>Work falls due under a <i>subject</i>: a subscription, a one-off invoice, or the customer, whose credit may expire.
 *
 * @param subscriptions those in play, which include that of every invoice in the ledger. Each was last opened with an
 *     older ledger, so read them through {@link #at}.
 */
public record CustomerBooks(Ledger ledger, Map<UUID, SubscriptionBooks> subscriptions) {
    public SubscriptionBooks at(UUID subscriptionId) {
        return requireNonNull(subscriptions.get(subscriptionId)).withLedger(ledger);
    }

    public CustomerBooks with(SubscriptionBooks books) {
        Map<UUID, SubscriptionBooks> changed = new HashMap<>(subscriptions);
        changed.put(books.subscription().id(), books);
        return new CustomerBooks(books.ledger(), Map.copyOf(changed));
    }

    public CustomerBooks change(UUID subscriptionId, UnaryOperator<SubscriptionBooks> change) {
        return with(change.apply(at(subscriptionId)));
    }

    /** These books with further subjects of the same customer, which were loaded later. */
    public CustomerBooks including(CustomerBooks more) {
        Ledger merged = ledger.withReceivables(Lists.join(more.ledger.receivables(), ledger.receivables()).stream()
                .sorted(Comparator.comparingLong(it -> it.invoice().number() == 0
                        ? Long.MAX_VALUE
                        : it.invoice().number()))
                .toList());
        for (Card card : more.ledger.cards().values()) {
            merged = merged.knowing(card);
        }
        Map<UUID, SubscriptionBooks> all = new HashMap<>(more.subscriptions);
        all.putAll(subscriptions);
        return new CustomerBooks(merged, Map.copyOf(all));
    }

    /** For a change that concerns no subscription. */
    public CustomerBooks post(UnaryOperator<Ledger> change) {
        return new CustomerBooks(change.apply(ledger), subscriptions);
    }

    /** Changes an invoice. If that closes it, its subscription may no longer be waiting for money. */
    public CustomerBooks post(UUID invoiceId, UnaryOperator<Ledger> change, Instant at) {
        Receivable before = ledger.get(invoiceId);
        CustomerBooks books = post(change);
        UUID subscriptionId = before.invoice().subscriptionId();
        return subscriptionId == null || books.ledger.get(invoiceId).state() == before.state()
                ? books
                : books.change(subscriptionId, it -> Collecting.afterClosing(it, at));
    }

    /** Charges an invoice now: to {@code card}, or else to the one that its subscription names, or else to the customer's default. */
    public CustomerBooks collect(UUID invoiceId, @Nullable Card card, Instant now) {
        UUID subscriptionId = ledger.get(invoiceId).invoice().subscriptionId();
        Card chosen = Optional.ofNullable(card)
                .or(() -> Optional.ofNullable(subscriptionId)
                        .map(this::at)
                        .filter(it -> it.subscription().details().cardNamed())
                        .map(SubscriptionBooks::card))
                .orElse(ledger.card(ledger.defaultCardId()));
        return post(it -> Payments.chargeByHand(chosen == null ? it : it.knowing(chosen), invoiceId, chosen, now));
    }

    /** Gives back {@code requested}, or all that is refundable. */
    public CustomerBooks refund(UUID invoiceId, @Nullable Long requested, Instant now) {
        return refundAllowed(
                invoiceId, Refunds.amount(ledger, invoiceId, requested, creditWaitingFor(invoiceId), now), now);
    }

    /** Records a refund that somebody made at the gateway, as far as the invoice has that much left to give back. */
    public CustomerBooks refundedAtGateway(UUID invoiceId, long made, String reference, Instant now) {
        long amount = Refunds.bookable(ledger, invoiceId, made, creditWaitingFor(invoiceId), now);
        return amount == 0
                ? this
                : refundAllowed(invoiceId, amount, now)
                        .post(it -> Payments.answer(it, invoiceId, Outcome.paid(reference), now));
    }

    private long creditWaitingFor(UUID invoiceId) {
        UUID subscriptionId = ledger.get(invoiceId).invoice().subscriptionId();
        return subscriptionId == null ? 0 : Charges.creditFor(at(subscriptionId), invoiceId);
    }

    private CustomerBooks refundAllowed(UUID invoiceId, long amount, Instant now) {
        UUID subscriptionId = ledger.get(invoiceId).invoice().subscriptionId();
        long withdrawn = Math.min(amount, creditWaitingFor(invoiceId));
        CustomerBooks books = subscriptionId == null
                ? this
                : change(subscriptionId, it -> Charges.withdrawCredit(it, invoiceId, withdrawn, now));
        return books.post(it -> Refunds.refund(it, invoiceId, amount, withdrawn, now));
    }

    /** The attempt, if it is still under way. */
    public Optional<Payment> underWay(UUID invoiceId, UUID paymentId) {
        return ledger.find(invoiceId)
                .flatMap(Receivable::underWay)
                .filter(it -> it.id().equals(paymentId));
    }

    /** Records the gateway's answer. An attempt that is already settled stays as it is. */
    public CustomerBooks answer(UUID invoiceId, UUID paymentId, Outcome outcome, Instant at) {
        if (underWay(invoiceId, paymentId).isEmpty()) {
            return this;
        }
        UUID subscriptionId = ledger.get(invoiceId).invoice().subscriptionId();
        return subscriptionId == null
                ? post(it -> OneOffs.answer(it, invoiceId, outcome, at))
                : change(subscriptionId, it -> Collecting.answer(it, invoiceId, outcome, at));
    }

    /** Lets credit pay open invoices, oldest first. It follows every command, step and answer. */
    public CustomerBooks spendCredit(Instant at) {
        CustomerBooks books = this;
        for (Receivable receivable : ledger.credit().left().isEmpty() ? List.<Receivable>of() : ledger.receivables()) {
            if (Credits.canPay(books.ledger, receivable, at)) {
                books = books.post(receivable.id(), it -> Credits.pay(it, receivable.id(), at), at);
            }
        }
        return books;
    }

    /** When the subject's next step is due; null if none ever is, as things stand. */
    public @Nullable Instant dueAt(UUID subjectId) {
        if (subscriptions.containsKey(subjectId)) {
            return Timeline.dueAt(at(subjectId));
        }
        return subjectId.equals(ledger.customerId())
                ? ledger.credit().nextExpiry()
                : ledger.find(subjectId).map(OneOffs::dueAt).orElse(null);
    }

    /**
     * Takes the subject's next step.
     *
     * @param at when it really happens, which after downtime is later than it was due
     */
    public CustomerBooks step(UUID subjectId, Instant at) {
        if (subscriptions.containsKey(subjectId)) {
            return change(subjectId, it -> Timeline.step(it, at));
        }
        return post(it -> subjectId.equals(it.customerId()) ? Credits.expire(it, at) : OneOffs.step(it, subjectId, at));
    }

    /** Whether an attempt is so young that its outcome should come before the subject's next step. */
    public boolean awaitsPayment(UUID subjectId) {
        return ledger.of(subjectId).stream()
                .anyMatch(it -> it.underWay().filter(Payment::awaited).isPresent());
    }

    /** The subjects in play. */
    public Set<UUID> subjects() {
        Set<UUID> ids = new HashSet<>(subscriptions.keySet());
        ids.add(ledger.customerId());
        ledger.receivables().forEach(it -> ids.add(it.invoice().subjectId()));
        return ids;
    }
}
