package dev.rondo.dashboard;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.testing.FakeStripe;
import dev.rondo.testing.FakeStripe.Fault;
import dev.rondo.testing.Shop;
import dev.rondo.testing.TestDatabase;
import dev.rondo.testing.TestServer;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class AttentionPageTest {
    @Test
    void theOverviewLeadsToWhatToDo() {
        try (var stripe = new FakeStripe();
                var server = new TestServer(
                        TestServer.config(TestDatabase.migrated()).withStripeApiBase(stripe.url()))) {
            Shop shop = server.merchant(
                    "{'name':'Shop','mode':'test','gateway':{'type':'stripe','secret_key':'sk_test_1'}}");
            Tab tab = Tab.signedIn(shop);
            assertThat(tab.page("/dashboard")).doesNotContain("See what to do");
            assertThat(Pattern.compile("href=\"([^\"]+\\.svg[^\"#]*)#([^\"]+)\"")
                            .matcher(tab.page("/dashboard"))
                            .results())
                    .as("the menu's icons")
                    .isNotEmpty()
                    .allSatisfy(icon -> assertThat(tab.page(icon.group(1))).contains("id=\"" + icon.group(2) + "\""));
            assertThat(tab.page("/dashboard/attention")).contains("Nothing needs your attention");

            String customer = shop.customer("pm_1");
            shop.invoice(customer, 100_000_000).ok();
            String refunded = shop.invoice(customer, 700).id();
            stripe.account("sk_test_1").next(Fault.INVALID);
            shop.post("/v1/invoices/" + refunded + "/refund", "{}");

            String dismissal = "/dashboard/attention/" + refunded + "/dismiss";
            assertThat(tab.page("/dashboard")).contains("2 matters need you", "See what to do");
            assertThat(tab.page("/dashboard/attention"))
                    .contains("Charge failed", "$1,000,000.00", "Ask for a bank transfer", "Refund failed", dismissal);
            assertThat(Tab.signedIn(shop.withKey("'scopes':['invoices:read']")).page("/dashboard/attention"))
                    .contains("Refund failed")
                    .doesNotContain(dismissal);

            assertThat(tab.through(dismissal)).contains("Charge failed").doesNotContain("Refund failed");
        }
    }
}
