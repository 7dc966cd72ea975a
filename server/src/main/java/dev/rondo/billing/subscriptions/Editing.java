package dev.rondo.billing.subscriptions;

import static java.util.Objects.requireNonNullElse;

import dev.rondo.billing.EventType;
import dev.rondo.billing.Refusal;
import dev.rondo.billing.pricing.Cadence;
import dev.rondo.billing.pricing.Price;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.Objects;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/** Changes to a running subscription. Only a change of plan or seats affects the period that is already invoiced. */
public final class Editing {
    /** The parts to change; null leaves one as it is. */
    @RecordBuilder
    public record Edit(
            @Nullable Details details,
            @Nullable Cadence cadence,
            @Nullable Long amount,
            Repricing.@Nullable Change change,
            @Nullable End end)
            implements EditingEditBuilder.With {
        public static final Edit NOTHING = new Edit(null, null, null, null, null);
    }

    /**
     * How a subscription is to end from now on.
     *
     * @param date null for none
     * @param cycles in all, with 0 for no limit; null for what its plan allows
     */
    public record End(@Nullable Instant date, @Nullable Integer cycles) {
        public static End of(Schedule schedule) {
            return new End(schedule.endDate(), schedule.ownLimit() ? schedule.cycleLimit() : null);
        }
    }

    private Editing() {}

    /** Applies all parts of the edit, with one event. */
    public static SubscriptionBooks apply(SubscriptionBooks stored, Edit edit, Instant now) {
        requireAllowed(stored, edit);
        SubscriptionBooks before = stored.change(it -> Commitments.pinned(it, stored.zone()));
        Subscription was = before.subscription();
        SubscriptionBooks books = edit.details() == null ? before : setDetails(before, edit.details(), now);
        if (edit.end() != null) {
            books = books.withSubscription(withEnd(books.subscription(), edit.end(), now));
        }
        books = reprice(books, edit, now);

        Subscription is = books.subscription();
        Commitments.requireKeptNext(was, is, books.zone(), books.ledger().supplyAt(now));
        Instant end = Forecast.courseEnd(is, books.zone());
        if (!Objects.equals(end, Forecast.courseEnd(was, books.zone()))) {
            Commitments.requireEndAllowed(is, end);
        }
        requireWayToPay(was, books, now);
        return follow(before, announceIfChanged(before, books, now), now);
    }

    /** Refuses all edits to a subscription that takes none. */
    public static void requireModifiable(SubscriptionBooks books) {
        boolean awaitsFirstCharge = books.status() == Status.PENDING_ACTIVATION
                && books.subscription().cycle() != null;
        if (books.status().ended() || awaitsFirstCharge) {
            throw books.status().refuses("be changed");
        }
    }

    /** Sets the recurring fee from the next period on. */
    static SubscriptionBooks setAmount(SubscriptionBooks books, long amount) {
        Subscription was = Commitments.pinned(books.subscription(), books.zone());
        Subscription is = was.withPrice(was.price().withAmount(amount));
        Cycle cycle = was.cycle();
        if (cycle != null) {
            long running = cycle.holding(was.price()).amount();
            is = is.withCycle(cycle.withFee(running == amount ? null : running));
        }
        // A scheduled change of seats alone has no price of its own.
        PendingChange pending = was.pending();
        if (pending != null
                && pending.price().plan().equals(was.price().plan())
                && pending.price().amount() == was.price().amount()) {
            is = is.withPending(new PendingChange(pending.price().withAmount(amount), pending.cadence()));
        }
        Commitments.requireKept(
                was,
                was.price(),
                is.price(),
                is.schedule().cadence(),
                was.coveredUntil(),
                books.ledger().supplyAt(was.coveredUntil()));
        return books.withSubscription(is);
    }

    static SubscriptionBooks announceIfChanged(SubscriptionBooks before, SubscriptionBooks after, Instant now) {
        return after.subscription().equals(before.subscription()) ? after : after.announce(EventType.UPDATED, now);
    }

    /**
     * In dunning, an edit may only help to get the money or to stop the billing. An overdue transfer is everyday business
     * on terms, and no reason to refuse a customer more seats.
     */
    private static void requireAllowed(SubscriptionBooks books, Edit edit) {
        requireModifiable(books);
        if (books.status() != Status.PAST_DUE || books.subscription().dunning() == null) {
            return;
        }
        Details was = books.subscription().details();
        Details is = requireNonNullElse(edit.details(), was).withMetadata(was.metadata());
        boolean onlyCard =
                is.withCardId(was.cardId()).withCardNamed(was.cardNamed()).equals(was);
        if (!onlyCard
                || (is.equals(was) && edit.end() == null)
                || !edit.withDetails(null).withEnd(null).equals(Edit.NOTHING)) {
            throw books.status().refuses("be changed, other than in its payment method or its end");
        }
    }

