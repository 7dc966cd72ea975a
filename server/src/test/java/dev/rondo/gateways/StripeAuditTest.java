package dev.rondo.gateways;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.testing.FakeStripe.Fault;
import org.junit.jupiter.api.Test;

class StripeAuditTest {
    private final StripeShop it = StripeShop.open();

    @Test
    void aSecondChargeForOneAttemptIsFound() {
        it.stripe().ignoreKeys();
        it.stripe().next(Fault.LOST_REPLY);
        var subscription = it.subscribe(1000);
        StripeShop.soon(() -> it.invoice(subscription).has("{'status':'paid'}"));
        it.audit().has("{'differences':[{'check':'moved_twice'}]}");
    }

    @Test
    void aRefundFromStripesDashboardIsFound() {
        it.subscribe(1000);
        it.stripe().refundByHand(it.stripe().charges().get(0).get("id").asText(), 100);
        it.audit().has("{'differences':[{'check':'refunded_elsewhere'}]}");
    }

    @Test
    void aRefundThatFailsAfterItSucceededIsFound() {
        it.shop().post(it.invoicePath(it.subscribe(1000)) + "/refund", "{}").ok();
        it.stripe().returnRefunds();

        it.audit().has("{'differences':[{'check':'missing_at_gateway'}]}");
    }

    @Test
    void anotherMerchantOnTheSameAccountIsNoDifference() {
        var other = StripeShop.open();
        StripeShop.SERVER
                .admin()
                .patch(other.adminPath(), "{'gateway':{'type':'stripe','secret_key':'" + it.secretKey() + "'}}")
                .ok();
        other.shop()
                .post(other.invoicePath(other.subscribe(700)) + "/refund", "{}")
                .ok();
        it.subscribe(1000);
        assertThat(it.charged()).containsExactly("700", "1000");
        it.audit().has("{'difference_count':0,'confirmed_payment_count':1}");
    }
}
