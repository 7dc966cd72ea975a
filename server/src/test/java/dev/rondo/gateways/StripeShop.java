package dev.rondo.gateways;

import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rondo.testing.FakeAccount;
import dev.rondo.testing.FakeStripe;
import dev.rondo.testing.Reply;
import dev.rondo.testing.Shop;
import dev.rondo.testing.TestDatabase;
import dev.rondo.testing.TestServer;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicReference;
import org.awaitility.core.ThrowingRunnable;

/** A merchant whose clock stands at 2026-01-01, and its account at the fake Stripe. */
record StripeShop(Shop shop, String secretKey, FakeAccount stripe) {
    static final FakeStripe FAKE = new FakeStripe();

    private record RealTime(AtomicReference<Duration> ahead) implements InstantSource {
        @Override
        public Instant instant() {
            return Instant.now().plus(ahead.get());
        }
    }

    private static final AtomicReference<Duration> AHEAD = new AtomicReference<>(Duration.ZERO);

    static final TestServer SERVER = new TestServer(TestServer.config(TestDatabase.migrated())
            .withStripeApiBase(FAKE.url())
            .withStripeRateLimit(0)
            .withRealTime(new RealTime(AHEAD)));

    static {
        TestDatabase.onExit(SERVER::close);
    }

    /** On the shared server, whose real time is set right again. */
    static StripeShop open() {
        AHEAD.set(Duration.ZERO);
        return on(SERVER);
    }

    static StripeShop on(TestServer server) {
        String key = "sk_test_" + UUID.randomUUID().toString().replace("-", "");
        Shop shop = server.merchant("{'name':'Shop','mode':'test','clock':'2026-01-01T00:00:00Z',"
                + "'gateway':{'type':'stripe','secret_key':'" + key + "'}}");
        return new StripeShop(shop, key, FAKE.account(key));
    }

    /** Moves the shared server's real time. */
    static void letPass(Duration time) {
        AHEAD.updateAndGet(time::plus);
    }

    static void soon(ThrowingRunnable check) {
        await().atMost(Duration.ofSeconds(20))
                .pollInterval(Duration.ofMillis(50))
                .untilAsserted(check);
    }

    /** Returns the subscription's id, whatever became of its first charge. */
    String subscribe(long amount, String... planFields) {
        return shop.signUp(shop.customer(newToken()), shop.plan(amount, planFields))
                .id();
    }

    static String newToken() {
        return "pm_" + UUID.randomUUID().toString().replace("-", "");
    }

    String invoicePath(String subscription) {
        return "/v1/invoices/" + shop.subscription(subscription).text("/latest_invoice_id");
    }

    Reply invoice(String subscription) {
        return shop.get(invoicePath(subscription));
    }

    String adminPath() {
        return "/admin/merchants/" + shop.id();
    }

    Reply attention() {
        return shop.get("/v1/attention_items").ok();
    }

    Reply unsettled() {
        return SERVER.admin().get(adminPath() + "/unsettled_payments");
    }

    Reply settle(String body) {
        return SERVER.admin()
                .post(adminPath() + "/unsettled_payments/" + unsettled().text("/data/0/id") + "/settle", body);
    }

    Reply audit() {
        return SERVER.admin().get(adminPath() + "/audit").ok();
    }

    List<String> charged() {
        return Reply.column(List.<JsonNode>copyOf(stripe.charges()), "/amount");
    }

    List<String> refunded() {
        return Reply.column(List.<JsonNode>copyOf(stripe.refunds()), "/amount");
    }
}
