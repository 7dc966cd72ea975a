package dev.rondo.billing.subscriptions;

import static java.util.Objects.requireNonNull;

import dev.rondo.billing.EventType;
import dev.rondo.billing.Refusal;
import dev.rondo.billing.invoicing.Invoice;
import dev.rondo.billing.receivables.Card;
import dev.rondo.billing.receivables.Dunning;
import dev.rondo.billing.receivables.DunningPolicy;
import dev.rondo.billing.receivables.Payment;
import dev.rondo.billing.receivables.Payments;
import dev.rondo.billing.receivables.Receivable;
import java.time.Instant;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** A subscription's dunning: how it begins, its retries and pauses, and giving up. */
public final class DunningRules {
    private static final String REASON = "dunning_exhausted";

    private DunningRules() {}

    /** Tries to collect now, with {@code newCard} from here on if one is given. The schedule stays as it is. */
    public static SubscriptionBooks retryNow(SubscriptionBooks before, @Nullable Card newCard, Instant now) {
        before.toCharge().forEach(Receivable::requireSettled);
        if (before.toCharge().isEmpty() && !before.subscription().paidByNewCard()) {
            throw new Refusal(
                    Refusal.Reason.NO_OPEN_INVOICE,
                    "This subscription has no open invoice to retry. To change its card, update payment_method_id; to charge an invoice that was sent, collect it.");
        }
        SubscriptionBooks books = newCard == null
                ? before
                : CardChanges.use(before.post(it -> it.knowing(newCard)), newCard.id(), true, now);
        if (books.toCharge().isEmpty()) {
            // A program that sets a card and then asks for a retry has got what it wanted, a moment sooner.
            return books.change(it -> it.withPaidByNewCard(false));
        }
        Payments.requireTriable(books.card(), now);
        return Collecting.oldest(books, books.card(), now);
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
        return books.status() == Status.ACTIVE
                        || (books.status() == Status.TRIALING
                                && books.subscription().cycle() != null)
                ? dunned.become(Status.PAST_DUE, EventType.PAST_DUE, at)
                : dunned.announce(EventType.UPDATED, at);
    }

    /** Dunning that may have stood still until {@code at} never gives up as of an earlier time, since service went on. */
    static SubscriptionBooks afterStandstill(SubscriptionBooks books, Instant at) {
        Dunning dunning = books.subscription().dunning();
        boolean stoodStill = books.invoices().stream()
                .flatMap(invoice -> invoice.payments().stream())
                .anyMatch(it -> it.state() == Payment.State.FAILED || it.statusChecks() > 0);
        return dunning != null && stoodStill ? books.change(it -> it.withDunning(dunning.heldUpUntil(at))) : books;
    }

    /** A scheduled retry. It stands for all that were missed, and passes if there is no card to try. */
    static SubscriptionBooks retry(SubscriptionBooks before, Instant at) {
        SubscriptionBooks books =
                before.change(it -> it.withDunning(dunningOf(before).withTriedAt(at)));
        Card card = books.card();
        return card != null && card.mayBeTried(at) ? Collecting.oldest(books, card, at) : books;
    }

    /** Tries the card that was offered. The schedule stays as it is. */
    static SubscriptionBooks tryOffer(SubscriptionBooks before, Instant at) {
        Dunning dunning = dunningOf(before);
        UUID cardId = requireNonNull(dunning.offer()).cardId();
        SubscriptionBooks books = before.change(it -> it.withDunning(dunning.offerTried()));
        // It may have been replaced or removed while the try had to wait.
        boolean inUse = cardId.equals(books.ledger().defaultCardId())
                || cardId.equals(books.subscription().details().cardId());
        Card card = inUse ? books.ledger().card(cardId) : null;
        return card != null && card.mayBeTried(at) ? Collecting.oldest(books, card, at) : books;
    }

    /** As {@link #tryOffer}, unless no card is offered or the try must wait. */
    static SubscriptionBooks tryOfferIfFree(SubscriptionBooks books, Instant now) {
        Dunning dunning = books.subscription().dunning();
        boolean free = dunning != null
                && dunning.offerDue() != null
                && books.toCharge().stream().allMatch(it -> it.underWay().isEmpty());
        return free ? tryOffer(books, now) : books;
    }

    /** A card that was offered, and has paid, is the subscription's from now on. */
    static SubscriptionBooks keepIfOffered(SubscriptionBooks books, Payment paid, Instant at) {
        Dunning dunning = books.subscription().dunning();
        Dunning.Offer offer = dunning == null ? null : dunning.offer();
        return offer != null && offer.cardId().equals(paid.cardId())
                ? CardChanges.use(
                                books,
                                offer.cardId(),
                                books.subscription().details().cardNamed(),
                                at)
                        .change(it -> it.withPaidByNewCard(true))
                : books;
    }

    /** Gives up. Time that is paid for is kept, and time that a commitment binds is owed. */
    static SubscriptionBooks exhaust(SubscriptionBooks before, Instant when, Instant at) {
        SubscriptionBooks told = before.announce(EventType.DUNNING_EXHAUSTED, at);
        if (told.status().ended()) {
            return Collecting.writeOffAll(told, at);
        }
        if (told.subscription().cycle() == null) {
            // It was revived before its first cycle, and owes only the charges of its last invoice.
            return Collecting.writeOffAll(told, at).announce(EventType.UPDATED, at);
        }
        Optional<SubscriptionBooks> paid = UnpaidChanges.undo(told, when, at)
                .or(() -> Optional.of(told.change(it -> it.withFallback(null))).filter(it -> it.periodWasPaid(when)));
        if (paid.isPresent()) {
            SubscriptionBooks books = UnpaidChanges.forgetIfClosed(Collecting.writeOffAll(paid.get(), at));
            return books.status() == Status.PAST_DUE && !books.overdue()
                    ? books.become(Status.ACTIVE, EventType.ACTIVE, at)
                    : books.announce(EventType.UPDATED, at);
        }
        if (told.subscription().binding().isPresent()) {
            Dunning again = Dunning.afterDecline(null, told.ledger().policy().dunning(), at);
            return Ending.cancelBecause(told.change(it -> it.withDunning(again)), REASON, when, at);
        }
        SubscriptionBooks books = Collecting.writeOffAll(told, at);
        if (dunningOf(before).policy().onExhaustion() == DunningPolicy.OnExhaustion.CANCEL) {
            return Ending.cancelBecause(books, REASON, when, at);
        }
        return books.change(it -> it.withPausedUntil(null)
                        .withFallback(null)
                        .withCycle(requireNonNull(it.cycle()).withLapsed(true)))
                .become(Status.PAUSED, EventType.PAUSED, at);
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
