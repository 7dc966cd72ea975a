package dev.rondo.simulation;

import static java.util.Objects.requireNonNullElse;

import dev.rondo.api.invoices.InvoiceView;
import dev.rondo.billing.Event;
import dev.rondo.billing.EventType;
import dev.rondo.billing.invoicing.CreditNote;
import dev.rondo.billing.invoicing.Invoice;
import dev.rondo.billing.journal.Account;
import dev.rondo.billing.journal.Entry;
import dev.rondo.billing.journal.Journal;
import dev.rondo.billing.receivables.Adjustment;
import dev.rondo.billing.receivables.InvoiceEvent;
import dev.rondo.billing.receivables.Payment;
import dev.rondo.billing.receivables.Receivable;
import java.time.Duration;
import java.time.Instant;
import java.time.YearMonth;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;

/** Follows one life from outside: keeps its journal, and rebuilds its invoices from the events alone. */
final class Accountant {
    private static final Law SOUND = Law.THE_BOOKS_ARE_SOUND;

    private record Key(String kind, UUID id, YearMonth month) {}

    private final World world;
    private final Journal journal;
    private final Map<Key, Entry> entries = new HashMap<>();
    private final Map<Account, Long> balances = new EnumMap<>(Account.class);
    private final Map<UUID, Receivable> heard = new HashMap<>();
    private final Set<UUID> heardNotes = new HashSet<>();
    private long heardDue;

    Accountant(World world) {
        this.world = world;
        this.journal = new Journal(world.store.policy.zone());
    }

    void check(Saved saved) {
        Instant now = world.now;
        for (Event event : saved.events()) {
            if (event instanceof InvoiceEvent told) {
                hear(told);
            }
        }
        for (Saved.Revision revision : saved.invoices()) {
            Receivable invoice = revision.after();
            requireHeard(invoice);
            bookMovements(invoice, now);
            // The months that are closed must come out the same, whatever has happened to the invoice since.
            if (revision.before() != null
                    && journal.start(journal.monthOf(now))
                            .isAfter(invoice.invoice().issuedAt())) {
                bookEarnings(revision.before(), now, Instant.EPOCH);
                bookEarnings(invoice, now, now);
            }
        }
        saved.movements()
                .forEach(it -> enter(new Key("credit", it.id(), null), journal.moved(Store.CUSTOMER, it), now));

        SOUND.requireEqual("the journal's receivable", balance(Account.RECEIVABLE), heardDue);
        SOUND.requireEqual(
                "the journal's customer credit",
                -balance(Account.CUSTOMER_CREDIT),
                world.store.credit.balance("usd", Instant.EPOCH));
        // A refund that has its credit note already is in the journal from when it is begun.
        long leaving = 0;
        for (Receivable invoice : world.store.unsettled()) {
            leaving += invoice.underWay()
                    .filter(it -> it.kind() == Payment.Kind.REFUND)
                    .map(it -> it.amount() - it.awaitsNote())
                    .orElse(0L);
        }
        SOUND.requireEqual("the journal's money at the gateway", balance(Account.GATEWAY), world.atGateway - leaving);
        SOUND.requireEqual("the journal's money at the bank", balance(Account.BANK), world.atBank);
    }

    /** Once every period is over, nothing is deferred but the price of credit that was never delivered. */
    void close() {
        List<Receivable> invoices = world.store.invoices;
        invoices.forEach(it -> bookEarnings(it, world.now.plus(Duration.ofDays(800)), Instant.EPOCH));
        SOUND.requireEqual(
                "the revenue that stays deferred",
                -balance(Account.DEFERRED_REVENUE),
                invoices.stream()
                        .filter(it -> it.invoice().sale() != null && it.payable())
                        .mapToLong(Receivable::uncredited)
                        .sum());
    }

    private void hear(InvoiceEvent event) {
        if (event.creditNote() != null) {
            heardNotes.add(event.creditNote().id());
            return;
        }
        Receivable earlier = heard.put(event.receivable().id(), event.receivable());
        SOUND.require(
                (earlier == null) == (event.type() == EventType.INVOICE_ISSUED), "{} comes out of turn", event.type());
        heardDue += due(event.receivable()) - due(earlier);
    }

    private void requireHeard(Receivable invoice) {
        Receivable told = heard.get(invoice.id());
        SOUND.require(
                told != null, "no event tells of invoice {}", invoice.invoice().number());
        // An event follows when an attempt has its outcome.
        Receivable numbered = told.withInvoice(invoice.invoice());
        if (invoice.underWay().isEmpty() && !numbered.equals(invoice)) {
            SOUND.requireEqual("the invoice in its last event", InvoiceView.of(numbered), InvoiceView.of(invoice));
        }
        invoice.creditNotes()
                .forEach(note -> SOUND.require(heardNotes.contains(note.id()), "no event tells of {}", note));
    }

    private void bookMovements(Receivable receivable, Instant now) {
        Invoice invoice = receivable.invoice();
        if (!entries.containsKey(new Key("invoice", invoice.id(), null))) {
            enter(new Key("invoice", invoice.id(), null), journal.issued(invoice), now);
        }
        for (CreditNote note : receivable.creditNotes()) {
            enter(new Key("note", note.id(), null), journal.issued(invoice, note), now);
        }
        for (Adjustment adjustment : receivable.adjustments()) {
            enter(new Key("adjustment", adjustment.id(), null), journal.adjusted(invoice, adjustment), now);
        }
        for (Payment payment : receivable.payments()) {
            if (payment.kind() == Payment.Kind.REFUND) {
                enter(new Key("begun", payment.id(), null), journal.begun(invoice, payment), now);
            }
            if (payment.paidAt() != null) {
                enter(new Key("paid", payment.id(), null), journal.paid(invoice, payment), now);
            }
        }
    }

    /** Books the months that close before {@code until}. */
    private void bookEarnings(Receivable receivable, Instant until, Instant notBefore) {
        Invoice invoice = receivable.invoice();
        Instant end = requireNonNullElse(Journal.earnedBy(invoice), Instant.EPOCH);
        for (YearMonth month = journal.monthOf(invoice.issuedAt());
                journal.close(month).isBefore(until) && !journal.start(month).isAfter(end);
                month = month.plusMonths(1)) {
            enter(new Key("earned", invoice.id(), month), journal.earned(receivable, month), notBefore);
            for (CreditNote note : receivable.creditNotes()) {
                if (!note.issuedAt().isAfter(journal.close(month))) {
                    enter(new Key("earned", note.id(), month), journal.earned(invoice, note, month), notBefore);
                }
            }
        }
    }

    private void enter(Key key, Entry entry, Instant notBefore) {
        Entry earlier = entries.put(key, entry);
        if (earlier != null) {
            SOUND.requireEqual("a past entry", entry, earlier);
            return;
        }
        SOUND.require(!entry.at().isBefore(notBefore), "{} is dated in the past", entry);
        long sum = 0;
        for (var posting : entry.postings().entrySet()) {
            sum += posting.getValue();
            balances.merge(posting.getKey(), posting.getValue(), Long::sum);
        }
        SOUND.require(sum == 0, "{} does not balance", entry);
    }

    long balance(Account account) {
        return balances.getOrDefault(account, 0L);
    }

    private static long due(Receivable invoice) {
        return invoice != null && invoice.open() ? invoice.amountDue() : 0;
    }
}
