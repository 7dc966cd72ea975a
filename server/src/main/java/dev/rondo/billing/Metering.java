package dev.rondo.billing;

import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Turns recorded usage into lines. Usage is billed in arrears, in the period of its timestamp. */
public final class Metering {
    private static final Duration CLOCK_SKEW = Duration.ofMinutes(5);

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

    /** As {@link #closeThrough}, but with what a client whose clock runs ahead has just reported. */
    static Account closeAtCancel(Account account, Instant now) {
        var ahead = new Period(justAfter(now, now), now.plus(CLOCK_SKEW));
        boolean reported = account.subscription().price().plan().meters().stream()
                .anyMatch(meter -> account.readings().quantity(meter, ahead).signum() > 0);
        return reported ? closeBefore(account, ahead.end()) : closeThrough(account, now);
    }

    /** Prices the usage before {@code cutoff}, and whatever came late for earlier periods. */
    static Account closeBefore(Account account, Instant cutoff) {
        Instant since = account.subscription().unbilled().usageSince();
        if (since == null) {
            return account;
        }
        List<ClosedUsage> closed = account.closedUsage();
        if (cutoff.isAfter(since)) {
            var period = new Period(since, cutoff);
            for (Component meter : account.subscription().price().plan().meters()) {
                var fresh = new ClosedUsage(meter, period, 0, 0, null, true);
                closed = Lists.put(
                        closed,
                        known(account, fresh)
                                .map(reopened -> reopened.withPeriod(period))
                                .orElse(fresh),
                        ClosedUsage::key);
            }
        }
        List<Line> lines = new ArrayList<>();
        List<ClosedUsage> priced = closed.stream()
                .map(usage -> usage.hasLateEvents() ? price(account, usage, lines) : usage)
                .toList();
        var unbilled = new Unbilled(account.subscription().unbilled().lines(), cutoff.isAfter(since) ? cutoff : since);
        return account.withClosedUsage(priced).change(it -> it.withUnbilled(unbilled.plus(lines)));
    }

    /** Goes on counting in a stretch that was closed early, so that it has one allowance and one set of tiers. */
    static Account reopen(Account account, @Nullable Instant since) {
        return account.withClosedUsage(account.closedUsage().stream()
                        .map(usage -> usage.period().start().equals(since) ? usage.withHasLateEvents(true) : usage)
                        .toList())
                .change(it -> it.withUnbilled(new Unbilled(it.unbilled().lines(), since)));
    }

    /** Starts counting at {@code start}, if the plan has a meter and counting has not begun. */
    static Subscription open(Subscription subscription, Instant start) {
        Unbilled unbilled = subscription.unbilled();
        return unbilled.usageSince() != null
                        || subscription.price().plan().meters().isEmpty()
                ? subscription
                : subscription.withUnbilled(new Unbilled(unbilled.lines(), start));
    }

    /** Remembers where usage was billed and what coupons took off, so that a correction gives back only what was paid. */
    static Account billedOn(Account account, Invoice invoice) {
        return account.withClosedUsage(account.closedUsage().stream()
                .map(usage -> {
                    List<Line> lines = invoice.lines().stream()
                            .filter(line -> line.type() == Line.Type.USAGE && line.amount() > 0)
                            .filter(line -> usage.meter().code().equals(line.component())
                                    && usage.period().equals(line.period()))
                            .toList();
                    return lines.isEmpty()
                            ? usage
                            : usage.withInvoiceId(invoice.id())
                                    .withDiscount(usage.discount()
                                            + lines.stream()
                                                    .mapToLong(Line::discount)
                                                    .sum());
                })
                .toList());
    }

    /** Adds a line for what the usage costs beyond what it was billed. */
    private static ClosedUsage price(Account account, ClosedUsage billed, List<Line> lines) {
        Component meter = billed.meter();
        BigDecimal quantity = account.readings().quantity(meter, billed.period());
        long amount = Money.round(meter.price(quantity)) - billed.amount();
        long discount = 0;
        // More units can cost less under volume pricing. Money that was never paid never becomes credit.
        if (amount < 0) {
            Invoice invoice = billed.invoiceId() == null ? null : account.invoice(billed.invoiceId());
            if (invoice != null && invoice.payable()) {
                return billed;
            }
            amount = Math.min(0, amount + (invoice == null ? 0 : invoice.forgone()));
            discount = Money.share(BigDecimal.valueOf(billed.discount()), amount, billed.amount());
        }
        boolean again = known(account, billed).isPresent();
        if (amount != 0 || (!again && quantity.signum() > 0)) {
            String description =
                    again ? meter.code() + ", further usage (quantity is the period's new total)" : meter.code();
            lines.add(
                    new Line(Line.Type.USAGE, description, meter.code(), quantity, amount, discount, billed.period()));
        }
        return billed.withAmount(billed.amount() + amount)
                .withDiscount(billed.discount() + discount)
                .withHasLateEvents(false);
    }

    private static Optional<ClosedUsage> known(Account account, ClosedUsage usage) {
        return account.closedUsage().stream()
                .filter(other -> other.key().equals(usage.key()))
                .findFirst();
    }

    private static Instant justAfter(Instant now, Instant since) {
        return (now.isAfter(since) ? now : since).plus(1, ChronoUnit.MICROS);
    }
}
