package dev.rondo.simulation;

import dev.rondo.billing.subscriptions.Status;
import dev.rondo.billing.subscriptions.Subscription;
import dev.rondo.simulation.story.Answer;
import dev.rondo.simulation.story.Catalog;
import dev.rondo.simulation.story.Command;
import dev.rondo.simulation.story.Command.Act;
import dev.rondo.simulation.story.Command.Cancel;
import dev.rondo.simulation.story.Command.Change;
import dev.rondo.simulation.story.Command.Extra;
import dev.rondo.simulation.story.Command.Hold;
import dev.rondo.simulation.story.Command.OnInvoice;
import dev.rondo.simulation.story.Command.Settling;
import dev.rondo.simulation.story.Command.Wait;
import dev.rondo.simulation.story.CommitmentSpec;
import dev.rondo.simulation.story.CouponSpec;
import dev.rondo.simulation.story.Interval;
import dev.rondo.simulation.story.Move;
import dev.rondo.simulation.story.Opening;
import dev.rondo.simulation.story.Opening.Flag;
import dev.rondo.simulation.story.PlanSpec;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.stream.Stream;

/**
 * Makes up a story from a seed, one move at a time. It looks at how the subscription stands, so that most commands are
 * accepted, and each story has a few themes that it dwells on, so that their rules meet often.
 */
final class Author {
    private enum Theme {
        PLANS,
        SEATS,
        TERMS,
        COUPONS,
        USAGE,
        PAUSES,
        ENDINGS,
        CARDS,
        INVOICES,
        EXTRAS
    }

    private static final Instant FIRST_DAY = Instant.parse("2024-01-01T00:00:00Z");

    private static final List<PlanSpec> YEARLY = Catalog.PLANS.stream()
            .filter(it -> it.interval().equals(Interval.YEAR))
            .toList();

    private final SplittableRandom random;
    private final SplittableRandom taxChances;
    private final List<Theme> themes = new ArrayList<>(List.of(Theme.values()));
    private final List<PlanSpec> plans = new ArrayList<>();
    private final int declinePercent;

    /** A calm life is on a yearly plan, and months lie between its commands. */
    private final boolean calm;

    Author(long seed) {
        random = new SplittableRandom(seed);
        taxChances = new SplittableRandom(~seed);
        calm = chance(40);
        for (int i = 0; i < 3; i++) {
            themes.addAll(Collections.nCopies(6, chance(30) ? Theme.PLANS : oneOf(Theme.values())));
            plans.add(anyOf(calm ? YEARLY : Catalog.PLANS));
        }
        declinePercent = oneOf(0, 4, 4, 20);
    }

    Opening opening() {
        PlanSpec plan = plans.get(0);
        List<Opening.Option> options = new ArrayList<>();
        BiConsumer<Integer, Opening.Option> maybe = (percent, option) -> {
            if (chance(percent)) {
                options.add(option);
            }
        };
        boolean trial = chance(25);
        maybe.accept(50, new Opening.Zone(ZoneId.of(oneOf("America/Los_Angeles", "Australia/Lord_Howe"))));
        maybe.accept(trial ? 100 : 0, new Opening.TrialDays(oneOf(2, 14, 45)));
        maybe.accept(trial ? 40 : 0, Flag.TRIAL_CANCELS_WITHOUT_CARD);
        maybe.accept(trial ? 25 : 2, Flag.NO_CARD);
        maybe.accept(30, Flag.NAMES_ITS_CARD);
        maybe.accept(10, Flag.SEND_INVOICE);
        maybe.accept(15, Flag.COVER_FEE);
        maybe.accept(20, Flag.FULL_FIRST_PERIOD);
        maybe.accept(50, Flag.DUNNING_PAUSES);
        maybe.accept(30, Flag.DUNNING_LASTS_45_DAYS);
        maybe.accept(12, new Opening.StartsAfter(upToDays(20)));
        maybe.accept(12, new Opening.EndsAfter(upToDays(900).plusDays(21)));
        maybe.accept(15, new Opening.BillingCycles(oneOf(0, 3, 5, 30)));
        maybe.accept(plan.interval().months() > 0 ? 25 : 0, new Opening.AnchorDay(random.nextInt(1, 32)));
        maybe.accept(plan.interval().equals(Interval.MONTH) ? 30 : 0, new Opening.Committed(commitment()));
        maybe.accept(30, new Opening.WithCoupon(coupon(plan)));
        maybe.accept(8, new Opening.WithCoupon(coupon(plan)));
        maybe.accept(8, new Opening.FirstAnswer(oneOf(Answer.values())));
        // Tax has chances of its own, so that a seed's commands are the same with and without it.
        if (taxChances.nextInt(100) < 40) {
            options.add(Flag.TAXED_AT_CHANGING_RATES);
            Stream.of(Flag.A_SECOND_TAX, Flag.EXEMPT_BUYER, Flag.PLANS_HOLD_THEIR_TAX)
                    .filter(flag -> taxChances.nextInt(100) < (flag == Flag.PLANS_HOLD_THEIR_TAX ? 60 : 20))
                    .forEach(options::add);
        }
        return new Opening(FIRST_DAY.plusSeconds(random.nextInt(366 * 86_400)), plan, seats(plan), options);
    }

