package dev.rondo.web.subscriber;

import dev.rondo.v1.Component;
import dev.rondo.v1.Plan;
import dev.rondo.v1.Quote;
import dev.rondo.v1.Storefront;
import dev.rondo.voice.Voice;
import java.util.ArrayList;
import java.util.List;

/** The words beside a checkout's button, which are kept as its consent. */
final class CheckoutTerms {
    private CheckoutTerms() {}

    static String of(Guest guest, Plan plan, Quote quote) {
        Voice voice = guest.voice;
        Storefront merchant = guest.merchant;
        String currency = plan.getCurrency();
        List<String> sentences = new ArrayList<>();
        if (quote.hasTrialEnd()) {
            sentences.add(voice.say("terms.trial", voice.day(quote.getTrialEnd())));
        }
        if (quote.hasToday()) {
            sentences.add(voice.say("terms.today", voice.money(quote.getToday().getAmountDue(), currency)));
        }
        if (quote.hasNext() && !free(plan, quote)) {
            sentences.add(voice.say(
                    "terms.next",
                    voice.money(quote.getNext().getTotal(), currency),
                    voice.day(quote.getNext().getCreatedAt())));
        }
        if (quote.getRecurringAmount() > 0) {
            sentences.add(voice.say(
                    plan.getBillingCycles() > 0 ? "terms.limited" : "terms.recurring",
                    plan.getName(),
                    voice.money(quote.getRecurringAmount(), currency),
                    voice.every(plan.getBillingCycle()),
                    plan.getBillingCycles()));
        }
        if (metered(plan)) {
            sentences.add(voice.say("terms.usage"));
        }
        if (!free(plan, quote)) {
            sentences.add(voice.say("terms.authorize", merchant.getName()));
        }
        sentences.add(
                merchant.hasCancellationUrl()
                        ? voice.say("terms.cancel")
                        : voice.say(
                                "terms.cancel.write", merchant.hasEmail() ? merchant.getEmail() : merchant.getName()));
        if (merchant.hasTermsUrl()) {
            sentences.add(voice.say("terms.link", merchant.getTermsUrl()));
        }
        return String.join(" ", sentences);
    }

    static boolean free(Plan plan, Quote quote) {
        return quote.getToday().getAmountDue() + quote.getNext().getTotal() + quote.getRecurringAmount() == 0
                && !metered(plan);
    }

    private static boolean metered(Plan plan) {
        return !Bills.ofType(plan.getComponentsList(), Component.Type.TYPE_METERED)
                .isEmpty();
    }
}
