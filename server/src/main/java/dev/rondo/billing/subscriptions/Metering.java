package dev.rondo.billing.subscriptions;

import static java.util.Objects.requireNonNullElse;

import dev.rondo.billing.Lists;
import dev.rondo.billing.invoicing.Line;
import dev.rondo.billing.money.Money;
import dev.rondo.billing.pricing.Component;
import dev.rondo.billing.pricing.Period;
import dev.rondo.billing.pricing.Plan;
import dev.rondo.billing.receivables.Receivable;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Closes windows of usage, and turns them into lines. Usage is billed in arrears, in the period of its timestamp. */
public final class Metering {
    /** For how long after an ending usage from before it is still taken. */
    public static final Duration GRACE = Duration.ofDays(3);

    private static final Duration CLOCK_SKEW = Duration.ofMinutes(5);

    private Metering() {}

    /** What the usage that is not priced yet comes to, if no more arrives; none before the first paid period and after the end. */
    public static List<UsagePricing.Total> soFar(SubscriptionBooks books, Instant now) {
        Subscription subscription = books.subscription();
        if (subscription.usage().since() == null || subscription.status().ended()) {
            return List.of();
        }
        Instant end = requireNonNullElse(monthEnd(subscription, books.zone()), subscription.coveredUntil());
        // A pause keeps the window open beyond the period's end.
        end = end.isAfter(now) ? end : justAfter(now, subscription);
        return UsagePricing.totals(UsagePricing.stretches(subscription, end, end), books.readings());
    }

    /** Where the open window ends, if that is a month's end within a period of several months; otherwise null. */
    static @Nullable Instant monthEnd(Subscription subscription, ZoneId zone) {
        Cycle cycle = subscription.cycle();
        Instant since = subscription.usage().since();
        if (cycle == null || cycle.multiple() == 1 || since == null) {
            return null;
        }
        Instant end = subscription.runningCalendar(zone).periodAt(since).end();
        return end.isBefore(cycle.period().end()) ? end : null;
    }

    /** Starts counting at {@code start}, if the plan has a meter and counting has not begun. */
    static Subscription open(Subscription subscription, Instant start) {
        return subscription.usage().since() != null
                        || subscription.price().plan().meters().isEmpty()
                ? subscription
                : subscription.withUsage(UsageWindow.from(start));
    }

    /** Has usage from now on count under {@code plan}, which is about to replace the one in force. */
    static Subscription switchTo(SubscriptionBooks books, Plan plan, Instant now) {
        Subscription subscription = books.subscription();
        Cycle cycle = subscription.cycle();
        Plan old = subscription.price().plan();
        // Even at the same prices, a coupon that is limited to one of the plans must be able to tell their usage apart.
        boolean alike = plan.meters().equals(old.meters())
                && (plan.meters().isEmpty() || plan.id().equals(old.id()));
        UsageWindow window = subscription.usage();
        if (cycle == null || alike || (window.since() == null && plan.meters().isEmpty())) {
            return subscription;
        }
        if (!cycle.period().contains(now) && subscription.status() != Status.PAUSED) {
            // The period has just been cut short, and its usage priced.
            return subscription;
        }
        if (undoesAtOnce(books, plan, now)) {
            return subscription.withUsage(window.withEarlier(
                    List.copyOf(window.earlier().subList(0, window.earlier().size() - 1))));
        }
        Instant until = now;
        if (window.since() == null) {
            Instant month = subscription
                    .runningCalendar(books.zone())
                    .periodAt(
                            cycle.period().contains(now)
                                    ? now
                                    : cycle.period().end().minusSeconds(1))
                    .start();
            window = UsageWindow.from(
                    cycle.multiple() > 1 && cycle.period().contains(month)
                            ? month
                            : cycle.period().start());
        } else {
            until = justAfter(now, subscription);
        }
        return subscription.withUsage(window.withEarlier(
                Lists.plus(window.earlier(), new UsageWindow.Stretch(old.id(), old.meters(), until))));
    }