    Move next(Subscription subscription) {
        Command command = chance(calm ? 55 : 38) ? passTime(subscription) : command(subscription);
        boolean dunning = subscription.dunning() != null;
        if (chance(dunning ? 50 : declinePercent)) {
            return Move.of(command, Answer.DECLINES);
        }
        return chance(declinePercent == 0 ? 95 : 80)
                ? Move.of(command)
                : Move.of(command, oneOf(Answer.values()), oneOf(Answer.PAYS, Answer.DECLINES, Answer.IS_SLOW));
    }

    private Command passTime(Subscription subscription) {
        int months = subscription.schedule().cadence().count();
        if (subscription.status().ended()) {
            return new Wait(upToDays(oneOf(2, 4, 40)));
        }
        int days = calm && months == 12 ? oneOf(30, 400, 900) : oneOf(2, 15, 70, 150);
        return new Wait(chance(25) ? null : upToDays(days));
    }

    private Command command(Subscription subscription) {
        PlanSpec plan = Catalog.named(subscription.price().plan().code());
        if (subscription.status().ended()) {
            return oneOf(Act.ACTIVATE, Act.ADD_A_NEW_DEFAULT_CARD, onInvoice(), usage(plan, 2), usage(plan, 4));
        } else if (subscription.dunning() != null && chance(50)) {
            return chance(80) ? card() : Act.ACTIVATE;
        } else if (subscription.status() == Status.PAUSED && chance(40)) {
            return oneOf(Act.RESUME, Act.RESUME, Act.ACTIVATE);
        } else if (subscription.status() == Status.TRIALING && chance(20)) {
            return oneOf(Act.END_THE_TRIAL, new Hold(Hold.What.EXTEND_THE_TRIAL, upToDays(60)));
        } else if (subscription.cancellation() != null && chance(15)) {
            return Act.REACTIVATE;
        } else if (subscription.commitment() != null && chance(6)) {
            return ending();
        } else if (!plan.meters().isEmpty() && chance(20)) {
            return usage(plan, 0);
        }
        return switch (anyOf(themes)) {
            case PLANS -> sometimesUndone(changeOfPlan(subscription));
            case SEATS ->
                sometimesUndone(
                        plan.seats().isEmpty()
                                ? changeOfPlan(subscription)
                                : new Change(null, seats(plan), null, settling()));
            case TERMS -> terms();
            case COUPONS ->
                chance(75) ? new Command.AddCoupon(coupon(plan)) : new Command.RemoveCoupon(random.nextInt(3));
            case USAGE -> plan.meters().isEmpty() ? changeOfPlan(subscription) : usage(plan, oneOf(0, 5, 60));
            case PAUSES -> new Hold(Hold.What.PAUSE, chance(60) ? upToDays(90) : null);
            case ENDINGS -> ending();
            case CARDS -> card();
            case INVOICES -> onInvoice();
            case EXTRAS -> extra();
        };
    }

    private Change changeOfPlan(Subscription subscription) {
        PlanSpec plan = anyOf(chance(calm ? 90 : 75) ? plans : Catalog.PLANS);
        Map<String, Long> seats = new TreeMap<>(chance(50) ? seats(plan) : Map.of());
        if (chance(85)) {
            subscription.price().seats().keySet().stream()
                    .filter(code -> plan.component(code) == null)
                    .forEach(code -> seats.put(code, 0L));
        }
        return new Change(plan, seats, chance(10) ? Long.valueOf(random.nextInt(20_000)) : null, settling());
    }

