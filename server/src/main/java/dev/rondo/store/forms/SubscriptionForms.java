package dev.rondo.store.forms;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.rondo.billing.pricing.Price;
import dev.rondo.billing.subscriptions.Cancellation;
import dev.rondo.billing.subscriptions.Commitment;
import dev.rondo.billing.subscriptions.Fallback;
import dev.rondo.billing.subscriptions.FormerPlan;
import dev.rondo.billing.subscriptions.PendingChange;
import dev.rondo.billing.subscriptions.Schedule;
import dev.rondo.billing.subscriptions.Subscription;
import dev.rondo.billing.subscriptions.Trial;
import dev.rondo.billing.subscriptions.UsageWindow;
import java.util.UUID;

/** A subscription as JSON. Version 1 also held the lines that waited for an invoice, which are rows now. */
public final class SubscriptionForms {
    public static final Form<Subscription> STATE =
            new Form<>("subscription", 2, SubscriptionForms::write, SubscriptionForms::subscription);

    private SubscriptionForms() {}

    private static void write(FormWriter out, Subscription it) {
        PendingChange pending = it.pending();
        writeUsage(out, it.usage());
        out.text("id", it.id())
                .text("customerId", it.customerId())
                .word("status", it.status(), Vocabularies.STATUSES)
                .object("price", it.price(), PricingForms::write)
                .object("nextPrice", pending == null ? null : pending.price(), PricingForms::write)
                .object("nextCadence", pending == null ? null : pending.cadence(), PricingForms::write)
                .objects("formerPlans", it.formerPlans(), SubscriptionForms::write)
                .object("fallback", it.fallback(), SubscriptionForms::write)
                .object("schedule", it.schedule(), SubscriptionForms::write)
                .object("cycle", it.cycle(), CycleForms::write)
                .object(
                        "trial",
                        it.trial(),
                        (trial, free) -> trial.object("period", free.period(), PricingForms::write)
                                .flag("reminded", free.reminded())
                                .flag("cancelsWithoutCard", free.cancelsWithoutCard()))
                .text("pausedUntil", it.pausedUntil())
                .object("cancellation", it.cancellation(), SubscriptionForms::write)
                .object("commitment", it.commitment(), SubscriptionForms::write)
                .object("dunning", it.dunning(), DunningForms::write)
                .objects("discounts", it.discounts(), DiscountForms::write)
                .flag("hasPaid", it.hasPaid())
                .flag("paidByNewCard", it.paidByNewCard())
                .decimalUnlessZero("taxIncluded", it.taxIncluded())
                .object("details", it.details(), DetailsForms::write)
                .text("latestInvoiceId", it.latestInvoiceId())
                .text("createdAt", it.createdAt())
                .text("updatedAt", it.updatedAt());
    }

    private static Subscription subscription(FormReader in) {
        Price price = in.object("price", PricingForms::price);
        Schedule schedule = in.object("schedule", SubscriptionForms::schedule);
        return new Subscription(
                in.id("id"),
                in.id("customerId"),
                in.word("status", Vocabularies.STATUSES),
                price,
                in.optionalObject(
                        "nextPrice",
                        next -> new PendingChange(
                                PricingForms.price(next), in.optionalObject("nextCadence", PricingForms::cadence))),
                in.objects("formerPlans", SubscriptionForms::formerPlan),
                in.optionalObject("fallback", SubscriptionForms::fallback),
                schedule,
                in.optionalObject("cycle", cycle -> CycleForms.cycle(cycle, price, schedule)),
                in.optionalObject(
                        "trial",
                        trial -> new Trial(
                                trial.object("period", PricingForms::period),
                                trial.flag("reminded"),
                                trial.flag("cancelsWithoutCard"))),
                in.optional("pausedUntil", in::time),
                in.optionalObject("cancellation", SubscriptionForms::cancellation),
                in.optionalObject("commitment", SubscriptionForms::commitment),
                in.optionalObject("dunning", DunningForms::dunning),
                in.objects("discounts", DiscountForms::discount),
                usage(in),
                in.flag("hasPaid"),
                in.flag("paidByNewCard"),
                in.decimalOrZero("taxIncluded"),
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
                .flag("ownLimit", schedule.ownLimit())
                .number("cyclesBefore", schedule.cyclesBefore())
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
                in.flag("ownLimit"),
                in.count("cyclesBefore"),
                in.optional("endDate", in::time));
    }

    private static void write(FormWriter out, FormerPlan former) {
        out.object("price", former.price(), PricingForms::write)
                .optionalNumber("fee", former.fee())
                .object("schedule", former.schedule(), SubscriptionForms::write)
                .objects("credited", former.credited(), CycleForms::write)
                .objects("removedSeats", former.removedSeats(), CycleForms::write);
    }

