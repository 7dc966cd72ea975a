package dev.rondo.billing.subscriptions;

import dev.rondo.billing.Refusal;
import dev.rondo.billing.receivables.Card;
import dev.rondo.billing.receivables.Dunning;
import dev.rondo.billing.receivables.OneOffs;
import dev.rondo.billing.receivables.Payment;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Which card a subscription is charged to. A card that is new to something in dunning is offered to it, which makes a step
 * due that tries the card as soon as nothing is in the way.
 */
public final class CardChanges {
    private CardChanges() {}

    /**
     * Makes {@code card} the customer's default, moves the subscriptions that follow that, and offers it to all that is in
     * dunning. The books must have all of the customer's subscriptions and open invoices.
     */
    public static CustomerBooks makeDefault(CustomerBooks before, @Nullable Card card, Instant now) {
        UUID cardId = card == null ? null : card.id();
        CustomerBooks books = before.post(it -> card == null
                ? it.withDefaultCardId(null)
                : OneOffs.offer(it.knowing(card).withDefaultCardId(cardId), now));
        books = followDefault(books, now);
        for (UUID id : inOrder(before)) {
            books = books.change(id, it -> offer(it, cardId, now));
        }
        return books;
    }

    /** As {@link #makeDefault}, and has these subscriptions follow the default even if they had named a card. */
    public static CustomerBooks moveTo(CustomerBooks before, Card card, Collection<UUID> subscriptionIds, Instant now) {
        CustomerBooks books = before.post(it -> it.knowing(card));
        for (UUID id : inOrder(before)) {
            if (subscriptionIds.contains(id) && books.at(id).mayBeCharged()) {
                books = books.change(id, it -> use(it, card.id(), false, now));
            }
        }
        return makeDefault(books, card, now);
    }

    /** Moves the subscriptions that follow the default card to it, and tries nothing. */
    public static CustomerBooks followDefault(CustomerBooks before, Instant now) {
        CustomerBooks books = before;
        for (UUID id : inOrder(before)) {
            SubscriptionBooks its = books.at(id);
            if (!its.subscription().details().cardNamed() && its.mayBeCharged()) {
                books = books.with(use(its, before.ledger().defaultCardId(), false, now));
            }
        }
        return books;
    }

    /** Takes a card out of use. Subscriptions that had it follow the default, which is {@code newDefault} from now on. */
    public static CustomerBooks remove(CustomerBooks before, UUID cardId, @Nullable Card newDefault, Instant now) {
        boolean inUse = before.ledger().receivables().stream()
                .flatMap(it -> it.underWay().stream())
                .anyMatch(it -> it.kind() == Payment.Kind.CHARGE && cardId.equals(it.cardId()));
        if (inUse) {
            throw Refusal.paymentPending();
        }
        CustomerBooks books =
                cardId.equals(before.ledger().defaultCardId()) ? makeDefault(before, newDefault, now) : before;
        UUID next = books.ledger().defaultCardId();
        for (UUID id : inOrder(before)) {
            if (cardId.equals(books.at(id).subscription().details().cardId())) {
                books = books.change(id, it -> offer(use(it, next, false, now), next, now));
            }
        }
        return books;
    }

    /** Charges this card from now on, whatever the customer's default, and offers it if the subscription is in dunning. */
    public static SubscriptionBooks name(SubscriptionBooks books, Card card, Instant now) {
        return offer(use(books.post(it -> it.knowing(card)), card.id(), true, now), card.id(), now);
    }

    static SubscriptionBooks use(SubscriptionBooks books, @Nullable UUID cardId, boolean named, Instant now) {
        SubscriptionBooks changed = books.change(
                it -> it.withDetails(it.details().withCardId(cardId).withCardNamed(named)));
        return Editing.announceIfChanged(books, changed, now);
    }

    static SubscriptionBooks offer(SubscriptionBooks books, @Nullable UUID cardId, Instant now) {
        Dunning dunning = books.subscription().dunning();
        return dunning == null || cardId == null
                ? books
                : books.change(it -> it.withDunning(dunning.offered(cardId, now)));
    }

    private static List<UUID> inOrder(CustomerBooks books) {
        return books.subscriptions().keySet().stream().sorted().toList();
    }
}
