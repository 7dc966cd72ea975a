package dev.rondo.billing.tax;

import dev.rondo.billing.money.Money;
import java.math.BigDecimal;
import java.util.List;

/**
 * How one line is taxed.
 *
 * @param rates those that are charged. They add up, and don't compound.
 * @param included the percentage that the line's amount holds. It is 0 for an exclusive price, and exceeds what is
 *     charged where the buyer of an inclusive price is free of tax.
 */
public record Taxation(List<Rate> rates, BigDecimal included) {
    private static final BigDecimal HUNDRED = BigDecimal.valueOf(100);

    public static final Taxation NONE = new Taxation(List.of(), BigDecimal.ZERO);

    public Taxation {
        included = included.stripTrailingZeros();
    }

    public BigDecimal percentage() {
        return Money.sum(rates.stream().map(Rate::percentage).toList());
    }

    /** The same rates, for an amount that is money paid and so holds them. */
    public Taxation asInclusive() {
        return new Taxation(rates, percentage());
    }

    /** What an amount of the line comes to in money, if it is taxed alone. */
    public long gross(long amount) {
        return Money.round(Money.scale(BigDecimal.valueOf(amount), HUNDRED.add(percentage()), HUNDRED.add(included)));
    }

    /** The amount of the line that comes to {@code gross} in money, exactly. */
    public BigDecimal amountFor(long gross) {
        return Money.scale(BigDecimal.valueOf(gross), HUNDRED.add(included), HUNDRED.add(percentage()));
    }

    /** The amount of the line that is {@code net} without tax, exactly. */
    public BigDecimal priceOf(BigDecimal net) {
        return Money.scale(net, HUNDRED.add(included), HUNDRED);
    }

    /** A price without the percentage that it holds, exactly. */
    public static BigDecimal without(BigDecimal included, BigDecimal price) {
        return Money.scale(price, HUNDRED, HUNDRED.add(included));
    }
}
