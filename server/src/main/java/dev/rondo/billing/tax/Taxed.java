package dev.rondo.billing.tax;

import dev.rondo.billing.money.Money;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The tax on some amounts, worked out once for each rate.
 *
 * @param nets each of the amounts without tax
 */
public record Taxed(List<Long> nets, List<Tax> taxes) {
    /** A percentage has at most this many decimals. */
    public static final int DECIMALS = 4;

    public static <T> Taxed of(List<T> lines, Function<T, Taxation> taxationOf, ToLongFunction<T> amountOf) {
        Map<Taxation, Long> sums = new LinkedHashMap<>();
        List<Long> nets = new ArrayList<>();
        for (T line : lines) {
            Taxation taxation = taxationOf.apply(line);
            long before = sums.getOrDefault(taxation, 0L);
            long after = Math.addExact(before, amountOf.applyAsLong(line));
            sums.put(taxation, after);
            // The running total is what gets rounded, so the lines add up to the net of their sum.
            nets.add(net(taxation, after) - net(taxation, before));
        }
        List<Tax> held = new ArrayList<>();
        List<Tax> toAdd = new ArrayList<>();
        sums.forEach((taxation, sum) -> {
            long net = net(taxation, sum);
            if (taxation.included().signum() > 0 && taxation.percentage().signum() > 0) {
                held.addAll(held(taxation.rates(), net, sum - net));
            } else {
                taxation.rates().forEach(rate -> toAdd.add(new Tax(rate, net, 0)));
            }
        });
        Stream<Tax> added = Tax.byRate(toAdd.stream()).stream()
                .map(it -> new Tax(
                        it.rate(),
                        it.taxable(),
                        Money.round(BigDecimal.valueOf(it.taxable(), 2)
                                .multiply(it.rate().percentage()))));
        return new Taxed(List.copyOf(nets), Tax.byRate(Stream.concat(added, held.stream())));
    }

    public long total() {
        return nets.stream().mapToLong(Long::longValue).sum() + Tax.total(taxes);
    }

    private static long net(Taxation taxation, long amount) {
        return taxation.included().signum() == 0
                ? amount
                : Money.round(Taxation.without(taxation.included(), BigDecimal.valueOf(amount)));
    }

    /** Shares the tax that a price holds over its rates. */
    private static List<Tax> held(List<Rate> rates, long net, long tax) {
        long[] shares = Money.allocate(
                tax,
                rates.stream()
                        .mapToLong(rate ->
                                rate.percentage().movePointRight(DECIMALS).longValueExact())
                        .toArray());
        return IntStream.range(0, shares.length)
                .mapToObj(i -> new Tax(rates.get(i), net, shares[i]))
                .toList();
    }
}
