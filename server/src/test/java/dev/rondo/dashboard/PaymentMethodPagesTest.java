package dev.rondo.dashboard;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.rondo.testing.Shop;
import java.time.YearMonth;
import java.time.format.DateTimeFormatter;
import org.junit.jupiter.api.Test;

/** Choosing and removing cards does what the forms said it would. */
class PaymentMethodPagesTest {
    private final Shop shop = Shop.merchantAt("2027-04-01");
    private final Tab tab = Tab.signedIn(shop);

    private static String page(String subscription) {
        return "/dashboard/subscriptions/" + subscription;
    }

    private static String card(String customer, String card, String action) {
        return "/dashboard/customers/" + customer + "/payment-method/" + card + "/" + action;
    }

    private String defaultCard(String customer) {
        return shop.get("/v1/customers/" + customer).text("/default_payment_method_id");
    }

    @Test
    void aNewDefaultPaysWhatIsInDunningAndTakesItsFollowers() {
        String customer = shop.customer("card_fails_after_first");
        String follower = shop.signUp(customer, shop.plan(1000)).id();
        String named = shop.signUp(
                        customer,
                        shop.plan(2000, "'billing_cycle':{'interval':'month','interval_count':12}"),
                        "'payment_method_id':'" + shop.card(customer, "card_fails_after_first") + "'")
                .id();
        String next = shop.card(customer, "card_visa");
        shop.advanceTo("2027-05-02");

        String path = card(customer, next, "default");
        assertThat(tab.page("/dashboard/customers/" + customer)).contains(path);
        assertThat(tab.read(path))
                .contains(
                        "It is charged $10.00 at once",
                        "$10.00 / month Past due Moves to Visa •••• 4242",
                        "$20.00 / year Active Stays on Visa •••• 0341");
        assertThat(tab.twice(path, tab.form(path))).contains("Default changed. $10.00 was collected.");
        shop.subscription(follower).has("{'status':'active','payment_method':{'id':'" + next + "'}}");
        shop.subscription(named).has("{'payment_method':{'card_last_four':'0341'}}");
    }

    @Test
    void aNewDefaultAlsoPaysOneOffsAndSubscriptionsThatNamedAnotherCard() {
        String customer = shop.customer("card_fails_after_first");
        String id = shop.signUp(customer, shop.plan(1000), "'payment_method_id':'" + defaultCard(customer) + "'")
                .id();
        shop.advanceTo("2027-05-02");
        shop.invoice(customer, 4000).is(201);
        shop.invoice(customer, 70000, "'collection_method':'send_invoice'").is(201);

        String path = card(customer, shop.card(customer, "card_visa"), "default");
        assertThat(tab.read(path)).contains("It is charged $50.00 at once", "if that pays");
        assertThat(tab.through(path)).contains("$50.00 was collected.");
        shop.subscription(id).has("{'status':'active','payment_method':{'card_last_four':'4242'}}");
    }

    @Test
    void removingADefaultThatFailsChargesItsSuccessor() {
        String customer = shop.customer("card_fails_after_first");
        shop.signUp(customer, shop.plan(1000));
        shop.card(customer, "card_visa");
        shop.advanceTo("2027-05-02");
        String path = card(customer, defaultCard(customer), "remove");
        assertThat(tab.read(path)).contains("The new default is charged $10.00 at once");
        assertThat(tab.through(path)).contains("$10.00 was collected.");
    }

    @Test
    void removingANamedCardThatFailsChargesTheDefault() {
        String customer = shop.customer("card_visa");
        String failing = shop.card(customer, "card_fails_after_first");
        shop.signUp(customer, shop.plan(3000), "'payment_method_id':'" + failing + "'");
        shop.advanceTo("2027-05-02");
        String path = card(customer, failing, "remove");
        assertThat(tab.read(path)).contains("The default is charged $30.00 at once", "Moves to Visa •••• 4242");
        assertThat(tab.through(path)).contains("$30.00 was collected.");
    }

    @Test
    void aNewDefaultThatIsDeclinedSaysWhatIsStillUnpaid() {
        String customer = shop.customer("card_fails_after_first");
        shop.signUp(customer, shop.plan(1000));
        shop.advanceTo("2027-05-02");
        assertThat(tab.through(card(customer, shop.card(customer, "card_visa_declined"), "default")))
                .contains("$10.00 is still unpaid.");
    }

