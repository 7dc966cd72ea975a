package dev.rondo.billing;

import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The ways in which a subscription ends. */
public final class Ending {
    private Ending() {}

    /** Cancels at once and for good. Nothing is refunded, and open invoices are written off. */
    public static Account cancelNow(Account account, @Nullable String reason, Instant now) {
        return cancel(account, new Cancellation(now, false, reason, true, null), now);
    }

    /** As {@link #cancelNow}, except that {@link Lifecycle#activate} can undo it. */
    public static Account cancelRevivably(Account account, String reason, Instant now) {
        Subscription subscription = account.subscription();
        Cancellation scheduled = subscription.cancellation();
        if ((scheduled != null && scheduled.irrevocable())
                || subscription.binding().isPresent()) {
            return cancelNow(account, reason, now);
        }
        var revival = new Cancellation.Revival(
                account.openInvoices().stream()
                        .filter(invoice -> !invoice.writeOffWaits())
                        .map(Invoice::id)
                        .toList(),
                subscription.dunning(),
                subscription.unbilled().usageSince());
        return cancel(account, new Cancellation(now, false, reason, false, revival), now);
    }

    /** Cancels when the time that is paid for, free or committed to runs out, which may be now. */
    public static Account cancelAtPeriodEnd(
            Account account, @Nullable String reason, boolean irrevocable, Instant now) {
        requireRunning(account);
        Subscription subscription = account.subscription();
        Cancellation scheduled = subscription.cancellation();
        Period period = subscription.currentPeriod();
        Optional<Instant> end =
                subscription.binding().map(commitment -> commitment.term().end());
        if (end.isEmpty() && (period == null || !period.end().isAfter(now) || account.status() == Status.PAST_DUE)) {
            return cancelNow(account, reason, now);
        }
        if (scheduled != null && (scheduled.irrevocable() || !irrevocable)) {
            return account;
        }
        var cancellation = new Cancellation(end.orElse(subscription.coveredUntil()), true, reason, irrevocable, null);
        return account.change(it -> it.withCancellation(cancellation))
                .announce(scheduled == null ? Event.Type.NOT_RENEWING : Event.Type.UPDATED, now);
    }

    /** Keeps a scheduled cancellation at the period's end after that end has moved. */
    static Subscription followPeriod(Subscription subscription) {
        Cancellation scheduled = subscription.cancellation();
        return scheduled == null
                ? subscription
                : subscription.withCancellation(scheduled.movedTo(subscription.coveredUntil()));
    }

    /** Ends the subscription as of {@code when}, with a last invoice if anything is left to bill. */
    static Account end(Account before, Status status, Instant when, Instant at) {
        Account account = Metering.closeBefore(before, when).change(it -> it.withPausedUntil(null));
        Optional<Account> invoiced = Invoicing.last(account, at);
        Event.Type type = status == Status.CANCELED ? Event.Type.CANCELLED : Event.Type.COMPLETED;
        Account ended = invoiced.orElse(account).become(status, type, at);
        return invoiced.isPresent() ? Collecting.latest(ended, at) : ended;
    }

    private static Account cancel(Account account, Cancellation cancellation, Instant now) {
        requireRunning(account);
        List<Line> fee = account.subscription()
                .binding()
                .map(commitment -> earlyCancelFee(account, commitment))
                .orElse(List.of());
        Account stopped = Collecting.writeOffAll(Metering.closeAtCancel(account, now))
                .change(it -> it.withCancellation(cancellation)
                        .withUnbilled(it.unbilled().plus(fee)));
        return end(stopped, Status.CANCELED, now, now);
    }

    /** The price of the periods in the term that are not invoiced yet. */
    private static List<Line> earlyCancelFee(Account account, Commitment commitment) {
        if (commitment.terms().earlyCancel() == Commitment.EarlyCancel.FORBID) {
            throw commitment.forbids("be canceled");
        }
        Subscription subscription = account.subscription();
        Calendar calendar = subscription.schedule().calendar(subscription.multiple(), account.zone());
        BigDecimal price = subscription.price().total(subscription.multiple());
        Period rest = commitment
                .term()
                .from(subscription.coveredUntil())
                .until(Forecast.courseEnd(subscription, account.zone()));
        long fee = 0;
        for (Instant start = rest.start(); start.isBefore(rest.end()); ) {
            Period whole = calendar.periodAt(start);
            fee += whole.costOf(whole.from(start).until(rest.end()), price);
            start = whole.end();
        }
        return fee == 0 ? List.of() : List.of(Line.of(Line.Type.FEE, "Rest of the committed term", fee, rest));
    }

    private static void requireRunning(Account account) {
        if (account.status() == Status.CANCELED) {
            throw new Refusal(
                    Refusal.Reason.ALREADY_CANCELED,
                    "This subscription is already canceled. Create a new one to bill again.");
        }
        if (account.status().ended()) {
            throw Refusal.because(account.status(), "be canceled");
        }
    }
}
