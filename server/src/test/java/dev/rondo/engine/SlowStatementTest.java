package dev.rondo.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rondo.db.DatabaseUrl;
import dev.rondo.testing.Leftovers;
import dev.rondo.testing.Reply;
import dev.rondo.testing.Shop;
import dev.rondo.testing.TestDatabase;
import dev.rondo.testing.TestServer;
import java.net.SocketTimeoutException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** A statement that takes too long is one subject's fault, and no outage. */
class SlowStatementTest {
    @Test
    void theSlowSubjectIsSetAsideAndItsBatchGoesOn() {
        DatabaseUrl database = TestDatabase.migrated();
        TestDatabase.execute(database, "alter database " + database.database() + " set statement_timeout = '700ms'");
        try (var servers = new Leftovers()) {
            var server = servers.add(new TestServer(TestServer.config(database)));
            Shop shop = server.merchantAt("2026-01-01");
            String plan = shop.plan(1000);
            String before = shop.subscribe(plan);
            String slow = shop.subscribe(plan);
            String after = shop.subscribe(plan);
            TestDatabase.execute(database, """
                    create function dawdle() returns trigger language plpgsql as 'begin perform pg_sleep(30); return new; end';
                    create trigger dawdle before update on subscription for each row when (new.id = '%s')
                        execute function dawdle()""".formatted(slow));

            shop.advanceTo("2026-02-01");

            assertThat(shop.invoiceStatuses(before)).containsExactly("paid", "paid");
            assertThat(shop.invoiceStatuses(after)).containsExactly("paid", "paid");
            Reply setAside = server.admin().get("/admin/merchants/" + shop.id() + "/set_aside_subscriptions");
            assertThat(setAside.json().get("data")).singleElement().asString().contains(slow, "statement timeout");
            shop.act(slow, "pause").refused(503, "service_unavailable");
            shop.get("/healthz").is(200);
        }
    }

    @Test
    void timeOutsInARowEndTheRoundAndScatteredOnesDoNot() {
        assertThat(tried("slow", "ok", "slow", "slow", "ok", "slow")).hasSize(6);
        assertThat(tried("ok", "slow", "slow", "slow", "ok")).hasSize(4);
        assertThat(tried("unanswered", "ok", "unanswered", "slow", "unanswered", "ok"))
                .hasSize(5);
        assertThatThrownBy(() -> tried("away", "ok")).hasRootCauseMessage("away");
    }

    private static List<String> tried(String... members) {
        List<String> tried = new ArrayList<>();
        OneByOne.run(
                List.of(members),
                member -> {
                    tried.add(member);
                    return switch (member) {
                        case "slow" -> throw new IllegalStateException(new SQLException(member, "57014"));
                        case "unanswered" ->
                            throw new IllegalStateException(
                                    new SQLException(member, "08006", new SocketTimeoutException()));
                        case "away" -> throw new IllegalStateException(new SQLException(member, "08006"));
                        default -> List.of();
                    };
                },
                (member, failure) -> {});
        return tried;
    }
}
