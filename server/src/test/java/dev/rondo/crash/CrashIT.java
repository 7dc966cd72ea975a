package dev.rondo.crash;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rondo.billing.Lists;
import dev.rondo.testing.FakeAccount;
import dev.rondo.testing.FakeStripe;
import dev.rondo.testing.FakeStripe.Fault;
import dev.rondo.testing.PostgresServer;
import dev.rondo.testing.Reply;
import dev.rondo.testing.ServerProcess;
import dev.rondo.testing.Shop;
import dev.rondo.testing.TestDatabase;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/**
 * Two real nodes renew subscriptions and take writes, checkouts and payments through a faulty gateway, while they are killed and PostgreSQL is
 * restarted. In the long form, {@code -Dcrash.long}, the primary also crashes and its synchronous standby is promoted.
 * {@code -Dcrash.kills=N} is the long form with that many kills, and {@code -Dcrash.ignoreKeys} must make any form fail.
 */
class CrashIT {
    private static final boolean LONG = Boolean.getBoolean("crash.long") || Integer.getInteger("crash.kills") != null;
    private static final int KILLS = Integer.getInteger("crash.kills", LONG ? 20 : 2);
    private static final int DUE = LONG ? (KILLS + 3) / 4 * 1000 : 1000;
    private static final String KEY = "sk_test_crash";
    private static final Duration PATIENCE = Duration.ofMinutes(3);
    private static final List<Fault> FAULTS = List.of(
            Fault.LOST_REPLY,
            Fault.LOST_REQUEST,
            Fault.CONFLICT,
            Fault.RATE_LIMITED,
            Fault.ERROR_AFTER_MOVING,
            Fault.PROCESSING,
            Fault.DECLINE);

    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    private Path directory;

    private final FakeStripe fake = new FakeStripe();
    private final FakeAccount stripe = fake.account(KEY);
    private PostgresServer postgres;

    /** Null in the short form. */
    private PostgresServer standby;

    /** The one that takes writes now. */
    private PostgresServer primary;

    @BeforeEach
    void startPostgres() throws IOException {
        assertThat(KILLS)
                .as("crash.kills, since the two nodes are killed in pairs")
                .isPositive()
                .isEven();
        postgres = new PostgresServer(directory.resolve("database"));
        primary = postgres;
        if (LONG) {
            standby = postgres.addSynchronousStandby(directory.resolve("standby"));
        }
    }

    @AfterEach
    void stop() throws IOException {
        fake.close();
        if (standby != null) {
            standby.close();
        }
        postgres.close();
    }

    @Test
    void nothingIsChargedTwiceOrForgotten() throws Exception {
        try (var first = node("first").launch();
                var second = node("second").launch()) {
            Shop shop = Shop.open(
                    first.awaitReady().admin(),
                    "{'name':'Shop','mode':'test','clock':'2026-01-01T00:00:00Z',"
                            + "'gateway':{'type':'stripe','secret_key':'" + KEY + "'}}");
            String plan = shop.plan(1000);
            importDue(shop, plan);
            second.awaitReady();
            makeGatewayFaulty();
            try (var clients = new Clients(List.of(shop, shop.on(second.url())));
                    var subscribers = new Subscribers(clients)) {
                clients.start(plan, "2026-01-15");
                // A checkout from before the move would expire with it.
                await().atMost(PATIENCE)
                        .pollInterval(Duration.ofMillis(20))
                        .until(() -> shop.get("/v1/test/clock").text("/now").startsWith("2026-01-15"));
                subscribers.start(plan);
                crash(List.of(first, second));
                stripe.otherwise(() -> Fault.NONE);
                stripe.finishProcessing(true);
                subscribers.finish();
                clients.finish();
                // A charge that only met 429s is made again some minutes later, on the merchant's clock.
                shop.advanceTo("2026-01-15T01:00:00Z");
                await().atMost(PATIENCE)
                        .until(() -> column("select id from attempt").isEmpty());

                checkCharges();
                checkWrites(clients, subscribers);
                checkSubscribers(subscribers);
                first.admin()
                        .get("/admin/merchants/" + shop.id() + "/audit")
                        .has("{'differences':[],'set_aside_subscription_count':0}");
                System.out.printf(
                        "%d kills, %d charges and %d refunds from %d requests, %d sign-ups, %d checkouts, %d invoices paid on their page, %d writes repeated%n",
                        KILLS,
                        stripe.charges().size(),
                        stripe.refunds().size(),
                        stripe.requests(),
                        clients.subscriptions.size(),
                        subscribers.checkouts.size(),
                        subscribers.paidInvoices.size(),
                        clients.repeats.get());
            }
        }
    }