    private Command sometimesUndone(Change change) {
        return chance(12) ? new Command.ThereAndBack(change) : change;
    }

    private Settling settling() {
        return chance(40) ? Settling.ALWAYS_INVOICE : oneOf(Settling.values());
    }

    private Map<String, Long> seats(PlanSpec plan) {
        Map<String, Long> seats = new TreeMap<>();
        plan.seats().forEach(it -> seats.put(it.code(), random.nextLong(9)));
        return seats;
    }

    private Command terms() {
        return oneOf(
                new Command.SetAmount(random.nextInt(5000)),
                new Command.SetAmount(random.nextInt(50_000)),
                new Command.SetInterval(oneOf(Interval.MONTH, Interval.QUARTER, Interval.FORTNIGHT)),
                Act.RAISE_THE_CATALOGS_PRICES,
                new Change(null, Map.of(), null, settling()),
                oneOf(Act.SEND_INVOICES, Act.CHARGE_AUTOMATICALLY, Act.CHARGE_AUTOMATICALLY));
    }

    private Command ending() {
        Cancel.When when = oneOf(Cancel.When.values());
        boolean prorate = (when == Cancel.When.NOW || when == Cancel.When.AFTER) && chance(60);
        return oneOf(
                new Cancel(when, when == Cancel.When.AFTER ? upToDays(oneOf(30, 400)) : null, prorate),
                new Command.SetEndDate(chance(25) ? null : upToDays(oneOf(40, 700))),
                new Command.SetCycles(oneOf(null, 0, random.nextInt(1, 8), random.nextInt(1, 40))));
    }

    private Command card() {
        return oneOf(
                Act.RETRY_PAYMENT,
                Act.RETRY_WITH_A_NEW_CARD,
                Act.ADD_A_NEW_DEFAULT_CARD,
                Act.ADD_A_NEW_DEFAULT_CARD,
                Act.GIVE_IT_A_NEW_CARD,
                Act.FOLLOW_THE_DEFAULT_CARD,
                Act.RESUME_DUNNING,
                new Hold(Hold.What.PAUSE_DUNNING, chance(80) ? upToDays(40) : null));
    }

    private Command usage(PlanSpec plan, int lateDays) {
        String meter = plan.meters().isEmpty() ? "calls" : anyOf(plan.meters()).code();
        return new Command.Use(meter, random.nextInt(1, 500), lateDays == 0 ? Duration.ZERO : upToDays(lateDays));
    }

    private Command onInvoice() {
        return new OnInvoice(
                chance(20) ? OnInvoice.What.REFUND : oneOf(OnInvoice.What.values()),
                oneOf(0, 0, 1, 1, 2),
                chance(60) ? Integer.valueOf(random.nextInt(4)) : null,
                chance(50) ? Long.valueOf(random.nextInt(1, 900)) : null);
    }

    private Command extra() {
        return new Extra(
                oneOf(Extra.What.values()), random.nextInt(1, 2000), chance(40), chance(40) ? upToDays(60) : null);
    }

    private CommitmentSpec commitment() {
        int months = oneOf(3, 6, 12);
        return new CommitmentSpec(months, oneOf(1, 1, 3, months), oneOf(CommitmentSpec.Leaving.values()), chance(50));
    }

    private CouponSpec coupon(PlanSpec plan) {
        double percent = oneOf(0.0, 0.0, 10.0, 33.3, 100.0);
        return new CouponSpec(
                percent,
                percent == 0 ? oneOf(200, 4000) : oneOf(0, 0, 250),
                oneOf(CouponSpec.ONCE, 2, 3, CouponSpec.FOREVER),
                chance(30) ? Set.of(oneOf(plan, anyOf(plans)).code()) : Set.of());
    }

    private Duration upToDays(int days) {
        return Duration.ofSeconds(random.nextLong(1, days * 86_400L));
    }

    private boolean chance(int percent) {
        return random.nextInt(100) < percent;
    }

    private <T> T anyOf(List<T> options) {
        return options.get(random.nextInt(options.size()));
    }

    @SafeVarargs
    private <T> T oneOf(T... options) {
        return options[random.nextInt(options.length)];
    }
}
