package dev.rondo.app;

import static dev.rondo.testing.Reply.assertHas;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.sun.net.httpserver.HttpServer;
import dev.rondo.db.Backup;
import dev.rondo.db.DatabaseUrl;
import dev.rondo.db.Migrations;
import dev.rondo.db.SetupException;
import dev.rondo.testing.Api;
import dev.rondo.testing.FakeStripe;
import dev.rondo.testing.Reply;
import dev.rondo.testing.Shop;
import dev.rondo.testing.TestDatabase;
import dev.rondo.testing.TestServer;
import java.io.IOException;
import java.math.BigDecimal;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Collectors;
import java.util.zip.GZIPInputStream;
import org.jooq.DSLContext;
import org.jooq.impl.DSL;
import org.junit.jupiter.api.Test;

/**
 * Upgrades what release 0.1.0 left when it was killed. Neither file ever changes: the backup, and the replies that the
 * release gave just before. Each subscription has its story in its metadata, and the clock stands at 17 May 2026.
 *
 * <p>Four attempts are under way: a refund that the test gateway has made, two charges that it never got, and one that
 * Stripe never answered. The requests that began the first three are cut off, and seven webhooks are undelivered.
 */
class UpgradeTest {
    private static final Backup BACKUP = Backup.open(StoredDataTest.RELEASES.resolve("0.1.0-killed.zip"));
    private static final String KEY = "the-key-of-the-killed-merchant";
    private static final String STRIPE_KEY = "the-key-of-the-stripe-merchant";

    /** Before any lease or webhook of the backup is due. */
    private static final Instant KILLED_AT = Instant.parse("2026-12-21T07:10:48Z");

    @Test
    void everyReplyKeepsItsFieldsAndValues() throws IOException {
        JsonNode replies = recorded().get("replies");
        // The churn rate's base no longer has the trial that has yet to pay: 3 of 34, where it was 3 of 35.
        ((ObjectNode) replies.get(KEY).get("/v1/overview").at("/currencies/0"))
                .put("churn_rate", new BigDecimal("0.0882"));
        // Nor is a subscription revenue while all that it owes has been carried.
        var unpaid = (ObjectNode) replies.get(STRIPE_KEY).get("/v1/overview").at("/currencies/0");
        unpaid.put("mrr", 0).withArrayProperty("daily_mrr").set(365, 0);
        try (var upgraded = new Upgraded()) {
            for (var merchant : replies.properties()) {
                Shop shop = upgraded.shop(merchant.getKey());
                for (var reply : merchant.getValue().properties()) {
                    assertKept(reply.getValue(), shop.get(reply.getKey()).ok().json(), reply.getKey());
                }
                assertJournalAgrees(shop);
            }
            for (JsonNode request : recorded().get("finished")) {
                Reply again = upgraded.repeat(request).ok();
                assertThat(again.header("Idempotent-Replayed")).isEqualTo("true");
                assertKept(
                        request.get("reply"), again.json(), request.get("key").asText());
            }
        }
    }

    @Test
    void whatWasUnderWayEndsOnceUnderItsOwnId() throws IOException {
        try (var upgraded = new Upgraded()) {
            assertThat(upgraded.attempts).hasSize(4);
            upgraded.settle();
            for (JsonNode request : recorded().get("cut_off")) {
                upgraded.repeat(request).ok();
            }

            assertThat(upgraded.column("select id from payment where status = 'paid'"))
                    .containsAll(upgraded.attempts);
            assertThat(upgraded.stripe.account("sk_test_killed").charges())
                    .singleElement()
                    .satisfies(charge -> assertThat(
                                    charge.at("/metadata/rondo_attempt").asText())
                            .isIn(upgraded.attempts));
            assertHas(upgraded.invoice("refund under way", 1), "{'amount_refunded':4000,'refunds':[{'amount':4000}]}");
            assertThat(upgraded.totals("charge under way")).containsExactly(3000L, 3000L, 3387L);
            assertThat(upgraded.totals("cut off")).containsExactly(3000L);
            assertThat(upgraded.undelivered).hasSize(7);
            await().untilAsserted(() -> assertThat(upgraded.delivered).containsAll(upgraded.undelivered));
            upgraded.assertAuditIsClean();
        }
    }