    /** The kills are spread over the run by the gateway's count of requests, so each falls in the midst of work. */
    private void crash(List<ServerProcess> nodes) throws IOException {
        int share = DUE / (KILLS + 3);
        for (int kill = 0; kill < KILLS; kill += 2) {
            if (kill == (LONG ? KILLS / 8 * 2 : 0)) {
                awaitRequests(kill * share + share / 2);
                postgres.stop();
                postgres.start();
            }
            if (LONG && kill == KILLS / 4 * 2) {
                // Both nodes are up, so they must follow the failover themselves.
                nodes.forEach(ServerProcess::awaitReady);
                awaitRequests(stripe.requests() + 10);
                postgres.crash();
                standby.promote();
                primary = standby;
                int sequence = column("select id from event").size();
                await().atMost(PATIENCE)
                        .until(() -> column("select id from event").size() > sequence);
                nodes.forEach(ServerProcess::awaitReady);
            }
            for (int i = 0; i < nodes.size(); i++) {
                awaitRequests((kill + i + 1) * share);
                nodes.get((kill / 2 + i) % 2).awaitReady().kill();
            }
            assertThat(column(
                                    "select id from invoice where cycle = 2 and id not in (select invoice_id from receivable)")
                            .size())
                    .as("renewals paid after %d kills", kill + 2)
                    .isLessThan(DUE * 99 / 100);
            nodes.forEach(ServerProcess::launch);
        }
        nodes.forEach(ServerProcess::awaitReady);
    }

    private void checkCharges() {
        List<String> charged = Reply.column(List.<JsonNode>copyOf(stripe.charges()), "/metadata/rondo_invoice");
        assertThat(charged.size() - Set.copyOf(charged).size())
                .as("second charges for one invoice")
                .isZero();
        assertThat(Set.copyOf(charged))
                .isEqualTo(Set.copyOf(column("select id from invoice except select invoice_id from receivable")));
        assertThat(column("select id from invoice where cycle = 2")).hasSize(DUE);
        assertThat(column("select invoice_id from receivable"))
                .as("only a decline leaves an invoice unpaid")
                .isSubsetOf(column("select invoice_id from payment where status = 'declined'"));
        assertThat(column("select id from event where type = 'invoice.paid'")).hasSameSizeAs(charged);
        assertThat(column("select count(*) - max(number) from invoice")).containsExactly("0");
        assertThat(column("select count(*) - max(sequence) from event")).containsExactly("0");
    }

    private void checkSubscribers(Subscribers subscribers) {
        assertThat(column("select id from checkout_session where status <> 'open'"))
                .isNotEmpty()
                .containsExactlyInAnyOrderElementsOf(subscribers.checkouts);
        List<String> completed = column("select subscription_id from checkout_session where status = 'completed'");
        assertThat(
                        column(
                                "select id from subscription where status <> 'failed' and customer_id in (select customer_id from checkout_session)"))
                .as("one subscription for each checkout, but for those whose debit was declined later")
                .isNotEmpty()
                .isSubsetOf(completed);
        assertThat(column("select topic_id from event where type = 'checkout.completed'"))
                .containsExactlyInAnyOrderElementsOf(completed);
        assertThat(
                        column(
                                "select invoice_id from payment join invoice on invoice.id = invoice_id where due_at is not null and status = 'paid'"))
                .isNotEmpty()
                .containsExactlyInAnyOrderElementsOf(subscribers.paidInvoices);
    }

