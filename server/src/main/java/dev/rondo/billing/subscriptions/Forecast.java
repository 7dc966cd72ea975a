package dev.rondo.billing.subscriptions;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.rondo.billing.pricing.Calendar;
import dev.rondo.billing.pricing.Period;
import dev.rondo.billing.receivables.Outcome;
import dev.rondo.billing.receivables.Payment;
import dev.rondo.billing.receivables.Receivable;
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
                return Optional.of(asIssued(books.ledger().get(latest)));
            }
            Optional<Timeline.Due> due = Timeline.nextOfCalendar(books);
            if (due.isEmpty()) {
                break;
            }
            books = Timeline.take(books, due.get(), due.get().when());
        }
        return Optional.empty();
    }

    /** The books once every charge that is under way has been paid. */
    public static SubscriptionBooks allPaid(SubscriptionBooks books, Instant at) {
        return books.invoices().stream()
                .filter(it -> it.underWay()
                        .filter(attempt -> attempt.kind() == Payment.Kind.CHARGE)
                        .isPresent())
                .findFirst()
                .map(it -> allPaid(Collecting.answer(books, it.id(), Outcome.paid(null), at), at))
                .orElse(books);
    }

    /** The invoices that {@code after} has and {@code before} lacks, as they were issued. */
    public static List<Receivable> issuedSince(SubscriptionBooks before, SubscriptionBooks after) {
        return after.invoices().stream()
                .filter(it -> before.ledger().find(it.id()).isEmpty())
                .map(Forecast::asIssued)
                .toList();
    }

    /** The invoices that time will bring if all are paid: up to {@code most} if it has an end, and otherwise the next. */
    public static List<Receivable> invoicesAhead(SubscriptionBooks today, int most) {
        return nextInvoices(today, plannedEnd(today.subscription(), today.zone()) == null ? 1 : most);
    }

    /** As many as {@code wanted} of the invoices that time will bring if all are paid. */
    public static List<Receivable> nextInvoices(SubscriptionBooks today, int wanted) {
        SubscriptionBooks books = today;
        for (int step = 0;
                step < MAX_STEPS_TO_AN_INVOICE && issuedSince(today, books).size() < wanted;
                step++) {
            Timeline.Due due = Timeline.nextOfCalendar(books).orElse(null);
            if (due == null) {
                break;
            }
            books = allPaid(Timeline.take(books, due, due.when()), due.when());
        }
        return issuedSince(today, books);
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

    /** When a cancellation or its course will end it; null if neither is known. */
    static @Nullable Instant plannedEnd(Subscription subscription, ZoneId zone) {
        Instant end = courseEnd(subscription, zone);
        Cancellation cancellation = subscription.cancellation();
        return cancellation != null && (end == null || cancellation.at().isBefore(end)) ? cancellation.at() : end;
    }

    /** When its end date or its last cycle will end it, whichever comes first; null if neither is known. */
    static @Nullable Instant courseEnd(Subscription today, ZoneId zone) {
        Instant start = nextCycleStart(today);
        if (today.onLastCycle() || start == null) {
            return Timeline.completesAt(today);
        }
        Subscription subscription = Repricing.withPendingChange(today, start, zone);
        Schedule schedule = subscription.schedule();
        if (schedule.cycleLimit() == 0) {
            return schedule.endDate();
        }
        long cycles = (long) schedule.cycleLimit()
                - subscription.cyclesInvoiced()
                + (today.completesPeriodAt(start, zone) ? 1 : 0);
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

    private static Receivable asIssued(Receivable invoice) {
        return invoice.withState(Receivable.State.OPEN).withPayments(List.of());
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