    /** The amounts are those of the same stories told on this release from their start. */
    @Test
    void aRefundTakesBackTheCreditThatItsInvoiceGave() throws IOException {
        try (var upgraded = new Upgraded()) {
            upgraded.settle();
            // Of 10000, 839 pays for the rest of the period on the smaller plan.
            upgraded.refund("downgraded", 1).has("{'amount_refunded':9161}");
            upgraded.customer("downgraded").has("{'credit_balance':{}}");

            upgraded.refund("waiting", 1).has("{'amount_refunded':10000}");
            upgraded.shop
                    .get("/v1/subscriptions/" + upgraded.id("waiting") + "/upcoming-invoice")
                    .has("{'total':1839}");

            // Another subscription has spent 3000 of the credit.
            upgraded.refund("spent", 1).has("{'amount_refunded':6161}");
            upgraded.customer("spent").has("{'credit_balance':{'eur':5239}}");

            // One negative invoice gave back time from two invoices.
            upgraded.refund("two origins", 2).has("{'amount_refunded':3862}");
            upgraded.refund("two origins", 1).has("{'amount_refunded':2995}");

            // A change of cadence began a period that ends with the one that it cut short.
            upgraded.refund("same end", 1).has("{'amount_refunded':8500}");
            upgraded.customer("same end").has("{'credit_balance':{}}");

            assertJournalAgrees(upgraded.shop);
            upgraded.assertAuditIsClean();
        }
    }

    /** The amounts are those that release 0.1.0 would have gone on to bill, except that it charged 1355 for the downgrade after a full refund. */
    @Test
    void changesOfPlanAndBillingGoOn() throws IOException {
        try (var upgraded = new Upgraded()) {
            upgraded.settle();
            Shop shop = upgraded.shop;
            shop.advanceTo("2026-05-18T04:00:00Z");
            List.of("imported", "waived seats", "refunded seats").forEach(story -> upgraded.change(story, "teams"));
            upgraded.change("full refund", "basic");
            upgraded.change("committed", "large");
            upgraded.change("resumed", "large");
            assertHas(upgraded.invoice("waived seats", 1), "{'total':6000,'credit_applied':3484}");
            shop.manage(upgraded.id("revivable"), "activate").ok();
            for (String story : List.of("revivable", "dunning")) {
                shop.card(upgraded.customer(story).id(), "card_visa", "'update_subscriptions':true");
            }
            shop.advanceTo("2026-07-02");

            Map.of(
                            "imported", List.of(838L, -1806L, 1000L, 1000L),
                            "refunded seats", List.of(6000L, 6000L, -2329L, 700L, 700L),
                            "full refund", List.of(10000L, 10000L, 3000L, 3000L),
                            "committed", List.of(9000L, 10153L, 30000L),
                            "resumed", List.of(3000L, 3000L, 3161L, 10000L, 10000L),
                            "waiting", List.of(10000L, 10000L, -6548L, 1000L),
                            "odd", List.of(3764L, 2735L, 9043L, 9043L),
                            "paused", List.of(3000L, 1500L, 3000L))
                    .forEach((story, totals) ->
                            assertThat(upgraded.totals(story)).as(story).isEqualTo(totals));
            assertThat(shop.invoiceStatuses(upgraded.id("revivable")))
                    .hasSize(4)
                    .containsOnly("paid");
            assertThat(shop.invoiceStatuses(upgraded.id("dunning"))).hasSize(4).containsOnly("paid");
            assertThat(shop.invoiceStatuses(upgraded.id("dunning paused")))
                    .containsExactly("paid", "open", "open", "open");
            assertJournalAgrees(shop);

            Shop onStripe = upgraded.shop(STRIPE_KEY);
            onStripe.advanceTo("2026-05-02");
            assertThat(Reply.column(
                            List.<JsonNode>copyOf(
                                    upgraded.stripe.account("sk_test_killed").charges()),
                            "/amount"))
                    .as("with the 30 that were carried")
                    .containsExactlyInAnyOrder("3000", "3000", "60");
            assertJournalAgrees(onStripe);
            upgraded.assertAuditIsClean();
        }
    }

