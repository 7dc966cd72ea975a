package dev.rondo.gateways;

import static dev.rondo.gateways.StripeShop.letPass;
import static dev.rondo.gateways.StripeShop.soon;
import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.read.ListAppender;
import dev.rondo.testing.FakeAccount;
import dev.rondo.testing.FakeStripe.Fault;
import dev.rondo.testing.Reply;
import dev.rondo.testing.Shop;
import dev.rondo.testing.TestDatabase;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

class StripeChargeTest {
    private final StripeShop it = StripeShop.open();
    private final Shop shop = it.shop();
    private final FakeAccount stripe = it.stripe();

    @ParameterizedTest
    @EnumSource(
            names = {
                "NONE",
                "LOST_REPLY",
                "LOST_REQUEST",
                "CONFLICT",
                "RATE_LIMITED",
                "LOCK_TIMEOUT",
                "ERROR_AFTER_MOVING"
            })
    void aFaultEndsInOneChargeAndNoDunning(Fault fault) {
        var subscription = it.subscribe(1000);
        stripe.next(fault);
        shop.advanceTo("2026-02-01");
        it.invoice(subscription).has("{'status':'paid','payments':[{'status':'paid'}]}");
        assertThat(it.charged()).containsExactly("1000", "1000");
        assertThat(shop.eventTypes(subscription)).doesNotContain("invoice.payment_failed", "subscription.past_due");
        it.audit().has("{'difference_count':0,'confirmed_payment_count':2}");
    }

    @ParameterizedTest
    @CsvSource({"DECLINE,insufficient_funds,2", "HARD_DECLINE,stolen_card,1", "CARD_DETACHED,payment_method_unusable,1"
    })
    void aDeclineStartsDunningAndOnlyASoftOneIsRetried(Fault fault, String code, int attempts) {
        var subscription = it.subscribe(1000);
        stripe.next(fault);
        shop.advanceTo("2026-02-01");
        shop.subscription(subscription).has("{'status':'past_due'}");
        it.invoice(subscription).has("{'payments':[{'status':'declined','decline_code':'" + code + "'}]}");
        shop.advanceTo("2026-02-04");
        assertThat(shop.lastInvoice(subscription).get("payments")).hasSize(attempts);
        assertThat(it.charged()).hasSize(attempts);
    }

    @Test
    void aResendCanBeDeclined() {
        stripe.next(Fault.LOST_REQUEST, Fault.DECLINE);
        var subscription = it.subscribe(1000);
        soon(() -> shop.subscription(subscription).has("{'status':'failed'}"));
        assertThat(it.charged()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"true,active", "false,failed"})
    void processingIsFollowedByItsReference(boolean succeeds, String status) {
        stripe.next(Fault.PROCESSING);
        var subscription = it.subscribe(1000);
        shop.subscription(subscription).has("{'status':'pending_activation'}");
        it.unsettled().has("{'data':[{'reason':'processing','amount':1000,'currency':'usd','refund':false}]}");
        stripe.finishProcessing(succeeds);
        soon(() -> shop.subscription(subscription).has("{'status':'" + status + "'}"));
        assertThat(stripe.requests()).isEqualTo(1);
    }

    @Test
    void aValidationErrorOnAResendDoesNotHideTheCharge() {
        stripe.next(Fault.LOST_REPLY, Fault.INVALID);
        var subscription = it.subscribe(1000);
        soon(() -> it.invoice(subscription).has("{'status':'paid','payments':[{'status':'paid'}]}"));
        assertThat(stripe.requests()).isEqualTo(2);
    }

    @Test
    void pastADayTheChargeIsFoundAndNeverResent() {
        stripe.next(Fault.LOST_REPLY);
        var subscription = unknownForADay();
        soon(() -> it.invoice(subscription).has("{'status':'paid'}"));
        assertThat(it.charged()).containsExactly("1000");
        assertThat(stripe.requests()).isEqualTo(3);
    }

