package dev.rondo.dashboard;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.app.ConfigBuilder;
import dev.rondo.testing.Reply;
import dev.rondo.testing.Shop;
import dev.rondo.testing.TestDatabase;
import dev.rondo.testing.TestServer;
import dev.rondo.web.dashboard.SignInLink;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;

class SessionsTest {
    private static final String SIGN_IN = "/dashboard/sign-in";

    private final Shop shop = Shop.merchantAt("2027-01-01");

    @Test
    void aStrangerSignsInAndArrivesWhereTheyWereGoing() {
        var tab = new Tab(shop.url());
        assertThat(tab.get("/").header("location")).isEqualTo("/dashboard");
        String signIn = tab.get("/dashboard/plans?q=a").is(303).header("location");
        assertThat(tab.submit(signIn, "api_key", "not-a-key").is(422).body())
                .contains("unknown or was revoked")
                .doesNotContain("not-a-key");
        Reply welcome = tab.submit(signIn, "api_key", shop.key());
        assertThat(welcome.header("location")).isEqualTo("/dashboard/plans?q=a");
        assertThat(welcome.header("set-cookie"))
                .containsIgnoringCase("HttpOnly")
                .contains("SameSite=Lax")
                .doesNotContain("Secure", shop.key());
        assertThat(tab.get("/dashboard").is(200).header("content-security-policy"))
                .contains("default-src 'self'")
                .doesNotContain("unsafe");
        assertThat(tab.get("/dashboard/nowhere").is(404).header("content-type")).startsWith("text/html");
        assertThat(tab.submit(SIGN_IN + "?next=//example.com", "api_key", shop.key())
                        .header("location"))
                .isEqualTo("/dashboard");
    }

    @Test
    void theCookieIsSecureBehindTls() {
        var tab = new Tab(shop.url());
        assertThat(tab.post(SIGN_IN, tab.form(SIGN_IN, "api_key", shop.key()), "X-Forwarded-Proto", "https")
                        .header("set-cookie"))
                .contains("Secure");
    }

    @Test
    void aSessionEndsOnSignOutAndWithItsKey() {
        Tab tab = Tab.signedIn(shop);
        Tab copy = tab.on(shop.url());
        tab.submit("/dashboard/sign-out").is(303);
        assertThat(copy.get("/dashboard").header("location")).isEqualTo(SIGN_IN);

        Shop other = shop.withKey();
        tab = Tab.signedIn(other);
        tab.get("/dashboard").is(200);
        Tab.signedIn(shop)
                .submit("/dashboard/keys/" + other.get("/v1/identity").text("/key_id") + "/revoke")
                .is(303);
        assertThat(tab.get("/dashboard").header("location")).isEqualTo(SIGN_IN);
    }

    @Test
    void aSessionCannotBeTradedForAnother() {
        new Tab(shop.url())
                .submit(SIGN_IN, "api_key", Tab.signedIn(shop).session())
                .is(422);
    }

    @Test
    void sessionsWorkOnAnotherNodeUntilTheyExpire() {
        var ahead = new AtomicReference<>(Duration.ZERO);
        var config = TestServer.config(TestDatabase.migrated());
        try (var first = new TestServer(config);
                var second = new TestServer(ConfigBuilder.builder(config)
                        .realTime(() -> Instant.now().plus(ahead.get()))
                        .build())) {
            Shop merchant = first.merchantAt("2027-01-01");
            Tab tab = Tab.signedIn(merchant);
            Map<String, String> form = tab.form("/dashboard/customers/new", "email", "ada@example.com");
            tab.on(second.url()).post("/dashboard/customers/new", form).is(303);
            assertThat(merchant.get("/v1/customers").column("/email")).containsExactly("ada@example.com");

            String link = SignInLink.create(first.channel(), TestServer.ADMIN_TOKEN, merchant.id());
            ahead.set(Duration.ofMinutes(61));
            assertThat(new Tab(second.url()).submit(link).header("location")).contains("expired");
            ahead.set(Duration.ofDays(8));
            assertThat(tab.on(second.url()).get("/dashboard").header("location"))
                    .isEqualTo(SIGN_IN);
        }
    }

    @Test
    void aLinkSurvivesAPreviewAndWorksOnce() {
        String link = SignInLink.create(TestServer.shared().channel(), TestServer.ADMIN_TOKEN, shop.id());
        new Tab(shop.url()).get(link).is(200);
        var tab = new Tab(shop.url());
        tab.submit(link).is(303);
        tab.get("/dashboard").is(200);
        assertThat(new Tab(shop.url()).submit(link).header("location")).contains("expired");

        assertThat(SignInLink.create(TestServer.shared().channel(), TestServer.ADMIN_TOKEN, shop.id()))
                .isNotEqualTo(link);
        assertThat(shop.get("/v1/keys").column("/id")).hasSize(2);
    }

    @Test
    void aFormWithoutItsOwnTokenDoesNothing() {
        Tab tab = Tab.signedIn(shop);
        String path = "/dashboard/customers/new";
        tab.post(path, Map.of("email", "ada@example.com")).is(403);
        tab.post(path, Tab.signedIn(shop).form(path, "email", "ada@example.com"))
                .is(403);
        assertThat(shop.get("/v1/customers").column("/id")).isEmpty();
        new Tab(shop.url()).post(SIGN_IN, Map.of("api_key", shop.key())).is(403);
    }

    @Test
    void scopesApply() {
        String subscription = shop.subscribe(shop.plan(1000));
        Tab tab = Tab.signedIn(shop.withKey("'scopes':['subscriptions:read']"));
        tab.get("/dashboard").is(200);
        assertThat(tab.get("/dashboard/subscriptions/" + subscription).is(200).body())
                .contains("Plan 1000")
                .doesNotContain("customer@example.com", "Cancel subscription");
        assertThat(tab.get("/dashboard/invoices").is(403).body()).contains("invoices:read");
        tab.post(
                        "/dashboard/subscriptions/" + subscription + "/cancel",
                        tab.form("/dashboard/sign-out", "at", "AT_NOW"))
                .is(403);
        shop.subscription(subscription).has("{'status':'active'}");
        Tab.signedIn(Shop.merchantAt("2027-01-01"))
                .get("/dashboard/subscriptions/" + subscription)
                .is(404);
    }
}
