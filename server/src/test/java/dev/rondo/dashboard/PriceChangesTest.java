package dev.rondo.dashboard;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.testing.Shop;
import org.junit.jupiter.api.Test;

/** A change of price costs what its preview said. April has 30 days, so the 16th is half time. */
class PriceChangesTest {
    private static final String SETTLE = "proration_behavior";
    private static final String NOW = "PRORATION_BEHAVIOR_ALWAYS_INVOICE";

    private final Shop shop = Shop.merchantAt("2027-04-01");
    private final Tab tab = Tab.signedIn(shop);

    private static String page(String subscription) {
        return "/dashboard/subscriptions/" + subscription;
    }

    private String planId(long amount, String... fields) {
        String code = shop.plan(amount, fields);
        return shop.get("/v1/plans?limit=1")
                .has("{'data':[{'plan_code':'" + code + "'}]}")
                .text("/data/0/id");
    }

    private String afterARiseFrom10To16() {
        String id = shop.subscribe(shop.plan(1000, "'name':'<b>Team</b>'"));
        assertThat(tab.read(page(id))).doesNotContain("today");
        shop.patch("/v1/catalog/plans/" + shop.subscription(id).text("/plan/id"), "{'amount':1600}")
                .ok();
        shop.advanceTo("2027-04-16");
        return id;
    }

    @Test
    void latestPricesAreSettledNow() {
        String id = afterARiseFrom10To16();
        assertThat(tab.read(page(id))).contains("costs $16.00 / month today. This subscription keeps $10.00 / month");

        var review = tab.review(page(id) + "/latest-prices", SETTLE, NOW);
        assertThat(review.words())
                .contains(
                        "Charged now $3.00 To Visa",
                        "$16.00 / month Instead of $10.00 / month",
                        "Next invoice · May 1, 2027");
        assertThat(review.html()).doesNotContain("<b>");
        assertThat(shop.totals(id)).containsExactly(1000L);
        assertThat(review.confirm()).doesNotContain("today");
        shop.advanceTo("2027-05-01");
        assertThat(shop.totals(id)).containsExactly(1000L, 300L, 1600L);
    }

    @Test
    void latestPricesWaitForTheNextPeriod() {
        String id = afterARiseFrom10To16();
        var review = tab.review(page(id) + "/latest-prices", SETTLE, "PRORATION_BEHAVIOR_NEXT_PERIOD");
        assertThat(review.words()).contains("Charged now Nothing", "Total $16.00");
        assertThat(review.confirm()).containsPattern("From the next period, the plan is \\S+ at \\$16.00");
        shop.advanceTo("2027-05-01");
        assertThat(shop.totals(id)).containsExactly(1000L, 1600L);
    }

    @Test
    void aChangeThatWaitsOutlivesOneOfSeatsUntilItIsDropped() {
        String seats = "'components':[{'code':'desks','type':'seat','unit_amount':200}]";
        String id = shop.subscribe(shop.plan(1000, seats), "'quantities':{'desks':1}");
        String present = shop.subscription(id).text("/plan/id");
        shop.update(id, "'plan_code':'" + shop.plan(5000, seats) + "','proration_behavior':'next_period'")
                .ok();
        String path = page(id) + "/change";
        assertThat(tab.review(path, "plan_id", present, SETTLE, NOW, "quantities[desks]", "2")
                        .confirm())
                .contains("at $50.00 with 2 × desks");

        var review =
                tab.review(path, "plan_id", present, SETTLE, NOW, "quantities[desks]", "2", "_drop_pending", "true");
        assertThat(review.words()).contains("The change that was waiting is dropped", "Total $14.00");
        review.confirm();
        shop.advanceTo("2027-05-01");
        assertThat(shop.totals(id)).containsExactly(1200L, 200L, 1400L);
    }

    @Test
    void afterARiseNoFormPassesTheOldPriceOffAsTheNew() {
        String id = afterARiseFrom10To16();
        assertThat(tab.read(page(id) + "/fee"))
                .contains("The plan's was $10.00", "costs $16.00 / month today", "Move to latest prices");
        tab.submit(page(id) + "/fee", "amount", "").is(422);
        assertThat(tab.read(page(id) + "/change")).contains("$10.00 / month, as now");

        var review = tab.review(page(id) + "/fee", "amount", "12");
        assertThat(review.words()).contains("Charged now Nothing", "Total $12.00");
        review.confirm();
        shop.advanceTo("2027-05-01");
        assertThat(shop.totals(id)).containsExactly(1000L, 1200L);
    }

