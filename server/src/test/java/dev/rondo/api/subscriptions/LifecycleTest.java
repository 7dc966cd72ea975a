package dev.rondo.api.subscriptions;

import static dev.rondo.testing.Reply.assertHas;
import static dev.rondo.testing.Shop.merchantAt;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.testing.Api;
import dev.rondo.testing.Shop;
import java.util.List;
import org.junit.jupiter.api.Test;

class LifecycleTest {
    private final Shop shop = merchantAt("2026-04-01");

    private String committed(String terms) {
        return shop.subscribe(shop.plan(1000), "'commitment':{" + terms + "}");
    }

    @Test
    void aTrialIsAnnouncedExtendedAndThenCharged() {
        var subscription = shop.subscribe(shop.plan(1000, "'trial_days':14"));
        shop.subscription(subscription)
                .has(
                        "{'status':'trialing','trial_start':'2026-04-01','trial_end':'2026-04-15','current_billing_cycle':0}");
        shop.advanceTo("2026-04-12");
        shop.act(subscription, "extend-trial", "'trial_end':'2026-04-14T00:00:00Z'")
                .invalid("trial_end");
        shop.act(subscription, "extend-trial", "'trial_end':'2026-04-20T02:00:00+02:00'")
                .has("{'trial_end':'2026-04-20','billing_cycle_anchor':'2026-04-20'}");
        shop.advanceTo("2026-05-20");
        assertThat(shop.invoiceDates(subscription)).containsExactly("2026-04-20", "2026-05-20");
        assertThat(shop.eventTypes(subscription))
                .containsExactly(
                        "subscription.created",
                        "subscription.trial_will_end",
                        "subscription.trial_extended",
                        "subscription.trial_will_end",
                        "invoice.issued",
                        "subscription.updated",
                        "invoice.paid",
                        "subscription.active",
                        "invoice.issued",
                        "subscription.renewed",
                        "invoice.paid");
    }

    @Test
    void aTrialWithNoCardGoesPastDueUntilOneIsAdded() {
        var customer = shop.customerWithoutCard();
        var plan = shop.plan(1000);
        shop.signUp(customer, plan).refused(400, "payment_method_required");
        var subscription = shop.signUp(customer, plan, "'trial_days':7")
                .has("{'payment_method':null}")
                .id();
        shop.advanceTo("2026-04-09");
        shop.subscription(subscription).has("{'status':'past_due','dunning':{'attempts':1}}");
        shop.card(customer, "card_amex");
        shop.advanceTo("2026-04-11");
        shop.subscription(subscription)
                .has("{'status':'active','dunning':null,'payment_method':{'card_brand':'amex'}}");
    }

    @Test
    void aDeclinedFirstChargeFailsForGood() {
        var subscription = shop.signUp(shop.customer("card_visa_declined"), shop.plan(1000))
                .is(201)
                .has("{'status':'failed'}")
                .id();
        shop.advanceTo("2026-09-01");
        assertThat(shop.invoiceStatuses(subscription)).containsExactly("void");
        shop.prefixed().subscription(subscription).has("{'status':'incomplete_expired'}");
    }

    @Test
    void aFirstChargeWhoseReplyIsLostIsSettledByAsking() {
        var subscription = shop.signUp(shop.customer("card_timeout"), shop.plan(1000))
                .has("{'status':'pending_activation'}")
                .id();
        shop.advanceTo("2026-05-01");
        shop.subscription(subscription).has("{'status':'active','dunning':null}");
        assertThat(shop.invoices(subscription))
                .hasSize(2)
                .allSatisfy(invoice -> assertHas(invoice, "{'status':'paid','payments':[{'status':'paid'}]}"));
    }

    @Test
    void pausingWithinAPaidYearCostsNothing() {
        var subscription = shop.subscribe(shop.plan(12000, "'billing_cycle':{'interval':'month','interval_count':12}"));
        for (String date : List.of("2026-06-01", "2026-11-01")) {
            shop.act(subscription, "pause").has("{'status':'paused','next_billing_date':null}");
            shop.advanceTo(date);
            shop.act(subscription, "resume").has("{'status':'active'}");
        }
        shop.advanceTo("2027-04-01");
        assertThat(shop.invoiceDates(subscription)).containsExactly("2026-04-01", "2027-04-01");
    }

    @Test
    void aPauseKeepsTheAnchorAndItsSkippedPeriodsAreNoCycles() {
        var subscription = shop.subscribe(shop.plan(3000), "'billing_cycles':3");
        shop.act(subscription, "pause", "'until':'2026-03-01T00:00:00Z'").invalid("until");
        shop.act(subscription, "pause", "'until':'2026-06-21T00:00:00Z'")
                .has("{'paused_until':'2026-06-21','end_date':'2026-08-01'}");
        shop.advanceTo("2026-12-01");
        assertThat(shop.totals(subscription)).containsExactly(3000L, 1000L, 3000L);
        assertThat(shop.invoiceDates(subscription)).containsExactly("2026-04-01", "2026-06-21", "2026-07-01");
    }

