package dev.rondo.billing.subscriptions;

import dev.rondo.billing.EventType;
import dev.rondo.billing.Lists;
import dev.rondo.billing.Refusal;
import dev.rondo.billing.invoicing.Discount;
import dev.rondo.billing.pricing.Cadence;
import dev.rondo.billing.pricing.Coupon;
import dev.rondo.billing.pricing.Price;
import dev.rondo.billing.receivables.Card;
import dev.rondo.billing.receivables.Ledger;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Changes to a running subscription. Only a change of plan or seats affects the period that is already invoiced. */
public final class Editing {
    private static final int MAX_DISCOUNTS = 20;

    /** The parts to change; null leaves one as it is. */
    public record Edit(
            @Nullable Details details,
            @Nullable Cadence cadence,
            @Nullable Long amount,
            Repricing.@Nullable Change change) {}

    private Editing() {}

    /** Applies all parts of the edit, with one event. */
    public static SubscriptionBooks apply(SubscriptionBooks before, Edit edit, Instant now) {
        requireModifiable(before);
        Details details = edit.details();
        if (details != null
                && details.cardId() == null
                && !details.terms().sent()
                && before.subscription().details().terms().sent()
                && before.status() != Status.TRIALING) {
            throw new Refusal(
                    Refusal.Reason.PAYMENT_METHOD_REQUIRED,
                    "payment_method_id",
                    "This subscription has no payment method to charge. Give payment_method_id too.");
        }
        SubscriptionBooks books = details == null ? before : before.change(it -> it.withDetails(details));
        Repricing.Change change = edit.change();
        // A cadence or fee that comes with a new plan is part of that plan's terms.
        boolean newPlan = change != null
                && change.plan() != null
                && !change.plan()
                        .id()
                        .equals(before.subscription().price().plan().id());
        if (change != null) {
            books = Repricing.apply(books, change, newPlan ? edit.amount() : null, now);
        }
        if (edit.amount() != null && !newPlan) {
            books = setAmount(books, edit.amount());
        }
        if (edit.cadence() != null) {
            books = setCadence(books, edit.cadence());
        }
        boolean invoiced = !Objects.equals(
                before.subscription().latestInvoiceId(), books.subscription().latestInvoiceId());
        books = announceIfChanged(before, books, now);
        books = invoiced ? Collecting.latest(books, now) : books;
        // Unused time that came off an open invoice may have left nothing to pay on it.
        Ledger ledger = books.ledger();
        boolean closed = before.invoices().stream()
                .anyMatch(it -> it.open() && !ledger.get(it.id()).open());
        return closed ? Collecting.afterClosing(books, now) : books;
    }

    public static void requireModifiable(SubscriptionBooks books) {
        Status status = books.status();
        // A late transfer is everyday business on terms, and no reason to refuse a customer more seats.
        boolean onlyOverdue = status == Status.PAST_DUE && books.subscription().dunning() == null;
        if (status != Status.ACTIVE && status != Status.PAUSED && status != Status.TRIALING && !onlyOverdue) {
            throw status.refuses("be changed");
        }
    }

    /** Charges this card from now on, whatever the status. */
    public static SubscriptionBooks useCard(SubscriptionBooks books, Card card, Instant now) {
        SubscriptionBooks changed = books.post(it -> it.knowing(card))
                .change(it -> it.withDetails(it.details().withCardId(card.id())));
        return announceIfChanged(books, changed, now);
    }

    /** The coupon discounts from the next cycle on. */
    public static SubscriptionBooks addDiscount(SubscriptionBooks books, Coupon coupon, Instant now) {
        if (books.status().ended()) {
            throw books.status().refuses("take a coupon");
        }
        return books.change(it -> redeem(it, coupon, books.newId())).announce(EventType.UPDATED, now);
    }

    public static SubscriptionBooks removeDiscount(SubscriptionBooks books, Discount discount, Instant now) {
        if (books.status().ended()) {
            throw books.status().refuses("be changed");
        }
        return books.change(it -> it.withDiscounts(Lists.put(it.discounts(), discount.withRemoved(true), Discount::id)))
                .announce(EventType.UPDATED, now);
    }

    static Subscription redeem(Subscription subscription, Coupon coupon, UUID discountId) {
        List<Discount> discounts = subscription.discounts();
        if (discounts.stream().anyMatch(discount -> discount.coupon().id().equals(coupon.id()))) {
            throw new Refusal(
                    Refusal.Reason.COUPON_ALREADY_APPLIED,
                    "coupon_code",
                    "Coupon %s was already applied to this subscription, and applies only once. Use another."
                            .formatted(coupon.code()));
        }
        if (discounts.stream().filter(Discount::hasCyclesLeft).count() >= MAX_DISCOUNTS) {
            throw Refusal.invalid(
                    "coupon_code", "would be more than " + MAX_DISCOUNTS + " discounts; remove one first");
        }
        return subscription.withDiscounts(
                Lists.join(discounts, List.of(new Discount(discountId, coupon, 0, 0, 0, false))));
    }

    static SubscriptionBooks setAmount(SubscriptionBooks books, long amount) {
        Subscription subscription = books.subscription();
        Repricing.requireCommitmentKept(subscription, subscription.price().withAmount(amount));
        Price next = subscription.nextPrice();
        return books.withSubscription(subscription
                .withPrice(subscription.price().withAmount(amount))
                .withNextPrice(next == null ? null : next.withAmount(amount)));
    }

    static SubscriptionBooks announceIfChanged(SubscriptionBooks before, SubscriptionBooks after, Instant now) {
        return after.subscription().equals(before.subscription()) ? after : after.announce(EventType.UPDATED, now);
    }

    private static SubscriptionBooks setCadence(SubscriptionBooks books, Cadence cadence) {
        Subscription subscription = books.subscription();
        if (cadence.equals(subscription.schedule().cadence())) {
            return books;
        }
        subscription.binding().ifPresent(commitment -> {
            throw commitment.forbids("change its billing cycle");
        });
        return books.withSubscription(
                Repricing.recadence(subscription, cadence, subscription.coveredUntil(), books.zone()));
    }
}
