package dev.rondo.billing.tax;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A document's tax at one rate. */
public record Tax(Rate rate, long taxable, long amount) {
    public Tax negated() {
        return new Tax(rate, -taxable, -amount);
    }

    /** One for each rate, in the order in which they first come. */
    public static List<Tax> byRate(Stream<Tax> taxes) {
        Map<Rate, Tax> sums = new LinkedHashMap<>();
        taxes.forEach(tax ->
                sums.merge(tax.rate, tax, (a, b) -> new Tax(a.rate, a.taxable + b.taxable, a.amount + b.amount)));
        return List.copyOf(sums.values());
    }

    public static long total(List<Tax> taxes) {
        long total = 0;
        for (Tax tax : taxes) {
            total += tax.amount;
        }
        return total;
    }
}