    @Test
    void writeOffsAndVoidsAreBookedOnTheDayTheyHappened() throws IOException {
        try (var upgraded = new Upgraded()) {
            Map<String, String> days = upgraded.shop.all("/v1/journal?from=2026-01-01", "starting_after").stream()
                    .filter(entry -> entry.get("description").asText().matches("(Write-off|Withdrawal) of .*"))
                    .collect(Collectors.toMap(
                            entry -> entry.get("invoice_id").asText(),
                            entry -> entry.get("date").asText()));
            Map.of(
                            "exhausted", "2026-04-26",
                            "revivable", "2026-05-06",
                            "voided late", "2026-04-03",
                            // Written off on 3 April too, and revived.
                            "revived", "2026-05-03",
                            // Issued by a cancellation on 10 March, and dunned from then on.
                            "last", "2026-04-04")
                    .forEach((story, day) -> assertThat(days)
                            .as(story)
                            .containsEntry(upgraded.invoice(story, 1).get("id").asText(), day));
        }
    }

    @Test
    void aMigrationThatFailsLeavesTheDatabaseAsItWas() {
        DatabaseUrl database = TestDatabase.empty();
        List<String> before = new ArrayList<>();
        assertThatThrownBy(() -> BACKUP.restore(database, connection -> {
                    // The script needs this name only after it has moved all rows and dropped the old tables.
                    DSL.using(connection).execute("create index invoice_long_term on merchant (name)");
                    before.addAll(contents(DSL.using(connection)));
                }))
                .isInstanceOf(SetupException.class)
                .hasMessageContainingAll("V5__books.sql", "invoice_long_term");

        assertThat(TestDatabase.sql(database, UpgradeTest::contents)).isEqualTo(before);

        TestDatabase.execute(database, "drop index invoice_long_term");
        Migrations.apply(database);
        assertThat(column(database, "select id from attempt")).hasSize(4);
    }

    /** The whole schema and every row, Flyway's history included. */
    private static List<String> contents(DSLContext sql) {
        List<String> contents = new ArrayList<>(sql.fetch("""
                select concat_ws(' ', relname, relfilenode, reloptions, attname, atttypid, attnotnull)
                from pg_class join pg_attribute on attrelid = pg_class.oid where relnamespace = current_schema()::regnamespace
                union all
                select conname || pg_get_constraintdef(oid) from pg_constraint where connamespace = current_schema()::regnamespace
                order by 1""").getValues(0, String.class));
        for (String table : sql.fetch("select tablename from pg_tables where schemaname = current_schema() order by 1")
                .getValues(0, String.class)) {
            contents.addAll(sql.fetch("select it::text from " + table + " it order by 1")
                    .getValues(0, String.class));
        }
        return contents;
    }

    /** An object may have gained fields, unless it is a map. */
    private static void assertKept(JsonNode old, JsonNode now, String path) {
        if (old.isObject() && now.isObject() && !path.matches(".*/(metadata|credit_balance|quantities)")) {
            old.properties()
                    .forEach(field ->
                            assertKept(field.getValue(), now.path(field.getKey()), path + "/" + field.getKey()));
        } else if (old.isArray() && now.isArray() && old.size() == now.size()) {
            for (int i = 0; i < old.size(); i++) {
                assertKept(old.get(i), now.get(i), path + "/" + i);
            }
        } else {
            assertThat(now.toString()).as(path).isEqualTo(old.toString());
        }
    }

    /** Each entry balances, and the accounts of debt and credit hold what the API shows, in each currency. */
    private static void assertJournalAgrees(Shop shop) {
        Map<String, Long> unexplained = new HashMap<>();
        for (JsonNode entry : shop.all("/v1/journal?from=2026-01-01", "starting_after")) {
            long sum = 0;
            for (JsonNode posting : entry.get("postings")) {
                String account = posting.get("account").asText();
                long amount = posting.get("amount").asLong();
                sum += amount;
                if (account.equals("assets:receivable") || account.equals("liabilities:customer-credit")) {
                    unexplained.merge(account + " " + entry.get("currency").asText(), amount, Long::sum);
                }
            }
            assertThat(sum).as("%s", entry).isZero();
        }
        for (JsonNode invoice : shop.all("/v1/invoices?status=open", "starting_after")) {
            unexplained.merge(
                    "assets:receivable " + invoice.get("currency").asText(),
                    -invoice.get("amount_due").asLong(),
                    Long::sum);
        }
        for (JsonNode customer : shop.all("/v1/customers?sort=created_at", "starting_after")) {
            for (var credit : customer.get("credit_balance").properties()) {
                unexplained.merge(
                        "liabilities:customer-credit " + credit.getKey(),
                        credit.getValue().asLong(),
                        Long::sum);
            }
        }
        assertThat(unexplained)
                .isNotEmpty()
                .allSatisfy((account, amount) -> assertThat(amount).as(account).isZero());
    }

