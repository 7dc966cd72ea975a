package dev.rondo.billing.tax;

import static dev.rondo.billing.Examples.rate;
import static dev.rondo.billing.Examples.vat;
import static dev.rondo.billing.receivables.CreditNotes.Settle.CREDIT;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.billing.Story;
import dev.rondo.billing.StoryInvoice;
import dev.rondo.billing.invoicing.CreditNote;
import dev.rondo.billing.invoicing.Invoice;
import dev.rondo.billing.invoicing.Line;
import dev.rondo.billing.invoicing.Party;
import dev.rondo.billing.pricing.Period;
import dev.rondo.billing.receivables.CreditNotes;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

class TaxPropertiesTest {
    private static final List<TaxRate> RATES = List.of(
            vat("19"),
            new TaxRate(vat("7").rate(), "reduced", null, null),
            new TaxRate(rate("GST", "5", null, null).rate(), "stacked", null, null),
            new TaxRate(rate("QST", "9.975", null, null).rate(), "stacked", null, null));

    @Provide
    Arbitrary<List<Line>> lines() {
        var amounts = Arbitraries.oneOf(
                Arbitraries.longs().between(1, 30), Arbitraries.longs().between(1, 1_000_000));
        return Combinators.combine(
                        amounts,
                        Arbitraries.of("standard", "reduced", "stacked", "untaxed"),
                        Arbitraries.of(false, true))
                .as((amount, code, inclusive) -> Line.of(
                                Line.Type.ONE_OFF, "Work", amount, new Period(Instant.EPOCH, Instant.EPOCH))
                        .withTaxTerms(new TaxTerms(code, inclusive)))
                .list()
                .ofMinSize(1)
                .ofMaxSize(8);
    }

    @Property(seed = "1", tries = 500)
    void exclusiveLinesTaxesAndTotalAddUp(@ForAll("lines") List<Line> lines) {
        Invoice invoice = send(all(lines, false), false).document();
        long expected = Line.total(lines);
        for (TaxRate rate : RATES) {
            long base = Line.total(lines.stream()
                    .filter(it -> it.taxTerms().code().equals(rate.taxCode()))
                    .toList());
            long tax = (base * rate.rate().percentage().movePointRight(3).longValueExact() + 50_000) / 100_000;
            assertThat(invoice.taxes().stream().filter(it -> it.rate().equals(rate.rate())))
                    .isEqualTo(base == 0 ? List.of() : List.of(new Tax(rate.rate(), base, tax)));
            expected += tax;
        }
        assertThat(invoice.total()).isEqualTo(expected);
    }

    @Property(seed = "2", tries = 500)
    void anInclusivePriceNeverMoves(@ForAll("lines") List<Line> lines) {
        Invoice invoice = send(all(lines, true), false).document();
        assertThat(invoice.total()).isEqualTo(Line.total(lines));
        assertThat(invoice.taxes())
                .allSatisfy(tax -> assertThat((double) tax.amount())
                        .isCloseTo(
                                tax.taxable() * tax.rate().percentage().doubleValue() / 100,
                                org.assertj.core.data.Offset.offset(1.2)));
        assertThat(send(all(lines, true), true).document().total())
                .as("what an exempt buyer pays")
                .isEqualTo(invoice.total() - invoice.tax());
    }

    @Property(seed = "3", tries = 1000)
    void anySplitIntoNotesAndRefundsReturnsExactlyTheInvoice(
            @ForAll("lines") List<Line> lines, @ForAll boolean exempt, @ForAll long seed) {
        var random = new Random(seed);
        var invoice = send(lines, exempt);
        invoice.payInFull();
        boolean refunds = random.nextBoolean();
        while (invoice.get().uncredited() > 0) {
            long[] left = invoice.get().uncreditedByLine();
            int line = random.nextInt(left.length);
            if (random.nextInt(12) == 0) {
                invoice.creditNote(CreditNotes.Settle.REFUND);
            } else if (refunds && random.nextBoolean()) {
                invoice.refund(1 + random.nextLong(invoice.get().uncredited()));
            } else if (left[line] > 0) {
                invoice.creditNote(
                        refunds ? CreditNotes.Settle.REFUND : CREDIT,
                        random.nextBoolean()
                                ? invoice.line(line)
                                : invoice.line(line, 1 + random.nextLong(left[line])));
            }
        }
        List<CreditNote> notes = invoice.get().creditNotes();
        Invoice issued = invoice.document();
        assertThat(notes.stream().mapToLong(CreditNote::total).sum()).isEqualTo(issued.total());
        assertThat(Tax.byRate(notes.stream().flatMap(it -> it.taxes().stream())).stream()
                        .filter(it -> it.taxable() != 0 || it.amount() != 0))
                .containsExactlyInAnyOrderElementsOf(issued.taxes());
        assertThat(notes).allSatisfy(note -> {
            assertThat(note.total()).isPositive();
            assertThat(note.taxes()).allMatch(tax -> tax.amount() >= 0);
            note.taxes()
                    .forEach(tax -> assertThat(tax.taxable())
                            .isEqualTo(note.items().stream()
                                    .filter(it -> issued.lines()
                                            .get(it.line())
                                            .taxation()
                                            .rates()
                                            .contains(tax.rate()))
                                    .mapToLong(CreditNote.Item::taxable)
                                    .sum()));
        });
    }

    private static List<Line> all(List<Line> lines, boolean inclusive) {
        return lines.stream()
                .map(it -> it.withTaxTerms(new TaxTerms(it.taxTerms().code(), inclusive)))
                .toList();
    }

    private static StoryInvoice send(List<Line> lines, boolean exempt) {
        var customer = Story.customerAt("2025-04-01");
        customer.taxAt(RATES.toArray(TaxRate[]::new));
        customer.buyAs(it -> it.withTaxStatus(exempt ? Party.TaxStatus.EXEMPT : Party.TaxStatus.NONE));
        return customer.sendInvoice(lines);
    }
}
