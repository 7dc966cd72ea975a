package dev.rondo.api.merchants;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.rondo.testing.Api;
import dev.rondo.testing.Reply;
import dev.rondo.testing.Shop;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class KeysTest {
    private final Shop shop = Shop.merchantAt("2026-01-01");

    @Test
    void aKeyRevokesOnlyKeysNoStrongerThanItself() {
        Shop limited = shop.withKey("'scopes':['keys:write','catalog:read']");
        Shop weaker = shop.withKey("'scopes':['catalog:read']");
        Shop different = shop.withKey("'scopes':['invoices:read']");

        limited.delete(path(shop)).refused(403, "insufficient_permissions");
        assertThat(limited.delete(path(different)).is(403).text("/error/message"))
                .contains("also has invoices:read");
        shop.get("/v1/plans").ok();
        different.get("/v1/invoices").ok();

        limited.delete(path(weaker)).ok();
        limited.delete(path(limited)).ok();
    }

    @Test
    void aKeyShowsWhoMadeItAndOutlivesItsMaker() {
        Shop maker = shop.withKey("'name':'Deploys','style':'prefixed'");
        String madeBy = "{'type':'key','key_id':'%s','name':'Deploys','last_four':'%s'}"
                .formatted(id(maker), maker.key().substring(maker.key().length() - 4));
        Api child = new Api(
                shop.url(),
                maker.post("/v1/keys", "{}")
                        .has("{'created_by':" + madeBy + "}")
                        .text("/secret"));
        shop.delete(path(maker)).ok();

        child.get("/v1/keys")
                .has(
                        "{'data':[{'created_by':%s},{'created_by':{'type':'operator','key_id':null}},{'created_by':{'type':'operator'}}]}"
                                .formatted(madeBy));
    }

    @Test
    void aKeyAndAllItsDescendantsShareItsRate() {
        Shop maker = shop.withKey("'rate_limit':3");
        Api child = child(maker, "{}");
        List<Api> family =
                List.of(maker, child, child(child, "{'rate_limit':2}"), child(maker, "{}"), child(maker, "{}"));

        long began = System.nanoTime();
        long admitted = IntStream.range(0, 25)
                .filter(i -> family.get(i % family.size()).get("/v1/identity").status() == 200)
                .count();
        assertThat(admitted).isLessThanOrEqualTo(3 + 3 * (System.nanoTime() - began) / 1_000_000_000);
        assertThat(exhaust(child).text("/error/message")).contains("the one that made it", "3 requests a second");
        shop.get("/v1/identity").ok();
    }

    @Test
    void aChildsLowerLimitHoldsForItsOwnChildren() {
        Api slow = child(shop, "{'rate_limit':1}");
        Api first = child(slow, "{}");
        exhaust(slow);

        assertThat(exhaust(first).header("X-RateLimit-Limit")).isEqualTo("1");
        assertThat(Stream.of(first, slow).map(key -> key.get("/v1/identity").status()))
                .contains(429);
    }

    @Test
    void aChildThatRunsWildLeavesItsMakerEnoughToRevokeIt() {
        Shop maker = shop.withKey("'rate_limit':10");
        Reply made = maker.post("/v1/keys", "{}");
        exhaust(new Api(shop.url(), made.text("/secret")));

        maker.delete("/v1/keys/" + made.id()).ok();
    }

    @Test
    void aKeyMayMakeItsSuccessorWithoutEndButLimitsNestTenDeep() {
        Api key = shop;
        for (int generation = 0; generation < 12; generation++) {
            key = child(key, "{}");
        }
        for (int limit = 999; limit > 990; limit--) {
            key = child(key, "{'rate_limit':" + limit + "}");
        }
        key.post("/v1/keys", "{'rate_limit':900}").invalid("rate_limit");
        key.post("/v1/keys", "{}").is(201);
    }

    private static Api child(Api maker, String body) {
        Reply made = await().pollDelay(Duration.ZERO)
                .until(() -> maker.post("/v1/keys", body), reply -> reply.status() != 429);
        return new Api(maker.url(), made.is(201).text("/secret"));
    }

    /** Calls until the key is refused, and returns the refusal. */
    @CanIgnoreReturnValue
    private static Reply exhaust(Api key) {
        return Stream.generate(() -> key.get("/v1/identity"))
                .limit(500)
                .filter(reply -> reply.status() != 200)
                .findFirst()
                .orElseThrow()
                .refused(429, "rate_limit_exceeded");
    }

    private static String path(Api key) {
        return "/v1/keys/" + id(key);
    }

    private static String id(Api key) {
        return key.get("/v1/identity").text("/key_id");
    }
}
