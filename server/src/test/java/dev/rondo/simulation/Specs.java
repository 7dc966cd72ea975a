package dev.rondo.simulation;

import dev.rondo.billing.Examples;
import dev.rondo.billing.invoicing.Party;
import dev.rondo.billing.invoicing.PaymentTerms;
import dev.rondo.billing.invoicing.Seller;
import dev.rondo.billing.pricing.Cadence;
import dev.rondo.billing.pricing.Component;
import dev.rondo.billing.pricing.Coupon;
import dev.rondo.billing.pricing.Plan;
import dev.rondo.billing.pricing.Price;
import dev.rondo.billing.pricing.ProcessingFee;
import dev.rondo.billing.receivables.DunningPolicy;
import dev.rondo.billing.receivables.Policy;
import dev.rondo.billing.subscriptions.Commitment;
import dev.rondo.billing.subscriptions.Details;
import dev.rondo.billing.subscriptions.Signup;
import dev.rondo.billing.tax.TaxRate;
import dev.rondo.billing.tax.TaxTerms;
import dev.rondo.simulation.story.CommitmentSpec;
import dev.rondo.simulation.story.ComponentSpec;
import dev.rondo.simulation.story.CouponSpec;
import dev.rondo.simulation.story.Interval;
import dev.rondo.simulation.story.Opening;
import dev.rondo.simulation.story.PlanSpec;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Supplier;

/** Turns a story's plans, coupons and opening into the rules' own values. */
final class Specs {
    private Specs() {}

    static Policy policy(Opening opening) {
        var dunning = new DunningPolicy(
                List.of(3, 8, 15),
                opening.has(Opening.Flag.DUNNING_LASTS_45_DAYS) ? 45 : 21,
                opening.has(Opening.Flag.DUNNING_PAUSES)
                        ? DunningPolicy.OnExhaustion.PAUSE
                        : DunningPolicy.OnExhaustion.CANCEL);
        return new Policy(
                Seller.of(Party.of("Shop", null)).withTaxRates(rates(opening)),
                opening.zone(),
                dunning,
                ProcessingFee.DEFAULT,
                currency -> 50);
    }

    static Party buyer(Opening opening) {
        return Party.of(null, "a@example.com")
                .withTaxStatus(opening.has(Opening.Flag.EXEMPT_BUYER) ? Party.TaxStatus.EXEMPT : Party.TaxStatus.NONE);
    }

    private static List<TaxRate> rates(Opening opening) {
        List<TaxRate> rates = new ArrayList<>();
        if (opening.has(Opening.Flag.TAXED_AT_CHANGING_RATES)) {
            TaxInspector.VAT.forEach((from, percent) -> rates.add(
                    new TaxRate(Examples.vat(percent).rate(), "standard", from, TaxInspector.VAT.higherKey(from))));
        }
        if (opening.has(Opening.Flag.A_SECOND_TAX)) {
            rates.add(Examples.rate("QST", TaxInspector.SECOND, null, null));
        }
        return rates;
    }

    static Signup signup(Opening opening, UUID customerId, UUID cardId, Supplier<UUID> ids) {
        Plan plan = plan(opening.plan(), opening);
        var details = new Details(
                opening.has(Opening.Flag.SEND_INVOICE) ? PaymentTerms.NET_30 : PaymentTerms.AUTOMATIC,
                cardId,
                cardId != null && opening.has(Opening.Flag.NAMES_ITS_CARD),
                null,
                opening.has(Opening.Flag.COVER_FEE),
                Map.of(),
                null);
        return Signup.of(customerId, Price.of(plan).withSeats(opening.seats()), details)
                .withCadence(opening.find(Opening.AnchorDay.class)
                        .map(it -> new Cadence(
                                plan.cadence().unit(), plan.cadence().count(), it.day()))
                        .orElse(plan.cadence()))
                .withStart(opening.find(Opening.StartsAfter.class)
                        .map(it -> opening.at().plus(it.time()))
                        .orElse(null))
                .withEndDate(opening.find(Opening.EndsAfter.class)
                        .map(it -> opening.at().plus(it.time()))
                        .orElse(null))
                .withTrialDays(opening.find(Opening.TrialDays.class)
                        .map(Opening.TrialDays::days)
                        .orElse(0))
                .withCancelsWithoutCard(opening.has(Opening.Flag.TRIAL_CANCELS_WITHOUT_CARD))
                .withCycleLimit(opening.find(Opening.BillingCycles.class)
                        .map(Opening.BillingCycles::cycles)
                        .orElse(null))
                .withFullFirstPeriod(opening.has(Opening.Flag.FULL_FIRST_PERIOD))
                .withCommitment(opening.find(Opening.Committed.class)
                        .map(it -> commitment(it.terms()))
                        .orElse(null))
                .withCoupons(opening.all(Opening.WithCoupon.class)
                        .map(it -> coupon(it.coupon(), ids.get()))
                        .toList());
    }

