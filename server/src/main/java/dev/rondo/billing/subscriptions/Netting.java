package dev.rondo.billing.subscriptions;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.rondo.billing.Lists;
import dev.rondo.billing.invoicing.Line;
import dev.rondo.billing.money.Money;
import dev.rondo.billing.pricing.Period;
import dev.rondo.billing.subscriptions.Prepaid.Band;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a subscription and its next invoice small however often it is changed. Each change has lines and records of its
 * own until there are many, and then they are added up by component. No total changes by it.
 */
final class Netting {
    /** Of waiting prorations, and of the lines that a period is billed on. */
    static final int MANY = 100;

    private static final int MOST_BANDS = 20;

    private Netting() {}

    /** @param rest of the running period, from the change that was just settled */
    static SubscriptionBooks ifMany(SubscriptionBooks before, Period rest) {
        Cycle cycle = requireNonNull(before.subscription().cycle());
        SubscriptionBooks books = before;
        if (cycle.removedSeats().size() > MANY) {
            Cycle netted = cycle.withRemovedSeats(byComponent(cycle.removedSeats(), rest));
            books = books.change(it -> it.withCycle(netted));
        }
        if (cycle.prepaid().stream().filter(it -> it.line() == null).count() > MANY) {
            books = replace(books, it -> it.line() == null, all -> byComponent(all, rest));
        }
        return books.waiting().stream().filter(Netting::proration).count() > MANY ? netWaiting(books, rest) : books;
    }

    /** One for each component, with no line, that is worth as much for {@code rest} of the period as those given. */
    static List<Prepaid> byComponent(List<Prepaid> all, Period rest) {
        Map<Optional<String>, List<Band>> bands = new LinkedHashMap<>();
        all.forEach(it ->
                bands.merge(Optional.ofNullable(it.component()), it.over(rest).bands(), Lists::join));
        return bands.entrySet().stream()
                .map(its -> new Prepaid(its.getKey().orElse(null), rest.start(), null, 0, fewer(its.getValue())))
                .map(it -> it.withLeft(Money.round(it.amount())))
                .toList();
    }

    /** A credit for a line that still waits is set against it. Credits for an invoiced line stay apart, for its refund to find. */
    private static SubscriptionBooks netWaiting(SubscriptionBooks before, Period rest) {
        Map<List<@Nullable Object>, List<WaitingCharge>> groups = new LinkedHashMap<>();
        for (WaitingCharge charge :
                before.waiting().stream().filter(Netting::proration).toList()) {
            Line line = charge.line();
            boolean own = line.amount() > 0 || (line.reverses() != null && before.isWaiting(line.reverses()));
            groups.merge(
                    Arrays.asList(
                            line.component(), line.period().end(), line.taxTerms(), own, own ? null : line.reverses()),
                    List.of(charge),
                    Lists::join);
        }
        SubscriptionBooks books = before.withWaiting(
                before.waiting().stream().filter(it -> !proration(it)).toList());
        for (List<WaitingCharge> group : groups.values()) {
            WaitingCharge first = group.get(0);
            long net = Line.total(group.stream().map(WaitingCharge::line).toList());
            WaitingCharge netted = group.size() == 1
                    ? first
                    : first.withLine(first.line()
                            .withDescription("Changes to "
                                    + requireNonNullElse(first.line().component(), "the plan"))
                            .withQuantity(BigDecimal.ONE)
                            .withAmount(net));
            Set<Line.Ref> refs = group.stream().map(WaitingCharge::ref).collect(Collectors.toSet());
            books = replace(
                    net == 0 ? books : books.withWaiting(Lists.plus(books.waiting(), netted)),
                    it -> refs.contains(it.line()),
                    all -> byComponent(all, rest).stream()
                            .map(it ->
                                    it.withLine(net == 0 ? null : netted.ref()).withLeft(net))
                            .toList());
        }
        return books;
    }

    private static SubscriptionBooks replace(
            SubscriptionBooks books, Predicate<Prepaid> which, UnaryOperator<List<Prepaid>> by) {
        Cycle cycle = requireNonNull(books.subscription().cycle());
        List<Prepaid> replaced = Lists.join(
                cycle.prepaid().stream().filter(which.negate()).toList(),
                by.apply(cycle.prepaid().stream().filter(which).toList()));
        return books.change(it -> it.withCycle(cycle.withPrepaid(replaced)));
    }

    /** Joins the neighbours whose rates are most alike. Seats that were bought at one price differ only by rounding. */
    private static List<Band> fewer(List<Band> all) {
        List<Band> bands = new ArrayList<>(all);
        bands.sort(Comparator.comparing(Band::low));
        while (bands.size() > MOST_BANDS) {
            int closest = IntStream.range(1, bands.size())
                    .boxed()
                    .min(Comparator.comparing(i ->
                            rate(bands.get(i)).subtract(rate(bands.get(i - 1))).abs()))
                    .orElseThrow();
            Band upper = bands.remove(closest);
            Band lower = bands.get(closest - 1);
            bands.set(
                    closest - 1,
                    new Band(
                            lower.low(),
                            upper.high().max(lower.high()),
                            lower.amount().add(upper.amount())));
        }
        return List.copyOf(bands);
    }

    private static BigDecimal rate(Band band) {
        BigDecimal width = band.high().subtract(band.low());
        return width.signum() == 0 ? width : Money.scale(band.amount(), BigDecimal.ONE, width);
    }

    private static boolean proration(WaitingCharge charge) {
        return charge.line().type() == Line.Type.PRORATION;
    }
}
