package dev.rondo.billing.subscriptions;

import dev.rondo.billing.invoicing.Line;
import dev.rondo.billing.money.Money;
import dev.rondo.billing.pricing.Period;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What one line billed, after discounts, for the time from {@code since} to the period's end, as far as that time has not
 * been credited. The same shape holds what was credited, and so what it costs to have it back.
 *
 * @param component null for the recurring fee
 * @param line on an invoice, or else a {@link WaitingCharge#ref}; null if there is none, as when another system billed it
 * @param left the line's amount less the credits for its unused time. If the invoice has less left of the line, a refund
 *     or credit note has taken the difference, and the bands are worth that much less.
 */
@RecordBuilder
public record Prepaid(@Nullable String component, Instant since, Line.@Nullable Ref line, long left, List<Band> bands)
        implements PrepaidBuilder.With {

    /**
     * What was billed for the part of a component's list price from {@code low} to {@code high}. Seats are told apart by
     * where they lie in that price, not by their number, since tiers make some free, and can even make more cost less.
     */
    public record Band(BigDecimal low, BigDecimal high, BigDecimal amount) {
        /** The part that lies between the two prices, with its share of the amount. */
        Optional<Band> within(BigDecimal from, BigDecimal to) {
            BigDecimal start = low.max(from);
            BigDecimal end = high.min(to);
            return start.compareTo(end) < 0
                    ? Optional.of(new Band(start, end, Money.scale(amount, end.subtract(start), high.subtract(low))))
                    : Optional.empty();
        }

        Stream<Band> outside(BigDecimal from, BigDecimal to) {
            return within(from, to).isEmpty()
                    ? Stream.of(this)
                    : Stream.concat(within(low, from).stream(), within(to, high).stream());
        }

        private Stream<Band> setAside() {
            return Stream.of(withAmount(BigDecimal.ZERO), new Band(high.negate(), low.negate(), amount));
        }

        Band withAmount(BigDecimal other) {
            return new Band(low, high, other);
        }
    }

    /** All of an item of a price, billed at {@code amount}. */
    public static Prepaid whole(
            @Nullable String component, BigDecimal listPrice, long amount, Instant since, Line.@Nullable Ref line) {
        return new Prepaid(
                component,
                since,
                line,
                amount,
                List.of(new Band(BigDecimal.ZERO, listPrice, BigDecimal.valueOf(amount))));
    }

    /** The parts between two prices of the component that none of {@code all} has, at no amount. */
    static List<Band> gaps(List<Prepaid> all, String component, BigDecimal from, BigDecimal to) {
        List<Band> gaps = List.of(new Band(from, to, BigDecimal.ZERO));
        for (Prepaid paid : all) {
            for (Band band : component.equals(paid.component) ? paid.bands : List.<Band>of()) {
                gaps = gaps.stream()
                        .flatMap(gap -> gap.outside(band.low, band.high))
                        .toList();
            }
        }
        return gaps;
    }

    /** All of them, less what lies between two prices of the component. */
    static List<Prepaid> without(List<Prepaid> all, String component, BigDecimal from, BigDecimal to) {
        return all.stream()
                .map(paid -> component.equals(paid.component)
                        ? paid.withBands(paid.bands.stream()
                                .flatMap(band -> band.outside(from, to))
                                .toList())
                        : paid)
                .filter(paid -> !paid.bands.isEmpty())
                .toList();
    }

    /**
     * For seats that were removed with no credit and now come back. They cost nothing, and so must give nothing back if they
     * go again. What was billed for them moves below zero, where no change of seats reaches it, but leaving the plan does.
     */
    static List<Prepaid> setAside(List<Prepaid> all, String component, BigDecimal from, BigDecimal to) {
        return all.stream()
                .map(paid -> component.equals(paid.component)
                        ? paid.withBands(paid.bands.stream()
                                .flatMap(band -> Stream.concat(
                                        band.outside(from, to),
                                        band.within(from, to).stream().flatMap(Band::setAside)))
                                .toList())
                        : paid)
                .toList();
    }

    public BigDecimal amount() {
        return Money.sum(bands.stream().map(Band::amount).toList());
    }

    /** Only what lies between two prices of that component. */
    Prepaid within(String code, BigDecimal from, BigDecimal to) {
        return withBands(bands.stream()
                .filter(band -> code.equals(component))
                .flatMap(band -> band.within(from, to).stream())
                .toList());
    }

    /** The share of it that is for {@code rest} of the period. */
    Prepaid over(Period rest) {
        long seconds = rest.from(since).seconds();
        return mapBands(band -> band.withAmount(Money.scale(band.amount, rest.seconds(), seconds)))
                .withSince(rest.start());
    }

    /** With its bands in the same proportions, but adding up to {@code total}. */
    Prepaid worth(BigDecimal total) {
        BigDecimal amount = amount();
        return amount.signum() == 0 ? this : mapBands(band -> band.withAmount(Money.scale(band.amount, total, amount)));
    }

    /** For the same seats under another plan, where they are listed at {@code to} instead of {@code from}. */
    Prepaid relisted(BigDecimal from, BigDecimal to) {
        return from.signum() == 0 || to.signum() == 0
                ? this
                : mapBands(band ->
                        new Band(Money.scale(band.low, to, from), Money.scale(band.high, to, from), band.amount));
    }

    private Prepaid mapBands(UnaryOperator<Band> change) {
        return withBands(bands.stream().map(change).toList());
    }
}