    private static SubscriptionBooks setDetails(SubscriptionBooks books, Details details, Instant now) {
        Details was = books.subscription().details();
        if (details.cardId() == null
                && !details.terms().sent()
                && was.terms().sent()
                && books.status() != Status.TRIALING) {
            throw noWayToPay();
        }
        SubscriptionBooks changed = books.change(it -> it.withDetails(details));
        return Objects.equals(details.cardId(), was.cardId())
                ? changed
                : CardChanges.offer(changed, details.cardId(), now);
    }

    private static Subscription withEnd(Subscription subscription, End end, Instant now) {
        Schedule was = subscription.schedule();
        if (!Objects.equals(end.date(), was.endDate())) {
            Refusal.requireFuture("end_date", end.date(), now);
            if (end.date() != null && !end.date().isAfter(was.start())) {
                throw Refusal.invalid("end_date", "must be after the start, " + was.start());
            }
        }
        Schedule schedule = was.withEndDate(end.date()).withOwnLimit(end.cycles() != null);
        if (end.cycles() != null) {
            schedule = schedule.withCycleLimit(end.cycles());
        } else if (was.ownLimit()) {
            schedule = schedule.under(subscription.price().plan(), was.cyclesBefore());
        }
        if (schedule.cycleLimit() > 0 && schedule.cycleLimit() < subscription.cyclesInvoiced()) {
            throw Refusal.invalid(
                    "billing_cycles",
                    "must be 0, for no limit, or at least the " + subscription.cyclesInvoiced()
                            + " that are invoiced already");
        }
        return subscription.withSchedule(schedule);
    }

    /** A cadence or fee that comes with a new plan is part of that plan's terms. */
    private static SubscriptionBooks reprice(SubscriptionBooks before, Edit edit, Instant now) {
        Repricing.Change change = edit.change();
        if (change != null && change.replaces(before.subscription().price().plan())) {
            return Repricing.apply(before, change, edit.amount(), edit.cadence(), now);
        }
        SubscriptionBooks books = change == null ? before : Repricing.apply(before, change, null, null, now);
        books = edit.amount() == null ? books : setAmount(books, edit.amount());
        return edit.cadence() == null ? books : setCadence(books, edit.cadence());
    }

    private static SubscriptionBooks setCadence(SubscriptionBooks books, Cadence cadence) {
        Subscription subscription = books.subscription();
        if (subscription.leavesPlanNext()
                && !cadence.sameLength(subscription.schedule().cadence())) {
            throw Refusal.invalid(
                    "billing_cycle",
                    "would begin together with the scheduled plan %s, whose price is for another. Give that plan in the same request, with next_period"
                            .formatted(subscription.nextPrice().plan().code()));
        }
        return books.withSubscription(
                Repricing.recadence(subscription, cadence, subscription.coveredUntil(), books.zone()));
    }

    private static void requireWayToPay(Subscription was, SubscriptionBooks books, Instant now) {
        Subscription is = books.subscription();
        boolean onTrial = is.trial() != null && is.cycle() == null;
        if (is.hasWayToPay() || onTrial) {
            return;
        }
        var credit = BigDecimal.valueOf(books.ledger().credit().balance(is.currency(), now));
        BiPredicate<Price, Price> asksForMoney =
                (old, price) -> price.plan().id().equals(old.plan().id())
                        ? price.total(1).compareTo(old.total(1).max(credit)) > 0
                        : price.total(1).compareTo(credit) > 0 || (price.onlyUsage() && credit.signum() == 0);
        if (asksForMoney.test(was.price(), is.price()) || asksForMoney.test(was.nextPrice(), is.nextPrice())) {
            throw noWayToPay();
        }
    }

    /** Does what the edit has brought about: collects its invoice, tries its card, or ends the subscription. */
    private static SubscriptionBooks follow(SubscriptionBooks before, SubscriptionBooks edited, Instant now) {
        boolean invoiced = !Objects.equals(
                before.subscription().latestInvoiceId(), edited.subscription().latestInvoiceId());
        SubscriptionBooks books = invoiced ? Collecting.latest(edited, now) : edited;
        books = DunningRules.tryOfferIfFree(Collecting.afterWaivers(before, books, now), now);
        // A limit that is reached already, during a pause beyond the last period, leaves nothing to wait for.
        Instant end = Timeline.completesAt(books.subscription());
        return end == null || end.isAfter(now) ? books : Ending.complete(Metering.closeThrough(books, now), now, now);
    }

    private static Refusal noWayToPay() {
        return new Refusal(
                Refusal.Reason.PAYMENT_METHOD_REQUIRED,
                "payment_method_id",
                "This subscription has no payment method to charge. Give payment_method_id too, or use send_invoice.");
    }
}
