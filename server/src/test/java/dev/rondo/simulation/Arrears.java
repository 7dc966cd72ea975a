package dev.rondo.simulation;

import static java.util.Objects.requireNonNullElse;

import dev.rondo.billing.EventType;
import dev.rondo.billing.invoicing.CreditNote;
import dev.rondo.billing.invoicing.Invoice;
import dev.rondo.billing.invoicing.Line;
import dev.rondo.billing.receivables.Receivable;
import dev.rondo.billing.subscriptions.Cycle;
import dev.rondo.billing.subscriptions.Status;
import dev.rondo.billing.subscriptions.Subscription;
import dev.rondo.simulation.model.Model;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;

/** Follows what is unpaid, holds the rules to the fourth and fifth law, and tells the model what dunning has led to. */
final class Arrears {
    private final Store store;
    private final Model model;
    private final Coverage coverage;
    private final Set<UUID> forgiven = new HashSet<>();

    /** The period as it was before the changes that are not paid for, and what its rest was then worth. */
    private Cycle beforeChanges;

    private boolean wasWorthKeeping;
    private UUID changeInvoice;
    private boolean pausedByDunning;

    Arrears(Store store, Model model, Coverage coverage) {
        this.store = store;
        this.model = model;
        this.coverage = coverage;
    }

    /** The merchant has written the invoice off. */
    void forgive(UUID invoiceId) {
        forgiven.add(invoiceId);
    }

    /** Before the model hears of a change of plan or seats that takes effect now. */
    void beforeChange(Saved saved, Instant now) {
        Cycle cycle = saved.was().cycle();
        boolean buildsOnAnother =
                saved.waitedBefore().stream().anyMatch(it -> it.line().type() == Line.Type.PRORATION);
        if (cycle != null
                && cycle.period().contains(now)
                && !saved.was().price().equals(store.subscription.price())
                && !buildsOnAnother
                && !changeIsOpen(saved, now)) {
            model.bookmark();
            beforeChanges = cycle;
            wasWorthKeeping = !cycle.lapsed() && model.worthFrom(now) >= 1;
            changeInvoice = null;
        }
        // Time that comes off an unpaid invoice was not paid for, so there is nothing to go back to.
        beforeChanges = saved.has(EventType.CREDIT_NOTE_ISSUED) ? null : beforeChanges;
    }

    /** Before the model hears of a command that may have taken up billing again. */
    void beforeGoingOn(Saved saved, Instant now) {
        Cycle cycle = saved.was().cycle();
        boolean lapsed = pausedByDunning;
        pausedByDunning = false;
        if (lapsed
                && cycle.period().contains(now)
                && store.invoices.stream()
                        .map(it -> before(saved, it))
                        .anyMatch(
                                it -> it != null && it.state() == Receivable.State.UNCOLLECTIBLE && bills(it, cycle))) {
            coverage.saw("resumed in unpaid time");
            model.dropUnpaidTime(now);
            beforeChanges = null;
        }
    }

    void saved(Saved saved, Instant now) {
        for (Saved.Revision revision : saved.invoices()) {
            if (revision.issuedForSubscription() && changeInvoice == null && beforeChanges != null) {
                changeInvoice = revision.after().id();
            }
            boolean byHand = !saved.has(EventType.DUNNING_EXHAUSTED)
                    && revision.newNotes().stream().anyMatch(it -> it.origin() != CreditNote.Origin.UNUSED_TIME);
            if (byHand && billsTimeAfter(revision.after().invoice(), now)) {
                model.doubtWhatWasBilled();
            }
        }
    }

    /** Dunning has given up on a subscription that had not ended. */
    void gaveUp(Saved saved, Instant now) {
        if (store.subscription.status().ended() || saved.has(EventType.PAUSED)) {
            coverage.saw(store.subscription.status().ended() ? "dunning canceled" : "dunning paused");
            requireNoPaidTimeLeft(saved, now);
            model.lapse(now);
            pausedByDunning = saved.has(EventType.PAUSED);
        } else if (saved.has(EventType.CREDIT_NOTE_ISSUED)) {
            coverage.saw("dunning undid a change");
            // A period that came in between and was paid by hand stays billed.
            if (store.invoices.stream()
                    .map(it -> before(saved, it))
                    .anyMatch(it -> it != null
                            && !it.open()
                            && requireNonNullElse(it.invoice().cycle(), 0) > beforeChanges.number())) {
                model.doubtWhatIsUndone();
            }
            model.undoChanges(now);
        } else {
            coverage.saw("dunning kept a paid period");
        }
        beforeChanges = null;
    }

