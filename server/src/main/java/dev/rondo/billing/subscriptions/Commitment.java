package dev.rondo.billing.subscriptions;

import dev.rondo.billing.Refusal;
import dev.rondo.billing.invoicing.Supply;
import dev.rondo.billing.pricing.Calendar;
import dev.rondo.billing.pricing.Period;
import dev.rondo.billing.pricing.Price;
import dev.rondo.billing.tax.TaxTerms;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.ZoneId;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A minimum term on a monthly plan. It begins with the first paid period, and ends on a period boundary.
 *
 * @param floor null until {@link Commitments} has set it for this term
 */
public record Commitment(Terms terms, Period term, @Nullable Floor floor) {
    /**
     * What a term holds the customer to: the monthly price and the seats that it began with.
     *
     * @param owedUntil the term's end, unless it renewed when the subscription was already set to end sooner
     */
    public record Floor(BigDecimal price, TaxTerms taxTerms, Map<String, Long> seats, Instant owedUntil) {
        static Floor at(Price price, Instant owedUntil) {
            return new Floor(price.total(1), price.plan().taxTerms(), price.seats(), owedUntil);
        }

        /** Whether going from {@code old} to {@code target} lowers the price or some seats to below it. */
        boolean undercutBy(Price old, Price target, Supply supply) {
            Function<Price, BigDecimal> total =
                    it -> supply.restate(it.total(1), it.plan().taxTerms(), taxTerms);
            return total.apply(target).compareTo(price.min(total.apply(old))) < 0
                    || target.seats().entrySet().stream()
                            .anyMatch(seat -> seat.getValue()
                                    < Math.min(
                                            seats.getOrDefault(seat.getKey(), 0L),
                                            old.seats().getOrDefault(seat.getKey(), Long.MAX_VALUE)));
        }
    }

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
            return new Commitment(this, new Period(start, end), null);
        }
    }

    Commitment withFloor(Floor given) {
        return new Commitment(terms, term, given);
    }

    Commitment notRenewing() {
        return new Commitment(new Terms(terms.months(), terms.billing(), terms.earlyCancel(), false), term, floor);
    }

    Refusal forbids(String action) {
        return new Refusal(
                Refusal.Reason.COMMITMENT_ACTIVE,
                "This subscription is committed until %s, and can't %s before then. Canceling at period_end ends it with the term."
                        .formatted(term.end(), action));
    }
}
