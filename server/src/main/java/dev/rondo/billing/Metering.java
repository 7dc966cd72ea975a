package dev.rondo.billing;

import java.math.BigDecimal;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Turns recorded usage into lines. Usage is billed in arrears, in the period of its timestamp. */
public final class Metering {
    private Metering() {}

    /** The stretch whose usage is not priced yet; empty before the first paid period and after the end. */
    public static Optional<Period> openPeriod(Subscription subscription, Instant now) {
        Instant since = subscription.unbilled().usageSince();
        if (since == null || subscription.status().ended()) {
            return Optional.empty();
        }
        // A pause keeps the stretch open beyond the period's end.
        Instant end = subscription.coveredUntil().isAfter(now) ? subscription.coveredUntil() : justAfter(now, since);
        return Optional.of(new Period(since, end));
    }

    /** Prices the usage up to and including {@code now}, so that an event recorded this second is not left out. */
    static Account closeThrough(Account account, Instant now) {
        Instant since = account.subscription().unbilled().usageSince();
        return since == null ? account : closeBefore(account, justAfter(now, since));
    }

    /** Prices the usage before {@code cutoff}, and whatever came late for earlier periods. */
    static Account closeBefore(Account account, Instant cutoff) {
        Instant since = account.subscription().unbilled().usageSince();
        if (since == null) {
            return account;
        }
        List<ClosedUsage> closed = new ArrayList<>(account.closedUsage());
        if (cutoff.isAfter(since)) {
            for (Component meter : account.subscription().price().plan().meters()) {
                closed.add(new ClosedUsage(meter, new Period(since, cutoff), 0, 0, true));
            }
        }
        List<Line> lines = new ArrayList<>();
        for (int i = 0; i < closed.size(); i++) {
            ClosedUsage usage = closed.get(i);
            if (usage.hasLateEvents()) {
                boolean late = i < account.closedUsage().size();
                Line line = difference(usage, account.readings(), late);
                if (line.amount() != 0 || (!late && line.quantity().signum() > 0)) {
                    lines.add(line);
                }
                long amount = usage.amount() + line.amount();
                closed.set(
                        i,
                        new ClosedUsage(
                                usage.meter(), usage.period(), amount, usage.discount() + line.discount(), false));
            }
        }
        var unbilled = new Unbilled(account.subscription().unbilled().lines(), cutoff.isAfter(since) ? cutoff : since);
        return account.withClosedUsage(List.copyOf(closed)).change(it -> it.withUnbilled(unbilled.plus(lines)));
    }

    /** Starts counting at {@code start}, if the plan has a meter and counting has not begun. */
    static Subscription open(Subscription subscription, Instant start) {
        Unbilled unbilled = subscription.unbilled();
        return unbilled.usageSince() != null
                        || subscription.price().plan().meters().isEmpty()
                ? subscription
                : subscription.withUnbilled(new Unbilled(unbilled.lines(), start));
    }

    /** Remembers what coupons took off usage lines, so that a later correction gives back only what was billed. */
    static Account noteDiscounts(Account account, List<Line> lines) {
        List<ClosedUsage> closed = account.closedUsage();
        for (ClosedUsage usage : account.closedUsage()) {
            long discount = lines.stream()
                    .filter(line -> line.type() == Line.Type.USAGE && line.amount() > 0)
                    .filter(line -> usage.meter().code().equals(line.component())
                            && usage.period().equals(line.period()))
                    .mapToLong(Line::discount)
                    .sum();
            var noted = new ClosedUsage(
                    usage.meter(), usage.period(), usage.amount(), usage.discount() + discount, usage.hasLateEvents());
            closed = Lists.put(closed, noted, ClosedUsage::key);
        }
        return account.withClosedUsage(closed);
    }

    private static Line difference(ClosedUsage billed, Readings readings, boolean late) {
        Component meter = billed.meter();
        BigDecimal quantity = readings.quantity(meter, billed.period());
        long amount = Money.round(meter.price(quantity)) - billed.amount();
        // More units can cost less under volume pricing.
        long discount = amount < 0 ? Money.share(BigDecimal.valueOf(billed.discount()), amount, billed.amount()) : 0;
        String description =
                late ? meter.code() + ", reported late (quantity is the period's new total)" : meter.code();
        return new Line(Line.Type.USAGE, description, meter.code(), quantity, amount, discount, billed.period());
    }

    private static Instant justAfter(Instant now, Instant since) {
        return (now.isAfter(since) ? now : since).plus(1, ChronoUnit.MICROS);
    }
}
