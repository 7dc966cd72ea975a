package dev.rondo.api.invoices;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rondo.testing.Reply;
import dev.rondo.testing.TestServer;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * One customer with three subscriptions goes through random commands over HTTP. Every other merchant has tax. After each, the journal must agree with
 * the API and keep every entry that it had, and no document may have changed. {@code -Dsimulation.customers=N} runs more.
 */
class BooksSimulationTest extends BooksStory {
    private static final String SEATS = "'components':[{'code':'seats','type':'seat','unit_amount':500}]";
    private static final List<String> FIXED =
            List.of("number", "lines", "seller", "buyer", "subtotal", "discount", "taxes", "total", "due_at");

    private final String customer = shop.customer("card_visa");
    private final List<String> plans = List.of(
            shop.plan(1000, SEATS),
            shop.plan(9000, SEATS, "'tax_behavior':'inclusive'"),
            shop.plan(24000, SEATS, "'billing_cycle':{'interval':'month','interval_count':3}"));
    private final List<String> subscriptions = List.of(
            shop.signUp(customer, plans.get(0)).id(),
            shop.signUp(
                            customer,
                            plans.get(1),
                            "'payment_method_id':'" + shop.card(customer, "card_fails_after_first") + "'")
                    .id(),
            shop.signUp(customer, plans.get(2), SENT).id());
    private Instant now = Instant.parse("2026-04-01T00:00:00Z");
    private Random random;

    static LongStream seeds() {
        return LongStream.range(0, Long.getLong("simulation.customers", 2));
    }

    @ParameterizedTest(name = "seed {0}")
    @MethodSource("seeds")
    void theBooksAgreeAfterEveryStep(long seed) {
        random = new Random(seed);
        if (seed % 2 == 1) {
            shop.post("/v1/catalog/tax_rates", "{'name':'VAT','percentage':19,'ends_at':'2026-06-10'}")
                    .is(201);
            shop.post("/v1/catalog/tax_rates", "{'name':'VAT','percentage':21,'starts_at':'2026-06-10'}")
                    .is(201);
        }
        Map<String, List<JsonNode>> documents = new HashMap<>();
        List<JsonNode> journal = List.of();
        int accepted = 0;
        for (int step = 0; step < 60; step++) {
            List<JsonNode> invoices = shop.all("/v1/invoices?sort=-number", "starting_after");
            for (JsonNode invoice : invoices) {
                List<JsonNode> fixed = FIXED.stream().map(invoice::required).toList();
                assertThat(fixed)
                        .isEqualTo(documents.computeIfAbsent(invoice.get("id").asText(), id -> fixed));
            }
            Reply reply = command(invoices.get(random.nextInt(Math.min(4, invoices.size()))));
            assertThat(reply.status()).as(reply.body()).isIn(200, 201, 400, 422);
            accepted += reply.status() < 400 ? 1 : 0;

            List<JsonNode> longer = books.check(TestServer.shared().admin());
            assertThat(longer).containsAll(journal);
            journal = longer;
        }
        assertThat(accepted).isGreaterThan(30);
    }

    private Reply command(JsonNode invoice) {
        String id = invoice.get("id").asText();
        String subscription = any(subscriptions);
        String amount = random.nextBoolean() ? "" : "'amount':" + (1 + random.nextInt(1500));
        String behavior = "'proration_behavior':'" + any(List.of("create_prorations", "always_invoice")) + "'";
        String credit = "{'currency':'usd','amount':" + (random.nextInt(2500) - 500) + "%s}";
        String credits = "/v1/customers/" + customer + "/credits";
        return switch (random.nextInt(19)) {
            case 0, 1 -> shop.update(subscription, "'plan_code':'" + any(plans) + "'", behavior);
            case 2 -> shop.update(subscription, "'quantities':{'seats':" + random.nextInt(5) + "}", behavior);
            case 3 -> shop.manage(subscription, any(List.of("cancel", "activate", "activate")));
            case 4 ->
                shop.post("/v1/subscriptions/" + subscription + "/charges", "{'description':'Extra','amount':250}");
            case 5 -> shop.invoice(customer, random.nextInt(3000), any(List.of("", SENT)));
            case 6 -> on(id, "pay", amount);
            case 7 -> on(id, "refund", amount);
            case 8 -> on(id, any(List.of("void", "write-off", "collect")), "");
            case 9, 10 ->
                shop.creditNote(
                        id,
                        "'lines':[{'invoice_line_id':'%s'%s}]"
                                .formatted(invoice.at("/lines/0/id").asText(), amount.isEmpty() ? "" : "," + amount),
                        "'settle':'" + any(List.of("credit", "refund", "elsewhere")) + "'");
            case 11 ->
                shop.post(
                        credits,
                        credit.formatted(any(List.of("", ",'expires_at':'" + now.plus(Duration.ofDays(9)) + "'"))));
            case 12 -> shop.post(credits, credit.formatted(",'price':700"));
            case 13 -> shop.patch("/v1/customers/" + customer, "{'first_name':'Name " + random.nextInt(99) + "'}");
            default -> {
                now = now.plusSeconds(random.nextInt(25 * 86_400));
                yield shop.post("/v1/test/clock", "{'now':'" + now + "'}");
            }
        };
    }

    private <T> T any(List<T> options) {
        return options.get(random.nextInt(options.size()));
    }
}
