package dev.rondo.billing.subscriptions;

import static java.util.Objects.requireNonNull;

import dev.rondo.billing.Refusal;
import dev.rondo.billing.invoicing.Line;
import dev.rondo.billing.invoicing.Supply;
import dev.rondo.billing.pricing.Cadence;
import dev.rondo.billing.pricing.Calendar;
import dev.rondo.billing.pricing.Period;
import dev.rondo.billing.pricing.Price;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a commitment forbids, what it leaves owed, and how its terms follow one another. */
final class Commitments {
    private Commitments() {}

    /** Renews or drops a commitment whose term is over at {@code instant}. */
    static Subscription withTermAt(Subscription subscription, Instant instant, ZoneId zone) {
        Commitment commitment = subscription.commitment();
        while (commitment != null && !commitment.term().end().isAfter(instant)) {
            Commitment.Terms terms = commitment.terms();
            commitment =
                    terms.autoRenew() ? terms.startingAt(commitment.term().end(), subscription.schedule(), zone) : null;
        }
        return subscription.withCommitment(commitment);
    }

    /** Sets the floor of the first term, which is owed whole. */
    static Subscription begin(Subscription subscription) {
        Commitment commitment = subscription.commitment();
        return commitment == null
                ? subscription
                : subscription.withCommitment(commitment.withFloor(Commitment.Floor.at(
                        subscription.price(), commitment.term().end())));
    }

    /**
     * Sets the floor of a term that has renewed, and is owed only up to the end that is planned. If that end has since
     * been put off, more is owed. It comes before anything that changes the price or the end.
     */
    static Subscription pinned(Subscription subscription, ZoneId zone) {
        Commitment commitment = subscription.commitment();
        if (commitment == null || subscription.cycle() == null) {
            return subscription;
        }
        Commitment.Floor floor = commitment.floor();
        if (floor != null && floor.owedUntil().equals(commitment.term().end())) {
            return subscription;
        }
        Instant end = Forecast.plannedEnd(subscription, zone);
        Instant until = end == null || end.isAfter(commitment.term().end())
                ? commitment.term().end()
                : end;
        if (floor == null) {
            return subscription.withCommitment(commitment.withFloor(Commitment.Floor.at(subscription.price(), until)));
        }
        return until.isAfter(floor.owedUntil())
                ? subscription.withCommitment(commitment.withFloor(
                        new Commitment.Floor(floor.price(), floor.taxTerms(), floor.seats(), until)))
                : subscription;
    }

    /** Refuses to go from {@code old} to {@code target} and {@code cadence} at an instant within a term that binds. */
    static void requireKept(
            Subscription subscription, Price old, Price target, Cadence cadence, Instant from, Supply supply) {
        subscription.binding().filter(it -> from.isBefore(it.term().end())).ifPresent(commitment -> {
            if (!cadence.equals(subscription.schedule().cadence())) {
                throw commitment.forbids("change its billing cycle");
            }
            if (requireNonNull(commitment.floor()).undercutBy(old, target, supply)) {
                throw commitment.forbids("go below the price or seats that the term began with");
            }
        });
    }

    /** As {@link #requireKept}, for what an edit has changed of the next period. */
    static void requireKeptNext(Subscription before, Subscription after, ZoneId zone, Supply supply) {
        if (before.binding().isPresent()) {
            Subscription next = Repricing.withPendingChange(after, before.coveredUntil(), zone);
            requireKept(
                    before, before.nextPrice(), next.price(), next.schedule().cadence(), before.coveredUntil(), supply);
        }
    }

    /** Under {@code forbid}, refuses an end that lies within the term. One before the first cycle doesn't. */
    static void requireEndAllowed(Subscription subscription, @Nullable Instant end) {
        Commitment commitment = subscription.commitment();
        if (commitment != null && commitment.terms().earlyCancel() == Commitment.EarlyCancel.FORBID && end != null) {
            Commitment.Floor floor = commitment.floor();
            boolean begins = subscription.cycle() != null || end.isAfter(subscription.coveredUntil());
            if (begins && end.isBefore(floor == null ? commitment.term().end() : floor.owedUntil())) {
                throw new Refusal(
                        Refusal.Reason.COMMITMENT_ACTIVE,
                        "This subscription is committed until %s, and this would end it at %s. Give a later end, or billing_cycles that outlast the term."
                                .formatted(commitment.term().end(), end));
            }
        }
    }

    /** A term is in the old periods, so a new cadence ends the commitment: at once, unless it binds until then anyway. */
    static Subscription afterNewCadence(Subscription subscription, Instant from) {
        return subscription.withCommitment(subscription
                .binding()
                .filter(it -> !it.term().end().isAfter(from))
                .map(Commitment::notRenewing)
                .orElse(null));
    }

    /**
     * The line for the part of a binding term that is not invoiced, if there is any.
     *
     * @param credited what an ending at {@code when} has just credited of the running period, which is owed all the same
     */
    static List<Line> restOfTerm(Subscription ending, long credited, Instant when, ZoneId zone, Supply supply) {
        Subscription subscription = pinned(ending, zone);
        Instant until = subscription
                .binding()
                .map(Commitment::floor)
                .map(Commitment.Floor::owedUntil)
                .orElse(when);
        if (!until.isAfter(when)) {
            return List.of();
        }
        Calendar calendar = subscription.schedule().calendar(subscription.multiple(), zone);
        BigDecimal price = subscription
                .price()
                .total(subscription.multiple())
                .min(supply.restate(
                        subscription.nextPrice().total(subscription.multiple()),
                        subscription.nextPrice().plan().taxTerms(),
                        subscription.price().plan().taxTerms()));
        long fee = credited;
        for (Instant start = subscription.coveredUntil(); start.isBefore(until); ) {
            Period whole = calendar.periodAt(start);
            fee += whole.costOf(whole.from(start).until(until), price);
            start = whole.end();
        }
        return fee == 0
                ? List.of()
                : List.of(Line.of(
                                Line.Type.FEE,
                                "Rest of the committed term",
                                fee,
                                new Period(credited > 0 ? when : subscription.coveredUntil(), until))
                        .withTaxTerms(subscription.price().plan().taxTerms()));
    }
}
