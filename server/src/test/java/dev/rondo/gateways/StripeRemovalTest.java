package dev.rondo.gateways;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.testing.FakeAccount;
import dev.rondo.testing.FakeStripe.Fault;
import dev.rondo.testing.Shop;
import dev.rondo.testing.TestDatabase;
import dev.rondo.testing.TestServer;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StripeRemovalTest {
    private final StripeShop account = StripeShop.open();
    private final Shop shop = account.shop();
    private final FakeAccount stripe = account.stripe();
    private final String token = StripeShop.newToken();
    private final String customer = shop.customerWithoutCard();
    private final String card = path(customer, shop.card(customer, token));

    @Test
    void aRemovedCardIsDetachedForGoodAndCanStillBeRefunded() {
        assertThat(shop.get(card)
                        .has("{'card_exp_month':8,'card_exp_year':2031}")
                        .text("/gateway_customer_id"))
                .startsWith("cus_");
        String invoice = shop.invoice(customer, 700).id();

        shop.delete(card).ok();

        assertThat(stripe.holds(token)).isFalse();
        shop.post("/v1/customers/" + customer + "/payment_methods", "{'billing_id':'" + token + "'}")
                .invalid("billing_id");
        shop.post("/v1/invoices/" + invoice + "/refund", "{}").has("{'amount_refunded':700}");
        account.audit().has("{'differences':[]}");
    }

    @Test
    void oneThatIsDetachedAlreadyIsRemoved() {
        stripe.detachByHand(token);
        shop.delete(card).ok();
    }

    @Test
    void aLostReplyIsNoFailure() {
        stripe.nextDetach(Fault.LOST_REPLY);
        shop.delete(card).ok();
        assertThat(stripe.holds(token)).isFalse();
    }

    @Test
    void aTokenStaysAtStripeWhileAnotherPaymentMethodHasIt() {
        String other = shop.customerWithoutCard();
        String twin = path(other, shop.card(other, token));

        shop.delete(card).ok();
        shop.invoice(other, 700).has("{'status':'paid'}");

        shop.delete(twin).ok();
        assertThat(stripe.holds(token)).isFalse();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void afterAFailureAtStripeARetryDoesTheRest(boolean sameKey) {
        String key = UUID.randomUUID().toString();
        stripe.nextDetach(Fault.ERROR_BEFORE_MOVING);

        assertThat(shop.write("DELETE", card, "", key)
                        .refused(503, "service_unavailable")
                        .text("/error/message"))
                .contains("the gateway still holds it");
        shop.invoice(customer, 700).refused(400, "payment_method_required");
        assertThat(stripe.requests()).isZero();
        assertThat(stripe.holds(token)).isTrue();

        shop.write("DELETE", card, "", sameKey ? key : UUID.randomUUID().toString())
                .ok();
        assertThat(stripe.holds(token)).isFalse();
    }

    @Test
    void withNoRetryTheNextStartDoesTheRest() {
        var config = TestServer.config(TestDatabase.migrated()).withStripeApiBase(StripeShop.FAKE.url());
        FakeAccount theirs;
        try (var server = new TestServer(config)) {
            StripeShop own = StripeShop.on(server);
            theirs = own.stripe();
            String owner = own.shop().customerWithoutCard();
            theirs.nextDetach(Fault.ERROR_BEFORE_MOVING);
            own.shop().delete(path(owner, own.shop().card(owner, token))).is(503);
        }
        try (var restarted = new TestServer(config)) {
            restarted.admin().get("/livez").ok();
            StripeShop.soon(() -> assertThat(theirs.holds(token)).isFalse());
        }
    }

    @Test
    void aChargeUnderWayKeepsItsCardButNotAnotherFromBeingAdded() {
        stripe.next(Fault.PROCESSING);
        shop.invoice(customer, 700).has("{'status':'open'}");

        shop.delete(card).refused(409, "payment_pending");
        shop.card(customer, StripeShop.newToken(), "'set_as_default':true");

        assertThat(stripe.holds(token)).isTrue();
        stripe.finishProcessing(true);
        StripeShop.soon(() -> shop.delete(card).ok());
        assertThat(account.charged()).containsExactly("700");
    }

    private static String path(String customer, String card) {
        return "/v1/customers/" + customer + "/payment_methods/" + card;
    }
}
