package dev.rondo.billing;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** Dunning at work: retries, pauses and giving up. */
public final class DunningRules {
    private DunningRules() {}

    /** Tries to collect now, with {@code newCard} from here on if one is given. The schedule stays as it is. */
    public static Account retryNow(Account before, @Nullable Card newCard, Instant now) {
        before.openInvoices().forEach(Invoice::requireSettled);
        if (before.openInvoices().isEmpty()) {
            throw new Refusal(
                    Refusal.Reason.NO_OPEN_INVOICE,
                    "This subscription has no open invoice. To change its card, update payment_method_id.");
        }
        Account account = newCard == null ? before : Editing.useCard(before, newCard, now);
        Card card = account.card();
        if (card == null) {
            throw new Refusal(
                    Refusal.Reason.PAYMENT_METHOD_REQUIRED,
                    "payment_method_id",
                    "This subscription has no payment method. Attach one to the customer, and give its id.");
        }
        if (!card.mayBeTried(now)) {
            throw new Refusal(
                    Refusal.Reason.CARD_NOT_RETRYABLE,
                    "payment_method_id",
                    "This card was declined %s, and may not be tried again. Give another payment_method_id."
                            .formatted(card.hardDeclined() ? "for good" : Card.MAX_DECLINES + " times in 30 days"));
        }
        return Collecting.oldest(account, now);
    }

    public static Account pause(Account account, @Nullable Instant until, Instant now) {
        Dunning paused = dunningOf(account).pausedFrom(now, until);
        Lifecycle.requireFuture("until", until, now);
        return account.change(it -> it.withDunning(paused)).announce(Event.Type.UPDATED, now);
    }

    public static Account resume(Account account, Instant now) {
        Dunning dunning = dunningOf(account);
        if (!dunning.paused()) {
            throw new Refusal(
                    Refusal.Reason.SUBSCRIPTION_NOT_MODIFIABLE,
                    "Dunning is not paused. To collect now, use retry-payment.");
        }
        return account.change(it -> it.withDunning(dunning.resumed(now))).announce(Event.Type.UPDATED, now);
    }

    /** A scheduled retry. It stands for all that were missed, and passes if there is no card to try. */
    static Account retry(Account before, Instant at) {
        Account account = before.change(it -> it.withDunning(dunningOf(before).withTriedAt(at)));
        Card card = account.card();
        return card != null && card.mayBeTried(at) ? Collecting.oldest(account, at) : account;
    }

    static Account exhaust(Account before, Instant when, Instant at) {
        boolean pauses = dunningOf(before).policy().onExhaustion() == DunningPolicy.OnExhaustion.PAUSE;
        Account account = Collecting.writeOffAll(before.announce(Event.Type.DUNNING_EXHAUSTED, at));
        if (account.status().ended()) {
            return account;
        }
        if (pauses) {
            return account.change(it -> it.withPausedUntil(null)).become(Status.PAUSED, Event.Type.PAUSED, at);
        }
        var cancellation = new Cancellation(when, false, "dunning_exhausted", true, null);
        return Ending.end(account.change(it -> it.withCancellation(cancellation)), Status.CANCELED, when, at);
    }

    private static Dunning dunningOf(Account account) {
        Dunning dunning = account.subscription().dunning();
        if (dunning == null) {
            throw new Refusal(
                    Refusal.Reason.NOT_IN_DUNNING,
                    "This subscription is not in dunning. To stop its invoices, use pause.");
        }
        return dunning;
    }
}