    static Plan plan(PlanSpec spec, Opening opening) {
        return new Plan(
                planId(spec.code()),
                spec.code(),
                spec.code(),
                "usd",
                spec.amount(),
                spec.setupFee(),
                cadence(spec.interval()),
                spec.components().stream().map(Specs::component).toList(),
                spec.cycleLimit(),
                new TaxTerms("standard", opening.has(Opening.Flag.PLANS_HOLD_THEIR_TAX)));
    }

    static Cadence cadence(Interval interval) {
        return interval.months() > 0
                ? Cadence.months(interval.months())
                : new Cadence(Cadence.Unit.DAY, interval.days(), null);
    }

    static Coupon coupon(CouponSpec spec, UUID id) {
        boolean percent = spec.percent() > 0;
        Long most = spec.most() == 0 ? null : spec.most();
        Coupon.Duration duration = switch (spec.cycles()) {
            case CouponSpec.ONCE -> Coupon.Duration.ONCE;
            case CouponSpec.FOREVER -> Coupon.Duration.FOREVER;
            default -> Coupon.Duration.REPEATING;
        };
        return new Coupon(
                id,
                "C",
                "Coupon",
                false,
                percent ? BigDecimal.valueOf(spec.percent()) : null,
                percent ? null : most,
                percent ? most : null,
                duration,
                duration == Coupon.Duration.FOREVER ? null : Math.max(1, spec.cycles()),
                spec.plans().stream().map(Specs::planId).toList());
    }

    private static UUID planId(String code) {
        return new UUID(1, code.hashCode());
    }

    private static Commitment.Terms commitment(CommitmentSpec spec) {
        Commitment.Billing billing = spec.monthsInPeriod() == spec.months()
                ? Commitment.Billing.UPFRONT
                : spec.monthsInPeriod() == 3 ? Commitment.Billing.QUARTERLY : Commitment.Billing.MONTHLY;
        return new Commitment.Terms(
                spec.months(),
                billing,
                Commitment.EarlyCancel.valueOf(spec.leaving().name()),
                spec.renews());
    }

    private static Component component(ComponentSpec spec) {
        var model = Component.Model.valueOf(spec.pricing().name());
        boolean tiered = model == Component.Model.GRADUATED || model == Component.Model.VOLUME;
        ComponentSpec.Band first = spec.bands().get(0);
        return new Component(
                spec.code(),
                spec.counts() == ComponentSpec.Counts.SEATS
                        ? null
                        : Component.Aggregation.valueOf(spec.counts().name()),
                model,
                tiered ? BigDecimal.ZERO : BigDecimal.valueOf(first.each()),
                spec.included(),
                model == Component.Model.PACKAGE ? first.upTo() : 0,
                tiered ? spec.bands().stream().map(Specs::tier).toList() : List.of());
    }

    private static Component.Tier tier(ComponentSpec.Band band) {
        return new Component.Tier(
                band.upTo() == ComponentSpec.Band.ENDLESS ? null : band.upTo(),
                BigDecimal.valueOf(band.each()),
                band.flat());
    }
}
