package dev.rondo.api.customers;

import static dev.rondo.testing.Reply.assertHas;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.testing.Reply;
import dev.rondo.testing.Shop;
import dev.rondo.testing.TestServer;
import java.util.UUID;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PaymentMethodTest {
    private static final String AS_DEFAULT = "'set_as_default':true";

    private final Shop shop = Shop.merchantAt("2025-04-01");
    private final String plan = shop.plan(1000);
    private final String customer = shop.customerWithoutCard();
    private final String customerPath = "/v1/customers/" + customer;

    @AfterEach
    void theAuditIsClean() {
        TestServer.shared()
                .admin()
                .get("/admin/merchants/" + shop.id() + "/audit")
                .has("{'differences':[]}");
    }

    @Test
    void showsItsExpiryAndItsCustomerAtTheGateway() {
        shop.get(path(shop.card(customer, "card_visa", "'gateway_customer_id':'theirs'")))
                .has("{'card_exp_month':12,'card_exp_year':2034,'gateway_customer_id':'theirs','is_default':true}");
        shop.get(path(shop.card(customer, "card_expired")))
                .has("{'card_exp_year':2020,'gateway_customer_id':null,'is_default':false}");
    }

    @Test
    void theDefaultIsOneOfTheCustomersOwn() {
        String first = shop.card(customer, "card_visa");
        String second = shop.card(customer, "card_amex");
        String following = shop.signUp(customer, plan).id();
        String naming = shop.signUp(customer, plan, named(first)).id();
        String foreign = shop.card(shop.customerWithoutCard(), "card_visa");

        choose(foreign).invalid("default_payment_method_id");
        choose(UUID.randomUUID().toString()).is(404);
        shop.patch(customerPath, "{'default_payment_method_id':null}").invalid("default_payment_method_id");
        shop.get(path(foreign)).is(404);
        shop.delete(path(foreign)).is(404);
        shop.patch(customerPath, "{'first_name':'Ada','default_payment_method_id':'" + second + "'}")
                .has("{'first_name':'Ada','default_payment_method_id':'" + second + "'}");

        assertThat(cardOf(following)).isEqualTo(second);
        assertThat(cardOf(naming)).isEqualTo(first);
    }

    /** The last retry is on 16 May, and dunning gives up on 22 May. */
    @ParameterizedTest
    @ValueSource(strings = {"2025-05-02", "2025-05-20"})
    void aGoodCardThatIsAddedAsTheDefaultPaysAtOnce(String day) {
        shop.card(customer, "card_fails_after_first");
        String subscription = shop.signUp(customer, plan).id();
        shop.advanceTo(day);
        shop.subscription(subscription).has("{'status':'past_due'}");

        String good = shop.card(customer, "card_visa", AS_DEFAULT);

        assertPaidUp(subscription, good);
        shop.advanceTo("2025-06-01");
        assertThat(shop.invoiceStatuses(subscription)).containsExactly("paid", "paid", "paid");
    }

    @Test
    void aCardIsTriedWhenItIsChosenAndNotBefore() {
        shop.card(customer, "card_fails_after_first");
        String subscription = shop.signUp(customer, plan).id();
        shop.advanceTo("2025-05-20");
        String good = shop.card(customer, "card_visa");
        shop.subscription(subscription).has("{'status':'past_due'}");

        choose(good).ok();

        assertPaidUp(subscription, good);
    }

    @Test
    void aSubscriptionThatNamedItsCardKeepsTheNewDefaultOnlyIfThatPays() {
        String dead = shop.card(customer, "card_fails_after_first");
        String subscription = shop.signUp(customer, plan, named(dead)).id();
        shop.advanceTo("2025-05-20");
        int tries = tries(subscription);

        shop.card(customer, "card_insufficient_funds", AS_DEFAULT);
        assertThat(tries(subscription)).isEqualTo(tries + 1);
        assertThat(cardOf(subscription)).isEqualTo(dead);

        assertPaidUp(subscription, shop.card(customer, "card_visa", AS_DEFAULT));
    }

    @Test
    void aCardThatIsMovedToTheSubscriptionsPaysAllTheirInvoicesAtOnce() {
        String one = shop.signUp(customer, plan, named(shop.card(customer, "card_fails_after_first")))
                .id();
        String other = shop.signUp(customer, plan, named(shop.card(customer, "card_fails_after_first")))
                .id();
        shop.advanceTo("2025-05-20");

        String good = shop.card(customer, "card_visa", "'update_subscriptions':true");

        assertPaidUp(one, good);
        assertPaidUp(other, good);
    }

    @Test
    void aOneOffInvoiceInDunningIsPaidToo() {
        shop.card(customer, "card_insufficient_funds");
        String invoice = "/v1/invoices/" + shop.invoice(customer, 700).id();
        String sent = "/v1/invoices/"
                + shop.invoice(customer, 800, "'collection_method':'send_invoice'")
                        .id();
        shop.advanceTo("2025-04-20");

        shop.card(customer, "card_visa", AS_DEFAULT);

        shop.get(invoice).has("{'status':'paid','amount_paid':700}");
        shop.get(sent).has("{'status':'open','payments':[]}");
    }

    @Test
    void aFirstCardPaysForATrialThatEndedWithoutOne() {
        String subscription = shop.signUp(customer, plan, "'trial_days':7").id();
        shop.advanceTo("2025-04-10");

        assertPaidUp(subscription, shop.card(customer, "card_visa"));
    }

    @Test
    void aRepeatedRequestAttachesAndChargesOnce() {
        shop.card(customer, "card_fails_after_first");
        String subscription = shop.signUp(customer, plan).id();
        shop.advanceTo("2025-05-02");
        String body = "{'billing_id':'card_visa_declined'," + AS_DEFAULT + "}";
        String key = UUID.randomUUID().toString();

        String card =
                shop.write("POST", customerPath + "/payment_methods", body, key).id();

        assertThat(shop.write("POST", customerPath + "/payment_methods", body, key)
                        .id())
                .isEqualTo(card);
        assertThat(tries(subscription)).isEqualTo(2);
    }

    @Test
    void aHardDeclineStaysWithItsTokenAndItsCustomer() {
        String stolen = shop.card(customer, "card_stolen");
        String subscription = shop.signUp(customer, plan, "'trial_days':1").id();
        shop.advanceTo("2025-04-02");
        assertThat(tries(subscription)).isOne();

        shop.card(customer, "card_stolen", AS_DEFAULT);
        shop.delete(path(stolen)).ok();
        shop.card(customer, "card_stolen", AS_DEFAULT, "'update_subscriptions':true");
        shop.advanceTo("2025-04-20");

        assertThat(tries(subscription)).isOne();
        assertThat(shop.invoice(shop.customer("card_stolen"), 500).json().get("payments"))
                .hasSize(1);
    }

    @Test
    void attachingATokenAgainDoesNotRenewItsFifteenTries() {
        shop.card(customer, "card_insufficient_funds");
        String invoice = "/v1/invoices/" + shop.invoice(customer, 700).id();
        for (int i = 0; i < 17; i++) {
            shop.card(customer, "card_insufficient_funds", AS_DEFAULT);
        }
        assertThat(shop.get(invoice).json().get("payments")).hasSize(15);
    }

    @Test
    void aRemovedCardIsGoneButStillTakesItsRefunds() {
        String removed = shop.card(customer, "card_visa");
        shop.card(customer, "card_mastercard");
        String newest = shop.card(customer, "card_amex");
        String subscription = shop.signUp(customer, plan, named(removed)).id();
        String invoice = "/v1/invoices/" + shop.subscription(subscription).text("/latest_invoice_id");
        String open = "/v1/invoices/"
                + shop.invoice(customer, 800, "'collection_method':'send_invoice'")
                        .id();

        shop.delete(path(removed)).has("{'id':'" + removed + "','is_default':false}");

        shop.get(customerPath).has("{'default_payment_method_id':'" + newest + "'}");
        assertThat(shop.get(customerPath + "/payment_methods").column("/id"))
                .hasSize(2)
                .doesNotContain(removed);
        assertThat(cardOf(subscription)).isEqualTo(newest);
        shop.get(path(removed)).is(404);
        shop.delete(path(removed)).is(404);
        choose(removed).is(404);
        shop.signUp(customer, plan, named(removed)).is(404);
        shop.update(subscription, named(removed)).is(404);
        shop.post(open + "/collect", "{" + named(removed) + "}").is(404);
        shop.post(invoice + "/refund", "{}").has("{'amount_refunded':1000}");

        String later = shop.card(customer, "card_visa", AS_DEFAULT);
        assertThat(cardOf(subscription)).as("it follows the default now").isEqualTo(later);
    }

    @Test
    void removingADeadDefaultLetsTheNextCardPay() {
        String dead = shop.card(customer, "card_fails_after_first");
        String good = shop.card(customer, "card_visa");
        String subscription = shop.signUp(customer, plan).id();
        shop.advanceTo("2025-05-20");

        shop.delete(path(dead)).ok();

        assertPaidUp(subscription, good);
    }

    @Test
    void removingANamedCardLeavesTheDefaultAsItIs() {
        String good = shop.card(customer, "card_visa");
        String dead = shop.card(customer, "card_fails_after_first");
        shop.card(customer, "card_amex");
        String subscription = shop.signUp(customer, plan, named(dead)).id();
        shop.advanceTo("2025-05-20");

        shop.delete(path(dead)).ok();

        shop.get(customerPath).has("{'default_payment_method_id':'" + good + "'}");
        assertPaidUp(subscription, good);
    }

    @Test
    void nothingIsChargedAfterTheOnlyCardIsRemoved() {
        String card = shop.card(customer, "card_visa");
        String running = shop.signUp(customer, plan).id();
        String revived = shop.signUp(customer, plan, named(card)).id();
        shop.manage(revived, "cancel").ok();

        shop.delete(path(card)).ok();
        shop.manage(revived, "activate");
        shop.advanceTo("2025-05-02");

        shop.get(customerPath).has("{'default_payment_method_id':null}");
        shop.subscription(running).has("{'status':'past_due','payment_method':null}");
        shop.subscription(revived).has("{'payment_method':null}");
        assertHas(shop.lastInvoice(running), "{'status':'open','payments':[]}");
        assertThat(shop.get("/v1/invoices?status=paid").column("/id")).hasSize(2);
    }

    private void assertPaidUp(String subscription, String card) {
        shop.subscription(subscription).has("{'status':'active','payment_method':{'id':'" + card + "'}}");
        assertThat(shop.invoiceStatuses(subscription)).containsOnly("paid");
    }

    private int tries(String subscription) {
        return shop.lastInvoice(subscription).get("payments").size();
    }

    private String cardOf(String subscription) {
        return shop.subscription(subscription).text("/payment_method/id");
    }

    private Reply choose(String card) {
        return shop.patch(customerPath, "{'default_payment_method_id':'" + card + "'}");
    }

    private String path(String card) {
        return customerPath + "/payment_methods/" + card;
    }

    private static String named(String card) {
        return "'payment_method_id':'" + card + "'";
    }
}