    /** For an ending or a pause that nobody asked to have now. */
    void requireNoPaidTimeLeft(Saved saved, Instant now) {
        // A change that costs no more than it credits is paid for, whatever else is on its invoice.
        boolean changed = changeIsOpen(saved, now)
                && store.invoice(changeInvoice).invoice().lines().stream()
                                .filter(it -> it.type().inAdvance())
                                .mapToLong(Line::net)
                                .sum()
                        > 0;
        Cycle cycle = changed ? beforeChanges : saved.was().cycle();
        if (cycle == null) {
            return;
        }
        boolean unpaid = store.invoices.stream()
                .map(it -> before(saved, it))
                .anyMatch(it ->
                        it != null && it.payable() && !(changed && it.id().equals(changeInvoice)) && bills(it, cycle));
        Law.PAID_TIME_IS_KEPT.require(
                unpaid || !(changed ? wasWorthKeeping : model.worthFrom(now) >= 1),
                "it is {}, though it is paid up to {}",
                store.subscription.status(),
                cycle.period().end());
    }

    /** Whenever nothing is due. */
    void check() {
        Subscription subscription = store.subscription;
        for (Receivable invoice : store.unsettled()) {
            boolean pursued = invoice.invoice().sent()
                    || invoice.underWay().isPresent()
                    || invoice.followUp().collectAt() != null
                    || (invoice.invoice().subscriptionId() == null
                                    ? invoice.followUp().dunning()
                                    : subscription.dunning())
                            != null;
            Law.UNPAID_TIME_IS_NOT_FREE.require(
                    pursued,
                    "invoice {} is open, and nothing collects it",
                    invoice.invoice().number());
        }
        if (subscription.status() == Status.ACTIVE) {
            for (Receivable invoice : store.invoices) {
                if (lost(invoice, subscription.cycle())) {
                    Law.UNPAID_TIME_IS_NOT_FREE.require(
                            false,
                            "it is active, though dunning gave up on invoice {}",
                            invoice.invoice().number());
                }
            }
        }
    }

    /** Whether Rondo itself has given up on money for the period. */
    private boolean lost(Receivable invoice, Cycle cycle) {
        return invoice.state() == Receivable.State.UNCOLLECTIBLE
                && !forgiven.contains(invoice.id())
                && invoice.invoice().number()
                        >= store.invoice(cycle.invoiceId()).invoice().number()
                && owedFor(invoice, cycle) > 0;
    }

    private static boolean bills(Receivable invoice, Cycle cycle) {
        return invoice.id().equals(cycle.invoiceId()) || owedFor(invoice, cycle) > 0;
    }

    /** Whether a change is invoiced and unpaid, and the period that it was made in still runs. */
    private boolean changeIsOpen(Saved saved, Instant now) {
        Receivable invoice =
                beforeChanges == null || changeInvoice == null ? null : before(saved, store.invoice(changeInvoice));
        return invoice != null
                && invoice.open()
                && !invoice.invoice().sent()
                && beforeChanges.period().contains(now);
    }

    /** What the invoice still bills for time in the period, less the unused time that it credits. */
    private static long owedFor(Receivable invoice, Cycle cycle) {
        List<Line> lines = invoice.invoice().lines();
        long[] left = invoice.uncreditedByLine();
        long owed = 0;
        for (int i = 0; i < left.length; i++) {
            Line line = lines.get(i);
            boolean inPeriod = line.period().end().equals(cycle.period().end())
                    && !line.period().start().isBefore(cycle.period().start());
            if (line.type().inAdvance() && !invoice.invoice().offsetsItself(line)) {
                owed += line.net() < 0 ? line.net() : inPeriod ? left[i] : 0;
            }
        }
        return owed;
    }

    private static boolean billsTimeAfter(Invoice invoice, Instant now) {
        return invoice.lines().stream()
                .anyMatch(line -> line.type().inAdvance() && line.period().end().isAfter(now));
    }

    /** Null if it is new. */
    private static Receivable before(Saved saved, Receivable invoice) {
        for (Saved.Revision revision : saved.invoices()) {
            if (revision.after().id().equals(invoice.id())) {
                return revision.before();
            }
        }
        return invoice;
    }
}
