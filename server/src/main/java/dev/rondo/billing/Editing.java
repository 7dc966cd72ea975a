package dev.rondo.billing;

import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Changes to a running subscription. All but a change of plan or seats leave the current period alone. */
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
    public static Account apply(Account before, Edit edit, Instant now) {
        requireModifiable(before);
        Details details = edit.details();
        Account account = details == null ? before : before.change(it -> it.withDetails(details));
        Repricing.Change change = edit.change();
        // A cadence or fee that comes with a new plan is part of that plan's terms.
        boolean newPlan = change != null
                && change.plan() != null
                && !change.plan()
                        .id()
                        .equals(before.subscription().price().plan().id());
        if (change != null) {
            account = Repricing.apply(account, change, newPlan ? edit.amount() : null, now);
        }
        if (edit.amount() != null && !newPlan) {
            account = setAmount(account, edit.amount());
        }
        if (edit.cadence() != null) {
            account = setCadence(account, edit.cadence());
        }
        boolean invoiced = !Objects.equals(
                before.subscription().latestInvoiceId(), account.subscription().latestInvoiceId());
        account = announceIfChanged(before, account, now);
        return Repricing.closeWaived(invoiced ? Collecting.latest(account, now) : account, now);
    }

    public static void requireModifiable(Account account) {
        Status status = account.status();
        if (status != Status.ACTIVE && status != Status.PAUSED && status != Status.TRIALING) {
            throw Refusal.because(status, "be changed");
        }
    }

    /** Charges this card from now on, whatever the status. */
    public static Account useCard(Account account, Card card, Instant now) {
        Account changed =
                account.withCard(card).change(it -> it.withDetails(it.details().withCardId(card.id())));
        return announceIfChanged(account, changed, now);
    }

    /** The coupon discounts from the next cycle on. */
    public static Account addDiscount(Account account, Coupon coupon, Instant now) {
        if (account.status().ended()) {
            throw Refusal.because(account.status(), "take a coupon");
        }
        return account.change(it -> redeem(it, coupon, account.ids().get())).announce(Event.Type.UPDATED, now);
    }

    public static Account removeDiscount(Account account, Discount discount, Instant now) {
        if (account.status().ended()) {
            throw Refusal.because(account.status(), "be changed");
        }
        return account.change(
                        it -> it.withDiscounts(Lists.put(it.discounts(), discount.withRemoved(true), Discount::id)))
                .announce(Event.Type.UPDATED, now);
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

    static Account setAmount(Account account, long amount) {
        Subscription subscription = account.subscription();
        Repricing.requireCommitmentKept(subscription, subscription.price().withAmount(amount));
        Price next = subscription.nextPrice();
        return account.withSubscription(subscription
                .withPrice(subscription.price().withAmount(amount))
                .withNextPrice(next == null ? null : next.withAmount(amount)));
    }

    static Account announceIfChanged(Account before, Account after, Instant now) {
        return after.subscription().equals(before.subscription()) ? after : after.announce(Event.Type.UPDATED, now);
    }

    private static Account setCadence(Account account, Cadence cadence) {
        Subscription subscription = account.subscription();
        if (cadence.equals(subscription.schedule().cadence())) {
            return account;
        }
        subscription.binding().ifPresent(commitment -> {
            throw commitment.forbids("change its billing cycle");
        });
        return account.withSubscription(
                Repricing.recadence(subscription, cadence, subscription.coveredUntil(), account.zone()));
    }
}
