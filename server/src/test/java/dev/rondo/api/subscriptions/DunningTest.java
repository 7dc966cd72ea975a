package dev.rondo.api.subscriptions;

import static dev.rondo.testing.Reply.assertHas;
import static dev.rondo.testing.Shop.merchantAt;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rondo.testing.Reply;
import dev.rondo.testing.Shop;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Each story begins with a renewal that was declined on 2026-05-01. */
class DunningTest {
    private final Shop shop = merchantAt("2026-04-01");
    private final String customer = shop.customer("card_fails_after_first");

    private String declined(String... planFields) {
        var subscription = shop.signUp(customer, shop.plan(1000, planFields)).id();
        shop.advanceTo("2026-05-01");
        return subscription;
    }

    private List<String> attemptDates(JsonNode invoice) {
        return Reply.column(invoice.get("payments"), "/attempted_at").stream()
                .map(time -> time.substring(5, 10))
                .toList();
    }

    private String withCard(String token) {
        return "'payment_method_id':'" + shop.card(customer, token) + "'";
    }

    @Test
    void theDefaultPolicyRetriesThreeTimesAndThenCancels() {
        var subscription = declined();
        shop.advanceTo("2026-05-05");
        shop.subscription(subscription)
                .has(
                        "{'status':'past_due','dunning':{'policy':'default','attempts':2,'next_attempt_at':'2026-05-09','started_at':'2026-05-01','exhausts_at':'2026-05-22'}}");
        assertThat(shop.update(subscription, "'metadata':{'a':'b'}")
                        .refused(400, "subscription_not_modifiable")
                        .text("/error/message"))
                .contains("retry-payment");
        shop.advanceTo("2026-08-01");
        shop.subscription(subscription).has("{'status':'canceled','canceled_at':'2026-05-22','dunning':null}");
        assertThat(shop.invoiceStatuses(subscription)).containsExactly("paid", "uncollectible");
        assertThat(attemptDates(shop.lastInvoice(subscription))).containsExactly("05-01", "05-04", "05-09", "05-16");
        assertThat(shop.eventTypes(subscription))
                .endsWith("dunning.exhausted", "invoice.uncollectible", "subscription.cancelled");
    }

    @Test
    void aForcedRetryAnswers200EitherWay() {
        var subscription = declined();
        shop.act(subscription, "retry-payment")
                .has("{'status':'past_due','dunning':{'attempts':2,'next_attempt_at':'2026-05-04'}}");
        shop.act(subscription, "retry-payment", withCard("card_mastercard"))
                .has("{'status':'active','dunning':null,'payment_method':{'card_brand':'mastercard'}}");
        shop.act(subscription, "retry-payment").refused(400, "no_open_invoice");
    }

    @Test
    void periodsAreInvoicedMeanwhileAndCollectedOldestFirst() {
        var subscription = declined();
        shop.act(subscription, "dunning/pause").has("{'dunning':{'next_attempt_at':null,'exhausts_at':null}}");
        shop.advanceTo("2026-07-02");
        assertThat(shop.invoiceStatuses(subscription)).containsExactly("paid", "open", "open", "open");
        assertHas(shop.lastInvoice(subscription), "{'payments':[]}");
        shop.act(subscription, "retry-payment", withCard("card_fails_after_first"))
                .has("{'status':'past_due'}");
        assertThat(shop.invoiceStatuses(subscription)).containsExactly("paid", "paid", "open", "open");
        assertHas(shop.lastInvoice(subscription), "{'payments':[]}");
        shop.act(subscription, "retry-payment", withCard("card_visa")).has("{'status':'active'}");
        assertThat(shop.invoiceStatuses(subscription)).containsOnly("paid");
    }

    @Test
    void aPauseStopsTheCountdown() {
        var subscription = declined();
        shop.advanceTo("2026-05-02");
        shop.act(subscription, "dunning/pause", "'until':'2026-05-12T00:00:00Z'")
                .has("{'dunning':{'next_attempt_at':'2026-05-14','exhausts_at':'2026-06-01'}}");
        shop.advanceTo("2026-05-07");
        shop.act(subscription, "dunning/resume")
                .has("{'dunning':{'attempts':1,'next_attempt_at':'2026-05-09','exhausts_at':'2026-05-27'}}");
    }

    @Test
    void aMerchantsOwnPolicyMayPauseInstead() {
        shop.patch("/v1/settings", "{'dunning':{'retry_days':[5,1]}}").invalid("dunning.retry_days");
        shop.patch("/v1/settings", "{'dunning':{'retry_days':[1,2],'exhaust_days':5,'on_exhaustion':'pause'}}")
                .ok();
        var subscription = declined();
        shop.subscription(subscription).has("{'dunning':{'policy':'custom'}}");
        shop.advanceTo("2026-08-01");
        shop.subscription(subscription).has("{'status':'paused','updated_at':'2026-05-06'}");
        assertThat(attemptDates(shop.lastInvoice(subscription))).containsExactly("05-01", "05-02", "05-03");
    }

