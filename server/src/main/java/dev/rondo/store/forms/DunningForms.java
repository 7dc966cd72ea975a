package dev.rondo.store.forms;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rondo.billing.receivables.Dunning;
import dev.rondo.billing.receivables.DunningPolicy;

/** Dunning and its policy as JSON. */
public final class DunningForms {
    public static final Form<DunningPolicy> POLICY =
            new Form<>("dunning policy", 1, DunningForms::write, DunningForms::policy);
    public static final Form<Dunning> DUNNING = new Form<>("dunning", 1, DunningForms::write, DunningForms::dunning);

    private DunningForms() {}

    static void write(FormWriter out, Dunning dunning) {
        out.object("policy", dunning.policy(), DunningForms::write)
                .text("startedAt", dunning.startedAt())
                .number("attempts", dunning.attempts())
                .text("origin", dunning.origin())
                .text("triedAt", dunning.triedAt())
                .text("pausedAt", dunning.pausedAt())
                .text("pausedUntil", dunning.pausedUntil())
                .object(
                        "offer",
                        dunning.offer(),
                        (offer, it) -> offer.text("cardId", it.cardId()).text("due", it.due()));
    }

    static Dunning dunning(FormReader in) {
        return new Dunning(
                in.object("policy", DunningForms::policy),
                in.time("startedAt"),
                in.count("attempts"),
                in.time("origin"),
                in.time("triedAt"),
                in.optional("pausedAt", in::time),
                in.optional("pausedUntil", in::time),
                in.optionalObject(
                        "offer", offer -> new Dunning.Offer(offer.id("cardId"), offer.optional("due", offer::time))));
    }

    private static void write(FormWriter out, DunningPolicy policy) {
        out.values("retryDays", policy.retryDays())
                .number("exhaustDays", policy.exhaustDays())
                .word("onExhaustion", policy.onExhaustion(), Vocabularies.EXHAUSTIONS);
    }

    private static DunningPolicy policy(FormReader in) {
        return new DunningPolicy(
                in.values("retryDays", JsonNode::asInt),
                in.count("exhaustDays"),
                in.word("onExhaustion", Vocabularies.EXHAUSTIONS));
    }
}
