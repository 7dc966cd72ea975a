package dev.rondo.simulation;

import static java.util.Objects.requireNonNullElse;

import dev.rondo.billing.pricing.Price;
import dev.rondo.billing.subscriptions.Forecast;
import dev.rondo.billing.subscriptions.Status;
import dev.rondo.billing.subscriptions.Subscription;
import dev.rondo.simulation.model.Bounds;
import dev.rondo.simulation.model.Deal;
import dev.rondo.simulation.model.Model;
import dev.rondo.simulation.model.Tally;
import dev.rondo.simulation.model.Tally.Kind;
import java.time.Instant;
import java.time.ZoneId;

/** Holds the rules to the model, whenever nothing is due. Each comparison starts afresh, so rounding never adds up. */
final class Comparison {
    final Billed billed = new Billed();

    private final Model model;
    private final Coverage coverage;

    Comparison(Model model, Coverage coverage) {
        this.model = model;
        this.coverage = coverage;
    }

    void check(Subscription subscription, ZoneId zone) {
        checkStanding(subscription, model.standing(), zone);
        Tally tally = model.tally();
        for (Kind kind : Kind.values()) {
            Bounds expected = tally.amount(kind);
            // A discount is rounded, and so was the line that it is on.
            Kind on = kind == Kind.DISCOUNT ? Kind.LIST_PRICE : kind == Kind.USAGE_DISCOUNT ? Kind.USAGE : kind;
            int lines = Math.max(Math.max(tally.lines(kind), tally.lines(on)), billed.lines(on));
            if (tally.lines(kind) + billed.lines(kind) > 0) {
                coverage.compared(kind, expected.exact());
                law(kind)
                        .require(
                                expected.admits(billed.amount(kind), lines + 1),
                                "the rules billed {} as {}, and the model says {}",
                                billed.amount(kind),
                                kind,
                                expected);
            }
        }
        tally.clear();
        billed.clear();
    }

    private static void checkStanding(Subscription is, Model.Standing should, ZoneId zone) {
        Instant ended = is.status().ended() ? Forecast.endDate(is, zone) : null;
        boolean early = ended != null && (should.endedAt() == null || ended.isBefore(should.endedAt()));
        (early ? Law.PAID_TIME_IS_KEPT : Law.A_REQUEST_DOES_WHAT_IT_SAYS)
                .requireEqual("its end", ended, should.endedAt());
        Law.UNPAID_TIME_IS_NOT_FREE.requireEqual("the count of periods billed", is.cyclesInvoiced(), should.cycles());
        Law.THE_MODEL_AGREES.requireEqual(
                "the period's end",
                is.cycle() == null ? null : is.cycle().period().end(),
                should.billedUntil());
        Law.A_REQUEST_DOES_WHAT_IT_SAYS.requireEqual("being paused", is.status() == Status.PAUSED, should.paused());
        checkPrice("its price", is.price(), should.deal());
        checkPrice("its next price", is.nextPrice(), requireNonNullElse(should.next(), should.deal()));
    }

    private static void checkPrice(String what, Price is, Deal should) {
        Law.A_REQUEST_DOES_WHAT_IT_SAYS.require(
                is.plan().code().equals(should.plan().code()) && is.seats().equals(should.seats()),
                "{} is for {} with {}, and should be {}",
                what,
                is.plan().code(),
                is.seats(),
                should);
        Law.A_PRICE_KEEPS_ITS_PERIOD_AND_PLAN.requireEqual(what, is.amount(), should.amount());
    }

    private static Law law(Kind kind) {
        return switch (kind) {
            case LIST_PRICE -> Law.A_PRICE_KEEPS_ITS_PERIOD_AND_PLAN;
            case DISCOUNT, USAGE_DISCOUNT -> Law.A_DISCOUNT_KEEPS_ITS_TERMS;
            case REST_OF_COMMITMENT -> Law.A_COMMITMENT_IS_OWED;
            case PRORATION, USAGE -> Law.THE_MODEL_AGREES;
        };
    }
}
