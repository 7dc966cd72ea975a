package dev.rondo.simulation;

import dev.rondo.billing.EventType;
import dev.rondo.billing.invoicing.CreditNote;
import dev.rondo.billing.invoicing.Invoice;
import dev.rondo.billing.invoicing.Line;
import dev.rondo.billing.subscriptions.WaitingCharge;
import dev.rondo.simulation.model.Tally.Kind;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;

/** Adds up what the rules have billed, in the model's kinds. A line in advance counts as soon as it waits for an invoice. */
final class Billed {
    private final long[] amounts = new long[Kind.values().length];
    private final int[] lines = new int[Kind.values().length];

    /** All that was ever billed to the subscription and not taken back by the rules themselves, usage only once invoiced. */
    static Billed inAll(Store store) {
        var billed = new Billed();
        store.invoices.forEach(it -> billed.add(new Saved.Revision(null, it), false));
        store.waiting.forEach(it -> billed.addWaiting(it, 1));
        return billed;
    }

    static boolean processingFee(Line line) {
        return line.type() == Line.Type.FEE && line.description().equals("Processing fee");
    }

    long amount(Kind kind) {
        return amounts[kind.ordinal()];
    }

    int lines(Kind kind) {
        return lines[kind.ordinal()];
    }

    long net() {
        return LongStream.of(amounts).sum() - 2 * (amount(Kind.DISCOUNT) + amount(Kind.USAGE_DISCOUNT));
    }

    void clear() {
        Arrays.fill(amounts, 0);
        Arrays.fill(lines, 0);
    }

    void add(Saved saved, List<WaitingCharge> waiting) {
        boolean undoes = saved.has(EventType.DUNNING_EXHAUSTED);
        saved.invoices().forEach(it -> add(it, undoes));
        if (!waiting.equals(saved.waitedBefore())) {
            saved.waitedBefore().forEach(it -> addWaiting(it, -1));
            waiting.forEach(it -> addWaiting(it, 1));
        }
    }

    /** @param undoes dunning has given up, so a note takes back a change with the processing fee that came with it */
    private void add(Saved.Revision revision, boolean undoes) {
        Invoice invoice = revision.after().invoice();
        if (revision.issuedForSubscription()) {
            invoice.lines().forEach(line -> add(line, 1));
        }
        for (CreditNote note : revision.newNotes()) {
            if (undoes) {
                long fee = Line.total(
                        invoice.lines().stream().filter(Billed::processingFee).toList());
                // A change can lower the price and still be owed for, if the new price has more tax.
                add(
                        Kind.PRORATION,
                        note.taxes().isEmpty() ? Math.min(0, fee - note.subtotal()) : fee - note.subtotal());
            } else if (note.origin() == CreditNote.Origin.UNUSED_TIME) {
                note.items().forEach(item -> add(Kind.PRORATION, -item.amount()));
            }
        }
    }

    private void addWaiting(WaitingCharge charge, int sign) {
        if (charge.line().type() != Line.Type.USAGE) {
            add(charge.line(), sign);
        }
    }

    private void add(Line line, int sign) {
        switch (line.type()) {
            case RECURRING, SEAT, SETUP -> {
                add(Kind.LIST_PRICE, line.amount());
                add(Kind.DISCOUNT, line.discount());
            }
            case USAGE -> {
                add(Kind.USAGE, line.amount());
                add(Kind.USAGE_DISCOUNT, line.discount());
            }
            case PRORATION -> add(Kind.PRORATION, sign * line.net());
            case FEE -> add(Kind.REST_OF_COMMITMENT, processingFee(line) ? 0 : sign * line.net());
            default -> {}
        }
    }

    private void add(Kind kind, long amount) {
        amounts[kind.ordinal()] += amount;
        lines[kind.ordinal()] += amount == 0 ? 0 : 1;
    }
}
