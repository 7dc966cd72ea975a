package dev.rondo.gateways;

import static dev.rondo.gateways.StripeShop.letPass;
import static dev.rondo.gateways.StripeShop.soon;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.billing.receivables.Payment;
import dev.rondo.testing.FakeAccount;
import dev.rondo.testing.FakeStripe.Fault;
import dev.rondo.testing.Reply;
import dev.rondo.testing.Shop;
import dev.rondo.testing.TestDatabase;
import java.time.Duration;
import java.util.List;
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
    void aFailedRefundIsListedUntilItIsRepeatedOrDismissed() {
        var subscription = it.subscribe(1000);
        String invoice = it.invoicePath(subscription);
        stripe.next(Fault.INVALID);
        shop.post(invoice + "/refund", "{'amount':300}");

        assertThat(shop.eventTypes(subscription)).contains("invoice.refund_failed");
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
