package dev.rondo.dashboard;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.testing.Shop;
import org.junit.jupiter.api.Test;

class CreditPagesTest {
    private final Shop shop = Shop.merchantAt("2027-01-01");
    private final Tab tab = Tab.signedIn(shop);
    private final String customer = shop.customerWithoutCard();
    private final String credit = "/dashboard/customers/" + customer + "/credit";

    @Test
    void creditIsGrantedTakenBackAndExpires() {
        assertThat(tab.page("/dashboard/customers/" + customer))
                .contains(credit + "/grant")
                .doesNotContain("take-back");
        assertThat(tab.through(
                        credit + "/grant",
                        "amount",
                        "5,000",
                        "currency",
                        "jpy",
                        "expires_at",
                        "2027-02-01",
                        "description",
                        "Goodwill"))
                .contains("+¥5,000", "Goodwill", "Expires Feb 1, 2027", credit + "/take-back");
        tab.submit(credit + "/take-back", "amount", "5001", "currency", "jpy").is(422);
        tab.submit(credit + "/take-back", "amount", "1000", "currency", "jpy").is(303);
        assertThat(tab.page(credit)).contains("Balance in JPY", "¥4,000", "Taken back", "-¥1,000");

        shop.advanceTo("2027-02-01");
        assertThat(tab.page(credit)).contains("Expired", "-¥4,000").doesNotContain("Balance in JPY");
    }

    @Test
    void soldCreditComesWhenItsInvoiceIsPaid() {
        assertThat(tab.through(
                        credit + "/sell",
                        "amount",
                        "110",
                        "price",
                        "100",
                        "currency",
                        "usd",
                        "collection_method",
                        "COLLECTION_METHOD_SEND_INVOICE",
                        "days_until_due",
                        "7"))
                .contains("It is not paid yet", "No credit so far.");
        String invoice = shop.get("/v1/invoices")
                .has("{'data':[{'total':10000,'due_at':'2027-01-08'}]}")
                .text("/data/0/id");
        tab.submit("/dashboard/invoices/" + invoice + "/pay").is(303);
        assertThat(tab.page(credit)).contains("Bought", "+$110.00", invoice);
    }

    @Test
    void creditNeedsTheScopesOfInvoices() {
        Tab reader = Tab.signedIn(shop.withKey("'scopes':['customers:read','invoices:read']"));
        assertThat(reader.page(credit)).doesNotContain("/grant", "/sell");
        reader.get(credit + "/grant").is(403);
        Tab stranger = Tab.signedIn(shop.withKey("'scopes':['customers:read','customers:write']"));
        assertThat(stranger.page("/dashboard/customers/" + customer)).doesNotContain(credit, "New invoice");
        stranger.get(credit).is(403);
    }
}
