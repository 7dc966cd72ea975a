package dev.rondo.store.forms;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rondo.billing.pricing.Cadence;
import dev.rondo.billing.pricing.Component;
import dev.rondo.billing.pricing.Coupon;
import dev.rondo.billing.pricing.Period;
import dev.rondo.billing.pricing.Plan;
import dev.rondo.billing.pricing.Price;
import dev.rondo.billing.pricing.ProcessingFee;
import java.util.UUID;

/** Prices, plans, coupons and periods as JSON. */
public final class PricingForms {
    public static final Form<Component> COMPONENT =
            new Form<>("component", 1, PricingForms::write, PricingForms::component);

    public static final Form<ProcessingFee> PROCESSING_FEE = new Form<>(
            "processing fee",
            1,
            (out, fee) -> out.decimal("percentage", fee.percentage())
                    .number("fixed", fee.fixed())
                    .map("fixedByCurrency", fee.fixedByCurrency()),
            in -> new ProcessingFee(
                    in.decimal("percentage"), in.number("fixed"), in.map("fixedByCurrency", JsonNode::asLong)));

    private PricingForms() {}

    public static void write(FormWriter out, Cadence cadence) {
        out.word("unit", cadence.unit(), Vocabularies.UNITS)
                .number("count", cadence.count())
                .optionalNumber("anchorDay", cadence.anchorDay());
    }

    public static Cadence cadence(FormReader in) {
        return new Cadence(in.word("unit", Vocabularies.UNITS), in.count("count"), in.optional("anchorDay", in::count));
    }

    public static void write(FormWriter out, Component component) {
        out.text("code", component.code())
                .text("name", component.name())
                .inline(component.taxTerms(), TaxForms::write)
                .word("aggregation", component.aggregation(), Vocabularies.AGGREGATIONS)
                .word("model", component.model(), Vocabularies.MODELS)
                .decimal("unitAmount", component.unitAmount())
                .number("includedUnits", component.includedUnits())
                .number("packageSize", component.packageSize())
                .objects(
                        "tiers",
                        component.tiers(),
                        (band, tier) -> band.optionalNumber("upTo", tier.upTo())
                                .decimal("unitAmount", tier.unitAmount())
                                .number("flatAmount", tier.flatAmount()));
    }

    public static Component component(FormReader in) {
        return new Component(
                in.text("code"),
                in.optional("aggregation", name -> in.word(name, Vocabularies.AGGREGATIONS)),
                in.word("model", Vocabularies.MODELS),
                in.decimal("unitAmount"),
                in.number("includedUnits"),
                in.number("packageSize"),
                in.objects(
                        "tiers",
                        tier -> new Component.Tier(
                                tier.optional("upTo", tier::number),
                                tier.decimal("unitAmount"),
                                tier.number("flatAmount"))),
                in.optional("name", in::text),
                TaxForms.terms(in));
    }

    static void write(FormWriter out, Period period) {
        out.text("start", period.start()).text("end", period.end());
    }

    static Period period(FormReader in) {
        return new Period(in.time("start"), in.time("end"));
    }

    static void write(FormWriter out, Price price) {
        out.object("plan", price.plan(), PricingForms::write)
                .number("amount", price.amount())
                .map("seats", price.seats());
    }

    static Price price(FormReader in) {
        return new Price(in.object("plan", PricingForms::plan), in.number("amount"), in.map("seats", JsonNode::asLong));
    }

    static void write(FormWriter out, Coupon coupon) {
        out.text("id", coupon.id())
                .text("code", coupon.code())
                .text("name", coupon.name())
                .flag("generated", coupon.generated())
                .decimal("percentage", coupon.percentage())
                .optionalNumber("amount", coupon.amount())
                .optionalNumber("cap", coupon.cap())
                .word("duration", coupon.duration(), Vocabularies.COUPON_DURATIONS)
                .optionalNumber("cycles", coupon.cycles())
                .values("planIds", coupon.planIds());
    }

    static Coupon coupon(FormReader in) {
        return new Coupon(
                in.id("id"),
                in.text("code"),
                in.text("name"),
                in.flag("generated"),
                in.optional("percentage", in::decimal),
                in.optional("amount", in::number),
                in.optional("cap", in::number),
                in.word("duration", Vocabularies.COUPON_DURATIONS),
                in.optional("cycles", in::count),
                in.values("planIds", id -> UUID.fromString(id.asText())));
    }

    private static void write(FormWriter out, Plan plan) {
        out.text("id", plan.id())
                .text("code", plan.code())
                .text("name", plan.name())
                .text("currency", plan.currency())
                .number("amount", plan.amount())
                .number("setupFee", plan.setupFee())
                .object("cadence", plan.cadence(), PricingForms::write)
                .objects("components", plan.components(), PricingForms::write)
                .number("cycles", plan.cycles())
                .inline(plan.taxTerms(), TaxForms::write);
    }

    private static Plan plan(FormReader in) {
        return new Plan(
                in.id("id"),
                in.text("code"),
                in.text("name"),
                in.text("currency"),
                in.number("amount"),
                in.number("setupFee"),
                in.object("cadence", PricingForms::cadence),
                in.objects("components", PricingForms::component),
                in.count("cycles"),
                TaxForms.terms(in));
    }
}
