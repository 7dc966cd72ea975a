package dev.rondo.gateways;

import static dev.rondo.gateways.StripeShop.letPass;
import static dev.rondo.gateways.StripeShop.soon;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rondo.app.Main;
import dev.rondo.billing.receivables.Payment;
import dev.rondo.db.DatabaseUrl;
import dev.rondo.testing.FakeAccount;
import dev.rondo.testing.FakeStripe.Fault;
import dev.rondo.testing.Reply;
import dev.rondo.testing.Shop;
import dev.rondo.testing.TestDatabase;
import dev.rondo.testing.TestServer;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Money that did not move, and that no dunning is after, reaches a person: by event, metric, audit and list. */
class AttentionTest {
    private static final long TOO_LARGE = 100_000_000;

    private final StripeShop it = StripeShop.open();
    private final Shop shop = it.shop();
    private final FakeAccount stripe = it.stripe();

    @Test
    void anAmountThatStripeRefusesIsTriedDailyAndListedUntilItIsPaid() {
        var subscription = it.subscribe(TOO_LARGE);
        shop.advanceTo("2026-01-04");

        assertThat(stripe.requests()).isEqualTo(4);
        assertThat(shop.eventTypes(subscription))
                .contains("invoice.collection_failed")
                .doesNotContain("invoice.payment_failed");
        Reply list = it.attention()
                .has("{'data':[{'kind':'charge_failed','reason':'amount_too_large','amount':100000000,'currency':'usd',"
                        + "'invoice_number':1,'subscription_id':'" + subscription + "'}]}");
        assertThat(list.text("/data/0/advice")).contains("bank transfer");
        assertThat(list.text("/data/0/next_attempt_at")).startsWith("2026-01-05");
        it.audit().has("{'difference_count':0,'failed_charge_count':1}");
        assertThat(metric("rondo_charges_failed")).isPositive();
        StripeShop.open().attention().has("{'data':[]}");

        shop.post(it.invoicePath(subscription) + "/pay", "{}").ok();
        it.attention().has("{'data':[]}");
        it.audit().has("{'failed_charge_count':0}");
    }

    @Test
    void anAmountBelowTheAccountsOwnMinimumAndAKeyThatMayNotChargeNeedAPerson() {
        var customer = shop.customer(StripeShop.newToken());
        stripe.raiseMinimum(70);
        shop.invoice(customer, 60).ok();
        stripe.denyWriting("payment_intents");
        shop.invoice(customer, 1000).ok();

        assertThat(it.attention().column("/reason")).containsExactly("gateway_credentials_refused", "amount_too_small");
        assertThat(it.attention().column("/next_attempt_at")).allMatch(time -> time.startsWith("2026-01-02T00:00"));
        shop.get("/v1/events?types=invoice.payment_failed").has("{'data':[]}");
    }

    @Test
    void aSubscriptionWhoseChargesFailKeepsItsStatusAndEachInvoiceIsListed() {
        var subscription = shop.signUp(
                        shop.customer(StripeShop.newToken()),
                        shop.plan(TOO_LARGE, "'billing_cycle':{'interval':'day','interval_count':2}"),
                        "'trial_days':1")
                .id();

        shop.advanceTo("2026-01-05");

        shop.subscription(subscription).has("{'status':'trialing'}");
        assertThat(it.attention().column("/invoice_number")).containsExactly("2", "1");
        assertThat(stripe.requests()).isEqualTo(4 + 2);
    }

    @Test
    void anInvoiceShowsItsLastFiftyFailuresAndEveryPayment() {
        String invoice = "/v1/invoices/"
                + shop.invoice(shop.customer(StripeShop.newToken()), TOO_LARGE + 5)
                        .id();
        shop.post(invoice + "/pay", "{'amount':1}").ok();

        shop.advanceTo("2026-02-21");

        JsonNode payments = shop.get(invoice).json().get("payments");
        assertThat(stripe.requests()).isEqualTo(52);
        assertThat(payments).hasSize(51);
        Reply.assertHas(payments.get(0), "{'status':'paid','amount':1}");
        Reply.assertHas(payments.get(1), "{'status':'failed','attempted_at':'2026-01-03'}");
    }

    @Test
    void aChargeByHandThatRondoDoesNotRepeatIsNotListed() {
        var customer = shop.customer(StripeShop.newToken());
        String sent = "/v1/invoices/"
                + shop.invoice(customer, TOO_LARGE, "'collection_method':'send_invoice'")
                        .id();
        String writtenOff = "/v1/invoices/" + shop.invoice(customer, TOO_LARGE).id();
        shop.post(writtenOff + "/write-off", "{}").ok();

        shop.post(sent + "/collect", "{}").has("{'payments':[{'status':'failed'}]}");
        shop.post(writtenOff + "/collect", "{}").has("{'payments':[{'status':'failed'},{'status':'failed'}]}");
        shop.advanceTo("2026-01-03");

        it.attention().has("{'data':[]}");
        assertThat(stripe.requests()).isEqualTo(3);
    }

