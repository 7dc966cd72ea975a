package dev.rondo.dashboard;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.testing.Shop;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** How a subscription is paid, and the charges that wait for its next invoice. */
class SubscriptionTermsTest {
    private final Shop shop = Shop.merchantAt("2027-01-01");
    private final Tab tab = Tab.signedIn(shop);

    @Test
    void aCustomerWithNoCardSubscribesOnTermsFallsBehindAndMovesToACard() {
        shop.plan(1000);
        String customer = shop.customerWithoutCard();
        String page = tab.submit(
                        "/dashboard/subscriptions/new?customer=" + customer,
                        "plan_id",
                        shop.get("/v1/plans").text("/data/0/id"),
                        "collection_method",
                        "COLLECTION_METHOD_SEND_INVOICE",
                        "days_until_due",
                        "14")
                .is(303)
                .header("location");
        String id = page.substring(page.lastIndexOf('/') + 1);
        assertThat(tab.page(page))
                .contains(">Active<", "Invoiced on terms", "Due in 14 days")
                .doesNotContain("No card", "Change payment method");
        assertThat(tab.page(page + "/collection")).contains("value=\"14\"");

        shop.advanceTo("2027-01-16");
        assertThat(tab.page(page))
                .contains("Past due", "An invoice is overdue", page + "/collection")
                .doesNotContain("Payment has failed", "Retry payment");
        tab.submit("/dashboard/invoices/" + shop.lastInvoice(id).get("id").asText() + "/pay")
                .is(303);
        assertThat(tab.through(
                        page + "/collection",
                        "collection_method",
                        "COLLECTION_METHOD_SEND_INVOICE",
                        "days_until_due",
                        "0"))
                .contains("Due on receipt")
                .doesNotContain("An invoice is overdue");

        String card = shop.card(customer, "card_visa");
        assertThat(tab.through(
                        page + "/collection",
                        "collection_method",
                        "COLLECTION_METHOD_CHARGE_AUTOMATICALLY",
                        "days_until_due",
                        "0",
                        "payment_method_id",
                        card))
                .contains("Charged automatically", "Visa");
        shop.subscription(id).has("{'collection_method':'charge_automatically','days_until_due':null}");
    }

    @Test
    void chargesWaitUntilTheyAreRemovedOrInvoiced() {
        String id = shop.subscribe(shop.plan(1000));
        String page = "/dashboard/subscriptions/" + id;
        tab.submit(page + "/charges/new", "description", "Mistake", "amount", "99")
                .is(303);
        String remove = page + "/charges/"
                + shop.get("/v1/subscriptions/" + id + "/charges").text("/data/0/id") + "/remove";
        assertThat(tab.through(page + "/charges/new", "description", "Font licence", "amount", "12.50"))
                .contains("Charges waiting", "Font licence", remove);
        assertThat(Tab.signedIn(shop.withKey("'scopes':['subscriptions:read']")).page(page))
                .contains("Mistake")
                .doesNotContain("/charges/");

        Map<String, String> form = tab.form(remove);
        tab.post(remove, form).is(303);
        tab.post(remove, form).is(303);
        shop.advanceTo("2027-02-01");
        assertThat(shop.totals(id)).containsExactly(1000L, 2250L);
        assertThat(tab.page(page)).doesNotContain("Charges waiting");
    }
}
