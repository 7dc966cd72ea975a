package dev.rondo.billing.subscriptions;

import dev.rondo.billing.Lists;
import dev.rondo.billing.invoicing.Line;
import dev.rondo.billing.money.Money;
import dev.rondo.billing.pricing.Component;
import dev.rondo.billing.pricing.Period;
import dev.rondo.billing.receivables.Receivable;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Turns recorded usage into lines. Usage is billed in arrears, in the period of its timestamp. */
public final class Metering {
    private static final Duration CLOCK_SKEW = Duration.ofMinutes(5);

    private Metering() {}

    /** The stretch whose usage is not priced yet; empty before the first paid period and after the end. */
    public static Optional<Period> openPeriod(Subscription subscription, Instant now) {
        Instant since = subscription.usageSince();
        if (since == null || subscription.status().ended()) {
            return Optional.empty();
        }
        // A pause keeps the stretch open beyond the period's end.
        Instant end = subscription.coveredUntil().isAfter(now) ? subscription.coveredUntil() : justAfter(now, since);
        return Optional.of(new Period(since, end));
    }

    /** Prices the usage up to and including {@code now}, so that an event recorded this second is not left out. */
    static SubscriptionBooks closeThrough(SubscriptionBooks books, Instant now) {
        Instant since = books.subscription().usageSince();
        return since == null ? books : closeBefore(books, justAfter(now, since), now);
    }

    /** As {@link #closeThrough}, but also prices events stamped a little ahead, since no later invoice would bill them. */
    static SubscriptionBooks closeAtCancel(SubscriptionBooks books, Instant now) {
        var ahead = new Period(justAfter(now, now), now.plus(CLOCK_SKEW));
        boolean reported = books.subscription().price().plan().meters().stream()
                .anyMatch(meter -> books.readings().quantity(meter, ahead).signum() > 0);
        return reported ? closeBefore(books, ahead.end(), now) : closeThrough(books, now);
    }

    /** Prices the usage before {@code cutoff}, and whatever came late for earlier periods. */
    static SubscriptionBooks closeBefore(SubscriptionBooks books, Instant cutoff, Instant at) {
        Instant since = books.subscription().usageSince();
        if (since == null) {
            return books;
        }
        List<ClosedUsage> closed = books.closedUsage();
        if (cutoff.isAfter(since)) {
            var period = new Period(since, cutoff);
            for (Component meter : books.subscription().price().plan().meters()) {
                var fresh = new ClosedUsage(meter, period, 0, 0, null, true);
                closed = Lists.put(
                        closed,
                        known(books, fresh)
                                .map(reopened -> reopened.withPeriod(period))
                                .orElse(fresh),
                        ClosedUsage::key);
            }
        }
        List<Line> lines = new ArrayList<>();
        List<ClosedUsage> priced = closed.stream()
                .map(usage -> usage.hasLateEvents() ? price(books, usage, lines) : usage)
                .toList();
        return books.withClosedUsage(priced)
                .change(it -> it.withUsageSince(cutoff.isAfter(since) ? cutoff : since))
                .defer(lines, at);
    }

    /** After a revival, goes on counting in the stretch that the cancellation closed, so that it keeps one allowance. */
    static SubscriptionBooks reopen(SubscriptionBooks books, @Nullable Instant since) {
        return books.withClosedUsage(books.closedUsage().stream()
                        .map(usage -> usage.period().start().equals(since) ? usage.withHasLateEvents(true) : usage)
                        .toList())
                .change(it -> it.withUsageSince(since));
    }

    /** Starts counting at {@code start}, if the plan has a meter and counting has not begun. */
    static Subscription open(Subscription subscription, Instant start) {
        return subscription.usageSince() != null
                        || subscription.price().plan().meters().isEmpty()
                ? subscription
                : subscription.withUsageSince(start);
    }

    /** Remembers where usage was billed and what coupons took off, so that a correction gives back only what was paid. */
    static SubscriptionBooks billedOn(SubscriptionBooks books, UUID invoiceId, List<Line> invoiced) {
        return books.withClosedUsage(books.closedUsage().stream()
                .map(usage -> {
                    List<Line> lines =
                            invoiced.stream().filter(usage::chargedBy).toList();
                    return lines.isEmpty()
                            ? usage
                            : usage.withInvoiceId(invoiceId)
                                    .withDiscount(usage.discount()
                                            + lines.stream()
                                                    .mapToLong(Line::discount)
                                                    .sum());
                })
                .toList());
    }

    /** Adds a line for what the usage costs beyond what it was billed. */
    private static ClosedUsage price(SubscriptionBooks books, ClosedUsage billed, List<Line> lines) {
        Component meter = billed.meter();
        BigDecimal quantity = books.readings().quantity(meter, billed.period());
        long amount = Money.round(meter.price(quantity)) - billed.amount();
        long discount = 0;
        Line.Ref reversed = null;
        // More units can cost less under volume pricing. Money that was never paid never becomes credit.
        if (amount < 0) {
            Receivable invoice =
                    billed.invoiceId() == null ? null : books.ledger().get(billed.invoiceId());
            if (invoice != null && (invoice.payable() || invoice.underWay().isPresent())) {
                return billed;
            }
            reversed = invoice == null
                    ? null
                    : invoice.invoice().find(billed::chargedBy).orElse(null);
            amount = Math.min(0, amount + (invoice == null ? 0 : invoice.forgone()));
            discount = Money.share(BigDecimal.valueOf(billed.discount()), amount, billed.amount());
        }
        boolean again = known(books, billed).isPresent();
        if (amount != 0 || (!again && quantity.signum() > 0)) {
            String description =
                    again ? meter.code() + ", further usage (quantity is the period's new total)" : meter.code();
            lines.add(Line.of(Line.Type.USAGE, description, meter.code(), quantity, amount, billed.period())
                    .withDiscount(discount)
                    .withReverses(reversed));
        }
        return billed.withAmount(billed.amount() + amount)
                .withDiscount(billed.discount() + discount)
                .withHasLateEvents(false);
    }

    private static Optional<ClosedUsage> known(SubscriptionBooks books, ClosedUsage usage) {
        return books.closedUsage().stream()
                .filter(other -> other.key().equals(usage.key()))
                .findFirst();
    }

    private static Instant justAfter(Instant now, Instant since) {
        return (now.isAfter(since) ? now : since).plus(1, ChronoUnit.MICROS);
    }
}