    @Test
    void removingCardsMovesTheSubscriptionAndThenLeavesItWithNone() {
        String customer = shop.customer("card_visa");
        String first = defaultCard(customer);
        String id = shop.signUp(customer, shop.plan(1000), "'payment_method_id':'" + first + "'")
                .id();
        String second = shop.card(customer, "card_fails_after_first");

        String path = card(customer, first, "remove");
        assertThat(tab.read(path))
                .containsPattern("0341 [^.]* becomes the default")
                .contains("Moves to Visa •••• 0341");
        tab.twice(path, tab.form(path));
        tab.get(path).is(404);
        shop.subscription(id).has("{'payment_method':{'id':'" + second + "'}}");

        path = card(customer, second, "remove");
        assertThat(tab.read(path)).contains("only payment method", "Is left with no card");
        assertThat(tab.through(path)).contains("None yet.");
        assertThat(tab.read(page(id))).contains("No card yet");
    }

    @Test
    void aSubscriptionThatIsPastDueNamesACardAndLaterFollowsTheDefaultAgain() {
        String customer = shop.customer("card_fails_after_first");
        String id = shop.signUp(customer, shop.plan(1000)).id();
        String good = shop.card(customer, "card_visa");
        shop.advanceTo("2027-05-02");

        String path = page(id) + "/payment-method";
        assertThat(tab.page(page(id))).contains(path);
        assertThat(tab.read(path)).contains("is charged $10.00 at once");
        assertThat(tab.through(path, "payment_method_id", good)).contains("$10.00 was collected.", ">Active<");
        shop.subscription(id).has("{'follows_default_payment_method':false}");
        assertThat(tab.page(path)).contains(good + "\" selected");

        assertThat(Tab.words(tab.through(path, "payment_method_id", "")))
                .contains("whichever is the customer's default");
        shop.subscription(id).has("{'payment_method':{'id':'" + defaultCard(customer) + "'}}");
    }

    @Test
    void aCardShowsItsExpiryAndThenThatItHasPassed() {
        String customer = shop.customer("card_visa");
        var card = shop.get("/v1/customers/" + customer + "/payment_methods")
                .json()
                .at("/data/0");
        var expiry = YearMonth.of(
                card.get("card_exp_year").asInt(), card.get("card_exp_month").asInt());
        String shown = expiry.format(DateTimeFormatter.ofPattern("MM/uuuu"));
        shop.advanceTo(expiry.atEndOfMonth().toString());
        assertThat(tab.read("/dashboard/customers/" + customer)).contains(shown).doesNotContain("Expired");
        shop.advanceTo(expiry.plusMonths(1).atDay(1).toString());
        assertThat(tab.read("/dashboard/customers/" + customer)).contains("Expired " + shown);
    }

    @Test
    void aKeySeesNoMoreThanItsScopesAllow() {
        String customer = shop.customer("card_fails_after_first");
        shop.signUp(customer, shop.plan(1000));
        String path = card(customer, shop.card(customer, "card_visa"), "default");
        shop.advanceTo("2027-05-02");

        var reader = Tab.signedIn(shop.withKey("'scopes':['customers:read']"));
        assertThat(reader.read("/dashboard/customers/" + customer)).doesNotContain("Make default", "Remove");
        reader.get(path).is(403);
        var writer = Tab.signedIn(shop.withKey("'scopes':['customers:read','customers:write']"));
        assertThat(writer.read(path))
                .contains("any invoice whose payment has failed")
                .doesNotContain("$");
        assertThat(writer.through(path)).contains("Default changed.");
    }

    @Test
    void eachCurrencyHasAFixedFeeInItsOwnUnits() {
        shop.plan(1000, "'currency':'eur'");
        shop.plan(2000, "'currency':'jpy'");
        assertThat(tab.read("/dashboard/settings")).contains("Fixed part in EUR", "Fixed part in JPY");
        assertThat(saveFixedFees("0,25", "40")).contains("value=\"0.25\"", "value=\"40\"");
        shop.get("/v1/settings").has("{'processing_fee':{'fixed':30,'fixed_by_currency':{'eur':25,'jpy':40}}}");
        saveFixedFees("", "45");
        assertThat(shop.get("/v1/settings").json().at("/processing_fee/fixed_by_currency"))
                .hasToString("{\"jpy\":45}");
    }

    @CanIgnoreReturnValue
    private String saveFixedFees(String euros, String yen) {
        return tab.through(
                "/dashboard/settings",
                "name",
                "Shop",
                "dunning.exhaust_days",
                "21",
                "dunning.on_exhaustion",
                "ON_EXHAUSTION_CANCEL",
                "processing_fee.percentage",
                "2.9",
                "processing_fee.fixed",
                "30",
                "processing_fee.fixed_by_currency[eur]",
                euros,
                "processing_fee.fixed_by_currency[jpy]",
                yen);
    }
}
