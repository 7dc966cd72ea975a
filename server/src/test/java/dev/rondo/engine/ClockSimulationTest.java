package dev.rondo.engine;

import static dev.rondo.testing.Shop.merchantAt;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.testing.Reply;
import dev.rondo.testing.Shop;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Two merchants get the same random commands. One's clock jumps, and the other's takes small steps. */
class ClockSimulationTest {
    private static final String COMPONENTS =
            "'components':[{'code':'seats','type':'seat','unit_amount':500},{'code':'calls','type':'metered','unit_amount':'0.5'}]";
    private static final List<String> BEHAVIORS = List.of("create_prorations", "always_invoice", "none", "next_period");
    private static final List<String> PLANS = List.of("small", "large", "fortnightly");

    /** One customer with three subscriptions, which share a credit balance. */
    private record Twin(Shop shop, String customer, List<String> subscriptions) {
        static Twin open() {
            var shop = merchantAt("2024-01-31");
            shop.plan(1000, "'plan_code':'small'", COMPONENTS);
            shop.plan(9000, "'plan_code':'large'", COMPONENTS);
            shop.plan(
                    700,
                    "'plan_code':'fortnightly','billing_cycle':{'interval':'day','interval_count':14}",
                    COMPONENTS);
            String customer = shop.customer("card_visa");
            return new Twin(
                    shop,
                    customer,
                    PLANS.stream().map(plan -> shop.signUp(customer, plan).id()).toList());
        }

        int command(Random random) {
            String id = subscriptions.get(random.nextInt(subscriptions.size()));
            String behavior = "'proration_behavior':'" + BEHAVIORS.get(random.nextInt(BEHAVIORS.size())) + "'";
            Reply reply = switch (random.nextInt(9)) {
                case 0, 1 -> shop.update(id, "'plan_code':'" + PLANS.get(random.nextInt(PLANS.size())) + "'", behavior);
                case 2 ->
                    shop.act(
                            id,
                            "quantities",
                            "'quantities':{'seats':%d,'calls':%d}".formatted(random.nextInt(5), random.nextInt(900)),
                            behavior);
                case 3 -> shop.act(id, "pause");
                case 4 ->
                    shop.update(id, "'payment_method_id':'" + shop.card(customer, "card_insufficient_funds") + "'");
                case 5 ->
                    shop.act(id, "retry-payment", "'payment_method_id':'" + shop.card(customer, "card_visa") + "'");
                case 6 -> shop.manage(id, "cancel");
                default -> shop.manage(id, "activate");
            };
            return reply.status();
        }

        /** Everything but the ids. */
        List<String> books() {
            return shop.all("/v1/invoices?sort=created_at[asc]", "starting_after").stream()
                    .map(invoice -> invoice.toString().replaceAll("\"(ch_\\w+|[0-9a-f-]{36})\"", "id"))
                    .toList();
        }
    }

    @ParameterizedTest(name = "seed {0}")
    @ValueSource(longs = {1, 2})
    void oneJumpEqualsManySteps(long seed) {
        var random = new Random(seed);
        Twin jumping = Twin.open();
        Twin stepping = Twin.open();
        Instant now = Instant.parse("2024-01-31T00:00:00Z");
        for (int round = 0; round < 14; round++) {
            for (int i = 0; i < 3; i++) {
                long command = random.nextLong();
                assertThat(jumping.command(new Random(command)))
                        .as("seed %d", seed)
                        .isEqualTo(stepping.command(new Random(command)))
                        .isLessThan(500);
            }
            for (int steps = 1 + random.nextInt(12); steps > 0; steps--) {
                now = now.plusSeconds(random.nextInt(16 * 86_400));
                stepping.shop().advanceTo(now.toString());
            }
            jumping.shop().advanceTo(now.toString());
            assertThat(jumping.books())
                    .as("seed %d at %s", seed, now)
                    .zipSatisfy(
                            stepping.books(),
                            (jumped, stepped) -> assertThat(jumped).isEqualTo(stepped));
        }
        assertThat(jumping.books()).hasSizeGreaterThan(20);
    }
}