    @Test
    void theAuditPrintsWhatNeedsAPersonAndStillPasses() {
        var subscription = it.subscribe(1000);
        stripe.next(Fault.INVALID, Fault.PROCESSING);
        shop.post(it.invoicePath(subscription) + "/refund", "{}");
        it.subscribe(2000);
        it.subscribe(TOO_LARGE);

        assertThat(audit())
                .contains("failed charges: 1", "failed refunds: 1", "unsettled payments: 1")
                .doesNotContain("set aside");
        assertThat(audit("--json")).contains("failed_charge_count");
    }

    @Test
    void anOutcomeThatStaysUnknownIsAnnouncedOnce() {
        stripe.next(Fault.ERROR_BEFORE_MOVING);
        var subscription = it.subscribe(1000);
        it.attention().has("{'data':[]}");

        checkUntil(Payment.CHECKS_UNCLEAR + 1);

        assertThat(shop.eventTypes(subscription)).containsOnlyOnce("invoice.payment_unknown");
        it.attention()
                .has("{'data':[{'kind':'outcome_unknown','reason':'gateway_error','id':'"
                        + it.unsettled().text("/data/0/id") + "'}]}");
        assertThat(metric("rondo_payments_stuck")).isPositive();

        letPass(Duration.ofDays(1));
        it.settle("{'outcome':'failed'}").ok();
        shop.advanceTo("2026-01-02");
        it.attention().has("{'data':[]}");
    }

    @Test
    void aDebitIsLeftToTheBanksForFifteenDays() {
        stripe.next(Fault.PROCESSING);
        var subscription = it.subscribe(1000);
        checkUntil(Payment.CHECKS_UNCLEAR + 1);
        it.attention().has("{'data':[]}");
        assertThat(shop.eventTypes(subscription)).doesNotContain("invoice.payment_unknown");

        change("update attempt set status_checks = " + (Payment.CHECKS_IN_TRANSIT - 1) + " where");
        checkUntil(Payment.CHECKS_IN_TRANSIT);
        it.attention().has("{'data':[{'kind':'outcome_unknown','reason':'processing'}]}");
        assertThat(shop.eventTypes(subscription)).containsOnlyOnce("invoice.payment_unknown");
    }

    @Test
    void soIsAPendingRefund() {
        String invoice = it.invoicePath(it.subscribe(1000));
        stripe.next(Fault.PROCESSING);
        shop.post(invoice + "/refund", "{}").ok();
        checkUntil(Payment.CHECKS_UNCLEAR + 1);
        it.attention().has("{'data':[]}");

        change("update attempt set status_checks = " + (Payment.CHECKS_IN_TRANSIT - 1) + " where");
        checkUntil(Payment.CHECKS_IN_TRANSIT);
        it.attention().has("{'data':[{'kind':'outcome_unknown','reason':'pending'}]}");
    }

    @Test
    void aFailedRefundIsListedUntilItIsRepeatedOrDismissed() {
        var subscription = it.subscribe(1000);
        String invoice = it.invoicePath(subscription);
        stripe.next(Fault.INVALID);
        shop.post(invoice + "/refund", "{'amount':300}");

        assertThat(shop.eventTypes(subscription)).endsWith("invoice.updated", "invoice.refund_failed");
        it.attention().has("{'data':[{'kind':'refund_failed','amount':300}]}");
        it.audit().has("{'difference_count':0,'failed_refund_count':1}");
        assertThat(metric("rondo_refunds_failed")).isPositive();

        shop.post(invoice + "/refund", "{'amount':300}").ok();
        it.attention().has("{'data':[]}");

        stripe.next(Fault.INVALID);
        shop.post(invoice + "/refund", "{'amount':200}");
        it.attention().has("{'data':[{'amount':200}]}");
        shop.post(invoice + "/dismiss-failed-refund", "{}").has("{'amount_refunded':300}");
        it.attention().has("{'data':[]}");
    }

