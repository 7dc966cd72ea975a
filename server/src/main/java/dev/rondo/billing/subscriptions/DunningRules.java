package dev.rondo.billing.subscriptions;

import dev.rondo.billing.EventType;
import dev.rondo.billing.Refusal;
import dev.rondo.billing.invoicing.Invoice;
import dev.rondo.billing.receivables.Card;
import dev.rondo.billing.receivables.Dunning;
import dev.rondo.billing.receivables.DunningPolicy;
import dev.rondo.billing.receivables.Payments;
import dev.rondo.billing.receivables.Receivable;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** A subscription's dunning: how it begins, its retries and pauses, and giving up. */
public final class DunningRules {
    private DunningRules() {}

    /** Tries to collect now, with {@code newCard} from here on if one is given. The schedule stays as it is. */
    public static SubscriptionBooks retryNow(SubscriptionBooks before, @Nullable Card newCard, Instant now) {
        before.toCharge().forEach(Receivable::requireSettled);
        if (before.toCharge().isEmpty()) {
            throw new Refusal(
                    Refusal.Reason.NO_OPEN_INVOICE,
                    "This subscription has no open invoice to retry. To change its card, update payment_method_id; to charge an invoice that was sent, collect it.");
        }
        SubscriptionBooks books = newCard == null ? before : Editing.useCard(before, newCard, now);
        Payments.requireTriable(books.card(), now);
        return Collecting.oldest(books, now);
    }

    public static SubscriptionBooks pause(SubscriptionBooks books, @Nullable Instant until, Instant now) {
        Dunning paused = dunningOf(books).pausedFrom(now, until);
        Refusal.requireFuture("until", until, now);
        return books.change(it -> it.withDunning(paused)).announce(EventType.UPDATED, now);
    }

    public static SubscriptionBooks resume(SubscriptionBooks books, Instant now) {
        Dunning dunning = dunningOf(books);
        if (!dunning.paused()) {
            throw new Refusal(
                    Refusal.Reason.SUBSCRIPTION_NOT_MODIFIABLE,
                    "Dunning is not paused. To collect now, use retry-payment.");
        }
        return books.change(it -> it.withDunning(dunning.resumed(now))).announce(EventType.UPDATED, now);
    }

    /** Begins dunning, or counts one more failure in it. */
    static SubscriptionBooks declined(SubscriptionBooks books, Invoice invoice, Instant at) {
        Dunning running = books.subscription().dunning();
        // A last invoice may come when the retries of an earlier one are used up, and then needs retries of its own.
        boolean afresh = running != null
                && books.status().ended()
                && invoice.cycle() == null
                && invoice.issuedAt().isAfter(running.startedAt())
                && !running.paused();
        SubscriptionBooks dunned = books.change(it -> it.withDunning(Dunning.afterDecline(
                afresh ? null : running, books.ledger().policy().dunning(), at)));
        return books.status() == Status.ACTIVE || books.status() == Status.TRIALING
                ? dunned.become(Status.PAST_DUE, EventType.PAST_DUE, at)
                : dunned.announce(EventType.UPDATED, at);
    }

    /** A scheduled retry. It stands for all that were missed, and passes if there is no card to try. */
    static SubscriptionBooks retry(SubscriptionBooks before, Instant at) {
        SubscriptionBooks books =
                before.change(it -> it.withDunning(dunningOf(before).withTriedAt(at)));
        Card card = books.card();
        return card != null && card.mayBeTried(at) ? Collecting.oldest(books, at) : books;
    }

    static SubscriptionBooks exhaust(SubscriptionBooks before, Instant when, Instant at) {
        boolean pauses = dunningOf(before).policy().onExhaustion() == DunningPolicy.OnExhaustion.PAUSE;
        SubscriptionBooks books = Collecting.writeOffAll(before.announce(EventType.DUNNING_EXHAUSTED, at), at);
        if (books.status().ended()) {
            return books;
        }
        if (pauses) {
            return books.change(it -> it.withPausedUntil(null)).become(Status.PAUSED, EventType.PAUSED, at);
        }
        var cancellation = new Cancellation(when, false, "dunning_exhausted", true, null);
        return Ending.end(books.change(it -> it.withCancellation(cancellation)), Status.CANCELED, when, at);
    }

    private static Dunning dunningOf(SubscriptionBooks books) {
        Dunning dunning = books.subscription().dunning();
        if (dunning == null) {
            throw new Refusal(
                    Refusal.Reason.NOT_IN_DUNNING,
                    "This subscription is not in dunning. To stop its invoices, use pause.");
        }
        return dunning;
    }
}