    @Test
    void whatCannotBeProvenWaitsForTheOperator() {
        stripe.next(Fault.ERROR_BEFORE_MOVING);
        var subscription = it.subscribe(1000);
        soon(() -> it.unsettled().has("{'data':[{'check_count':3,'reason':'gateway_error'}]}"));
        it.settle("{'outcome':'failed'}").refused(400, "payment_may_be_resent");
        it.settle("{'outcome':'paid'}").invalid("gateway_reference");
        stripe.forgetKeys();
        letPass(Duration.ofHours(25));
        soon(() -> it.unsettled().has("{'data':[{'reason':'not_found_at_gateway'}]}"));
        it.audit().has("{'difference_count':0,'unsettled_payment_count':1}");
        assertThat(it.charged()).isEmpty();

        it.settle("{'outcome':'failed'}").has("{'status':'open','payments':[{'status':'failed'}]}");
        shop.advanceTo("2026-01-02");
        shop.subscription(subscription).has("{'status':'active'}");
        assertThat(it.charged()).containsExactly("1000");
    }

    @Test
    void aWrongWordFromTheOperatorChargesTwiceAndTheAuditShowsIt() {
        stripe.next(Fault.PROCESSING);
        it.subscribe(1000);
        letPass(Duration.ofHours(25));

        it.settle("{'outcome':'failed'}").ok();
        stripe.finishProcessing(true);
        shop.advanceTo("2026-01-02");

        assertThat(it.charged()).containsExactly("1000", "1000");
        it.audit().has("{'differences':[{'check':'missing_in_books'}]}");
    }

    @Test
    void theOperatorRecordsAChargeFoundByHand() {
        stripe.next(Fault.LOST_REPLY);
        stripe.otherwise(() -> Fault.CONFLICT);
        var subscription = it.subscribe(1000);
        String path = it.adminPath() + "/unsettled_payments/" + it.unsettled().text("/data/0/id") + "/settle";
        String body = "{'outcome':'paid','gateway_reference':"
                + stripe.charges().get(0).get("id") + "}";
        StripeShop.SERVER.admin().post(path, body).has("{'status':'paid'}");
        StripeShop.SERVER.admin().post(path, body).refused(400, "payment_not_unsettled");
        shop.subscription(subscription).has("{'status':'active'}");
        it.audit().has("{'difference_count':0,'confirmed_payment_count':1}");
    }

    @Test
    void aRefusedKeyStartsNoDunningAndIsNeverShown() {
        var log = new ListAppender<ILoggingEvent>();
        var root = (ch.qos.logback.classic.Logger) LoggerFactory.getLogger(Logger.ROOT_LOGGER_NAME);
        log.start();
        root.addAppender(log);
        var subscription = it.subscribe(1000);
        StripeShop.FAKE.rollKey(it.secretKey(), it.secretKey() + "2");
        shop.advanceTo("2026-02-01");
        shop.subscription(subscription).has("{'status':'active'}");
        List<Reply> replies = List.of(
                it.invoice(subscription).has("{'status':'open','payments':[{'status':'failed'}]}"),
                attach("'billing_id':'pm_1'").refused(400, "gateway_credentials_refused"),
                it.audit().has("{'differences':[{'check':'gateway_unread'}]}"),
                replaceKey(),
                StripeShop.SERVER.admin().get(it.adminPath()).ok());
        shop.advanceTo("2026-02-02");
        root.detachAppender(log);

        it.invoice(subscription).has("{'status':'paid'}");
        assertThat(shop.eventTypes(subscription)).doesNotContain("invoice.payment_failed", "subscription.past_due");
        assertThat(replies).noneMatch(reply -> reply.body().contains("sk_test_"));
        assertThat(log.list)
                .map(line -> line.getFormattedMessage() + ThrowableProxyUtil.asString(line.getThrowableProxy()))
                .anyMatch(line -> line.contains("gateway_credentials_refused"))
                .noneMatch(line -> line.contains("sk_test_"));
        List<String> stored = TestDatabase.sql(
                StripeShop.SERVER.config().database(),
                sql -> sql.fetch("select encode(gateway_secret, 'escape') from merchant")
                        .getValues(0, String.class));
        assertThat(stored)
                .isNotEmpty()
                .noneMatch(secret -> String.valueOf(secret).contains("sk_test_"));
    }

