package dev.rondo.billing.subscriptions;

import static java.util.Objects.requireNonNull;

import dev.rondo.billing.Lists;
import dev.rondo.billing.money.Money;
import dev.rondo.billing.pricing.Component;
import dev.rondo.billing.pricing.Period;
import dev.rondo.billing.pricing.Plan;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Works out what usage costs. A meter counts on through a change of plan, under one allowance. */
public final class UsagePricing {
    /** As many as a quantity can have. */
    private static final int QUANTITY_DECIMALS = 12;

    /** What the usage of one stretch costs, whatever it has been billed. */
    public record Total(ClosedUsage usage, BigDecimal quantity, long amount) {
        /** With a later stretch of the same meter and window. A {@code max} or {@code last} reading is the window's already. */
        public Total plus(Total later) {
            return new Total(
                    later.usage,
                    adds(later.usage) ? quantity.add(later.quantity) : later.quantity,
                    amount + later.amount);
        }
    }

    private UsagePricing() {}

    /** Each meter's stretches within a window must all be there. */
    public static List<Total> totals(List<ClosedUsage> stretches, Readings readings) {
        return stretches.stream()
                .collect(Collectors.groupingBy(ClosedUsage::group, LinkedHashMap::new, Collectors.toList()))
                .values()
                .stream()
                .flatMap(group -> ofMeter(group, readings).stream())
                .toList();
    }

    /**
     * The subscription's open window up to {@code cutoff}, for each meter and plan, with nothing billed yet.
     *
     * @param periodEnd later than the cutoff if a change of cadence cuts the period short
     */
    static List<ClosedUsage> stretches(Subscription subscription, Instant cutoff, Instant periodEnd) {
        Plan plan = subscription.price().plan();
        var window = new Period(requireNonNull(subscription.usage().since()), cutoff);
        var period = new Period(window.start(), periodEnd);
        // A window that lies wholly in a pause has no time that flat amounts could be for.
        boolean inPeriod = window.start().isBefore(subscription.coveredUntil());
        List<ClosedUsage> stretches = new ArrayList<>();
        Map<String, BigDecimal> allowances = new HashMap<>();
        Instant start = window.start();
        for (var stretch :
                Lists.plus(subscription.usage().earlier(), new UsageWindow.Stretch(plan.id(), plan.meters(), cutoff))) {
            var time = new Period(start, stretch.until());
            for (Component meter : time.start().equals(time.end()) ? List.<Component>of() : stretch.meters()) {
                allowances.merge(
                        meter.code(),
                        share(time, period).multiply(BigDecimal.valueOf(meter.includedUnits())),
                        BigDecimal::add);
                stretches.add(new ClosedUsage(
                        meter,
                        stretch.planId(),
                        time,
                        window,
                        inPeriod ? share(time, period) : BigDecimal.ZERO,
                        BigDecimal.ZERO,
                        0,
                        0,
                        null,
                        true));
            }
            start = stretch.until();
        }
        return stretches.stream()
                .map(it -> it.withAllowance(
                        requireNonNull(allowances.get(it.meter().code()))
                                .setScale(QUANTITY_DECIMALS, RoundingMode.HALF_UP)))
                .toList();
    }

    /** Of a whole that lasts less than a second, the last part has all. */
    private static BigDecimal share(Period part, Period whole) {
        if (whole.seconds() == 0) {
            return part.end().equals(whole.end()) ? BigDecimal.ONE : BigDecimal.ZERO;
        }
        return whole.shareOf(part);
    }

    private static List<Total> ofMeter(List<ClosedUsage> group, Readings readings) {
        List<ClosedUsage> stretches = group.stream()
                .sorted(Comparator.comparing(it -> it.period().start()))
                .toList();
        List<BigDecimal> quantities = stretches.stream()
                .map(it -> readings.quantity(it.meter(), adds(it) ? it.period() : it.window()))
                .toList();
        BigDecimal all = Money.sum(IntStream.range(0, stretches.size())
                .filter(i -> adds(stretches.get(i)))
                .mapToObj(quantities::get)
                .toList());

        List<Total> totals = new ArrayList<>();
        BigDecimal counted = BigDecimal.ZERO;
        BigDecimal cost = BigDecimal.ZERO;
        for (int i = 0; i < stretches.size(); i++) {
            ClosedUsage stretch = stretches.get(i);
            Component meter = stretch.meter();
            UnaryOperator<BigDecimal> billable =
                    units -> units.subtract(stretch.allowance()).max(BigDecimal.ZERO);
            // The running total is what gets rounded, so that cutting a window up never changes what it costs.
            long earlier = Money.round(cost);
            if (adds(stretch)) {
                BigDecimal from = billable.apply(counted);
                counted = counted.add(quantities.get(i));
                cost = cost.add(meter.unitsPrice(from, billable.apply(counted), billable.apply(all)))
                        .add(meter.flatPrice(billable.apply(all)).multiply(stretch.share()));
            } else {
                cost = cost.add(meter.priceBeyondAllowance(billable.apply(quantities.get(i)))
                        .multiply(stretch.share()));
            }
            // Intake refuses what would cost more. Should some get past it, the period must still be billed.
            cost = cost.min(BigDecimal.valueOf(Money.MAX));
            totals.add(new Total(stretch, quantities.get(i), Money.round(cost) - earlier));
        }
        return totals;
    }

    private static boolean adds(ClosedUsage stretch) {
        return stretch.meter().aggregation() == Component.Aggregation.SUM;
    }
}
