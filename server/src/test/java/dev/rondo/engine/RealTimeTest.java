package dev.rondo.engine;

import static dev.rondo.testing.Reply.assertHas;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.rondo.testing.Reply;
import dev.rondo.testing.Shop;
import dev.rondo.testing.TestDatabase;
import dev.rondo.testing.TestServer;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.jooq.impl.DSL;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** A merchant with no test clock, on a node whose real time the tests move. No call sets the work off. */
class RealTimeTest {
    private static final AtomicReference<Instant> NOW = new AtomicReference<>(Instant.parse("2026-01-01T00:00:00Z"));
    private static TestServer server;

    private final Instant start = NOW.get();
    private final Shop shop = server.merchant("{'name':'Shop','mode':'test'}");
    private final String weekly = shop.plan(700, "'billing_cycle':{'interval':'day','interval_count':7}");

    @BeforeAll
    static void start() {
        server = new TestServer(TestServer.config(TestDatabase.migrated()).withRealTime(NOW::get));
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    private void passDays(int days) {
        NOW.set(start.plus(Duration.ofDays(days)));
    }

    @Test
    void aSubscriptionRenewsWhenItsTimeComes() {
        var subscription = shop.subscribe(weekly);
        passDays(7);
        await().untilAsserted(
                        () -> assertThat(shop.invoiceStatuses(subscription)).containsExactly("paid", "paid"));
    }

    @Test
    void afterDowntimeEachMissedPeriodIsInvoicedOnceAndInOrder() {
        var subscription = shop.subscribe(weekly);
        passDays(23);
        await().untilAsserted(() ->
                assertThat(shop.invoiceStatuses(subscription)).hasSize(4).containsOnly("paid"));
        assertThat(Reply.column(shop.invoices(subscription), "/period_start").stream()
                        .map(time ->
                                Duration.between(start, Instant.parse(time)).toDays()))
                .containsExactly(0L, 7L, 14L, 21L);
    }

    @Test
    void missedRetriesCollapseIntoOne() {
        var subscription =
                shop.signUp(shop.customer("card_fails_after_first"), weekly).id();
        passDays(7);
        await().untilAsserted(() -> shop.subscription(subscription).has("{'status':'past_due'}"));
        passDays(23);
        await().untilAsserted(() -> shop.subscription(subscription)
                .has("{'current_billing_cycle':4,'dunning':{'attempts':2,'next_attempt_at':null}}"));
        assertHas(shop.invoices(subscription).get(1), "{'payments':[{'status':'declined'},{'status':'declined'}]}");
    }

    @Test
    void oneThatCannotBeBilledHoldsUpNoOtherAndIsTriedAgain() {
        var broken = shop.subscribe(weekly);
        var sound = shop.subscribe(weekly);
        var database = server.config().database();
        TestDatabase.execute(
                database,
                "update subscription set state = replace(state::text, 'active', 'garbled')::json where id = ?::uuid",
                broken);
        passDays(7);
        await().untilAsserted(() -> assertThat(shop.invoiceStatuses(sound)).containsExactly("paid", "paid"));
        await().until(() -> TestDatabase.sql(
                database,
                sql -> sql.fetchExists(
                        DSL.table("due_work"), DSL.condition("failures = 1 and subject_id = ?::uuid", broken))));
        TestDatabase.execute(
                database,
                "update subscription set state = replace(state::text, 'garbled', 'active')::json where id = ?::uuid",
                broken);
        passDays(8);
        await().untilAsserted(() -> assertThat(shop.invoiceStatuses(broken)).containsExactly("paid", "paid"));
    }

    @Test
    void anIdempotencyKeyExpiresAfterADay() {
        Supplier<String> create =
                () -> shop.write("POST", "/v1/customers", "{'email':'a@example.com'}", "a-key-that-expires")
                        .id();
        String first = create.get();
        assertThat(create.get()).isEqualTo(first);
        passDays(2);
        assertThat(create.get()).isNotEqualTo(first);
    }
}