    @Test
    void aCancelAtPeriodEndCanBeUndoneUntilItArrives() {
        var subscription = shop.subscribe(shop.plan(1000));
        shop.act(subscription, "cancel", "'at':'period_end'")
                .has(
                        "{'status':'active','cancel_at':'2026-05-01','cancel_at_period_end':true,'next_billing_date':null}");
        shop.get("/v1/subscriptions/" + subscription + "/upcoming-invoice").refused(404, "no_upcoming_invoice");
        shop.act(subscription, "reactivate").has("{'cancel_at':null,'cancel_at_period_end':false}");
        shop.advanceTo("2026-05-10");
        shop.act(subscription, "cancel", "'at':'period_end','reason':'moved away'")
                .ok();
        shop.advanceTo("2026-09-01");
        shop.subscription(subscription)
                .has("{'status':'canceled','canceled_at':'2026-06-01','cancel_reason':'moved away'}");
        assertThat(shop.invoices(subscription)).hasSize(2);
    }

    @Test
    void aForbiddingCommitmentHoldsUntilItsEnd() {
        var subscription = committed("'months':12,'billing':'monthly','early_cancel':'forbid','auto_renew':true");
        shop.subscription(subscription)
                .has(
                        "{'commitment':{'months':12,'billing':'monthly','early_cancel':'forbid','auto_renew':true,'started_at':'2026-04-01','ends_at':'2027-04-01'}}");
        shop.act(subscription, "cancel").refused(400, "commitment_active");
        shop.act(subscription, "pause").refused(400, "commitment_active");
        shop.update(subscription, "'plan_code':'" + shop.plan(999) + "'").refused(400, "commitment_active");
        shop.update(subscription, "'billing_cycle':{'interval_count':2}").refused(400, "commitment_active");
        shop.put("/v1/subscriptions/" + subscription, "{'amount':9.99}").refused(400, "commitment_active");
        shop.advanceTo("2027-04-02");
        shop.act(subscription, "cancel", "'at':'period_end'")
                .has("{'cancel_at':'2028-04-01','commitment':{'started_at':'2027-04-01'}}");
        shop.advanceTo("2028-09-01");
        assertThat(shop.invoices(subscription)).hasSize(24);
    }

    @Test
    void aCommitmentIsBilledInItsOwnPeriodsAndThenMonthly() {
        var quarterly = committed("'months':6,'billing':'quarterly'");
        var upfront = committed("'months':6,'billing':'upfront'");
        shop.advanceTo("2026-11-01");
        assertThat(shop.totals(quarterly)).containsExactly(3000L, 3000L, 1000L, 1000L);
        assertThat(shop.totals(upfront)).containsExactly(6000L, 1000L, 1000L);
        shop.subscription(upfront).has("{'commitment':null}");
    }

    @Test
    void cancellingEarlyCanChargeTheRestOfTheTerm() {
        var subscription = committed("'months':12,'early_cancel':'charge_remaining'");
        shop.advanceTo("2026-06-10");
        shop.manage(subscription, "cancel").ok();
        assertHas(shop.lastInvoice(subscription), "{'status':'paid','lines':[{'type':'fee','amount':9000}]}");
        shop.manage(subscription, "activate").is(422);
    }

    @Test
    void aCommitmentNeedsAMonthlyPlan() {
        var weekly = shop.plan(700, "'billing_cycle':{'interval':'day','interval_count':7}");
        shop.signUp(shop.customer("card_visa"), weekly, "'commitment':{'months':12}")
                .invalid("commitment");
    }

    @Test
    void metadataIsMergedAndNullRemovesAKey() {
        var subscription = shop.subscribe(shop.plan(1000), "'metadata':{'a':'1','b':'2'}");
        assertThat(shop.update(subscription, "'metadata':{'a':null,'c':'3'}")
                        .ok()
                        .json()
                        .get("metadata"))
                .isEqualTo(Api.json("{'b':'2','c':'3'}"));
        shop.update(subscription, "'metadata':null").has("{'metadata':{}}");
    }

    @Test
    void anAnchorJustPastDoesNotDoubleAnUpfrontTerm() {
        var late = merchantAt("2026-03-31T10:30:00Z");
        var subscription = late.subscribe(
                late.plan(3000), "'billing_cycle_anchor':'2026-03-31','commitment':{'months':12,'billing':'upfront'}");
        late.subscription(subscription).has("{'commitment':{'ends_at':'2027-04-30'}}");
        late.advanceTo("2027-05-31");
        assertThat(late.invoiceDates(subscription))
                .containsExactly("2026-03-31", "2026-04-30", "2027-04-30", "2027-05-31");
    }
}
