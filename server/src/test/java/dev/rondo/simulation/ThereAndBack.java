package dev.rondo.simulation;

import dev.rondo.billing.Refusal;
import dev.rondo.billing.pricing.Cadence;
import dev.rondo.billing.subscriptions.Subscription;
import dev.rondo.simulation.model.Tally;
import dev.rondo.simulation.story.Catalog;
import dev.rondo.simulation.story.Command.Change;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToIntFunction;

/** The second law: makes a change and undoes it on one copy of the books, and lets that and another live on. */
final class ThereAndBack {
    private static final int PERIODS = 3;

    private ThereAndBack() {}

    /** Returns whether the law had anything to say. */
    static boolean check(World world, Change change) {
        Subscription was = world.store.subscription;
        // A change replaces one that is scheduled, which is not its undo's to bring back.
        if (was.pending() != null
                || was.status().ended()
                || !world.store.unsettled().isEmpty()) {
            return false;
        }
        World there = world.fork();
        try {
            new Requests(there).make(change);
        } catch (Refusal refusal) {
            return false;
        }
        there.runUntil(there.now);
        if (there.store.subscription.dunning() != null) {
            return false;
        }
        Map<String, Long> seats =
                new TreeMap<>(there.store.subscription.nextPrice().seats());
        seats.replaceAll((code, number) -> 0L);
        seats.keySet().retainAll(there.store.subscription.price().seats().keySet());
        seats.putAll(was.price().seats());
        Long amount = change.amount() == null ? null : was.price().amount();
        try {
            new Requests(there)
                    .make(new Change(Catalog.named(was.price().plan().code()), seats, amount, change.settling()));
        } catch (Refusal refusal) {
            Law.THERE_AND_BACK_IS_FREE.require(
                    mayBeRefused(was, refusal), "the way back is refused: {}", refusal.getMessage());
            return false;
        }
        Cadence cadence = was.schedule().cadence();
        Instant end = world.now.plus(
                Duration.ofDays((long) PERIODS * cadence.count() * (cadence.unit() == Cadence.Unit.MONTH ? 31 : 1)));
        Billed changed = billedBy(there, end);
        Billed unchanged = billedBy(world.fork(), end);

        Law.THERE_AND_BACK_IS_FREE.require(
                Math.abs(changed.net() - unchanged.net()) <= rounding(was, changed, unchanged),
                "by {} it is billed {}, and {} without the changes",
                end,
                changed.net(),
                unchanged.net());
        return true;
    }

    /** None, unless the changes split what is later discounted or credited into more lines, each of which is rounded. */
    private static int rounding(Subscription was, Billed changed, Billed unchanged) {
        ToIntFunction<Tally.Kind> moreLines = kind -> Math.abs(changed.lines(kind) - unchanged.lines(kind));
        boolean credits = was.cancellation() != null && was.cancellation().prorate();
        return (changed.lines(Tally.Kind.USAGE_DISCOUNT) > 0 ? 2 * moreLines.applyAsInt(Tally.Kind.USAGE) : 0)
                + (credits ? moreLines.applyAsInt(Tally.Kind.PRORATION) : 0);
    }

    /** More seats need a way to pay, and a fee that is lowered for the time after a term can't be taken within it. */
    private static boolean mayBeRefused(Subscription was, Refusal refusal) {
        return switch (refusal.reason()) {
            case PAYMENT_METHOD_REQUIRED -> was.details().cardId() == null;
            case COMMITMENT_ACTIVE ->
                was.price().total(1).compareTo(was.commitment().floor().price()) < 0;
            default -> false;
        };
    }

    private static Billed billedBy(World world, Instant end) {
        world.runUntil(end);
        return Billed.inAll(world.store);
    }
}
