package dev.rondo.demo;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.testing.Api;
import dev.rondo.testing.Reply;
import dev.rondo.testing.TestServer;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;

class DemoTest {
    @Test
    void fillsAYearOfVariedHistoryThatEndsToday() {
        TestServer server = TestServer.shared();
        String key = Demo.fill(server.channel(), TestServer.ADMIN_TOKEN, Instant.parse("2027-03-31T15:00:00Z"))
                .getApiKey();
        var api = new Api(server.url(), key);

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
}