    @Test
    void aDowngradeGoesToCredit() {
        String id = shop.subscribe(shop.plan(3000));
        shop.advanceTo("2027-04-16");
        var review = tab.review(page(id) + "/change", "plan_id", planId(1000), SETTLE, NOW);
        assertThat(review.words()).contains("Charged now Nothing", "Added to the customer's credit $10.00");
        review.confirm();
        assertThat(shop.totals(id)).containsExactly(3000L, -1000L);
    }

    @Test
    void seatsThatTheNewPlanLacksAreGivenUpInTheSameForm() {
        String id = shop.subscribe(
                shop.plan(1000, "'components':[{'code':'desks','type':'seat','unit_amount':200}]"),
                "'quantities':{'desks':5}");
        String other = planId(2000, "'components':[{'code':'users','type':'seat','unit_amount':300}]");
        String path = page(id) + "/change";
        assertThat(tab.submit(path, "plan_id", other, SETTLE, NOW, "quantities[desks]", "5")
                        .is(422)
                        .body())
                .contains("id=\"quantities[desks]-note\" class=\"error\"", "This plan has no desks");

        var review =
                tab.review(path, "plan_id", other, SETTLE, NOW, "quantities[desks]", "0", "quantities[users]", "4");
        assertThat(review.words()).contains("Charged now $12.00", "4 × users Instead of 5 × desks");
        review.confirm();
        assertThat(shop.totals(id)).containsExactly(2000L, 1200L);
    }

    @Test
    void aCycleOfItsOwnNeedsAnAmountOrACycleWithTheNewPlan() {
        String id = shop.subscribe(shop.plan(1000), "'billing_cycle':{'interval':'month','interval_count':3}");
        String other = planId(2000);
        String path = page(id) + "/change";
        String later = "PRORATION_BEHAVIOR_NEXT_PERIOD";
        tab.submit(path, "plan_id", other, SETTLE, later).is(422);
        assertThat(tab.review(path, "plan_id", other, SETTLE, later, "amount", "55")
                        .words())
                .contains("Total $55.00");

        var review = tab.review(
                path,
                "plan_id",
                other,
                SETTLE,
                later,
                "_own_cycle",
                "true",
                "billing_cycle.interval",
                "INTERVAL_MONTH",
                "billing_cycle.interval_count",
                "1");
        assertThat(review.words()).contains("Jul 1, 2027 – Aug 1, 2027", "Total $20.00");
        review.confirm();
        shop.advanceTo("2027-08-01");
        assertThat(shop.totals(id)).containsExactly(1000L, 2000L, 2000L);
    }

    @Test
    void aSubscriptionChangesBeforeItsStart() {
        String id = shop.subscribe(shop.plan(1000), "'start_date':'2027-06-01'");
        assertThat(tab.read(page(id))).contains("Change plan or seats", "Change the end", "Change payment method");
        var review = tab.review(page(id) + "/change", "plan_id", planId(2500));
        assertThat(review.words()).contains("Charged now Nothing", "Next invoice · Jun 1, 2027", "Total $25.00");
        review.confirm();
        shop.advanceTo("2027-06-01");
        assertThat(shop.totals(id)).containsExactly(2500L);
    }

    @Test
    void aKeyIsOfferedOnlyWhatItsScopesCanFinish() {
        String id = afterARiseFrom10To16();
        var narrow = Tab.signedIn(shop.withKey("'scopes':['subscriptions:read','subscriptions:write']"));
        assertThat(narrow.read(page(id))).doesNotContain("today", "Change plan or seats", "Change payment method");
        assertThat(narrow.review(page(id) + "/latest-prices", SETTLE, NOW).words())
                .contains("Charged now $3.00");

        var reader = Tab.signedIn(shop.withKey("'scopes':['subscriptions:read']"));
        for (String action : new String[] {"/latest-prices", "/end", "/end-trial", "/cancel"}) {
            assertThat(reader.page(page(id))).doesNotContain(page(id) + action);
            reader.get(page(id) + action).is(403);
        }
    }
}