    private static JsonNode recorded() throws IOException {
        try (var in =
                new GZIPInputStream(Files.newInputStream(StoredDataTest.RELEASES.resolve("0.1.0-killed.json.gz")))) {
            return Api.json(new String(in.readAllBytes(), StandardCharsets.UTF_8));
        }
    }

    private static List<String> column(DatabaseUrl database, String query) {
        return TestDatabase.sql(database, sql -> sql.fetch(query).getValues(0, String.class));
    }

    /** A server on the restored backup. Its real time stands at the kill, so nothing moves until {@link #settle}. */
    private static final class Upgraded implements AutoCloseable {
        final List<String> attempts = new ArrayList<>();
        final List<String> undelivered = new ArrayList<>();
        final Set<String> delivered = ConcurrentHashMap.newKeySet();
        final FakeStripe stripe = new FakeStripe();
        final Shop shop;

        private final DatabaseUrl database = TestDatabase.empty();
        private final AtomicReference<Instant> realTime = new AtomicReference<>(KILLED_AT);
        private final HttpServer receiver;
        private final TestServer server;
        private final Map<String, String> ids;

        Upgraded() throws IOException {
            receiver = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
            receiver.createContext("/", exchange -> {
                try (exchange) {
                    JsonNode event =
                            Api.json(new String(exchange.getRequestBody().readAllBytes(), StandardCharsets.UTF_8));
                    delivered.add(event.get("sequence").asText());
                    exchange.sendResponseHeaders(200, -1);
                }
            });
            receiver.start();
            BACKUP.restore(database, connection -> {
                DSLContext old = DSL.using(connection);
                old.execute(
                        "update webhook_endpoint set url = ?",
                        "http://127.0.0.1:" + receiver.getAddress().getPort());
                attempts.addAll(old.fetch("select id from payment where lease_until is not null")
                        .getValues(0, String.class));
                undelivered.addAll(old.fetch("select event_sequence from webhook_delivery where status = 'pending'")
                        .getValues(0, String.class));
            });
            server = new TestServer(TestServer.config(database)
                    .withStripeApiBase(stripe.url())
                    .withStripeRateLimit(0)
                    .withRealTime(realTime::get));
            shop = Shop.of(server.admin(), KEY);
            ids = shop.all("/v1/subscriptions?sort=created_at", "starting_after").stream()
                    .collect(Collectors.toMap(
                            it -> it.at("/metadata/story").asText(),
                            it -> it.get("id").asText()));
        }

        /** Lets the killed server's leases lapse, and waits until its attempts are answered. */
        void settle() {
            realTime.set(KILLED_AT.plus(Duration.ofMinutes(5)));
            await().atMost(Duration.ofSeconds(30))
                    .until(() -> column("select id from attempt").isEmpty());
        }

        Shop shop(String key) {
            return Shop.of(server.admin(), key);
        }

        String id(String story) {
            return ids.get(story);
        }

        List<Long> totals(String story) {
            return shop.totals(id(story));
        }

        JsonNode invoice(String story, int position) {
            return shop.invoices(id(story)).get(position);
        }

        Reply customer(String story) {
            return shop.get("/v1/customers/" + shop.subscription(id(story)).text("/customer_id"));
        }

        Reply refund(String story, int position) {
            return shop.post(
                    "/v1/invoices/" + invoice(story, position).get("id").asText() + "/refund", "{}");
        }

        void change(String story, String plan) {
            shop.update(id(story), "'plan_code':'" + plan + "','proration_behavior':'always_invoice'")
                    .ok();
        }

        Reply repeat(JsonNode request) {
            return shop.send(
                    request.get("method").asText(),
                    request.get("path").asText(),
                    request.get("body").toString(),
                    "Authorization",
                    "Bearer " + KEY,
                    "Idempotency-Key",
                    request.get("key").asText());
        }

        List<String> column(String query) {
            return UpgradeTest.column(database, query);
        }

        void assertAuditIsClean() {
            Run.rondo("audit", "--url", server.url().toString(), "--admin-token", TestServer.ADMIN_TOKEN)
                    .succeeded();
        }

        @Override
        public void close() {
            server.close();
            stripe.close();
            receiver.stop(0);
        }
    }
}
