package dev.rondo.dashboard;

import static dev.rondo.testing.Reply.assertHas;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.testing.Shop;
import org.junit.jupiter.api.Test;

/** The end of a subscription or of its trial costs what its preview said. */
class EndingsTest {
    private final Shop shop = Shop.merchantAt("2027-04-01");
    private final Tab tab = Tab.signedIn(shop);

    private static String page(String subscription) {
        return "/dashboard/subscriptions/" + subscription;
    }

    @Test
    void theEndMovesFromCyclesToADateToNone() {
        String id = shop.subscribe(shop.plan(3000));
        String path = page(id) + "/end";
        var cycles = tab.review(path, "_end", "cycles", "billing_cycles", "2");
        assertThat(cycles.words())
                .contains("Ends Jun 1, 2027", "Next invoice · May 1, 2027")
                .doesNotContain("Later invoices");
        cycles.confirm();
        shop.subscription(id).has("{'total_billing_cycles':2}");

        var date = tab.review(path, "_end", "date", "end_date", "2027-06-11");
        assertThat(date.words()).contains("Ends Jun 11, 2027", "Jun 1, 2027 – Jun 11, 2027 $10.00");
        date.confirm();
        assertThat(tab.page(path)).contains("value=\"2027-06-11\"");

        var none = tab.review(path, "_end", "never");
        assertThat(none.words()).contains("Ends Not until it is canceled");
        none.confirm();
        shop.advanceTo("2027-07-01");
        assertThat(shop.totals(id)).containsExactly(3000L, 3000L, 3000L, 3000L);
    }

    @Test
    void aDateInThePastIsRefusedBesideItsField() {
        String id = shop.subscribe(shop.plan(3000));
        assertThat(tab.submit(page(id) + "/end", "_end", "date", "end_date", "2027-03-01")
                        .is(422)
                        .body())
                .contains("id=\"end_date-note\" class=\"error\"");
        assertThat(tab.submit(page(id) + "/cancel", "at", "AT_UNSPECIFIED", "cancel_at", "2027-03-01")
                        .is(422)
                        .body())
                .contains("id=\"cancel_at-note\" class=\"error\"");
    }

    @Test
    void cancelingNowCreditsTheUnusedTimeOnlyIfAsked() {
        String id = shop.subscribe(shop.plan(3000));
        shop.advanceTo("2027-04-11");
        assertThat(tab.review(page(id) + "/cancel", "at", "AT_NOW").words())
                .contains("Charged now Nothing", "Ends Now", "Invoices ahead None")
                .doesNotContain("credit");
        var review = tab.review(page(id) + "/cancel", "at", "AT_NOW", "prorate", "true");
        assertThat(review.words()).contains("Added to the customer's credit $20.00");
        shop.subscription(id).has("{'status':'active'}");
        assertThat(review.confirm()).contains("Subscription canceled.");
        assertThat(shop.totals(id)).containsExactly(3000L, -2000L);
    }

    @Test
    void cancelingInDunningSaysWhatComesOffAndWhatIsWrittenOff() {
        String id = shop.signUp(shop.customer("card_fails_after_first"), shop.plan(3100))
                .id();
        shop.advanceTo("2027-05-11");
        var review = tab.review(page(id) + "/cancel", "at", "AT_NOW", "prorate", "true");
        assertThat(review.words())
                .contains("Taken off unpaid invoices $21.00", "Written off $10.00")
                .doesNotContain("Added to the customer's credit");
        review.confirm();
        assertHas(shop.invoices(id).get(1), "{'status':'uncollectible','amount_due':1000}");
    }

    @Test
    void cancelingUnderACommitmentShowsItsRest() {
        String id = shop.subscribe(
                shop.plan(1000), "'commitment':{'months':12,'billing':'monthly','early_cancel':'charge_remaining'}");
        var review = tab.review(page(id) + "/cancel", "at", "AT_NOW");
        assertThat(review.words()).contains("Charged now $110.00");
        review.confirm();
        assertThat(shop.totals(id)).containsExactly(1000L, 11000L);
    }

    @Test
    void aDatedCancellationShowsAndCanBeUndone() {
        String id = shop.subscribe(shop.plan(3000));
        String[] dated = {"at", "AT_UNSPECIFIED", "cancel_at", "2027-06-11", "prorate", "true"};
        var review = tab.review(page(id) + "/cancel", dated);
        assertThat(review.words())
                .contains("Charged now Nothing", "Ends Jun 11, 2027", "Added to the customer's credit later $20.00");
        assertThat(review.confirm())
                .contains("cancels on Jun 11, 2027. Its unused time is credited then.", "Don't cancel");
        assertThat(tab.through(page(id) + "/reactivate")).doesNotContain("cancels on");

        tab.review(page(id) + "/cancel", dated).confirm();
        shop.advanceTo("2027-08-01");
        assertThat(shop.totals(id)).containsExactly(3000L, 3000L, 3000L, -2000L);
    }

    @Test
    void aTrialEndsNowForWhatWasShown() {
        String id = shop.subscribe(shop.plan(2000, "'trial_days':14,'one_time_amount':500"));
        shop.advanceTo("2027-04-05");
        String path = page(id) + "/end-trial";
        assertThat(tab.read(path)).contains("until Apr 15, 2027", "Charged now $25.00", "Next invoice · May 5, 2027");
        assertThat(tab.twice(path, tab.form(path)))
                .contains("Trial ended.", "Active")
                .doesNotContain("End trial now");
        assertThat(shop.totals(id)).containsExactly(2500L);
    }

    @Test
    void aTrialThatEndsInADeclineSaysSo() {
        String id = shop.signUp(shop.customer("card_visa_declined"), shop.plan(2000, "'trial_days':14"))
                .id();
        assertThat(tab.through(page(id) + "/end-trial")).contains("Trial ended. The payment did not go through.");
    }

    @Test
    void aTrialWithoutACardFollowsItsPlanUnlessTheSignUpSaysOtherwise() {
        String choice = "trial_end_without_card";
        assertThat(tab.through(
                        "/dashboard/plans/new",
                        "name",
                        "Free look",
                        "amount",
                        "20",
                        "currency",
                        "usd",
                        "trial_days",
                        "7",
                        "billing_cycle.interval",
                        "INTERVAL_MONTH",
                        "billing_cycle.interval_count",
                        "1",
                        choice,
                        "TRIAL_END_WITHOUT_CARD_CANCEL"))
                .contains("Cancel, with no invoice");
        String plan = shop.get("/v1/plans").text("/data/0/id");
        assertThat(tab.page("/dashboard/plans/" + plan + "/edit")).contains("TRIAL_END_WITHOUT_CARD_CANCEL\" selected");
        String signUp = "/dashboard/subscriptions/new?customer=" + shop.customerWithoutCard();
        String lapses = tab.submit(signUp, "plan_id", plan).is(303).header("location");
        String owes = tab.submit(signUp, "plan_id", plan, choice, "TRIAL_END_WITHOUT_CARD_DUN")
                .is(303)
                .header("location");
        assertThat(tab.read(lapses)).contains("If the trial ends without a card Cancel, with no invoice");
        assertThat(tab.read(owes)).contains("If the trial ends without a card Invoice, and wait for a card");
        assertThat(tab.review(lapses + "/fee", "amount", "7").words()).contains("Ends With its trial");
        assertThat(tab.read(owes + "/end-trial")).contains("This customer has no card", "Add payment method");

        shop.advanceTo("2027-04-08");
        assertThat(tab.read(lapses)).contains("Canceled", "No invoices yet");
        assertThat(tab.read(owes)).contains("Past due", "$20.00");
    }
}