    private static FormerPlan formerPlan(FormReader in) {
        return new FormerPlan(
                in.object("price", PricingForms::price),
                in.optional("fee", in::number),
                in.object("schedule", SubscriptionForms::schedule),
                in.objects("credited", CycleForms::prepaid),
                in.objects("removedSeats", CycleForms::prepaid));
    }

    private static void write(FormWriter out, Fallback fallback) {
        out.object("price", fallback.price(), PricingForms::write)
                .object("schedule", fallback.schedule(), SubscriptionForms::write)
                .object("cycle", fallback.cycle(), CycleForms::write)
                .object("commitment", fallback.commitment(), SubscriptionForms::write)
                .objects("discounts", fallback.discounts(), DiscountForms::write)
                .text("invoiceId", fallback.invoiceId());
    }

    private static Fallback fallback(FormReader in) {
        Price price = in.object("price", PricingForms::price);
        Schedule schedule = in.object("schedule", SubscriptionForms::schedule);
        return new Fallback(
                price,
                schedule,
                in.object("cycle", cycle -> CycleForms.cycle(cycle, price, schedule)),
                in.optionalObject("commitment", SubscriptionForms::commitment),
                in.objects("discounts", DiscountForms::discount),
                in.optional("invoiceId", in::id));
    }

    @CanIgnoreReturnValue
    private static FormWriter writeUsage(FormWriter out, UsageWindow usage) {
        return out.text("usageSince", usage.since())
                .objects(
                        "earlierMeters",
                        usage.earlier(),
                        (stretch, it) -> stretch.text("planId", it.planId())
                                .objects("meters", it.meters(), PricingForms::write)
                                .text("until", it.until()))
                .text("lateUsageUntil", usage.lateUntil());
    }

    private static UsageWindow usage(FormReader in) {
        return new UsageWindow(
                in.optional("usageSince", in::time),
                in.objects(
                        "earlierMeters",
                        stretch -> new UsageWindow.Stretch(
                                stretch.id("planId"),
                                stretch.objects("meters", PricingForms::component),
                                stretch.time("until"))),
                in.optional("lateUsageUntil", in::time));
    }

    private static void write(FormWriter out, Cancellation cancellation) {
        out.text("at", cancellation.at())
                .flag("atPeriodEnd", cancellation.timing() == Cancellation.Timing.PERIOD_END)
                .flag("onDate", cancellation.timing() == Cancellation.Timing.DATE)
                .flag("prorate", cancellation.prorate())
                .text("reason", cancellation.reason())
                .flag("irrevocable", cancellation.irrevocable())
                .object(
                        "revival",
                        cancellation.revival(),
                        (revival, it) -> writeUsage(revival, it.usage())
                                .values("writtenOff", it.writtenOff())
                                .object("dunning", it.dunning(), DunningForms::write));
    }

    private static Cancellation cancellation(FormReader in) {
        Cancellation.Timing given = in.flag("onDate") ? Cancellation.Timing.DATE : Cancellation.Timing.NOW;
        return new Cancellation(
                in.time("at"),
                in.flag("atPeriodEnd") ? Cancellation.Timing.PERIOD_END : given,
                in.flag("prorate"),
                in.optional("reason", in::text),
                in.flag("irrevocable"),
                in.optionalObject(
                        "revival",
                        revival -> new Cancellation.Revival(
                                revival.values("writtenOff", id -> UUID.fromString(id.asText())),
                                revival.optionalObject("dunning", DunningForms::dunning),
                                usage(revival))));
    }

    private static void write(FormWriter out, Commitment commitment) {
        out.object(
                        "terms",
                        commitment.terms(),
                        (terms, it) -> terms.number("months", it.months())
                                .word("billing", it.billing(), Vocabularies.BILLINGS)
                                .word("earlyCancel", it.earlyCancel(), Vocabularies.EARLY_CANCELS)
                                .flag("autoRenew", it.autoRenew()))
                .object("term", commitment.term(), PricingForms::write)
                .object(
                        "floor",
                        commitment.floor(),
                        (floor, it) -> floor.decimal("price", it.price())
                                .inline(it.taxTerms(), TaxForms::write)
                                .map("seats", it.seats())
                                .text("owedUntil", it.owedUntil()));
    }

    private static Commitment commitment(FormReader in) {
        return new Commitment(
                in.object(
                        "terms",
                        terms -> new Commitment.Terms(
                                terms.count("months"), terms.word("billing", Vocabularies.BILLINGS),
                                terms.word("earlyCancel", Vocabularies.EARLY_CANCELS), terms.flag("autoRenew"))),
                in.object("term", PricingForms::period),
                in.optionalObject(
                        "floor",
                        floor -> new Commitment.Floor(
                                floor.decimal("price"),
                                TaxForms.terms(floor),
                                floor.map("seats", JsonNode::asLong),
                                floor.time("owedUntil"))));
    }
}
