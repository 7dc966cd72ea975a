package dev.rondo.gateways;

import static dev.rondo.gateways.StripeShop.soon;
import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import dev.rondo.billing.receivables.Card;
import dev.rondo.db.Database;
import dev.rondo.store.customers.Cards;
import dev.rondo.testing.FakeAccount;
import dev.rondo.testing.FakeStripe.Fault;
import dev.rondo.testing.Reply;
import dev.rondo.testing.Shop;
import dev.rondo.testing.TestDatabase;
import dev.rondo.testing.TestServer;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.slf4j.LoggerFactory;

/** Whose fault each of Stripe's refusals is, and so who hears of it. */
class StripeRefusalsTest {
    private final StripeShop it = StripeShop.open();
    private final Shop shop = it.shop();
    private final FakeAccount stripe = it.stripe();

    @ParameterizedTest
    @CsvSource({"pm_missing,cus_1", "pm_1,cus_missing"})
    void aMistypedTokenOrCustomerIsAHardDecline(String token, String customer) {
        assertDunnedAfterOneTry(imported(token, customer), "resource_missing");
    }

    @Test
    void aDeletedCustomerIsAHardDecline() {
        var subscription = imported("pm_1", "cus_1");
        stripe.deleteCustomer("cus_1");
        assertDunnedAfterOneTry(subscription, "resource_missing");
    }

    @Test
    void aDetachedCardIsFoundOutThoughItsRefusalHasNoCode() {
        var subscription = imported("pm_1", "cus_1");
        stripe.next(Fault.CARD_DETACHED);
        assertDunnedAfterOneTry(subscription, "payment_method_unusable");
    }

    @Test
    void aTokenThatIsGivenItsRightCustomerIsTriedAgain() {
        stripe.attachByHand("pm_1", "cus_1");
        var subscription = imported("pm_1", "cus_missing");
        shop.advanceTo("2026-01-15");
        shop.subscription(subscription).has("{'status':'past_due'}");

        shop.card(shop.subscription(subscription).text("/customer_id"), "pm_1", "'set_as_default':true");
        shop.subscription(subscription).has("{'status':'active'}");
    }

    @Test
    void whatTheAccountNeverHeardOfMayBeTheKeysFaultAndStartsNoDunning() {
        var subscription = imported("pm_missing", "cus_missing");
        shop.advanceTo("2026-01-15");
        shop.subscription(subscription).has("{'status':'active'}");
        it.attention().has("{'data':[{'kind':'charge_failed','reason':'unknown_to_gateway'}]}");
    }

    @Test
    void anUnexplainedRefusalOfAGoodCardIsNoDecline() {
        var subscription = imported("pm_1", "cus_1");
        stripe.next(Fault.INVALID);
        shop.advanceTo("2026-01-15");
        it.attention().has("{'data':[{'kind':'charge_failed','reason':'parameter_unknown'}]}");
        shop.advanceTo("2026-01-16");
        it.invoice(subscription).has("{'status':'paid'}");
    }

    @ParameterizedTest
    @CsvSource({"insufficient_funds,2", "account_closed,1"})
    void aDebitThatBouncesIsADecline(String code, int debits) {
        var subscription = imported("pm_1", "cus_1");
        stripe.next(Fault.PROCESSING);
        shop.advanceTo("2026-01-15");
        stripe.bounce(code);
        StripeShop.letPass(Duration.ofMinutes(1));

        soon(() -> shop.subscription(subscription).has("{'status':'past_due'}"));
        it.invoice(subscription).has("{'payments':[{'status':'declined','decline_code':'" + code + "'}]}");
        shop.advanceTo("2026-01-18");
        assertThat(stripe.requests()).isEqualTo(debits);
    }

    @ParameterizedTest
    @CsvSource({
        "RATE_LIMITED,INVALID,failed",
        "RATE_LIMITED,CARD_DETACHED,declined",
        "LOST_REQUEST,CARD_DETACHED,declined"
    })
    void aRefusalSettlesAnAttemptIfNothingRanBeforeIt(Fault first, Fault then, String status) {
        stripe.next(first, then);
        var subscription = it.subscribe(1000);
        soon(() -> it.invoice(subscription).has("{'payments':[{'status':'" + status + "'}]}"));
        assertThat(it.charged()).isEmpty();
    }

    @Test
    void aChargeThatIsOnlyEverTurnedAwayFailsAndIsSoonMadeAgain() {
        var subscription = imported("pm_1", "cus_1");
        stripe.next(Collections.nCopies(5, Fault.RATE_LIMITED).toArray(Fault[]::new));
        shop.advanceTo("2026-01-15");
        it.attention().has("{'data':[{'reason':'rate_limited'}]}");
        shop.advanceTo("2026-01-15T00:05:00Z");
        it.invoice(subscription).has("{'status':'paid'}");
        assertThat(it.charged()).containsExactly("1000");
    }

