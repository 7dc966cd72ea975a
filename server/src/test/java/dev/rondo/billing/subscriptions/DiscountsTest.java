package dev.rondo.billing.subscriptions;

import static dev.rondo.billing.Examples.amountOff;
import static dev.rondo.billing.Examples.assertRefused;
import static dev.rondo.billing.Examples.monthly;
import static dev.rondo.billing.Examples.percentOff;
import static dev.rondo.billing.Examples.percentOffUpTo;
import static dev.rondo.billing.Examples.plan;
import static dev.rondo.billing.Examples.with;
import static dev.rondo.billing.Refusal.Reason.COUPON_ALREADY_APPLIED;
import static dev.rondo.billing.ScriptedCard.DECLINES;
import static dev.rondo.billing.Story.customerAt;
import static dev.rondo.billing.receivables.Receivable.State.PAID;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.billing.Story;
import dev.rondo.billing.invoicing.Discount;
import dev.rondo.billing.invoicing.Line;
import dev.rondo.billing.pricing.Cadence;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Test;

class DiscountsTest {
    private final Story story = customerAt("2026-01-01");

    @Test
    void aRepeatingCouponDiscountsItsCyclesAndNotTheSetupFee() {
        var subscription = story.subscribe(plan(2999, "usd", 999, Cadence.months(1)), with(percentOff(10, 3)));
        assertThat(subscription.get().discounts().get(0).firstAmount()).isEqualTo(300);
        assertThat(subscription.get().discounts().get(0).remainingCycles()).isEqualTo(2);
        story.advanceTo("2026-04-01");
        assertThat(subscription.totals()).containsExactly(3698L, 2699L, 2699L, 2999L);
        assertThat(subscription.get().discounts().get(0).firstAmount()).isEqualTo(300);
        assertThat(subscription.get().discounts()).noneMatch(Discount::hasCyclesLeft);
    }

    @Test
    void aCapHoldsForEachInvoice() {
        var subscription = story.subscribe(monthly(3000), with(percentOffUpTo(50, 500)));
        story.advanceTo("2026-02-01");
        assertThat(subscription.totals()).containsExactly(2500L, 2500L);
    }

    @Test
    void couponsCompoundInOrderAndApplyOnceEvenIfRemoved() {
        var five = amountOff(500, null);
        var tenth = percentOff(10, null);
        var subscription = story.subscribe(monthly(2000), with(five));
        subscription.act((books, now) -> Discounts.add(books, tenth, now));
        story.advanceTo("2026-02-01");
        subscription.act((books, now) ->
                Discounts.remove(books, books.subscription().discounts().get(0), now));
        assertRefused(COUPON_ALREADY_APPLIED, () -> subscription.act((books, now) -> Discounts.add(books, five, now)));
        story.advanceTo("2026-03-01");
        assertThat(subscription.totals()).containsExactly(1500L, 1350L, 1800L);
        assertThat(story.subscribe(monthly(2000), with(tenth, five)).totals()).containsExactly(1300L);
    }

    @Test
    void aCouponLeavesShippingAloneAndNeverGoesBelowZero() {
        var address = new Shipping.Address(
                new UUID(1, 1), "Ada", "Byron", "1 Main St", null, "Austin", "TX", "78701", "US", null);
        var shipping = new Shipping(address, new Shipping.Option(new UUID(1, 2), "Post", 450));
        var invoice = story.subscribe(
                        monthly(1000),
                        it -> it.withCoupons(List.of(amountOff(5000, 1)))
                                .withDetails(it.details().withShipping(shipping)))
                .lastInvoice();
        assertThat(invoice.document().subtotal()).isEqualTo(1450);
        assertThat(invoice.document().total()).isEqualTo(450);
        assertThat(invoice.lineTypes()).containsExactly(Line.Type.RECURRING, Line.Type.SHIPPING);
        assertThat(invoice.document().lines()).map(Line::discount).containsExactly(1000L, 0L);
    }

    @Test
    void aZeroTotalIsPaidWithoutTheGateway() {
        story.addCard(DECLINES);
        var subscription = story.subscribe(monthly(1000), with(percentOff(100, 1)));
        assertThat(subscription.status()).isEqualTo(Status.ACTIVE);
        assertThat(subscription.totals()).containsExactly(0L);
        assertThat(subscription.invoiceStates()).containsExactly(PAID);
        assertThat(subscription.lastInvoice().attempts()).isEmpty();
    }
}
