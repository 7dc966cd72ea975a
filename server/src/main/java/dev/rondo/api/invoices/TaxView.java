package dev.rondo.api.invoices;

import dev.rondo.billing.invoicing.Invoice;
import dev.rondo.billing.invoicing.Line;
import dev.rondo.billing.tax.Conversion;
import dev.rondo.billing.tax.Tax;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.platform.rpc.Replies;
import dev.rondo.v1.ConvertedTax;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A document's taxes on the wire. */
final class TaxView {
    private TaxView() {}

    static List<dev.rondo.v1.Tax> of(List<Tax> taxes) {
        return taxes.stream()
                .map(tax -> {
                    var view = dev.rondo.v1.Tax.newBuilder()
                            .setName(tax.rate().name())
                            .setPercentage(Inputs.decimalText(tax.rate().percentage()))
                            .setTaxableAmount(tax.taxable())
                            .setAmount(tax.amount())
                            .setCategory(tax.rate().category().name());
                    Replies.set(view::setExemptionReason, tax.rate().reason());
                    return view.build();
                })
                .toList();
    }

    /** Where a line's rates stand among its document's taxes. */
    static List<Integer> indexes(Line line, List<Tax> taxes) {
        return IntStream.range(0, taxes.size())
                .filter(i -> line.taxation().rates().contains(taxes.get(i).rate()))
                .boxed()
                .toList();
    }

    /** The tax of the invoice or one of its credit notes; null if the seller declares it in the invoice's currency. */
    static @Nullable ConvertedTax converted(Invoice invoice, List<Tax> taxes) {
        Conversion conversion = invoice.conversion();
        return conversion == null
                ? null
                : ConvertedTax.newBuilder()
                        .setCurrency(conversion.currency())
                        .setExchangeRate(Inputs.decimalText(conversion.rate()))
                        .setAmount(
                                conversion.of(invoice.money(Tax.total(taxes))).amount())
                        .build();
    }

    /** A fee has terms of its own, so it decides only where it stands alone. */
    static boolean inclusive(Invoice invoice) {
        List<Line> taxable =
                invoice.lines().stream().filter(line -> line.type().taxable()).toList();
        List<Line> priced =
                taxable.stream().filter(line -> line.type() != Line.Type.FEE).toList();
        return !taxable.isEmpty()
                && (priced.isEmpty() ? taxable.subList(0, 1) : priced)
                        .stream().allMatch(line -> line.taxTerms().inclusive());
    }
}