    @Test
    void theWaitAfterBeingTurnedAwayDoubles() {
        imported("pm_1", "cus_1");
        stripe.otherwise(() -> Fault.RATE_LIMITED);
        shop.advanceTo("2026-01-15");
        assertThat(stripe.requests()).as("sent again four times").isEqualTo(5);
        shop.advanceTo("2026-01-15T00:05:00Z");
        assertThat(it.attention().text("/data/0/next_attempt_at")).startsWith("2026-01-15T00:15:00");
    }

    @Test
    void aRenewalThatNeedsTheCustomersApprovalIsAHardDeclineAndSaysSo() {
        var subscription = imported("pm_1_authenticationRequired", "cus_1");

        assertDunnedAfterOneTry(subscription, "authentication_required");
        assertThat(shop.eventTypes(subscription)).containsSequence("invoice.payment_failed", "invoice.action_required");
    }

    @Test
    void aRunSlowsDownToWhatStripeAllows() {
        var config = TestServer.config(TestDatabase.migrated())
                .withStripeApiBase(StripeShop.FAKE.url())
                .withStripeRateLimit(50);
        try (var server = new TestServer(config)) {
            StripeShop busy = StripeShop.on(server);
            busy.stripe().limitRate(25);
            String plan = busy.shop().plan(1000);
            String rows = IntStream.range(0, 75)
                    .mapToObj(n -> row(plan, "pm_" + n, "cus_" + n))
                    .collect(Collectors.joining(","));
            busy.shop()
                    .post("/v1/import/subscriptions", "{'rows':[" + rows + "]}")
                    .ok();

            busy.shop().advanceTo("2026-01-16");

            assertThat(busy.charged()).hasSize(75);
            assertThat(busy.stripe().rateLimited()).isLessThan(40);
        }
    }

    @Test
    void aKeyIsTriedWhenItIsSet() {
        create("sk_test_madeup").invalid("gateway.secret_key");
        replaceKey("sk_test_madeup").invalid("gateway.secret_key");

        String restricted = "rk" + it.secretKey().substring(2);
        create(restricted).ok();
        StripeShop.FAKE.account(restricted).denyWriting("refunds");
        StripeShop.FAKE.account(restricted).denyWriting("payment_methods");
        assertThat(create(restricted).invalid("gateway.secret_key").body())
                .contains("Charges and Refunds, Payment Methods")
                .doesNotContain(restricted);
        assertThat(StripeShop.FAKE.account(restricted).customers()).isZero();
    }

    @ParameterizedTest
    @CsvSource({
        "refunds,Charges and Refunds",
        "customers,Customers",
        "payment_intents,Payment Intents",
        "payment_methods,Payment Methods"
    })
    void aRestrictedKeyNeedsEachOfFourPermissions(String resource, String permission) {
        String restricted = "rk" + it.secretKey().substring(2);
        StripeShop.FAKE.account(restricted).denyWriting(resource);

        assertThat(create(restricted).invalid("gateway.secret_key").text("/error/message"))
                .endsWith("for: " + permission);
    }

    @Test
    void aKeyIsTakenUntriedWithAWarningWhileStripeIsOutOfReach() {
        var log = new ListAppender<ILoggingEvent>();
        var logger = (ch.qos.logback.classic.Logger) LoggerFactory.getLogger("dev.rondo.gateways.stripe.StripeKeys");
        log.start();
        logger.addAppender(log);

        Reply made = TestServer.shared()
                .admin()
                .post("/admin/merchants", "{'name':'Shop','mode':'test'," + gateway("sk_test_madeup") + "}");
        logger.detachAppender(log);

        made.is(201);
        assertThat(log.list).anyMatch(line -> line.getFormattedMessage().contains("taken untried"));
    }

    @Test
    void nothingNewIsSoldInAWithdrawnCurrencyButCreditInOneCanBeGiven() {
        var customer = shop.customer(StripeShop.newToken());
        String credits = "/v1/customers/" + customer + "/credits";

        shop.invoice(customer, 1000, "'currency':'dem'").invalid("currency");
        shop.post(credits, "{'amount':1000,'price':900,'currency':'dem'}").invalid("currency");
        shop.post(credits, "{'amount':1000,'currency':'dem'}").ok();
    }

    @Test
    void aKeyOfAnotherAccountIsRefusedOnceACardHasPaid() {
        replaceKey(it.secretKey() + "other").ok();
        replaceKey(it.secretKey()).ok();
        it.subscribe(1000);
        assertThat(replaceKey(it.secretKey() + "other")
                        .invalid("gateway.secret_key")
                        .body())
                .contains("another Stripe account");
    }

