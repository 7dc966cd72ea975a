package dev.rondo.demo;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rondo.app.Main;
import dev.rondo.testing.Hledger;
import dev.rondo.testing.Reply;
import dev.rondo.testing.Shop;
import dev.rondo.testing.TestServer;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DemoTest {
    private static Shop api;

    @BeforeAll
    static void fill() {
        TestServer server = TestServer.shared();
        api = Shop.of(
                server.admin(),
                Demo.fill(server.channel(), TestServer.ADMIN_TOKEN, Instant.parse("2027-03-31T15:00:00Z"))
                        .getApiKey());
    }

    @Test
    void fillsAYearOfVariedHistoryThatEndsToday() {

        api.get("/v1/test/clock").has("{'now':'2027-03-31T15:00:00.000Z'}");
        assertThat(api.get("/v1/invoices?sort=created_at[asc]").text("/data/0/created_at"))
                .startsWith("2026-03-31");
        for (String status : List.of("active", "trialing", "past_due", "paused", "canceled", "failed")) {
            assertThat(api.get("/v1/subscriptions?status=" + status).column("/id"))
                    .as(status)
                    .isNotEmpty();
        }
        Reply active = api.get("/v1/subscriptions?status=active&limit=100");
        assertThat(active.column("/currency")).contains("usd", "eur");
        assertThat(active.column("/plan_code")).contains("starter", "team", "business", "team-yearly", "print-club");
        assertThat(active.column("/cancel_at_period_end")).contains("true");
        assertThat(active.body()).contains("charge_remaining", "WELCOME20", "Example Avenue");
        assertThat(api.get("/v1/invoices?limit=100").body()).contains("\"usage\"", "\"shipping\"", "\"seat\"");
        assertThat(api.get("/v1/invoices?limit=100").column("/amount_refunded"))
                .anyMatch(amount -> !amount.equals("0"));
        assertThat(api.get("/v1/customers?email=ivan.primerov@example.com").column("/first_name"))
                .containsExactly("Иван");
    }

    @Test
    void showsTermsOneOffsChargesAndCredit() {
        List<JsonNode> invoices = api.all("/v1/invoices?sort=number", "starting_after");
        assertThat(invoices)
                .anyMatch(it ->
                        it.get("overdue").asBoolean() && it.get("amount_paid").asLong() > 0)
                .anyMatch(it -> it.get("status").asText().equals("paid")
                        && it.at("/payments/0/reference").isTextual())
                .anyMatch(it -> it.get("subscription_id").isNull()
                        && it.get("amount_credited").asLong() > 0);
        assertThat(api.all("/v1/subscriptions?status=active", "starting_after"))
                .filteredOn(it -> it.get("collection_method").asText().equals("send_invoice"))
                .anyMatch(it -> !api.get("/v1/subscriptions/" + it.get("id").asText() + "/charges")
                        .column("/id")
                        .isEmpty());

        JsonNode sale = invoices.stream()
                .filter(it -> it.at("/lines/0/type").asText().equals("prepaid_credit"))
                .findFirst()
                .orElseThrow();
        Reply credit = api.get("/v1/customers/" + sale.get("customer_id").asText() + "/credits");
        assertThat(credit.column("/type")).startsWith("granted").contains("prepaid", "applied");
        assertThat(credit.text("/data/0/expires_at")).startsWith("2027-06-29");
    }

    @Test
    void hasATaxedAReverseChargedAndAnExemptCustomerWhoseInvoicesAreEInvoices() {
        Map<String, String> invoiceByCategory = api.all("/v1/invoices?sort=number", "starting_after").stream()
                .filter(it -> it.at("/buyer/buyer_reference").isTextual())
                .collect(Collectors.toMap(
                        it -> it.at("/taxes/0/category").asText(),
                        it -> it.get("id").asText(),
                        (first, later) -> first));
        assertThat(invoiceByCategory).containsOnlyKeys("S", "AE", "E");
        invoiceByCategory
                .values()
                .forEach(id -> api.get("/v1/invoices/" + id + "/xml?syntax=cii").ok());
        assertThat(Reply.column(api.get("/v1/reports/tax").json().get("rows"), "/country"))
                .contains("DE", "FR", "ES", "NL");
    }

    @Test
    void hledgerReadsTheJournalAndAgreesOnWhatIsOwed(@TempDir Path directory) throws Exception {
        var out = new StringWriter();
        var err = new StringWriter();
        int status = Main.run(
                Map.of("RONDO_URL", api.url().toString(), "RONDO_KEY", api.key()),
                new PrintWriter(out),
                new PrintWriter(err),
                "export",
                "journal",
                "--format",
                "hledger");
        assertThat(status).as(err.toString()).isZero();
        assertThat(out.toString().lines().filter(line -> line.contains("; id: ")))
                .as("entries, on more than one page")
                .hasSizeGreaterThan(1000)
                .doesNotHaveDuplicates();

        var hledger = Hledger.reading(directory, out.toString());
        hledger.run("check", "--strict", "ordereddates");
        long due = api.all("/v1/invoices?status=open", "starting_after").stream()
                .filter(it -> it.get("currency").asText().equals("usd"))
                .mapToLong(it -> it.get("amount_due").asLong())
                .sum();
        long credit = api.all("/v1/customers?sort=created_at", "starting_after").stream()
                .mapToLong(it -> it.at("/credit_balance/usd").asLong())
                .sum();
        assertThat(hledger.balance("assets:receivable", "USD")).isEqualTo(BigDecimal.valueOf(due, 2) + " USD");
        assertThat(hledger.balance("liabilities:customer-credit", "USD"))
                .isEqualTo(BigDecimal.valueOf(-credit, 2) + " USD");
    }
}