    /** Prices the usage up to and including {@code now}, so that an event recorded this second is not left out. */
    static SubscriptionBooks closeThrough(SubscriptionBooks books, Instant now) {
        return closeBefore(books, justAfter(now, books.subscription()), now);
    }

    /** As {@link #closeThrough}, for a period that a change of cadence cuts short. */
    static SubscriptionBooks closeEarly(SubscriptionBooks books, Instant now) {
        Subscription subscription = books.subscription();
        Instant end = requireNonNullElse(monthEnd(subscription, books.zone()), subscription.coveredUntil());
        Instant cutoff = justAfter(now, subscription);
        // A meter that comes later must not count from before the cut.
        return subscription.usage().since() == null
                ? books.change(it -> it.withUsage(UsageWindow.from(cutoff)))
                : close(books, cutoff, end, now);
    }

    /** As {@link #closeThrough}, but also prices events stamped a little ahead, since no later invoice would bill them. */
    static SubscriptionBooks closeAtCancel(SubscriptionBooks books, Instant now) {
        var ahead = new Period(justAfter(now, books.subscription()), now.plus(CLOCK_SKEW));
        boolean reported = books.subscription().price().plan().meters().stream()
                .anyMatch(meter -> books.readings().quantity(meter, ahead).signum() > 0);
        return reported ? closeBefore(books, ahead.end(), now) : closeThrough(books, now);
    }

    /** Prices the usage before {@code cutoff}, and whatever came late for earlier windows. */
    static SubscriptionBooks closeBefore(SubscriptionBooks books, Instant cutoff, Instant at) {
        Instant current = books.subscription().usage().currentSince();
        Instant end = current != null && current.isAfter(cutoff) ? current : cutoff;
        return close(books, end, end, at);
    }

    /** After a revival, goes on counting in the window that the cancellation closed, so that it keeps one allowance. */
    static SubscriptionBooks reopen(SubscriptionBooks books, UsageWindow window) {
        return books.withClosedUsage(books.closedUsage().stream()
                        .map(usage ->
                                usage.window().start().equals(window.since()) ? usage.withHasLateEvents(true) : usage)
                        .toList())
                .change(it -> it.withUsage(window));
    }

    /** Remembers where usage was billed and what coupons took off, so that a correction gives back only what was paid. */
    static SubscriptionBooks billedOn(SubscriptionBooks books, UUID invoiceId, List<Line> invoiced) {
        return books.withClosedUsage(books.closedUsage().stream()
                .map(usage -> {
                    List<Line> lines =
                            invoiced.stream().filter(usage::chargedBy).toList();
                    long charged = lines.stream().mapToLong(Line::amount).sum();
                    boolean most = usage.invoiceId() == null || 2 * charged >= usage.amount();
                    return lines.isEmpty()
                            ? usage
                            : usage.withInvoiceId(most ? invoiceId : usage.invoiceId())
                                    .withDiscount(usage.discount()
                                            + lines.stream()
                                                    .mapToLong(Line::discount)
                                                    .sum());
                })
                .toList());
    }

    /** Whether the plan was left this very instant, and nothing has been used since. Its time then goes on unbroken. */
    private static boolean undoesAtOnce(SubscriptionBooks books, Plan plan, Instant now) {
        Subscription subscription = books.subscription();
        List<UsageWindow.Stretch> earlier = subscription.usage().earlier();
        if (earlier.isEmpty()) {
            return false;
        }
        UsageWindow.Stretch left = earlier.get(earlier.size() - 1);
        var between = new Period(left.until(), justAfter(now, subscription));
        return !left.until().isBefore(now)
                && left.equals(new UsageWindow.Stretch(plan.id(), plan.meters(), left.until()))
                && subscription.price().plan().meters().stream()
                        .allMatch(meter ->
                                books.readings().quantity(meter, between).signum() == 0);
    }

