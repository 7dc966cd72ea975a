package dev.rondo.simulation;

import dev.rondo.billing.invoicing.Invoice;
import dev.rondo.billing.invoicing.Line;
import dev.rondo.billing.receivables.Receivable;
import dev.rondo.billing.subscriptions.Forecast;
import dev.rondo.billing.subscriptions.Revenue;
import dev.rondo.billing.subscriptions.Subscription;
import dev.rondo.billing.subscriptions.SubscriptionBooks;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** What holds for any invoices, whatever they are for. */
final class Documents {
    private static final Law SOUND = Law.THE_BOOKS_ARE_SOUND;

    private final Store store;

    /** The invoice that was previewed as the next, while nothing but time has come in between. */
    private Optional<Invoice> previewed = Optional.empty();

    private boolean previewHolds;
    private boolean creditMoved;
    private boolean hasPaid;

    /** Up to here, time is on a cycle's invoice. */
    private Instant invoicedUntil = Instant.MIN;

    Documents(Store store) {
        this.store = store;
    }

    /** Before time passes. Until its first invoice is paid, a subscription has no renewal to preview. */
    void preview() {
        Subscription subscription = store.subscription;
        SubscriptionBooks books = store.load(store.commandOn(subscription.id())).at(subscription.id());
        previewed = Forecast.upcomingInvoice(books, books).map(Receivable::invoice);
        previewHolds = store.unsettled().isEmpty();
        creditMoved = false;
    }

    /** After time has passed. */
    void checkPreview(Instant now) {
        if (previewHolds && previewed.isPresent()) {
            SOUND.require(previewed.get().issuedAt().isAfter(now), "{} was previewed, and not issued", previewed.get());
        }
        previewHolds = false;
    }

    /** A change of cadence, or dunning that gives up, lets the next period begin before the last one's end. */
    void allowCutAt(Instant now) {
        invoicedUntil = invoicedUntil.isAfter(now) ? now : invoicedUntil;
    }

    void check(Saved saved, Instant now) {
        for (Saved.Revision revision : saved.invoices()) {
            Receivable was = revision.before();
            Receivable is = revision.after();
            if (was != null) {
                SOUND.requireEqual("an issued invoice", is.invoice(), was.invoice());
                SOUND.requireEqual(
                        "the list of issued credit notes",
                        is.creditNotes().subList(0, was.creditNotes().size()),
                        was.creditNotes());
            } else if (revision.issuedForSubscription()) {
                checkIssued(is.invoice(), saved);
            }
            checkAmounts(is);
            hasPaid |= is.invoice().subscriptionId() != null && is.amountPaid() + is.creditUsed() > 0;
        }
        if (!hasPaid && !store.subscription.details().terms().sent()) {
            SOUND.requireEqual("the MRR of one that has never paid", Revenue.monthly(store.subscription), 0L);
        }
        creditMoved |= !saved.movements().isEmpty();
        if (store.subscription.status().ended()) {
            SOUND.require(
                    store.waiting.stream().allMatch(it -> it.line().amount() == 0),
                    "it has ended, and left {} unbilled",
                    store.waiting);
        }
        if (store.credit.balance("usd", now) > 0) {
            SOUND.require(
                    store.unsettled().stream()
                            .allMatch(it ->
                                    it.underWay().isPresent() || it.invoice().sale() != null),
                    "an invoice is open, though credit could pay it");
        }
    }

    private void checkIssued(Invoice invoice, Saved saved) {
        for (Line line : invoice.lines()) {
            SOUND.require(line.amount() < 0 || line.net() >= 0, "{} is discounted below zero", line);
        }
        if (invoice.cycle() != null) {
            SOUND.require(
                    !invoice.period().start().isBefore(invoicedUntil),
                    "{} is invoiced, and so was the time up to {}",
                    invoice.period(),
                    invoicedUntil);
            invoicedUntil = invoice.period().end();
        }
        if (previewHolds) {
            previewHolds = false;
            SOUND.require(previewed.isPresent(), "{} was not previewed", invoice);
            SOUND.requireEqual("the previewed date", previewed.get().issuedAt(), invoice.issuedAt());
            SOUND.requireEqual("the preview", comparable(previewed.get()), comparable(invoice));
        }
        boolean ended = saved.was() != null
                && saved.was().status().ended()
                && store.subscription.status().ended();
        SOUND.require(
                !ended
                        || invoice.lines().stream()
                                .allMatch(it ->
                                        it.type() == Line.Type.USAGE || it.amount() == 0 || Billed.processingFee(it)),
                "after the end, {} bills more than usage",
                invoice);
    }

    /** The processing fee is on what credit leaves, and lines refer to one another by ids that a preview can't know. */
    private List<Line> comparable(Invoice invoice) {
        return invoice.lines().stream()
                .filter(line -> !creditMoved || !Billed.processingFee(line))
                .map(line -> invoice.offsetsItself(line) ? line.withReverses(null) : line)
                .toList();
    }

    private static void checkAmounts(Receivable invoice) {
        long number = invoice.invoice().number();
        long settled = invoice.amountPaid()
                - invoice.amountOverpaid()
                + invoice.creditUsed()
                + invoice.waived()
                + invoice.amountCredited();
        SOUND.require(
                settled <= Math.max(0, invoice.invoice().total()),
                "{} is paid and credited of invoice {}, which is more than its total",
                settled,
                number);
        SOUND.require(
                invoice.payable()
                        ? invoice.amountDue() > 0
                        : invoice.state() != Receivable.State.PAID || invoice.amountDue() == 0,
                "invoice {} is {}, with {} due",
                number,
                invoice.state(),
                invoice.amountDue());
    }
}
