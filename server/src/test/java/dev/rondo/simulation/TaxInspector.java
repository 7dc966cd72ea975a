package dev.rondo.simulation;

import dev.rondo.billing.invoicing.CreditNote;
import dev.rondo.billing.invoicing.Invoice;
import dev.rondo.billing.invoicing.Line;
import dev.rondo.billing.receivables.Adjustment;
import dev.rondo.billing.receivables.Receivable;
import dev.rondo.billing.tax.Tax;
import dev.rondo.simulation.story.Opening;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;

/** Works each document's tax out again, in floating point and with none of the rules' arithmetic. */
final class TaxInspector {
    private static final Law SOUND = Law.THE_BOOKS_ARE_SOUND;

    /** Percentages, from each instant on. */
    static final NavigableMap<Instant, String> VAT = new TreeMap<>(Map.of(
            Instant.parse("2024-03-01T00:00:00Z"),
            "19",
            Instant.parse("2024-07-15T00:00:00Z"),
            "16",
            Instant.parse("2025-01-01T00:00:00Z"),
            "19",
            Instant.parse("2025-04-10T00:00:00Z"),
            "25.5",
            Instant.parse("2027-01-01T00:00:00Z"),
            "7"));

    static final String SECOND = "9.975";

    /** What a line is due to pay, and what its price holds, in per cent. */
    private record Due(List<Double> rates, double held) {
        double gross(long amount) {
            return amount * (100 + rates.stream().mapToDouble(it -> it).sum()) / (100 + held);
        }
    }

    private final Store store;
    private long declared;

    TaxInspector(Store store) {
        this.store = store;
    }

    /** @param booked the balance of the journal's tax account */
    void check(Saved saved, long booked) {
        for (Saved.Revision revision : saved.invoices()) {
            Invoice invoice = revision.after().invoice();
            if (revision.before() == null) {
                check(
                        invoice,
                        invoice.lines(),
                        invoice.lines().stream().map(Line::net).toList(),
                        invoice.taxes(),
                        invoice.total(),
                        0);
            }
            for (CreditNote note : revision.newNotes()) {
                // A note may have to make up for the rounding of the invoice, and of all that has given parts of it
                // back.
                int others = 1
                        + revision.after().creditNotes().size()
                        + revision.after().adjustments().size();
                check(
                        invoice,
                        note.items().stream()
                                .map(it -> invoice.lines().get(it.line()))
                                .toList(),
                        note.items().stream().map(CreditNote.Item::amount).toList(),
                        note.taxes(),
                        note.total(),
                        others);
            }
            declared += kept(revision.after()) - kept(revision.before());
            if (revision.after().uncredited() == 0
                    && revision.after().adjustments().stream().noneMatch(it -> it.kind() == Adjustment.Kind.REVERSED)
                    && invoice.total() > 0) {
                SOUND.requireEqual(
                        "the tax that is left of an invoice that is credited in full", kept(revision.after()), 0L);
            }
        }
        SOUND.requireEqual("the journal's tax", -booked, declared);
    }

    private void check(Invoice invoice, List<Line> lines, List<Long> amounts, List<Tax> taxes, long total, int others) {
        Map<Double, Double> exact = new HashMap<>();
        Set<Due> kinds = new HashSet<>();
        double gross = 0;
        for (int i = 0; i < lines.size(); i++) {
            Due due = due(invoice, lines.get(i));
            double net = amounts.get(i) * 100 / (100 + due.held);
            due.rates.forEach(rate -> exact.merge(rate, net * rate / 100, Double::sum));
            gross += due.gross(amounts.get(i));
            kinds.add(due);
        }
        // Only a price that holds its tax is rounded more than once for a rate.
        double rounding =
                0.5001 + others + 1.2 * kinds.stream().filter(it -> it.held > 0).count();
        for (Tax tax : taxes) {
            exact.merge(tax.rate().percentage().doubleValue(), (double) -tax.amount(), Double::sum);
        }
        exact.forEach((rate, off) ->
                SOUND.require(Math.abs(off) <= rounding, "the tax at {}% is off by {} in {}", rate, off, taxes));
        SOUND.require(
                Math.abs(gross - total) <= rounding * Math.max(1, exact.size()),
                "{} comes to {}, and should to {}",
                amounts,
                total,
                gross);
    }

    private Due due(Invoice invoice, Line line) {
        if (line.reverses() != null) {
            Invoice earlier = store.invoice(line.reverses().documentId()).invoice();
            return due(earlier, earlier.lines().get(line.reverses().index()));
        }
        List<Double> rates = new ArrayList<>();
        if (line.type() != Line.Type.CARRIED
                && line.type() != Line.Type.PREPAID_CREDIT
                && !Billed.processingFee(line)) {
            var vat = VAT.floorEntry(invoice.issuedAt());
            if (vat != null && store.opening.has(Opening.Flag.TAXED_AT_CHANGING_RATES)) {
                rates.add(Double.valueOf(vat.getValue()));
            }
            if (store.opening.has(Opening.Flag.A_SECOND_TAX)) {
                rates.add(Double.valueOf(SECOND));
            }
        }
        double held = line.taxTerms().inclusive()
                ? rates.stream().mapToDouble(it -> it).sum()
                : 0;
        return new Due(store.opening.has(Opening.Flag.EXEMPT_BUYER) ? List.of() : rates, held);
    }

    private static long kept(Receivable invoice) {
        if (invoice == null || invoice.adjustments().stream().anyMatch(it -> it.kind() == Adjustment.Kind.VOIDED)) {
            return 0;
        }
        return invoice.invoice().tax()
                - invoice.creditNotes().stream()
                        .mapToLong(it -> Tax.total(it.taxes()))
                        .sum();
    }
}
