package dev.rondo.api.subscriptions;

import dev.rondo.api.catalog.Cadences;
import dev.rondo.api.catalog.Plans;
import dev.rondo.api.invoices.Terms;
import dev.rondo.billing.pricing.Coupon;
import dev.rondo.billing.pricing.Period;
import dev.rondo.billing.pricing.Plan;
import dev.rondo.billing.pricing.Price;
import dev.rondo.billing.receivables.Card;
import dev.rondo.billing.receivables.Dunning;
import dev.rondo.billing.receivables.DunningPolicy;
import dev.rondo.billing.subscriptions.Cancellation;
import dev.rondo.billing.subscriptions.Commitment;
import dev.rondo.billing.subscriptions.Forecast;
import dev.rondo.billing.subscriptions.Schedule;
import dev.rondo.billing.subscriptions.Shipping;
import dev.rondo.billing.subscriptions.Status;
import dev.rondo.billing.subscriptions.Subscription;
import dev.rondo.billing.subscriptions.SubscriptionBooks;
import dev.rondo.billing.subscriptions.Trial;
import dev.rondo.platform.rpc.EnumBridge;
import dev.rondo.platform.rpc.Replies;
import dev.rondo.store.catalog.Coupons;
import dev.rondo.v1.CouponKind;
import dev.rondo.v1.Subscription.PlanSummary;
import dev.rondo.v1.SubscriptionStatus;
import dev.rondo.wire.Ids;
import java.time.ZoneId;
import org.jspecify.annotations.Nullable;

/** A subscription on the wire. */
public final class SubscriptionView {
    public static final EnumBridge<Status, SubscriptionStatus> STATUSES =
            new EnumBridge<>(Status.class, SubscriptionStatus.class);
    public static final EnumBridge<Commitment.Billing, dev.rondo.v1.Commitment.Billing> BILLINGS =
            new EnumBridge<>(Commitment.Billing.class, dev.rondo.v1.Commitment.Billing.class);
    public static final EnumBridge<Commitment.EarlyCancel, dev.rondo.v1.Commitment.EarlyCancel> EARLY_CANCELS =
            new EnumBridge<>(Commitment.EarlyCancel.class, dev.rondo.v1.Commitment.EarlyCancel.class);

    private final dev.rondo.v1.Subscription.Builder view = dev.rondo.v1.Subscription.newBuilder();
    private final Subscription subscription;

    private SubscriptionView(Subscription subscription) {
        this.subscription = subscription;
    }

    public static dev.rondo.v1.Subscription of(SubscriptionBooks books) {
        return of(books.subscription(), books.card(), books.zone());
    }

    public static dev.rondo.v1.Subscription of(Subscription subscription, @Nullable Card card, ZoneId zone) {
        var writer = new SubscriptionView(subscription);
        writer.identity();
        writer.price();
        writer.schedule(zone);
        writer.cancellation();
        writer.collection(card);
        writer.discounts();
        writer.shipping();
        return writer.view.build();
    }

    private void identity() {
        view.setId(subscription.id().toString())
                .setCode(Ids.subscriptionCode(subscription.id()))
                .setCustomerId(subscription.customerId().toString())
                .setStatus(STATUSES.write(subscription.status()))
                .putAllMetadata(subscription.details().metadata())
                .setCreatedAt(Replies.time(subscription.createdAt()))
                .setUpdatedAt(Replies.time(subscription.updatedAt()));
        Replies.set(view::setExternalId, subscription.details().externalId());
    }

    private void price() {
        Plan plan = subscription.price().plan();
        view.setPlan(PlanSummary.newBuilder()
                        .setId(plan.id().toString())
                        .setName(plan.name())
                        .setAmount(plan.amount())
                        .setCurrency(plan.currency()))
                .setPlanCode(plan.code())
                .setAmount(subscription.price().amount())
                .setCurrency(plan.currency())
                .setCoverFee(subscription.details().coverFee())
                .putAllQuantities(subscription.price().seats());
        if (subscription.pending() != null) {
            Price next = subscription.nextPrice();
            view.getPendingChangeBuilder()
                    .setPlanId(next.plan().id().toString())
                    .setPlanCode(next.plan().code())
                    .putAllQuantities(next.seats())
                    .setAmount(next.amount());
        }
        Commitment commitment = subscription.commitment();
        if (commitment != null) {
            view.getCommitmentBuilder()
                    .setMonths(commitment.terms().months())
                    .setBilling(BILLINGS.write(commitment.terms().billing()))
                    .setEarlyCancel(EARLY_CANCELS.write(commitment.terms().earlyCancel()))
                    .setAutoRenew(commitment.terms().autoRenew())
                    .setStartedAt(Replies.time(commitment.term().start()))
                    .setEndsAt(Replies.time(commitment.term().end()));
        }
    }

