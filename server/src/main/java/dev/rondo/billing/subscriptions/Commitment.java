package dev.rondo.billing.subscriptions;

import dev.rondo.billing.Refusal;
import dev.rondo.billing.pricing.Calendar;
import dev.rondo.billing.pricing.Period;
import java.time.Instant;
import java.time.ZoneId;

/** A minimum term on a monthly plan. It begins with the first paid period, and ends on a period boundary. */
public record Commitment(Terms terms, Period term) {
    public enum Billing {
        MONTHLY,
        QUARTERLY,
        UPFRONT
    }

    public enum EarlyCancel {
        FORBID,
        CHARGE_REMAINING,
        ALLOW
    }

    public record Terms(int months, Billing billing, EarlyCancel earlyCancel, boolean autoRenew) {
        public Terms {
            if (billing == Billing.QUARTERLY && months % 3 != 0) {
                throw Refusal.invalid("commitment.months", "must be a multiple of 3 when billing is quarterly");
            }
        }

        int monthsInPeriod() {
            return switch (billing) {
                case MONTHLY -> 1;
                case QUARTERLY -> 3;
                case UPFRONT -> months;
            };
        }

        /** A short first period comes on top of the months. */
        Commitment startingAt(Instant start, Schedule schedule, ZoneId zone) {
            Calendar calendar = schedule.calendar(monthsInPeriod(), zone);
            Instant end = calendar.boundary(calendar.indexFrom(start) + months / monthsInPeriod());
            return new Commitment(this, new Period(start, end));
        }
    }

    Refusal forbids(String action) {
        return new Refusal(
                Refusal.Reason.COMMITMENT_ACTIVE,
                "This subscription is committed until %s, and can't %s before then. Canceling at period_end ends it with the term."
                        .formatted(term.end(), action));
    }
}
