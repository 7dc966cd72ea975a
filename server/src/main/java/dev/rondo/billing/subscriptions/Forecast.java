package dev.rondo.billing.subscriptions;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.rondo.billing.invoicing.Discounting;
import dev.rondo.billing.money.Money;
import dev.rondo.billing.pricing.Cadence;
import dev.rondo.billing.pricing.Calendar;
import dev.rondo.billing.pricing.Coupon;
import dev.rondo.billing.pricing.Period;
import dev.rondo.billing.receivables.Receivable;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** What lies ahead of a subscription if nothing changes. */
public final class Forecast {
    private static final Instant END_OF_TIME = Instant.parse("9999-01-01T00:00:00Z");

    /** Bounds the search. The only step that can recur without an invoice is the renewal of a paused commitment. */
    private static final int MAX_STEPS_TO_AN_INVOICE = 1000;

    private Forecast() {}

    /**
     * The first invoice that {@code after} has and {@code before} lacks, or else the next that time will bring. It is
     * made by the very steps that will make the real one; only dunning is assumed to end well.
     */
    public static Optional<Receivable> upcomingInvoice(SubscriptionBooks before, SubscriptionBooks after) {
        SubscriptionBooks books = after;
        for (int step = 0; step < MAX_STEPS_TO_AN_INVOICE; step++) {
            UUID latest = books.subscription().latestInvoiceId();
            if (latest != null && !latest.equals(before.subscription().latestInvoiceId())) {
                return Optional.of(books.ledger()
                        .get(latest)
                        .withState(Receivable.State.OPEN)
                        .withPayments(List.of()));
            }
            Optional<Timeline.Due> due = Timeline.nextOfCalendar(books.subscription());
            if (due.isEmpty()) {
                break;
            }
            books = Timeline.take(books, due.get(), due.get().when());
        }
        return Optional.empty();
    }

    /** When the next cycle will be invoiced; null if none will. */
    public static @Nullable Instant nextBillingDate(Subscription subscription) {
        Instant next = nextCycleStart(subscription);
        Cancellation cancellation = subscription.cancellation();
        Instant completes = Timeline.completesAt(subscription);
        boolean ends = next == null
                || (cancellation != null && !cancellation.at().isAfter(next))
                || (completes != null && !completes.isAfter(next));
        return ends ? null : next;
    }

    /** When it ended, or else {@link #courseEnd}. */
    public static @Nullable Instant endDate(Subscription subscription, ZoneId zone) {
        return switch (subscription.status()) {
            case CANCELED -> requireNonNull(subscription.cancellation()).at();
            case COMPLETED -> Timeline.completesAt(subscription);
            case FAILED -> subscription.schedule().start();
            default -> courseEnd(subscription, zone);
        };
    }

    /** An estimate of how many periods will begin before {@code instant}, which ignores changes that are scheduled. */
    public static long periodsUntil(Subscription subscription, Instant instant, ZoneId zone) {
        Instant next = nextBillingDate(subscription);
        if (next == null) {
            return 0;
        }
        Calendar calendar = subscription.schedule().calendar(1, zone);
        Instant last = new Period(Instant.MIN, instant)
                .until(courseEnd(subscription, zone))
                .end();
        return Math.max(0, calendar.indexFrom(last) - calendar.indexAt(next));
    }

    /** The recurring fee and seats for an average month, after the coupons that last; 0 once it has ended. */
    public static long monthlyRevenue(Subscription subscription) {
        if (subscription.status().ended()) {
            return 0;
        }
        var coupons = new Discounting(
                subscription.discounts(),
                discount -> discount.hasCyclesLeft() && discount.coupon().duration() != Coupon.Duration.ONCE);
        BigDecimal price = coupons.net(subscription.price().total(subscription.multiple()));
        Cadence cadence = subscription.schedule().cadence().times(subscription.multiple());
        return switch (cadence.unit()) {
            case MONTH -> Money.share(price, 1, cadence.count());
            case DAY -> Money.share(price, 365, 12L * cadence.count());
        };
    }

    /** When its end date or its last cycle will end it, whichever comes first; null if neither is known. */
    static @Nullable Instant courseEnd(Subscription today, ZoneId zone) {
        Instant start = nextCycleStart(today);
        if (today.schedule().cycleLimit() == 0 || today.onLastCycle() || start == null) {
            return Timeline.completesAt(today);
        }
        Subscription subscription = Invoicing.withNextPrice(today, start, zone);
        Schedule schedule = subscription.schedule();
        long cycles = (long) schedule.cycleLimit() - subscription.cyclesInvoiced();
        Calendar calendar = schedule.calendar(subscription.multiple(), zone);
        Commitment commitment = subscription.commitment();
        if (commitment != null && !commitment.terms().autoRenew()) {
            long inTerm = Math.max(0, calendar.indexAt(commitment.term().end()) - calendar.indexAt(start));
            if (cycles > inTerm) {
                cycles -= inTerm;
                start = inTerm == 0 ? start : commitment.term().end();
                calendar = schedule.calendar(1, zone);
            }
        }
        Instant end = calendar.boundary(calendar.indexAt(start) + cycles);
        return end.isBefore(requireNonNullElse(schedule.endDate(), END_OF_TIME)) ? end : schedule.endDate();
    }

    private static @Nullable Instant nextCycleStart(Subscription subscription) {
        if (subscription.status().ended()) {
            return null;
        }
        Instant covered = subscription.coveredUntil();
        if (subscription.status() != Status.PAUSED) {
            return covered;
        }
        Instant until = subscription.pausedUntil();
        return until == null || until.isAfter(covered) ? until : covered;
    }
}
