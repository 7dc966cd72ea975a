package dev.rondo.billing.tax;

import static java.util.Objects.requireNonNullElse;

import java.time.Instant;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A merchant's rule for when a rate is due. A rate with no country is due everywhere, and one with no state in all of its country.
 *
 * @param endsAt the first instant at which it is no longer due
 */
public record TaxRate(
        Rate rate,
        String taxCode,
        @Nullable Instant startsAt,
        @Nullable Instant endsAt) {

    public boolean appliesTo(String code, @Nullable String country, @Nullable String state, Instant at) {
        return taxCode.equalsIgnoreCase(code)
                && (rate.country() == null || rate.country().equals(country))
                && (rate.state() == null || rate.state().equalsIgnoreCase(state))
                && (startsAt == null || !at.isBefore(startsAt))
                && (endsAt == null || at.isBefore(endsAt));
    }

    /** Whether some invoice would get both, for the same place and kind of goods. */
    public boolean overlaps(TaxRate other) {
        return taxCode.equalsIgnoreCase(other.taxCode)
                && Objects.equals(rate.country(), other.rate.country())
                && requireNonNullElse(rate.state(), "").equalsIgnoreCase(requireNonNullElse(other.rate.state(), ""))
                && startsBeforeEndOf(other)
                && other.startsBeforeEndOf(this);
    }

    private boolean startsBeforeEndOf(TaxRate other) {
        return startsAt == null || other.endsAt == null || startsAt.isBefore(other.endsAt);
    }
}