    @Test
    void aSubscriptionThatIsSetAsideIsAnnouncedOnceAndListedUntilItIsBilled() {
        var subscription = it.subscribe(1000);
        change("update counter set value = 0 where name = 'invoices' and");
        shop.advanceTo("2026-02-01");
        letPass(Duration.ofMinutes(1));
        soon(() -> StripeShop.SERVER
                .admin()
                .get(it.adminPath() + "/set_aside_subscriptions")
                .has("{'data':[{'failure_count':2}]}"));

        shop.get("/v1/events?types=billing.set_aside")
                .has("{'data':[{'data':{'object':{'object':'set_aside_work','subscription_id':'" + subscription
                        + "'}}}]}");
        assertThat(shop.eventTypes(subscription)).containsOnlyOnce("billing.set_aside");
        it.attention()
                .has("{'data':[{'kind':'set_aside','subscription_id':'" + subscription
                        + "','invoice_id':null,'amount':null}]}");

        change("update counter set value = 1 where name = 'invoices' and");
        letPass(Duration.ofMinutes(1));
        soon(() -> it.attention().has("{'data':[]}"));
    }

    @Test
    void aOneOffInvoiceThatIsSetAsideIsNamedByItsOwnId() {
        var customer = shop.customerWithoutCard();
        String invoice = shop.invoice(customer, 1000, "'collection_method':'send_invoice','days_until_due':1")
                .id();
        DatabaseUrl database = StripeShop.SERVER.config().database();
        TestDatabase.execute(
                database,
                "alter table event add constraint planted check (type <> 'invoice.overdue' or merchant_id <> '%s') not valid"
                        .formatted(shop.id()));
        try {
            shop.advanceTo("2026-01-03");

            StripeShop.SERVER
                    .admin()
                    .get(it.adminPath() + "/set_aside_subscriptions")
                    .has("{'data':[{'id':'" + invoice + "'}]}");
            shop.get("/v1/events?types=billing.*")
                    .has("{'data':[{'data':{'object':{'customer_id':'%s','invoice_id':'%s'}}}]}"
                            .formatted(customer, invoice));
            it.attention().has("{'data':[{'kind':'set_aside','invoice_id':'" + invoice + "'}]}");
            it.audit().has("{'set_aside_subscription_count':1}");
            assertThat(metric("rondo_subscriptions_set_aside")).isPositive();
        } finally {
            TestDatabase.execute(database, "alter table event drop constraint planted");
        }
    }

    @Test
    void theListIsPagedBothWaysEvenFromAnItemThatHasLeftIt() {
        var customer = shop.customer(StripeShop.newToken());
        String first = shop.invoice(customer, TOO_LARGE).id();
        String second = shop.invoice(customer, TOO_LARGE).id();
        String third = shop.invoice(customer, TOO_LARGE).id();

        Reply page = shop.get("/v1/attention_items?limit=2").has("{'has_more':true}");
        assertThat(page.column("/invoice_id")).isEqualTo(List.of(third, second));
        assertThat(shop.get("/v1/attention_items?ending_before=" + first).column("/invoice_id"))
                .isEqualTo(List.of(third, second));

        shop.post("/v1/invoices/" + second + "/void", "{}").ok();
        shop.get("/v1/attention_items?starting_after=" + page.text("/cursors/next"))
                .has("{'has_more':false,'data':[{'invoice_id':'" + first + "'}]}");
    }

    /** Moves real time on until the gateway has been asked this often about the one payment that is under way. */
    private void checkUntil(int count) {
        for (int done = checks(); done < count; done = checks()) {
            int before = done;
            letPass(Duration.ofMinutes(18));
            soon(() -> assertThat(checks()).isGreaterThan(before));
        }
    }

    /** What the command prints. It must exit with 0. */
    private String audit(String... flags) {
        var printed = new StringWriter();
        var out = new PrintWriter(printed, true);
        Stream<String> command = Stream.of(
                "audit",
                "--url",
                shop.url().toString(),
                "--admin-token",
                TestServer.ADMIN_TOKEN,
                "--merchant",
                shop.id());
        assertThat(Main.run(
                        Map.of(),
                        out,
                        out,
                        Stream.concat(command, Stream.of(flags)).toArray(String[]::new)))
                .as(printed::toString)
                .isZero();
        return printed.toString();
    }

    private int checks() {
        return it.unsettled().json().at("/data/0/check_count").asInt();
    }

    private void change(String sql) {
        TestDatabase.execute(StripeShop.SERVER.config().database(), sql + " merchant_id = ?::uuid", shop.id());
    }

    private static double metric(String name) {
        return StripeShop.SERVER
                .admin()
                .get("/metrics")
                .body()
                .lines()
                .filter(line -> line.startsWith(name + " "))
                .mapToDouble(line -> Double.parseDouble(line.substring(name.length())))
                .findFirst()
                .orElseThrow();
    }
}
