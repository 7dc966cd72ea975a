package dev.rondo.billing.subscriptions;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.api.events.EventViews;
import dev.rondo.api.invoices.InvoiceView;
import dev.rondo.billing.Event;
import dev.rondo.billing.EventType;
import dev.rondo.billing.invoicing.CreditNote;
import dev.rondo.billing.invoicing.Invoice;
import dev.rondo.billing.journal.Account;
import dev.rondo.billing.journal.Entry;
import dev.rondo.billing.journal.Journal;
import dev.rondo.billing.money.Money;
import dev.rondo.billing.receivables.Ledger;
import dev.rondo.billing.receivables.Payment;
import dev.rondo.billing.receivables.Receivable;
import dev.rondo.v1.InvoiceStatus;
import java.time.Duration;
import java.time.Instant;
import java.time.YearMonth;
import java.time.ZoneId;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.UUID;

/** Follows one simulated life from outside: keeps its journal, and rebuilds its invoices from the events alone. */
final class Accountant {
    private final Journal journal;
    private final Map<String, Entry> entries = new HashMap<>();
    private final Map<Account, Long> balances = new EnumMap<>(Account.class);
    private final Map<UUID, Receivable> booked = new HashMap<>();
    private final Map<String, dev.rondo.v1.Invoice> heard = new HashMap<>();
    private final Set<String> heardNotes = new HashSet<>();
    private Instant checkedAt = Instant.EPOCH;
    private int eventsHeard;

    Accountant(ZoneId zone) {
        this.journal = new Journal(zone);
    }

    void check(Simulation life) {
        Ledger ledger = life.all.ledger();
        ledger.events().stream().skip(eventsHeard).forEach(this::hear);
        eventsHeard = ledger.events().size();
        book(ledger, life.now);

        assertThat(balance(Account.RECEIVABLE))
                .as("receivable, against what the events say is due")
                .isEqualTo(heard.values().stream()
                        .filter(invoice -> invoice.getStatus() == InvoiceStatus.INVOICE_STATUS_OPEN)
                        .mapToLong(dev.rondo.v1.Invoice::getAmountDue)
                        .sum());
        assertThat(-balance(Account.CUSTOMER_CREDIT))
                .as("customer credit, against the balance")
                .isEqualTo(ledger.credit().balances().stream()
                        .mapToLong(Money::amount)
                        .sum());
        assertThat(balance(Account.GATEWAY)).as("at the gateway").isEqualTo(life.atGateway);
        assertThat(balance(Account.BANK)).as("at the bank").isEqualTo(life.atBank);
    }

    /** Once every period is over, nothing is deferred but the price of credit that was never delivered. */
    void close(Simulation life) {
        book(life.all.ledger(), life.now.plus(Duration.ofDays(400)));
        assertThat(-balance(Account.DEFERRED_REVENUE))
                .as("deferred in the end")
                .isEqualTo(life.all.ledger().receivables().stream()
                        .filter(it -> it.invoice().sale() != null && it.payable())
                        .mapToLong(Receivable::uncredited)
                        .sum());
    }

    private void hear(Event event) {
        var data = EventViews.of(event, journal.zone());
        if (data.hasInvoice()) {
            boolean known = heard.put(data.getInvoice().getId(), data.getInvoice()) != null;
            assertThat(known)
                    .as("%s of a known invoice", event.type())
                    .isEqualTo(event.type() != EventType.INVOICE_ISSUED);
        } else if (data.hasCreditNote()) {
            heardNotes.add(data.getCreditNote().getId());
        }
    }

    private void book(Ledger ledger, Instant now) {
        for (Receivable receivable : ledger.receivables()) {
            boolean changed = !receivable.equals(booked.put(receivable.id(), receivable));
            if (changed) {
                assertThat(heard.get(receivable.id().toString()))
                        .as("the last event")
                        .isEqualTo(InvoiceView.of(receivable));
                receivable
                        .creditNotes()
                        .forEach(note ->
                                assertThat(heardNotes).contains(note.id().toString()));
                bookMovements(receivable);
            }
            // The months that were closed before are worked out again if anything has happened to the invoice.
            bookEarnings(receivable, changed ? Instant.EPOCH : checkedAt, now);
        }
        ledger.credit().movements().forEach(it -> enter("credit " + it.id(), journal.moved(ledger.customerId(), it)));
        checkedAt = now;
    }

    private void bookMovements(Receivable receivable) {
        Invoice invoice = receivable.invoice();
        enter("invoice " + invoice.id(), journal.issued(invoice));
        receivable.creditNotes().forEach(note -> enter("note " + note.id(), journal.issued(invoice, note)));
        receivable.adjustments().forEach(it -> enter("adjustment " + it.id(), journal.adjusted(invoice, it)));
        for (Payment payment : receivable.payments()) {
            if (payment.kind() == Payment.Kind.REFUND) {
                enter("begun " + payment.id(), journal.begun(invoice, payment));
            }
            if (payment.paidAt() != null) {
                enter("paid " + payment.id(), journal.paid(invoice, payment));
            }
        }
    }

    private void bookEarnings(Receivable receivable, Instant since, Instant now) {
        Invoice invoice = receivable.invoice();
        Instant end = requireNonNullElse(Journal.earnedBy(invoice), Instant.EPOCH);
        for (YearMonth month = journal.monthOf(since.isAfter(invoice.issuedAt()) ? since : invoice.issuedAt());
                journal.close(month).isBefore(now) && !journal.start(month).isAfter(end);
                month = month.plusMonths(1)) {
            enter(month + " " + invoice.id(), journal.earned(receivable, month));
            for (CreditNote note : receivable.creditNotes()) {
                if (!note.issuedAt().isAfter(journal.close(month))) {
                    enter(month + " " + note.id(), journal.earned(invoice, note, month));
                }
            }
        }
    }

    private void enter(String key, Entry entry) {
        Entry earlier = entries.put(key, entry);
        if (earlier != null) {
            assertThat(entry).as("a past entry").isEqualTo(earlier);
            return;
        }
        assertThat(entry.at()).as("the time of %s", entry).isAfterOrEqualTo(checkedAt);
        assertThat(entry.postings().values().stream().mapToLong(Long::longValue).sum())
                .as("%s", entry)
                .isZero();
        entry.postings().forEach((account, amount) -> balances.merge(account, amount, Long::sum));
    }

    private long balance(Account account) {
        return balances.getOrDefault(account, 0L);
    }
}