    private void schedule(ZoneId zone) {
        Schedule schedule = subscription.schedule();
        view.setBillingCycle(Cadences.write(schedule.cadence()))
                .setBillingCycleAnchor(Replies.time(schedule.anchor()))
                .setCurrentBillingCycle(subscription.cyclesInvoiced())
                .setTotalBillingCycles(schedule.cycleLimit())
                .setStartDate(Replies.time(schedule.start()));
        Replies.setTime(view::setNextBillingDate, Forecast.nextBillingDate(subscription));
        Replies.setTime(view::setEndDate, Forecast.endDate(subscription, zone));
        Replies.setTime(view::setPausedUntil, subscription.pausedUntil());
        Period period = subscription.currentPeriod();
        if (period != null) {
            view.setCurrentPeriodStart(Replies.time(period.start())).setCurrentPeriodEnd(Replies.time(period.end()));
        }
        Trial trial = subscription.trial();
        if (trial != null) {
            view.setTrialStart(Replies.time(trial.period().start()))
                    .setTrialEnd(Replies.time(trial.period().end()))
                    .setTrialEndWithoutCard(Plans.trialEnd(trial.cancelsWithoutCard()));
        }
    }

    private void cancellation() {
        Cancellation cancellation = subscription.cancellation();
        if (cancellation == null) {
            return;
        }
        Replies.set(view::setCancelReason, cancellation.reason());
        if (cancellation.timing() != Cancellation.Timing.NOW) {
            view.setCancelAtPeriodEnd(cancellation.timing() == Cancellation.Timing.PERIOD_END)
                    .setCancelProrate(cancellation.prorate())
                    .setCancelAt(Replies.time(cancellation.at()));
        }
        if (subscription.status() == Status.CANCELED) {
            view.setCanceledAt(Replies.time(cancellation.at()));
        }
    }

    private void collection(@Nullable Card card) {
        view.setCollectionMethod(Terms.method(subscription.details().terms().sent()))
                .setFollowsDefaultPaymentMethod(!subscription.details().cardNamed());
        Replies.set(view::setDaysUntilDue, subscription.details().terms().daysUntilDue());
        Replies.setId(view::setLatestInvoiceId, subscription.latestInvoiceId());
        if (card != null) {
            view.setDefaultPaymentMethodId(card.id().toString());
            var method = view.getPaymentMethodBuilder().setId(card.id().toString());
            Replies.set(method::setCardBrand, card.brand());
            Replies.set(method::setCardLastFour, card.lastFour());
        }
        Dunning dunning = subscription.dunning();
        if (dunning != null) {
            var effort = view.getDunningBuilder()
                    .setPolicy(dunning.policy().equals(DunningPolicy.DEFAULT) ? "default" : "custom")
                    .setAttempts(dunning.attempts())
                    .setStartedAt(Replies.time(dunning.startedAt()))
                    .setPaused(dunning.paused());
            Replies.setTime(effort::setNextAttemptAt, card != null && card.hardDeclined() ? null : dunning.nextRetry());
            Replies.setTime(effort::setExhaustsAt, dunning.exhaustsAt());
            Replies.setTime(effort::setPausedUntil, dunning.pausedUntil());
        }
    }

    private void discounts() {
        subscription.discountsAhead().forEach(discount -> {
            var item = view.addDiscountsBuilder()
                    .setId(discount.id().toString())
                    .setCouponCode(discount.coupon().code());
            Replies.set(item::setRemainingCycles, discount.remainingCycles());
        });
        subscription.discounts().stream().findFirst().ifPresent(first -> {
            Coupon coupon = first.coupon();
            var applied = view.getAppliedCouponBuilder()
                    .setId(coupon.id().toString())
                    .setCode(coupon.code())
                    .setName(coupon.name())
                    .setKind(coupon.generated() ? CouponKind.COUPON_KIND_GENERATED : CouponKind.COUPON_KIND_PROMO)
                    .setCurrency(subscription.currency())
                    .setDuration(Coupons.DURATIONS.write(coupon.duration()))
                    .setDiscountAmount(first.firstAmount());
            Replies.setDecimal(applied::setPercentage, coupon.percentage());
            Replies.set(applied::setAmount, coupon.amount());
            Replies.set(applied::setMaxDiscountAmount, coupon.cap());
            Replies.set(
                    applied::setDurationInCycles,
                    coupon.duration() == Coupon.Duration.REPEATING ? coupon.cycles() : null);
        });
    }

    private void shipping() {
        Shipping shipping = subscription.details().shipping();
        if (shipping == null) {
            return;
        }
        Shipping.Address address = shipping.address();
        var place = view.getShippingAddressBuilder()
                .setId(address.id().toString())
                .setFirstName(address.firstName())
                .setLastName(address.lastName())
                .setAddressLine1(address.line1())
                .setCity(address.city())
                .setState(address.state())
                .setPostalCode(address.postalCode())
                .setCountry(address.country());
        Replies.set(place::setAddressLine2, address.line2());
        Replies.set(place::setPhone, address.phone());
        Replies.setId(
                view::setShippingOptionId,
                shipping.option() == null ? null : shipping.option().id());
    }
}
