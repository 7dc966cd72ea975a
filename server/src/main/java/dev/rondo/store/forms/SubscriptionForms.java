package dev.rondo.store.forms;

import dev.rondo.billing.invoicing.Discount;
import dev.rondo.billing.subscriptions.Cancellation;
import dev.rondo.billing.subscriptions.Commitment;
import dev.rondo.billing.subscriptions.Cycle;
import dev.rondo.billing.subscriptions.Schedule;
import dev.rondo.billing.subscriptions.Subscription;
import dev.rondo.billing.subscriptions.Trial;
import java.util.UUID;

/** A subscription as JSON. Version 1 also held the lines that waited for an invoice, which are rows now. */
public final class SubscriptionForms {
    public static final Form<Subscription> STATE =
            new Form<>("subscription", 2, SubscriptionForms::write, SubscriptionForms::subscription);

    private SubscriptionForms() {}

    private static void write(FormWriter out, Subscription it) {
        out.text("id", it.id())
                .text("customerId", it.customerId())
                .word("status", it.status(), Vocabularies.STATUSES)
                .object("price", it.price(), PricingForms::write)
                .object("nextPrice", it.nextPrice(), PricingForms::write)
                .object("schedule", it.schedule(), SubscriptionForms::write)
                .object("cycle", it.cycle(), SubscriptionForms::write)
                .object(
                        "trial",
                        it.trial(),
                        (trial, free) -> trial.object("period", free.period(), PricingForms::write)
                                .flag("reminded", free.reminded()))
                .text("pausedUntil", it.pausedUntil())
                .object("cancellation", it.cancellation(), SubscriptionForms::write)
                .object("commitment", it.commitment(), SubscriptionForms::write)
                .object("dunning", it.dunning(), DunningForms::write)
                .objects("discounts", it.discounts(), SubscriptionForms::write)
                .text("usageSince", it.usageSince())
                .object("details", it.details(), DetailsForms::write)
                .text("latestInvoiceId", it.latestInvoiceId())
                .text("createdAt", it.createdAt())
                .text("updatedAt", it.updatedAt());
    }

    private static Subscription subscription(FormReader in) {
        return new Subscription(
                in.id("id"),
                in.id("customerId"),
                in.word("status", Vocabularies.STATUSES),
                in.object("price", PricingForms::price),
                in.optionalObject("nextPrice", PricingForms::price),
                in.object("schedule", SubscriptionForms::schedule),
                in.optionalObject("cycle", SubscriptionForms::cycle),
                in.optionalObject(
                        "trial",
                        trial -> new Trial(trial.object("period", PricingForms::period), trial.flag("reminded"))),
                in.optional("pausedUntil", in::time),
                in.optionalObject("cancellation", SubscriptionForms::cancellation),
                in.optionalObject("commitment", SubscriptionForms::commitment),
                in.optionalObject("dunning", DunningForms::dunning),
                in.objects("discounts", SubscriptionForms::discount),
                in.optional("usageSince", in::time),
                in.object("details", DetailsForms::details),
                in.optional("latestInvoiceId", in::id),
                in.time("createdAt"),
                in.time("updatedAt"));
    }

    private static void write(FormWriter out, Schedule schedule) {
        out.text("start", schedule.start())
                .object("cadence", schedule.cadence(), PricingForms::write)
                .text("anchor", schedule.anchor())
                .flag("anchorGiven", schedule.anchorGiven())
                .flag("fullFirstPeriod", schedule.fullFirstPeriod())
                .number("cycleLimit", schedule.cycleLimit())
                .text("endDate", schedule.endDate());
    }

    private static Schedule schedule(FormReader in) {
        return new Schedule(
                in.time("start"),
                in.object("cadence", PricingForms::cadence),
                in.time("anchor"),
                in.flag("anchorGiven"),
                in.flag("fullFirstPeriod"),
                in.count("cycleLimit"),
                in.optional("endDate", in::time));
    }

    private static void write(FormWriter out, Cycle cycle) {
        out.number("number", cycle.number())
                .object("period", cycle.period(), PricingForms::write)
                .object("whole", cycle.whole(), PricingForms::write)
                .object("cadence", cycle.cadence(), PricingForms::write)
                .number("multiple", cycle.multiple())
                .objects(
                        "prepaid",
                        cycle.prepaid(),
                        (item, paid) -> item.text("component", paid.component())
                                .number("amount", paid.amount())
                                .text("since", paid.since())
                                .text("invoiceId", paid.invoiceId()));
    }

    private static Cycle cycle(FormReader in) {
        return new Cycle(
                in.count("number"),
                in.object("period", PricingForms::period),
                in.object("whole", PricingForms::period),
                in.object("cadence", PricingForms::cadence),
                in.count("multiple"),
                in.objects(
                        "prepaid",
                        paid -> new Cycle.Prepaid(
                                paid.optional("component", paid::text),
                                paid.number("amount"),
                                paid.time("since"),
                                paid.optional("invoiceId", paid::id))));
    }

    private static void write(FormWriter out, Cancellation cancellation) {
        out.text("at", cancellation.at())
                .flag("atPeriodEnd", cancellation.atPeriodEnd())
                .text("reason", cancellation.reason())
                .flag("irrevocable", cancellation.irrevocable())
                .object(
                        "revival",
                        cancellation.revival(),
                        (revival, it) -> revival.values("writtenOff", it.writtenOff())
                                .object("dunning", it.dunning(), DunningForms::write)
                                .text("usageSince", it.usageSince()));
    }

    private static Cancellation cancellation(FormReader in) {
        return new Cancellation(
                in.time("at"),
                in.flag("atPeriodEnd"),
                in.optional("reason", in::text),
                in.flag("irrevocable"),
                in.optionalObject(
                        "revival",
                        revival -> new Cancellation.Revival(
                                revival.values("writtenOff", id -> UUID.fromString(id.asText())),
                                revival.optionalObject("dunning", DunningForms::dunning),
                                revival.optional("usageSince", revival::time))));
    }

    private static void write(FormWriter out, Commitment commitment) {
        out.object(
                        "terms",
                        commitment.terms(),
                        (terms, it) -> terms.number("months", it.months())
                                .word("billing", it.billing(), Vocabularies.BILLINGS)
                                .word("earlyCancel", it.earlyCancel(), Vocabularies.EARLY_CANCELS)
                                .flag("autoRenew", it.autoRenew()))
                .object("term", commitment.term(), PricingForms::write);
    }

    private static Commitment commitment(FormReader in) {
        return new Commitment(
                in.object(
                        "terms",
                        terms -> new Commitment.Terms(
                                terms.count("months"), terms.word("billing", Vocabularies.BILLINGS),
                                terms.word("earlyCancel", Vocabularies.EARLY_CANCELS), terms.flag("autoRenew"))),
                in.object("term", PricingForms::period));
    }

    private static void write(FormWriter out, Discount discount) {
        out.text("id", discount.id())
                .object("coupon", discount.coupon(), PricingForms::write)
                .number("cyclesUsed", discount.cyclesUsed())
                .number("lastCycle", discount.lastCycle())
                .number("firstAmount", discount.firstAmount())
                .flag("removed", discount.removed());
    }

    private static Discount discount(FormReader in) {
        return new Discount(
                in.id("id"),
                in.object("coupon", PricingForms::coupon),
                in.count("cyclesUsed"),
                in.count("lastCycle"),
                in.number("firstAmount"),
                in.flag("removed"));
    }
}
