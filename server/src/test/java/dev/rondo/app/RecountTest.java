package dev.rondo.app;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.db.Backup;
import dev.rondo.db.Database;
import dev.rondo.db.DatabaseUrl;
import dev.rondo.store.merchants.Merchants;
import dev.rondo.store.subscriptions.Recount;
import dev.rondo.testing.Reply;
import dev.rondo.testing.Shop;
import dev.rondo.testing.TestDatabase;
import dev.rondo.testing.TestServer;
import java.time.InstantSource;
import java.util.Collections;
import java.util.concurrent.Executors;
import org.jooq.impl.DSL;
import org.junit.jupiter.api.Test;

/** What is worked out anew from the data of release 0.1.0. {@link StoredDataTest#record} tells its stories. */
class RecountTest {
    private static final String KEY = "the-key-of-the-stored-merchant";

    /** Stands for revenue that the old rules tallied and today's don't. */
    private static final String OVERSTATED = """
            insert into subscription_tally select id, '2026-04-10', 'usd', 'active', 0, 0, 9000 from merchant""";

    /** The trial has not paid yet, and the only cancellation is 45 days old. */
    private static final String RECOUNTED =
            "{'currencies':[{'mrr':21250,'mrr_at_risk':3000,'canceled_count':0,'churn_rate':0}]}";

    @Test
    void theFirstStartRecountsRevenueAndItStaysRight() {
        try (var server = new TestServer(TestServer.config(upgraded(OVERSTATED)))) {
            Shop shop = Shop.of(server.admin(), KEY);
            Reply overview = shop.get("/v1/overview").has(RECOUNTED);
            assertThat(overview.text("/currencies/0/daily_mrr/364"))
                    .as("yesterday is as it was")
                    .isEqualTo("27625");

            shop.get("/v1/subscriptions?status=active,trialing,past_due,paused")
                    .column("/id")
                    .forEach(id -> shop.act(id, "cancel"));
            shop.advanceTo("2026-06-02");

            // Only the commitment runs on. Of the seven that left, the trial never counted.
            shop.get("/v1/overview").has("{'currencies':[{'mrr':3000,'canceled_count':6,'churn_rate':0.8571}]}");
            server.admin().get("/admin/merchants/" + shop.id() + "/audit").has("{'differences':[]}");
        }
    }

    @Test
    void nodesThatStartTogetherBookTheDifferenceOnce() throws Exception {
        DatabaseUrl url = upgraded(OVERSTATED);
        var nodes = Executors.newFixedThreadPool(4);
        try (var database = new Database("recount", url, 4)) {
            Runnable start = () -> Recount.runPending(database, new Merchants(InstantSource.system()));
            for (var node : nodes.invokeAll(Collections.nCopies(4, Executors.callable(start)))) {
                node.get();
            }
        } finally {
            nodes.shutdown();
        }
        assertRecounted(url);
    }

    @Test
    void aRecountThatIsCutShortIsDoneByTheNextStart() {
        DatabaseUrl url = upgraded(OVERSTATED);
        TestDatabase.execute(url, "alter table subscription_tally add constraint cut_short check (counted = 0)");
        new TestServer(TestServer.config(url)).close();
        TestDatabase.execute(url, "alter table subscription_tally drop constraint cut_short");

        assertRecounted(url);
    }

    @Test
    void aRedeemedCouponWithAnAmountTakesItsSubscriptionsCurrency() {
        try (var server = new TestServer(TestServer.config(upgraded("update coupon set max_discount_amount = 5000")))) {
            Shop.of(server.admin(), KEY)
                    .get("/v1/catalog/coupons")
                    .has("{'data':[{'code':'EIGHTH','currency':'usd'}]}");
        }
    }

    private static void assertRecounted(DatabaseUrl url) {
        try (var server = new TestServer(TestServer.config(url))) {
            Shop.of(server.admin(), KEY).get("/v1/overview").has(RECOUNTED);
        }
    }

    private static DatabaseUrl upgraded(String beforeMigration) {
        DatabaseUrl url = TestDatabase.empty();
        Backup.open(StoredDataTest.RELEASES.resolve("0.1.0.zip"))
                .restore(url, connection -> DSL.using(connection).execute(beforeMigration));
        return url;
    }
}
