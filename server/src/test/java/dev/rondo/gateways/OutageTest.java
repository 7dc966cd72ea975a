package dev.rondo.gateways;

import static dev.rondo.gateways.StripeShop.soon;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;

import dev.rondo.app.Config;
import dev.rondo.db.DatabaseUrl;
import dev.rondo.db.Migrations;
import dev.rondo.testing.FakeStripe.Fault;
import dev.rondo.testing.Relay;
import dev.rondo.testing.Shop;
import dev.rondo.testing.TestDatabase;
import dev.rondo.testing.TestServer;
import dev.rondo.v1.ListPlansRequest;
import dev.rondo.v1.PlanServiceGrpc;
import io.grpc.Status;
import java.time.Duration;
import java.util.Collections;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class OutageTest {
    /** Two thirds of the node's 320. */
    private static final int MERCHANTS_THREADS = 214;

    @Test
    void aSilentGatewayDelaysNoOtherMerchantAndTimesOut() {
        var slow = StripeShop.open();
        var other = StripeShop.open();
        var subscription = other.subscribe(1000);
        String plan = slow.shop().plan(1000);
        String rows = IntStream.range(0, 300)
                .mapToObj(n -> ("{'email':'c%d@example.com','plan_code':'%s','billing_id':'pm_%1$d',"
                                + "'gateway_customer_id':'cus_%1$d','next_billing_date':'2026-01-15'}")
                        .formatted(n, plan))
                .collect(Collectors.joining(","));
        slow.shop().post("/v1/import/subscriptions", "{'rows':[" + rows + "]}").ok();
        slow.stripe().next(Collections.nCopies(MERCHANTS_THREADS, Fault.TIMEOUT).toArray(Fault[]::new));
        var run = CompletableFuture.runAsync(() -> slow.shop().advanceTo("2026-01-15"));
        soon(() -> assertThat(slow.stripe().requests()).isEqualTo(MERCHANTS_THREADS));

        other.shop().advanceTo("2026-02-01");
        assertThat(other.shop().invoiceStatuses(subscription)).containsExactly("paid", "paid");
        slow.shop().subscription(slow.subscribe(500)).has("{'status':'active'}");
        assertThat(slow.stripe().requests())
                .as("the renewals are all still waiting")
                .isEqualTo(MERCHANTS_THREADS + 1);

        run.join();
        assertThat(slow.charged()).hasSize(301);
        slow.audit().has("{'difference_count':0,'confirmed_payment_count':301}");
    }

    @Test
    void theGatewayChargesItsReplyIsLostAndTheServerRestarts() {
        Config config = TestServer.config(TestDatabase.migrated()).withStripeApiBase(StripeShop.FAKE.url());
        StripeShop it;
        String subscription;
        try (var server = new TestServer(config)) {
            it = StripeShop.on(server);
            it.stripe().next(Fault.LOST_REPLY);
            it.stripe().otherwise(() -> Fault.LOST_REQUEST);
            subscription = it.subscribe(1000);
            it.invoice(subscription).has("{'status':'open'}");
        }
        it.stripe().otherwise(() -> Fault.NONE);
        try (var server = new TestServer(config)) {
            Shop shop = it.shop().on(server.url());
            soon(() -> assertThat(shop.invoiceStatuses(subscription)).containsExactly("paid"));
            assertThat(shop.eventTypes(subscription)).doesNotContain("invoice.payment_failed");
            assertThat(it.charged()).containsExactly("1000");
        }
    }

    @Test
    void callsAreRefusedWhileTheDatabaseIsAwayAndBillingGoesOnAfter() throws Exception {
        DatabaseUrl database = TestDatabase.migrated();
        try (var relay = new Relay(database);
                var server = new TestServer(TestServer.config(relay.url()).withStripeApiBase(StripeShop.FAKE.url()))) {
            var it = StripeShop.on(server);
            it.stripe().next(Fault.PROCESSING);
            var subscription = it.subscribe(1000);
            relay.cut();
            it.stripe().finishProcessing(true);
            var rest = CompletableFuture.supplyAsync(() -> it.shop().get("/v1/subscriptions"));
            var plans = it.shop()
                    .signed(PlanServiceGrpc.newBlockingStub(server.channel()))
                    .withDeadlineAfter(10, TimeUnit.SECONDS);
            assertThat(Status.fromThrowable(
                                    catchThrowable(() -> plans.listPlans(ListPlansRequest.getDefaultInstance())))
                            .getCode())
                    .isEqualTo(Status.Code.UNAVAILABLE);
            rest.get(10, TimeUnit.SECONDS).refused(503, "service_unavailable");

            relay.connectTo(database);
            await().atMost(Duration.ofSeconds(40))
                    .untilAsserted(() -> it.shop().subscription(subscription).has("{'status':'active'}"));
        }
    }

    @Test
    void twoNodesStartAndMigrateAtOnce() {
        DatabaseUrl database = TestDatabase.empty();
        Supplier<TestServer> start = () -> {
            Migrations.apply(database);
            return new TestServer(TestServer.config(database));
        };
        var starting = CompletableFuture.supplyAsync(start);
        try (var first = start.get();
                var second = starting.join()) {
            Shop shop = first.merchantAt("2026-01-01");
            var subscription = shop.subscribe(shop.plan(1000));
            shop.on(second.url()).advanceTo("2026-03-01");
            assertThat(shop.invoiceStatuses(subscription)).containsExactly("paid", "paid", "paid");
        }
    }
}