    private static SubscriptionBooks close(SubscriptionBooks before, Instant cutoff, Instant periodEnd, Instant at) {
        Subscription subscription = before.subscription();
        Instant since = subscription.usage().since();
        if (since == null) {
            return before;
        }
        List<ClosedUsage> closed = before.closedUsage();
        SubscriptionBooks books = before;
        if (cutoff.isAfter(since)) {
            for (ClosedUsage fresh : UsagePricing.stretches(subscription, cutoff, periodEnd)) {
                ClosedUsage stretch = known(before, fresh)
                        .map(reopened -> fresh.withAmount(reopened.amount())
                                .withDiscount(reopened.discount())
                                .withInvoiceId(reopened.invoiceId()))
                        .orElse(fresh);
                closed = Lists.put(closed, stretch, ClosedUsage::key);
            }
            books = books.change(it -> it.withUsage(UsageWindow.from(cutoff)));
        }
        Set<Object> held = new HashSet<>();
        for (var total : UsagePricing.totals(
                closed.stream().filter(ClosedUsage::hasLateEvents).toList(), before.readings())) {
            ClosedUsage billed = total.usage();
            Line line = difference(before, total).orElse(null);
            if (line == null) {
                held.add(billed.group());
                continue;
            }
            if (line.amount() != 0
                    || (known(before, billed).isEmpty() && total.quantity().signum() > 0)) {
                books = books.defer(new WaitingCharge(books.newId(), line, billed.planId()), at);
            }
            closed = Lists.put(
                    closed,
                    billed.withAmount(billed.amount() + line.amount())
                            .withDiscount(billed.discount() + line.discount()),
                    ClosedUsage::key);
        }
        return books.withClosedUsage(closed.stream()
                .map(it -> it.withHasLateEvents(held.contains(it.group())))
                .toList());
    }

    /** The line for what a stretch costs beyond what it was billed; empty if that must wait. */
    private static Optional<Line> difference(SubscriptionBooks books, UsagePricing.Total total) {
        ClosedUsage billed = total.usage();
        long amount = total.amount() - billed.amount();
        long discount = 0;
        Line.Ref reversed = null;
        // More units can cost less under volume pricing. Money that was never paid never becomes credit.
        if (amount < 0) {
            Receivable invoice =
                    billed.invoiceId() == null ? null : books.ledger().get(billed.invoiceId());
            if (invoice != null && (invoice.payable() || invoice.underWay().isPresent())) {
                return Optional.empty();
            }
            reversed = invoice == null
                    ? null
                    : invoice.invoice().find(billed::chargedBy).orElse(null);
            amount = Math.min(0, amount + (invoice == null ? 0 : invoice.forgone()));
            discount = Money.share(BigDecimal.valueOf(billed.discount()), amount, billed.amount());
            if (invoice != null && reversed != null) {
                // Several invoices may have charged for the stretch, and this one gives back no more than it has.
                amount = Math.max(amount, discount - invoice.uncreditedByLine()[reversed.index()]);
            }
        }
        Component meter = billed.meter();
        boolean further = known(books, billed).isPresent();
        String description = meter.title() + (further ? ", further usage (quantity is the period's new total)" : "");
        // Where several stretches share an allowance, or one is billed in parts, no line alone has its free units.
        BigDecimal free = further || !billed.period().equals(billed.window())
                ? BigDecimal.ZERO
                : billed.allowance().min(total.quantity()).stripTrailingZeros();
        return Optional.of(books.reversing(
                reversed,
                Line.of(Line.Type.USAGE, description, meter.code(), total.quantity(), amount, billed.period())
                        .withDiscount(discount)
                        .withFreeQuantity(free.signum() == 0 ? null : free)
                        .withTaxTerms(meter.taxTerms())));
    }

    private static Optional<ClosedUsage> known(SubscriptionBooks books, ClosedUsage usage) {
        return books.closedUsage().stream()
                .filter(other -> other.key().equals(usage.key()))
                .findFirst();
    }

    /** An event with no timestamp is stamped no earlier than the running stretch begins, which may be just after now. */
    private static Instant justAfter(Instant now, Subscription subscription) {
        Instant since = subscription.usage().currentSince();
        return (since == null || now.isAfter(since) ? now : since).plus(1, ChronoUnit.MICROS);
    }
}
