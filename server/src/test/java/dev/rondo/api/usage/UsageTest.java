package dev.rondo.api.usage;

import static dev.rondo.testing.Reply.assertHas;
import static dev.rondo.testing.Shop.merchantAt;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.testing.Shop;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UsageTest {
    private static final String TIERS =
            "'tiers':[{'up_to':5,'unit_amount':700},{'up_to':10,'unit_amount':650},{'up_to':null,'unit_amount':600}]";

    private static final String CHEAPER_IN_BULK =
            "'model':'volume','tiers':[{'up_to':10,'unit_amount':100},{'up_to':null,'unit_amount':50}]";

    private final Shop shop = merchantAt("2026-04-01");

    private String metered(String pricing, String... fields) {
        return shop.subscribe(shop.plan(0, "'components':[{'code':'calls','type':'metered'," + pricing + "}]"), fields);
    }

    private static String event(String subscription, Object quantity, String more) {
        return "{'subscription_id':'%s','meter':'calls','quantity':%s%s}"
                .formatted(subscription, quantity, more.isEmpty() ? "" : "," + more);
    }

    private void use(String subscription, Object quantity, String more) {
        shop.post("/v1/usage", event(subscription, quantity, more)).is(202);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            'model':'volume',TIERS                                                          | 12000
            'model':'graduated',TIERS                                                       | 12750
            'model':'graduated','included_units':12,TIERS                                   | 5450
            'model':'per_unit','unit_amount':'0.125'                                        | 3
            'model':'package','package_size':8,'unit_amount':500                            | 1500
            'unit_amount':10,'aggregation':'max'                                            | 120
            'unit_amount':10,'aggregation':'last'                                           | 5
            'model':'volume','included_units':99,'tiers':[{'up_to':null,'flat_amount':900}] | 900
            """)
    void twentyUnitsCost(String pricing, long amount) {
        var subscription = metered(pricing.replace("TIERS", TIERS));
        Stream.of("7.5", "12", "0.5").forEach(quantity -> use(subscription, quantity, ""));
        shop.get("/v1/subscriptions/" + subscription + "/usage")
                .has("{'data':[{'meter':'calls','amount':%d,'period_start':'2026-04-01','period_end':'2026-05-01'}]}"
                        .formatted(amount));
        shop.advanceTo("2026-05-01");
        assertThat(shop.totals(subscription)).containsExactly(0L, amount);
    }

    @Test
    void aRepeatedExternalIdCountsOnce() {
        var subscription = metered("'unit_amount':1");
        var repeated = event(subscription, 5, "'external_id':'a'");
        shop.post("/v1/usage/batch", "{'events':[%s,%<s,%s]}".formatted(repeated, event(subscription, 2, "")))
                .is(202)
                .has("{'accepted':2,'duplicates':1}");
        shop.post("/v1/usage", repeated).has("{'accepted':0,'duplicates':1}");
        shop.get("/v1/subscriptions/" + subscription + "/usage").has("{'data':[{'quantity':7}]}");
    }

    @Test
    void aBatchIsAllOrNone() {
        var subscription = metered("'unit_amount':1");
        var good = event(subscription, 5, "");
        shop.post("/v1/usage/batch", "{'events':[%s,%s]}".formatted(good, good.replace("calls", "texts")))
                .invalid("events[1].meter");
        shop.post(
                        "/v1/usage/batch",
                        "{'events':[%s,%s]}"
                                .formatted(event(subscription, -1, ""), event(subscription, "'1e999999999'", "")))
                .invalid("events[0].quantity", "events[1].quantity");
        shop.post("/v1/usage/batch", "{'events':[%s]}".formatted(String.join(",", Collections.nCopies(1001, good))))
                .invalid("events");
        shop.get("/v1/subscriptions/" + subscription + "/usage").has("{'data':[{'quantity':0}]}");
    }

    @Test
    void usageStampedInTheNewPeriodBelongsToItThoughTheRenewalHasNotRun() {
        var subscription = metered("'unit_amount':1");
        shop.advanceTo("2026-04-30T23:59:00Z");
        use(subscription, 40, "'timestamp':'2026-05-01T00:01:00Z'");
        shop.advanceTo("2026-06-01");
        assertThat(shop.totals(subscription)).containsExactly(0L, 0L, 40L);
    }

    @Test
    void aLateEventIsBilledAsTheDifferenceAtItsOwnPeriodsTiers() {
        var subscription = metered("'model':'graduated'," + TIERS);
        use(subscription, 9, "");
        shop.advanceTo("2026-05-10");
        shop.update(subscription, "'plan_code':'" + shop.plan(0) + "'").ok();
        use(subscription, 2, "'timestamp':'2026-04-20T00:00:00Z'");
        shop.advanceTo("2026-07-01");
        assertThat(shop.totals(subscription)).containsExactly(0L, 6100L, 1250L, 0L);
        assertHas(
                shop.get("/v1/subscriptions/" + subscription + "/usage?period=closed")
                        .json()
                        .at("/data/1"),
                "{'quantity':11,'amount':7350,'period_start':'2026-04-01'}");
    }

    @Test
    void aLateEventThatLowersAVolumePriceGivesBackOnlyWhatWasPaid() {
        shop.coupon("HALF", "'percentage':50,'duration':'repeating','duration_in_cycles':2");
        var subscription = metered(CHEAPER_IN_BULK, "'coupon_code':'HALF'");
        use(subscription, 10, "");
        shop.advanceTo("2026-05-02");
        use(subscription, 2, "'timestamp':'2026-04-20T00:00:00Z'");
        shop.advanceTo("2026-06-01");
        assertThat(shop.totals(subscription)).containsExactly(0L, 500L, -200L);
    }

    @Test
    void usageInATrialIsFree() {
        var subscription = metered("'unit_amount':1", "'trial_days':10");
        shop.act(subscription, "quantities", "'quantities':{'calls':50}").ok();
        shop.get("/v1/subscriptions/" + subscription + "/usage").has("{'data':[{'quantity':50,'amount':0}]}");
        shop.advanceTo("2026-05-11");
        assertThat(shop.totals(subscription)).containsExactly(0L, 0L);
    }

    @ParameterizedTest
    @CsvSource({"cancel, 0", "void, 0", "pay, -400"})
    void aLowerVolumePriceBecomesCreditOnlyOnceTheHigherIsPaid(String then, long credited) {
        var plan = shop.plan(0, "'components':[{'code':'calls','type':'metered'," + CHEAPER_IN_BULK + "}]");
        var subscription =
                shop.signUp(shop.customer("card_visa_declined"), plan).id();
        use(subscription, 10, "");
        shop.advanceTo("2026-05-02");
        use(subscription, 2, "'timestamp':'2026-04-20T00:00:00Z'");
        if (!then.equals("cancel")) {
            shop.post("/v1/invoices/" + shop.lastInvoice(subscription).get("id").asText() + "/" + then, "{}")
                    .ok();
        }
        shop.act(subscription, "cancel").ok();
        assertThat(shop.totals(subscription).stream().mapToLong(total -> total).sum())
                .isEqualTo(1000 + credited);
    }

    @Test
    void usageClosedByAChangeOfPlanRemembersItsDiscount() {
        shop.coupon("HALF", "'percentage':50,'duration':'repeating','duration_in_cycles':2");
        var subscription = metered(CHEAPER_IN_BULK, "'coupon_code':'HALF'");
        use(subscription, 10, "");
        shop.advanceTo("2026-04-21");
        shop.update(subscription, "'plan_code':'" + shop.plan(0) + "'").ok();
        shop.advanceTo("2026-05-02");
        use(subscription, 2, "'timestamp':'2026-04-20T00:00:00Z'");
        shop.advanceTo("2026-06-01");
        assertThat(shop.totals(subscription)).containsExactly(0L, 500L, -200L);
    }

    @ParameterizedTest
    @CsvSource({"00:00:00.300", "00:01:30"})
    void aCancelBillsWhatAClientWithAFastClockHasJustReported(String time) {
        var subscription = metered("'unit_amount':2");
        use(subscription, 100, "'timestamp':'2026-04-01T" + time + "Z'");
        shop.act(subscription, "cancel").ok();
        assertThat(shop.totals(subscription)).containsExactly(0L, 200L);
    }

    @Test
    void aPeriodThatIsCancelledAndRevivedHasOneAllowanceAndOneFlatAmount() {
        var subscription = metered(
                "'model':'graduated','included_units':100,'tiers':[{'up_to':null,'unit_amount':10,'flat_amount':900}]");
        for (String day : List.of("2026-04-10", "2026-04-20")) {
            use(subscription, 100, "");
            shop.advanceTo(day);
            shop.manage(subscription, "cancel").ok();
            shop.manage(subscription, "activate").ok();
        }
        use(subscription, 5, "");
        shop.advanceTo("2026-06-01");
        assertThat(shop.totals(subscription)).containsExactly(0L, 900L, 1000L, 50L, 900L);
    }

    @Test
    void anAllowanceDoesNotHideAnEventThatCostsTooMuch() {
        var subscription = metered("'unit_amount':10000,'included_units':1000000000000");
        shop.post("/v1/usage", event(subscription, 999_999_999_999L, "")).invalid("quantity");
        shop.act(subscription, "quantities", "'quantities':{'calls':999999999}").invalid("quantities.calls");
    }

    @Test
    void closedUsageShowsAHundredWholePeriods() {
        var meter = "{'code':'%s','type':'metered','unit_amount':1}";
        var subscription = shop.subscribe(
                shop.plan(0, "'components':[" + meter.formatted("calls") + "," + meter.formatted("texts") + "]"),
                "'billing_cycle':{'interval':'day','interval_count':1}");
        shop.advanceTo("2026-07-11");
        var closed = shop.get("/v1/subscriptions/" + subscription + "/usage?period=closed")
                .has("{'has_more':true}");
        assertThat(closed.column("/meter")).hasSize(200);
    }
}
