package dev.rondo.simulation.story;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** One thing that the merchant does, or lets happen. Its text says what. A field that is null is left out. */
public sealed interface Command {
    /** Commands that are like this one but plainer, for the shrinker to try. */
    default List<Command> plainer() {
        return List.of();
    }

    /** Lets time pass: {@code time}, or else the rest of the period. */
    record Wait(Duration time) implements Command {
        @Override
        public List<Command> plainer() {
            return time == null
                    ? List.of()
                    : LongStream.of(1, time.toDays() / 2, time.toDays() * 3 / 4, time.toDays())
                            .mapToObj(Duration::ofDays)
                            .filter(shorter -> !shorter.isZero() && shorter.compareTo(time) < 0)
                            .<Command>map(Wait::new)
                            .toList();
        }

        @Override
        public String toString() {
            return time == null ? "wait for the period's end" : "wait " + Words.of(time);
        }
    }

    enum Settling {
        CREATE_PRORATIONS,
        ALWAYS_INVOICE,
        NONE,
        NEXT_PERIOD
    }

    /** A change of plan or seats, or with neither a move to the plan's latest prices. */
    record Change(PlanSpec plan, Map<String, Long> seats, Long amount, Settling settling) implements Command {
        public boolean latestPrices() {
            return plan == null && seats.isEmpty();
        }

        @Override
        public List<Command> plainer() {
            return Stream.<Command>of(
                            new Change(plan, seats, null, settling),
                            new Change(plan, plan == null ? seats : Map.of(), amount, settling),
                            new Change(plan, seats, amount, Settling.CREATE_PRORATIONS))
                    .filter(it -> !it.equals(this))
                    .toList();
        }

        @Override
        public String toString() {
            return "change to "
                    + Words.list(
                            latestPrices() ? "the latest prices" : null,
                            plan == null ? null : plan.toString(),
                            seats.isEmpty() ? null : new TreeMap<>(seats).toString(),
                            amount == null ? null : "amount " + amount,
                            Words.of(settling));
        }
    }

    /** Tries the change and its undo on a copy of the books. The life itself goes on without either. */
    record ThereAndBack(Change change) implements Command {
        @Override
        public List<Command> plainer() {
            return change.plainer().stream()
                    .<Command>map(it -> new ThereAndBack((Change) it))
                    .toList();
        }

        @Override
        public String toString() {
            return change + ", and straight back";
        }
    }

    record SetAmount(long amount) implements Command {
        @Override
        public String toString() {
            return "set amount to " + amount;
        }
    }

    record SetInterval(Interval interval) implements Command {
        @Override
        public String toString() {
            return "set billing_cycle to every " + interval;
        }
    }

    record SetEndDate(Duration ahead) implements Command {
        @Override
        public String toString() {
            return ahead == null ? "clear end_date" : "set end_date " + Words.of(ahead) + " ahead";
        }
    }

    record SetCycles(Integer cycles) implements Command {
        @Override
        public String toString() {
            return cycles == null ? "clear billing_cycles" : "set billing_cycles to " + cycles;
        }
    }

    record Cancel(When when, Duration ahead, boolean prorate) implements Command {
        public enum When {
            NOW,
            NOW_BY_THE_CANCEL_ACTION,
            AT_PERIOD_END,
            AT_PERIOD_END_FOR_GOOD,
            AFTER
        }

        @Override
        public List<Command> plainer() {
            return prorate ? List.of(new Cancel(when, ahead, false)) : List.of();
        }

        @Override
        public String toString() {
            return "cancel " + Words.of(when) + (ahead == null ? "" : " " + Words.of(ahead))
                    + (prorate ? ", with prorate" : "");
        }
    }

    /** Stops or puts off something for a time, or with none until further notice. */
    record Hold(Hold.What what, Duration time) implements Command {
        public enum What {
            PAUSE,
            PAUSE_DUNNING,
            EXTEND_THE_TRIAL
        }

        @Override
        public String toString() {
            return Words.of(what) + (time == null ? "" : " for " + Words.of(time));
        }
    }

    record AddCoupon(CouponSpec coupon) implements Command {
        @Override
        public String toString() {
            return "add a coupon of " + coupon;
        }
    }

    /** Removes the coupon that was applied as number {@code index}, from 0. */
    record RemoveCoupon(int index) implements Command {
        @Override
        public String toString() {
            return "remove coupon " + (index + 1);
        }
    }

    record Use(String meter, long quantity, Duration ago) implements Command {
        @Override
        public List<Command> plainer() {
            return ago.isZero() ? List.of() : List.of(new Use(meter, quantity, Duration.ZERO));
        }

        @Override
        public String toString() {
            return "record " + quantity + " " + meter + (ago.isZero() ? "" : ", stamped " + Words.of(ago) + " ago");
        }
    }

    /** The commands that need no more said. */
    enum Act implements Command {
        RESUME,
        ACTIVATE,
        REACTIVATE,
        END_THE_TRIAL,
        RESUME_DUNNING,
        RETRY_PAYMENT,
        RETRY_WITH_A_NEW_CARD,
        ADD_A_NEW_DEFAULT_CARD,
        GIVE_IT_A_NEW_CARD,
        FOLLOW_THE_DEFAULT_CARD,
        SEND_INVOICES,
        CHARGE_AUTOMATICALLY,
        RAISE_THE_CATALOGS_PRICES;

        @Override
        public String toString() {
            return Words.of(this);
        }
    }

    /**
     * Acts on one of the customer's invoices.
     *
     * @param back 0 for the latest, 1 for the one before it
     * @param line for a credit note, the position of its one line, counted round and round
     */
    record OnInvoice(OnInvoice.What what, int back, Integer line, Long amount) implements Command {
        public enum What {
            REFUND,
            VOID,
            WRITE_OFF,
            COLLECT,
            COLLECT_WITH_A_NEW_CARD,
            RECORD_A_PAYMENT_OF,
            CREDIT,
            CREDIT_AND_REFUND,
            CREDIT_AND_PAY_BACK_ELSEWHERE
        }

        @Override
        public List<Command> plainer() {
            return Stream.<Command>of(new OnInvoice(what, 0, line, amount), new OnInvoice(what, back, null, null))
                    .filter(it -> !it.equals(this))
                    .toList();
        }

        @Override
        public String toString() {
            return Words.list(
                    Words.of(what) + " the latest invoice" + (back == 0 ? "" : " but " + back),
                    line == null ? null : "line " + (line + 1),
                    amount == null ? null : "amount " + amount);
        }
    }

    /** Moves an amount that has nothing to do with the subscription's prices. */
    record Extra(Extra.What what, long amount, boolean sent, Duration expiresAfter) implements Command {
        public enum What {
            ADD_A_CHARGE,
            ISSUE_A_ONE_OFF_INVOICE,
            SELL_CREDIT,
            GRANT_CREDIT,
            TAKE_BACK_CREDIT
        }

        @Override
        public String toString() {
            return Words.list(
                    Words.of(what) + " of " + amount,
                    sent ? "sent" : null,
                    expiresAfter == null ? null : "expiring after " + Words.of(expiresAfter));
        }
    }
}