    @Test
    void aRefusedKeyProvesNothingAboutAnEarlierSend() {
        stripe.next(Fault.LOST_REPLY);
        stripe.otherwise(() -> Fault.CONFLICT);
        var subscription = it.subscribe(1000);
        StripeShop.FAKE.rollKey(it.secretKey(), it.secretKey() + "2");
        soon(() -> it.unsettled().has("{'data':[{'reason':'gateway_credentials_refused'}]}"));
        stripe.otherwise(() -> Fault.NONE);
        replaceKey();
        soon(() -> it.invoice(subscription).has("{'status':'paid','payments':[{'status':'paid'}]}"));
        assertThat(it.charged()).containsExactly("1000");
    }

    @ParameterizedTest
    @CsvSource({"jpy,1935,1935", "isk,500,50000", "ugx,4000,400000", "kwd,5124,5120", "mga,123456,1234"})
    void amountsAreSentInStripesUnits(String currency, long amount, String sent) {
        var subscription = it.subscribe(amount, "'currency':'" + currency + "'");
        shop.post(it.invoicePath(subscription) + "/refund", "{}").has("{'amount_refunded':" + amount + "}");
        assertThat(it.charged()).containsExactly(sent);
        assertThat(it.refunded()).containsExactly(sent);
        it.audit().has("{'difference_count':0,'confirmed_payment_count':2}");
    }

    @Test
    void aCardIsAttachedWithOrWithoutItsStripeCustomer() {
        attach("'billing_id':'pm_a'").has("{'card_last_four':'4242'}");
        var customer = shop.customerWithoutCard();
        shop.card(customer, "pm_b", "'gateway_customer_id':'cus_known'");
        shop.signUp(customer, shop.plan(1000)).has("{'status':'active'}");
        assertThat(stripe.charges().get(0).get("customer").asText()).isEqualTo("cus_known");
        attach("'billing_id':'pm_b','gateway_customer_id':'cus_other'").invalid("gateway_customer_id");
        attach("'billing_id':'pm_c','gateway_customer_id':'cus_missing'").invalid("gateway_customer_id");
        attach("'billing_id':'pm_missing'").invalid("billing_id");
        attach("'billing_id':'../customers'").invalid("billing_id");
    }

    private String unknownForADay() {
        stripe.otherwise(() -> Fault.CONFLICT);
        var subscription = it.subscribe(1000);
        soon(() -> it.unsettled().has("{'data':[{'check_count':3}]}"));
        stripe.forgetKeys();
        stripe.otherwise(() -> Fault.NONE);
        // The last hour of a key's life is not relied on.
        letPass(Duration.ofHours(23));
        return subscription;
    }

    private Reply attach(String fields) {
        return shop.post("/v1/customers/" + shop.customerWithoutCard() + "/payment_methods", "{" + fields + "}");
    }

    private Reply replaceKey() {
        String gateway = "{'gateway':{'type':'stripe','secret_key':'" + it.secretKey() + "2'}}";
        return StripeShop.SERVER.admin().patch(it.adminPath(), gateway).ok();
    }

    @Test
    void aRepeatedRequestToStoreACardDoesNotNeedTheGateway() {
        var own = StripeShop.open();
        String path = "/v1/customers/" + own.shop().customerWithoutCard() + "/payment_methods";
        String body = "{'billing_id':'" + StripeShop.newToken() + "'}";
        String key = "the-same-card-twice";
        String card = own.shop().write("POST", path, body, key).is(201).id();
        StripeShop.FAKE.rollKey(own.secretKey(), own.secretKey() + "new");
        assertThat(own.shop().write("POST", path, body, key).is(201).id()).isEqualTo(card);
        own.shop().write("POST", path, "{'billing_id':'pm_other'}", key).refused(409, "idempotency_key_conflict");
    }
}