    @Test
    void aHardDeclineIsNotRetriedOnThatCard() {
        var subscription = shop.signUp(customer, shop.plan(1000)).id();
        shop.update(subscription, withCard("card_stolen")).ok();
        shop.advanceTo("2026-05-10");
        shop.subscription(subscription).has("{'dunning':{'attempts':1,'next_attempt_at':null}}");
        shop.act(subscription, "retry-payment").refused(400, "card_not_retryable");
        shop.card(customer, "card_visa", "'update_subscriptions':true");
        shop.advanceTo("2026-05-20");
        assertThat(attemptDates(shop.lastInvoice(subscription))).containsExactly("05-01", "05-10");
        shop.subscription(subscription).has("{'status':'active'}");
    }

    @Test
    void noCardIsTriedAfterFifteenFailuresInThirtyDays() {
        var subscription = declined();
        IntStream.range(1, 15)
                .forEach(i -> shop.act(subscription, "retry-payment").ok());
        shop.act(subscription, "retry-payment").refused(400, "card_not_retryable");
        shop.advanceTo("2026-05-20");
        assertThat(shop.lastInvoice(subscription).get("payments")).hasSize(15);
    }

    @Test
    void cancellingAtPeriodEndWhilePastDueCancelsNow() {
        var subscription = declined();
        shop.act(subscription, "cancel", "'at':'period_end'").has("{'status':'canceled','dunning':null}");
        shop.advanceTo("2026-06-01");
        assertHas(
                shop.lastInvoice(subscription),
                "{'status':'uncollectible','payments':[{'decline_code':'insufficient_funds'}]}");
    }

    @Test
    void activatingLiftsPastDueUntilTheNextDecline() {
        var subscription = declined();
        shop.manage(subscription, "activate").has("{'data':{'status':'ACTIVE','pastDueAt':null}}");
        shop.advanceTo("2026-05-04");
        shop.subscription(subscription).has("{'status':'past_due','dunning':{'attempts':2}}");
    }

    @Test
    void revivingReopensWhatTheCancelWroteOff() {
        var subscription = declined();
        shop.manage(subscription, "cancel").ok();
        shop.advanceTo("2026-05-11");
        shop.manage(subscription, "activate").ok();
        assertThat(shop.invoiceStatuses(subscription)).containsExactly("paid", "open");
        shop.subscription(subscription)
                .has("{'status':'active','canceled_at':null,'dunning':{'next_attempt_at':'2026-05-14'}}");
    }

    @Test
    void aDeclinedLastInvoiceIsRetriedAfterTheEnd() {
        var subscription = shop.signUp(
                        customer, shop.plan(1000, "'components':[{'code':'calls','type':'metered','unit_amount':2}]"))
                .id();
        shop.post("/v1/usage", "{'subscription_id':'%s','meter':'calls','quantity':100}".formatted(subscription))
                .is(202);
        shop.act(subscription, "cancel").has("{'status':'canceled'}");
        shop.card(customer, "card_visa", "'update_subscriptions':true");
        shop.advanceTo("2026-06-01");
        assertHas(
                shop.lastInvoice(subscription),
                "{'total':200,'status':'paid','payments':[{'status':'declined'},{'status':'paid'}]}");
        shop.subscription(subscription).has("{'status':'canceled','dunning':null}");
    }

    @Test
    void aLastInvoiceGetsItsOwnRetriesAfterTheOthersAreUsedUp() {
        var plan = shop.plan(1000, "'components':[{'code':'calls','type':'metered','unit_amount':2}]");
        var subscription =
                shop.signUp(customer, plan, "'end_date':'2026-05-18'").id();
        shop.advanceTo("2026-05-02");
        shop.post("/v1/usage", "{'subscription_id':'%s','meter':'calls','quantity':100}".formatted(subscription))
                .is(202);
        shop.advanceTo("2026-05-19");
        shop.card(customer, "card_visa", "'update_subscriptions':true");
        shop.advanceTo("2026-06-01");
        assertThat(shop.invoiceStatuses(subscription)).containsExactly("paid", "paid", "paid");
    }

    @Test
    void aRevivedSubscriptionChargesTheCardThatReplacedItsOwn() {
        var subscription = shop.signUp(customer, shop.plan(1000)).id();
        shop.manage(subscription, "cancel").ok();
        shop.card(customer, "card_mastercard", "'update_subscriptions':true");
        shop.advanceTo("2026-05-11");
        shop.manage(subscription, "activate").has("{'data':{'status':'ACTIVE'}}");
        assertThat(shop.invoiceStatuses(subscription)).containsExactly("paid", "paid");
    }
}