    @Test
    void aCustomersCardsShareOneStripeCustomerUntilThatIsDeleted() {
        var customer = shop.customerWithoutCard();
        String first = ownerOfNewCard(customer);
        stripe.forgetKeys();
        assertThat(ownerOfNewCard(customer)).isEqualTo(first);
        assertThat(stripe.customers()).isEqualTo(1);

        stripe.deleteCustomer(first);
        String second = ownerOfNewCard(customer);
        assertThat(ownerOfNewCard(customer)).isEqualTo(second).isNotEqualTo(first);
        assertThat(ownerOfNewCard(shop.customerWithoutCard())).isNotEqualTo(second);
    }

    @Test
    void aNewPlanNeedsACurrentCurrencyThatTheGatewayTakes() {
        Shop onTestGateway = StripeShop.SERVER.merchantAt("2026-01-01");
        for (String withdrawn : List.of("dem", "usn", "adp", "hrk")) {
            plan(onTestGateway, withdrawn).invalid("currency");
        }
        plan(shop, "irr").invalid("currency");
        plan(onTestGateway, "irr").ok();

        String path = "/v1/catalog/plans/" + plan(shop, "XCG").ok().id();
        shop.patch(path, "{'currency':'dem'}").invalid("currency");
        TestDatabase.execute(
                StripeShop.SERVER.config().database(),
                "update plan set terms = replace(terms::text, 'xcg', 'hrk')::json where merchant_id = ?::uuid",
                shop.id());
        shop.patch(path, "{'currency':'hrk','amount':5}").has("{'currency':'hrk','amount':5}");
    }

    @Test
    void onlyTheLatestOfACardsDeclinesAreReadAndAHardOneHoweverOld() {
        var subscription = it.subscribe(1000);
        var card = UUID.fromString(shop.subscription(subscription).text("/payment_method/id"));
        TestDatabase.execute(StripeShop.SERVER.config().database(), """
                insert into payment (merchant_id, invoice_id, id, payment_method_id, kind, status, amount, awaits_note, attempted_at, hard_decline)
                select merchant_id, invoice_id, gen_random_uuid(), payment_method_id, kind, 'declined', amount, 0,
                    attempted_at - age * interval '24 hours', age = 500
                from payment, generate_series(1, 500) age where merchant_id = ?::uuid""", shop.id());

        try (var database = new Database("test", StripeShop.SERVER.config().database(), 1)) {
            Card read = database.autoCommit(
                            transaction -> Cards.find(transaction, UUID.fromString(shop.id()), List.of(card)))
                    .get(card)
                    .card();
            assertThat(read.hardDeclined()).isTrue();
            assertThat(read.declines())
                    .hasSize(Card.MAX_DECLINES)
                    .contains(
                            Instant.parse("2025-12-31T00:00:00Z"),
                            Instant.parse("2026-01-01T00:00:00Z").minus(Duration.ofDays(500)));
        }
    }

    private void assertDunnedAfterOneTry(String subscription, String code) {
        shop.advanceTo("2026-01-15");
        shop.subscription(subscription).has("{'status':'past_due'}");
        it.invoice(subscription).has("{'payments':[{'status':'declined','decline_code':'" + code + "'}]}");
        shop.advanceTo("2026-02-10");
        shop.subscription(subscription).has("{'status':'canceled'}");
        assertThat(stripe.requests()).isEqualTo(1);
    }

    private String imported(String token, String customer) {
        shop.post("/v1/import/subscriptions", "{'rows':[" + row(shop.plan(1000), token, customer) + "]}")
                .ok();
        return shop.get("/v1/subscriptions").text("/data/0/id");
    }

    private static String row(String plan, String token, String customer) {
        return "{'email':'%s@example.com','plan_code':'%s','billing_id':'%1$s','gateway_customer_id':'%s','next_billing_date':'2026-01-15'}"
                .formatted(token, plan, customer);
    }

    private String ownerOfNewCard(String customer) {
        return shop.post(
                        "/v1/customers/" + customer + "/payment_methods",
                        "{'billing_id':'" + StripeShop.newToken() + "'}")
                .ok()
                .text("/gateway_customer_id");
    }

    private static Reply plan(Shop in, String currency) {
        return in.post(
                "/v1/catalog/plans",
                "{'name':'A','amount':1000,'billing_cycle':{'interval':'month','interval_count':1},'currency':'"
                        + currency + "'}");
    }

    private static Reply create(String key) {
        return StripeShop.SERVER.admin().post("/admin/merchants", "{'name':'Shop','mode':'test'," + gateway(key) + "}");
    }

    private Reply replaceKey(String key) {
        return StripeShop.SERVER.admin().patch(it.adminPath(), "{" + gateway(key) + "}");
    }

    private static String gateway(String key) {
        return "'gateway':{'type':'stripe','secret_key':'" + key + "'}";
    }
}
