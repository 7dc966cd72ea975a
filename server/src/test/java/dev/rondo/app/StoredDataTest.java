package dev.rondo.app;

import static dev.rondo.testing.Reply.assertHas;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rondo.db.Backup;
import dev.rondo.db.DatabaseUrl;
import dev.rondo.testing.Shop;
import dev.rondo.testing.TestDatabase;
import dev.rondo.testing.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What each release stored still opens, and is billed on correctly. A backup that is committed here never changes. */
class StoredDataTest {
    static final Path RELEASES = Path.of("src", "test", "resources", "releases");
    private static final String KEY = "the-key-of-the-stored-merchant";
    private static final String COMPONENTS = "'components':[{'code':'seats','type':'seat','unit_amount':500},"
            + "{'code':'calls','type':'metered','model':'graduated','tiers':[{'up_to':10,'unit_amount':10},{'up_to':null,'unit_amount':'2.5'}]}]";

    /** The backups that {@link #record} made. Those of a killed server hold other stories, for {@link UpgradeTest}. */
    static List<Path> releases() throws IOException {
        try (Stream<Path> files = Files.list(RELEASES)) {
            return files.filter(file -> !file.getFileName().toString().contains("-killed."))
                    .sorted()
                    .toList();
        }
    }

    @ParameterizedTest
    @MethodSource("releases")
    void opensAndGoesOnBilling(Path backup) {
        DatabaseUrl database = TestDatabase.empty();
        Backup.open(backup).restore(database, connection -> {});
        try (var server = new TestServer(TestServer.config(database))) {
            Shop shop = Shop.of(server.admin(), KEY);
            if (backup.endsWith("0.1.0.zip")) {
                shop.post("/v1/keys", "{}").is(201);
                shop.get("/v1/keys")
                        .has("{'data':[{'created_by':{'type':'key'}},{'created_by':null},{'created_by':null}]}");
            }
            Map<String, String> ids = shop.all("/v1/subscriptions?sort=created_at", "starting_after").stream()
                    .collect(Collectors.toMap(
                            it -> it.at("/metadata/story").asText(),
                            it -> it.get("id").asText()));
            shop.subscription(ids.get("upgraded"))
                    .has("{'amount':6000,'shipping_address':{'city':'Austin'},'applied_coupon':{'percentage':12.5}}");
            shop.subscription(ids.get("declined"))
                    .has("{'status':'past_due','dunning':{'policy':'custom','next_attempt_at':'2026-05-21'}}");
            shop.card(
                    shop.subscription(ids.get("declined")).text("/customer_id"),
                    "card_visa",
                    "'update_subscriptions':true");
            shop.manage(ids.get("revivable"), "activate").ok();
            shop.advanceTo("2026-07-01");

            Map<String, List<Long>> totals = new HashMap<>();
            ids.forEach((story, id) -> totals.put(story, shop.totals(id)));
            assertThat(totals)
                    .isEqualTo(Map.of(
                            "upgraded", List.of(3075L, 3075L, 7012L, 6450L),
                            "metered", List.of(4000L, 4125L, 4100L, 4000L),
                            "declined", List.of(3000L, 3000L, 3000L, 3000L),
                            "trial", List.of(3000L, 3000L),
                            "paused", List.of(3000L, 1500L, 3000L),
                            "committed", List.of(9000L, 9000L),
                            "leaving", List.of(3000L, 3000L),
                            "revivable", List.of(3000L, 1500L, 3000L, 3000L),
                            "waiting", List.of(3121L, 3121L, 6211L, 6211L)));
            assertThat(shop.get("/v1/invoices?status=open,uncollectible").column("/id"))
                    .isEmpty();
            List<JsonNode> events = shop.all("/v1/events?types=subscription.*,invoice.*,dunning.*", "after");
            assertHas(events.get(0), "{'sequence':1,'type':'subscription.created','data':{'object':{'amount':3000}}}");
            assertHas(events.get(events.size() - 1), "{'sequence':" + events.size() + "}");
            Run.rondo("audit", "--url", server.url().toString(), "--admin-token", TestServer.ADMIN_TOKEN)
                    .succeeded();
        }
    }

    /** Makes the backup that the test above will open from this release on. Its clock stands half-way through May. */
    @Test
    @EnabledIfSystemProperty(named = "release.record", matches = ".+")
    void record() {
        DatabaseUrl database = TestDatabase.migrated();
        try (var server = new TestServer(TestServer.config(database))) {
            Shop shop = server.merchantAt("2026-04-01").withKey("'secret':'" + KEY + "'");
            shop.patch(
                            "/v1/settings",
                            "{'dunning':{'retry_days':[2,20],'exhaust_days':25},'processing_fee':{'fixed':30}}")
                    .ok();
            String basic = shop.plan(3000, "'products':[{'name':'Box'}]");
            String large = shop.plan(6000);
            shop.coupon("EIGHTH", "'percentage':12.5,'duration':'repeating','duration_in_cycles':3");
            String post = shop.post("/v1/catalog/shipping_options", "{'name':'Post','amount':450,'currency':'usd'}")
                    .id();
            String address =
                    "'shipping_address':{'first_name':'A','last_name':'B','address_line1':'1 Oak Ave','city':'Austin','state':'TX','postal_code':'73301','country':'US'}";
            String upgraded = shop.subscribe(
                    basic, story("upgraded"), "'coupon_code':'EIGHTH','shipping_option_id':'" + post + "'", address);
            String metered = shop.subscribe(shop.plan(3000, COMPONENTS), story("metered"), "'quantities':{'seats':2}");
            shop.signUp(shop.customer("card_fails_after_first"), basic, story("declined"))
                    .ok();
            shop.subscribe(basic, story("trial"), "'trial_days':61");
            shop.act(shop.subscribe(basic, story("paused")), "pause", "'until':'2026-06-16'")
                    .ok();
            shop.subscribe(basic, story("committed"), "'commitment':{'months':12,'billing':'quarterly'}");
            shop.manage(shop.subscribe(basic, story("revivable")), "cancel").ok();
            String leaving = shop.subscribe(basic, story("leaving"));
            String waiting = shop.subscribe(basic, story("waiting"), "'cover_fee':true");
            String usage =
                    "{'subscription_id':'" + metered + "','meter':'calls','quantity':%d,'timestamp':'%sT00:00:00Z'}";
            shop.post("/v1/usage", usage.formatted(20, "2026-04-02")).ok();

            shop.advanceTo("2026-05-16T12:00:00Z");
            shop.update(upgraded, "'plan_code':'" + large + "'").ok();
            shop.update(waiting, "'plan_code':'" + large + "','proration_behavior':'next_period'")
                    .ok();
            shop.act(leaving, "cancel", "'at':'period_end'").ok();
            shop.post("/v1/usage", usage.formatted(20, "2026-04-03")).ok();
            shop.post("/v1/usage", usage.formatted(5, "2026-05-03")).ok();
            assertThat(Backup.write(database, RELEASES.resolve(System.getProperty("release.record") + ".zip"), null))
                    .isPositive();
        }
    }

    private static String story(String name) {
        return "'metadata':{'story':'" + name + "'}";
    }
}