    private void checkWrites(Clients clients, Subscribers subscribers) {
        assertThat(clients.repeats).hasPositiveValue();
        assertThat(column("select id from customer where email = 'new@example.com'"))
                .containsExactlyInAnyOrderElementsOf(clients.customers);
        assertThat(
                        column(
                                "select id from payment_method where customer_id not in (select id from customer where email in ('visitor@example.com', 'payer@example.com'))"))
                .hasSize(DUE + clients.customers.size());
        assertThat(
                        column(
                                "select id from subscription where external_id is null and customer_id not in (select customer_id from checkout_session)"))
                .isNotEmpty()
                .containsExactlyInAnyOrderElementsOf(clients.subscriptions);
        // A refund that Stripe turns away for too long has failed, and a person is told. Any other is made, once.
        List<String> turnedAway = column(
                "select invoice_id from payment where kind = 'refund' and status = 'failed' and code = 'rate_limited'");
        assertThat(column("select id from event where type = 'invoice.refund_failed'"))
                .hasSameSizeAs(turnedAway);
        assertThat(Lists.join(
                        Reply.column(List.<JsonNode>copyOf(stripe.refunds()), "/metadata/rondo_invoice"), turnedAway))
                .containsExactlyInAnyOrderElementsOf(clients.refundedInvoices);
        assertThat(column("select id from invoice where subscription_id is null"))
                .isNotEmpty()
                .containsExactlyInAnyOrderElementsOf(Lists.join(clients.oneOffInvoices, subscribers.paidInvoices));
        assertThat(
                        column(
                                "select id from credit_note where invoice_id in (select id from invoice where subscription_id is null)"))
                .isNotEmpty()
                .containsExactlyInAnyOrderElementsOf(clients.creditNotes);
        assertThat(column("select count(*) - max(number) from credit_note")).containsExactly("0");
    }

    private void makeGatewayFaulty() {
        var random = new Random(1);
        fake.latency(Duration.ofMillis(50));
        stripe.otherwise(() -> {
            int draw = random.nextInt(100);
            return draw < FAULTS.size() ? FAULTS.get(draw) : random.nextInt(1000) == 0 ? Fault.TIMEOUT : Fault.NONE;
        });
        if (Boolean.getBoolean("crash.ignoreKeys")) {
            stripe.ignoreKeys();
        }
    }

    private void awaitRequests(int count) {
        await().atMost(PATIENCE).pollInterval(Duration.ofMillis(20)).until(() -> stripe.requests() >= count);
        stripe.finishProcessing(true);
    }

    private ServerProcess node(String name) {
        return ServerProcess.on(
                        LONG ? PostgresServer.urlOf(standby, postgres) : postgres.url(), directory.resolve(name))
                .jvmOptions("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Xmx384m")
                .flags("--stripe-api-base", fake.url().toString(), "--stripe-rate-limit", "60");
    }

    private static void importDue(Shop shop, String plan) {
        for (int from = 0; from < DUE; from += 1000) {
            String rows = IntStream.range(from, from + 1000)
                    .mapToObj(n -> ("{'email':'c%d@example.com','plan_code':'%s','billing_id':'pm_%1$d',"
                                    + "'gateway_customer_id':'cus_%1$d','next_billing_date':'2026-01-15'}")
                            .formatted(n, plan))
                    .collect(Collectors.joining(","));
            shop.post("/v1/import/subscriptions", "{'rows':[" + rows + "]}").ok();
        }
    }

    private List<String> column(String query) {
        return TestDatabase.sql(primary.url(), sql -> sql.fetch(query).getValues(0, String.class));
    }
}
