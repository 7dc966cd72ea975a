package dev.rondo.store.forms;

import dev.rondo.billing.invoicing.Discount;

/** A coupon at work on a subscription, as JSON. */
final class DiscountForms {
    private DiscountForms() {}

    static void write(FormWriter out, Discount discount) {
        out.text("id", discount.id())
                .object("coupon", discount.coupon(), PricingForms::write)
                .object("cadence", discount.cadence(), PricingForms::write)
                .text("anchor", discount.anchor())
                .number("cyclesUsed", discount.cyclesUsed())
                .text("through", discount.through())
                .object(
                        "reach",
                        discount.reach(),
                        (reach, it) -> reach.decimal("share", it.share()).decimal("cycles", it.cycles()))
                .number("firstAmount", discount.firstAmount())
                .number("lastAmount", discount.lastAmount())
                .flag("removed", discount.removed());
    }

    static Discount discount(FormReader in) {
        return new Discount(
                in.id("id"),
                in.object("coupon", PricingForms::coupon),
                in.object("cadence", PricingForms::cadence),
                in.optional("anchor", in::time),
                in.count("cyclesUsed"),
                in.optional("through", in::time),
                in.optionalObject(
                        "reach", reach -> new Discount.Reach(reach.decimal("share"), reach.decimal("cycles"))),
                in.number("firstAmount"),
                in.number("lastAmount"),
                in.flag("removed"));
    }
}
