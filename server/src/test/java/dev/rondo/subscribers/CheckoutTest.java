package dev.rondo.subscribers;

import static dev.rondo.subscribers.Store.details;
import static dev.rondo.subscribers.Store.soon;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rondo.testing.Api;
import dev.rondo.testing.Reply;
import dev.rondo.testing.Shop;
import dev.rondo.testing.Visitor;
import dev.rondo.testing.Visitor.Screen;
import dev.rondo.v1.Checkout;
import dev.rondo.v1.ConfirmCheckoutRequest;
import dev.rondo.v1.PayServiceGrpc;
import dev.rondo.v1.SubscriberDetails;
import dev.rondo.v1.UpdateCheckoutRequest;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CheckoutTest {
    private static final String SEATS = "'components':[{'code':'seats','type':'seat','unit_amount':500}]";

    private final Store store = Store.open();
    private final Shop shop = store.shop();

    @Test
    void showsWhatIsDueAndWhatRecursAndChargesJustThat() {
        shop.post("/v1/catalog/tax_rates", "{'name':'VAT','percentage':19,'country':'DE'}")
                .is(201);
        shop.coupon("HALF", "'percentage':50,'duration':'once'");
        Reply checkout = store.checkout(
                shop.plan(2000, SEATS), "'metadata':{'order':'7'}", "'success_url':'https://shop.example/thanks'");

        // 2000 and four seats of 500 are 4000. Half of that with 19% is 2380, and all of it 4760.
        Screen review = store.review(checkout, "quantities[seats]", "4", "coupon_code", "half")
                .says(
                        "seats × 4",
                        "-$20.00",
                        "VAT 19% on $20.00 $3.80",
                        "You pay $23.80 today.",
                        "The next payment is $47.60, on Feb 1, 2026.",
                        "renews by itself at $47.60 every month");
        assertThat(review.submit().says("Tick the box to agree.").status()).isEqualTo(422);
        shop.get("/v1/customers").has("{'data':[]}");

        assertThat(review.submit("_agree", "true").submit("card", "card_visa").url())
                .hasToString("https://shop.example/thanks");
        Reply done = store.reload(checkout)
                .has("{'status':'completed','url':null,'consent':{'amount_due':2380,'recurring_amount':4760}}");
        assertThat(review.words()).contains(done.text("/consent/terms"));
        assertThat(done.text("/consent/ip_address")).startsWith("198.18.");
        String subscription = done.text("/subscription_id");
        shop.subscription(subscription)
                .has(
                        "{'status':'active','quantities':{'seats':4},'metadata':{'order':'7'},'follows_default_payment_method':true}");
        shop.get("/v1/customers/" + done.text("/customer_id"))
                .has("{'email':'ada@example.com','last_name':'Lovelace','address':{'country':'DE'}}");
        shop.advanceTo("2026-02-01");
        assertThat(shop.totals(subscription)).containsExactly(2380L, 4760L);
        assertThat(store.emails("confirmation").get(0).get("text").asText()).contains(done.text("/consent/terms"));
        store.booksAreRight();
    }

    @ParameterizedTest
    @ValueSource(strings = {"test", "stripe"})
    void doubleClicksAndReloadsGiveOneSubscriptionAndOneCharge(String gateway) {
        Store on = Store.on(gateway);
        Reply checkout = on.checkout(on.shop().plan(3000));
        Screen review = on.review(checkout);

        List<Screen> pages = together(() -> review.submit("_agree", "true"));
        assertThat(pages.stream().map(Screen::url).distinct()).hasSize(1);
        together(() -> pages.get(0).submit("card", on.goodCard()));
        together(review::reload);
        review.submit("_agree", "true").says("You are subscribed");

        assertThat(on.shop().get("/v1/subscriptions").column("/status")).containsExactly("active");
        assertThat(on.shop().get("/v1/invoices").column("/amount_paid")).containsExactly("3000");
        assertThat(on.events("checkout.*")).hasSize(1);
        on.booksAreRight();
    }

    @ParameterizedTest
    @ValueSource(strings = {"test", "stripe"})
    void aTabThatIsClosedBeforeTheReturnStillSubscribes(String gateway) {
        Store on = Store.on(gateway);
        Reply checkout = on.checkout(on.shop().plan(3000));
        on.review(checkout).submit("_agree", "true").press("card", on.goodCard());
        Store.sql("update gateway_feed set check_at = now() where merchant_id = '"
                + on.shop().id() + "'");

        soon(() -> on.reload(checkout).has("{'status':'completed'}"));
        assertThat(on.shop().get("/v1/invoices").column("/status")).containsExactly("paid");
    }

    @Test
    void aDeclineKeepsNoCardAndGivesTheCouponBack() {
        shop.coupon("ONCE", "'percentage':10,'duration':'once','max_redemptions':1");
        Reply checkout = store.checkout(shop.plan(3000), "'coupon_code':'ONCE'");

        store.review(checkout)
                .submit("_agree", "true")
                .submit("card", "card_visa_declined")
                .says("Your card was declined")
                .submit("_agree", "true")
                .submit("card", "card_mastercard")
                .says("You are subscribed");

        Reply done = store.reload(checkout);
        assertThat(shop.totals(done.text("/subscription_id"))).containsExactly(2700L);
        shop.get("/v1/customers/" + done.text("/customer_id") + "/payment_methods")
                .has("{'data':[{'card_brand':'mastercard','is_default':true}]}");
        assertThat(Reply.column(store.emails(), "/kind")).containsExactlyInAnyOrder("confirmation", "receipt");
        store.booksAreRight();
    }

    @Test
    void fiveDeclinesEndACheckout() {
        Reply checkout = store.checkout(shop.plan(3000));
        Screen screen = store.review(checkout);
        for (int i = 0; i < 5; i++) {
            store.reload(checkout).has("{'status':'open'}");
            screen = screen.submit("_agree", "true").submit("card", "card_stolen");
        }
        assertThat(screen.says("This checkout has expired").status()).isEqualTo(410);
    }

    @Test
    void oneAddressCannotOpenPagesForCardsWithoutEnd() {
        String link = shop.post("/v1/payment_links", "{'plan_code':'" + shop.plan(3000) + "'}")
                .text("/url");
        var tester = new Visitor();
        List<Screen> reviews = Stream.generate(() -> tester.open(link).submit(details()))
                .limit(4)
                .toList();

        List<String> answers = IntStream.range(0, 40)
                .mapToObj(i -> reviews.get(i % 4).press("_agree", "true"))
                .map(it -> it.status() == 303 ? "page" : it.words())
                .toList();

        assertThat(answers.subList(0, 30)).containsOnly("page");
        assertThat(answers.get(39)).contains("That was tried too often.");
        assertThat(new Visitor()
                        .open(link)
                        .submit(details())
                        .press("_agree", "true")
                        .status())
                .isEqualTo(303);
    }

    @ParameterizedTest
    @ValueSource(strings = {"test", "stripe"})
    void aBankThatWantsEveryPaymentConfirmedGetsTheFirstOnItsPage(String gateway) {
        Store on = Store.on(gateway);
        String[] card = {
            "card",
            on.stripe() == null ? "card_authentication_required" : "authenticationRequired",
            "_confirmed",
            "true"
        };
        Reply checkout = on.checkout(on.shop().plan(3000));

        Screen payment = on.review(checkout)
                .submit("_agree", "true")
                .submit(card)
                .says("Your bank wants you to confirm")
                .submit("_agree", "true");
        assertThat(new Visitor()
                        .open(checkout.text("/url"))
                        .says("not finished yet")
                        .submit()
                        .url())
                .isEqualTo(payment.url());
        payment.submit(card).says("You are subscribed");

        String subscription = on.reload(checkout).text("/subscription_id");
        assertThat(on.shop().invoiceStatuses(subscription)).containsExactly("paid");
        on.shop().advanceTo("2026-02-01");
        assertThat(on.emails("payment_failed").get(0).get("subject").asText())
                .isEqualTo("Please confirm your payment of $30.00");
        on.booksAreRight();
    }

    @Test
    void aPriceThatRisesAfterItWasShownIsNotCharged() {
        Reply checkout = store.checkout(shop.plan(3000));
        String plan = "/v1/catalog/plans/" + checkout.text("/plan_id");
        Screen review = store.review(checkout);

        shop.patch(plan, "{'amount':4000}").ok();
        Screen gateway = review.submit("_agree", "true")
                .says("The price has changed", "$40.00")
                .submit("_agree", "true");
        shop.patch(plan, "{'amount':5000}").ok();
        gateway.submit("card", "card_visa").says("The price has changed", "$50.00");

        shop.get("/v1/invoices").has("{'data':[]}");
    }

    @Test
    void aVisitorCannotChangeWhatTheMerchantSetNorNameAPrice() {
        shop.coupon("TEN", "'percentage':10,'duration':'forever'");
        shop.coupon("ALL", "'percentage':100,'duration':'forever'");
        Reply checkout = store.checkout(
                shop.plan(1000, SEATS),
                "'quantities':{'seats':10}",
                "'coupon_code':'TEN'",
                "'email':'set@example.com'");
        var pay = new Api(shop.url(), checkout.text("/url").replaceFirst(".*/", ""))
                .signed(PayServiceGrpc.newBlockingStub(Store.SERVER.channel()));

        Checkout seen = pay.updateCheckout(UpdateCheckoutRequest.newBuilder()
                .setEmail("other@example.com")
                .setCouponCode("ALL")
                .putQuantities("seats", 1)
                .setDetails(SubscriberDetails.newBuilder().setCountry("US"))
                .build());

        assertThat(seen.getEmail()).isEqualTo("set@example.com");
        assertThat(seen.getQuote().getToday().getTotal()).isEqualTo(5400);
        assertThat(seen.getQuote().getRecurringAmount()).isEqualTo(5400);
        assertThatThrownBy(() -> pay.confirmCheckout(ConfirmCheckoutRequest.newBuilder()
                        .setTerms("Cheap")
                        .setAmountDue(1)
                        .setRecurringAmount(5400)
                        .build()))
                .hasMessageContaining("price has changed");
    }

    @Test
    void aTypedVatIdDoesNotTakeTheTaxOff() {
        store.settings("{'business':{'address':{'country':'FR'}}}");
        shop.post("/v1/catalog/tax_rates", "{'name':'VAT','percentage':19,'country':'DE'}")
                .is(201);
        Reply checkout = store.checkout(shop.plan(1000));

        store.review(checkout, "details.tax_id", "DE1").says("no valid tax ID");
        store.review(checkout, "details.tax_id", "DE136695976").says("not confirmed yet", "You pay $11.90 today.");
    }

    @Test
    void aTrialTakesTheCardAndChargesAtItsEnd() {
        Reply checkout = store.checkout(shop.plan(3000, "'one_time_amount':500"), "'trial_days':14");
        store.review(checkout)
                .says(
                        "free until Jan 15, 2026",
                        "The next payment is $35.00, on Jan 15, 2026.",
                        "at $30.00 every month")
                .submit("_agree", "true")
                .submit("card", "card_visa");

        shop.advanceTo("2026-01-15");
        assertThat(shop.totals(store.reload(checkout).text("/subscription_id"))).containsExactly(3500L);
    }

    @Test
    void aFreePlanAsksForNoCard() {
        store.review(store.checkout(shop.plan(0))).submit("_agree", "true").says("You are subscribed");
        shop.get("/v1/subscriptions").has("{'data':[{'status':'active','payment_method':null}]}");
    }

    @Test
    void aKnownCustomerKeepsTheirDefaultCard() {
        String customer = shop.customer("card_amex");
        Reply checkout = store.checkout(shop.plan(3000), "'customer_id':'" + customer + "'");
        store.review(checkout).submit("_agree", "true").submit("card", "card_visa");

        shop.get("/v1/subscriptions?customer_id=" + customer)
                .has("{'data':[{'status':'active','payment_method':{'card_brand':'visa'}}]}");
        shop.get("/v1/customers/" + customer + "/payment_methods")
                .has("{'data':[{'card_brand':'visa','is_default':false},{'is_default':true}]}");
        shop.get("/v1/customers").has("{'data':[{'email':'customer@example.com','first_name':'Ada'}]}");
    }

    @Test
    void aFirstDebitCompletesTheCheckoutAndItsBounceIsMailed() {
        Reply checkout = store.checkout(shop.plan(3000));
        store.review(checkout)
                .submit("_agree", "true")
                .submit("card", "debit_bounces")
                .says("when your bank has paid");

        shop.advanceTo("2026-01-04");
        shop.subscription(store.reload(checkout).text("/subscription_id")).has("{'status':'failed'}");
        assertThat(Reply.column(store.emails(), "/text"))
                .singleElement()
                .asString()
                .contains("your subscription has not begun");
        new Visitor().open(checkout.text("/url")).says("Nothing was charged");
    }

    @Test
    void linksEnd() {
        String plan = shop.plan(3000);
        Reply link =
                shop.post("/v1/payment_links", "{'plan_code':'" + plan + "'}").is(201);
        assertThat(new Visitor().open(link.text("/url")).url())
                .isNotEqualTo(new Visitor().open(link.text("/url")).url());
        shop.patch("/v1/payment_links/" + link.id(), "{'active':false}").ok();
        new Visitor().open(link.text("/url")).says("no longer available");

        Reply ended = store.checkout(plan);
        Screen gateway = store.review(ended).submit("_agree", "true");
        shop.post("/v1/checkout_sessions/" + ended.id() + "/expire", "{}").has("{'status':'expired'}");
        gateway.submit("card", "card_visa").says("This checkout has expired");

        Reply old = store.checkout(plan);
        shop.advanceTo("2026-01-02");
        new Visitor().open(old.text("/url")).says("This checkout has expired");
        shop.get("/v1/subscriptions").has("{'data':[]}");
    }

    @Test
    void noTokenWithOneLetterChangedOrOfAnotherKindOpensAnything() {
        String url = store.checkout(shop.plan(3000)).text("/url");
        for (int at = url.lastIndexOf('/') + 1; at < url.length(); at++) {
            String altered = url.substring(0, at) + (url.charAt(at) == 'A' ? 'B' : 'A') + url.substring(at + 1);
            assertThat(new Visitor().open(altered).status()).isEqualTo(404);
        }
        assertThat(new Visitor().open(url.replace("/checkout/", "/invoice/")).status())
                .isEqualTo(404);
        new Api(shop.url(), url.replaceFirst(".*/", "")).get("/v1/customers").is(401);
    }

    @Test
    void theMerchantHearsOfABadOfferAtOnce() {
        String plan = shop.plan(3000);
        shop.post("/v1/checkout_sessions", "{'plan_code':'" + plan + "','coupon_code':'NOPE'}")
                .refused(400, "coupon_not_found");
        shop.post("/v1/checkout_sessions", "{'plan_code':'" + plan + "','quantities':{'desks':1}}")
                .invalid("quantities.desks");
        shop.post("/v1/checkout_sessions", "{'plan_code':'" + plan + "','success_url':'javascript:alert(1)'}")
                .invalid("success_url");
    }

    @Test
    void pagesSpeakTheBrowsersLanguageAndKeepTextAsText() {
        Reply checkout = store.checkout(shop.plan(3000, "'name':'<i>Pro</i>'"));
        Screen form = new Visitor().speaking("nl, de-AT;q=0.9, en;q=0.5").open(checkout.text("/url"));
        form.submit(details("email", "nobody", "coupon_code", "")).says("Geben Sie eine E-Mail-Adresse an");
        form.submit(details("coupon_code", "NOPE")).says("Dieser Code kann hier nicht verwendet werden.");

        Screen review = form.submit(details("details.first_name", "<script>alert(1)</script>"))
                .says("Zahlungspflichtig abonnieren");

        assertThat(review.html()).contains("lang=\"de-AT\"", "&lt;script&gt;").doesNotContain("<script", "<i>");
        assertThat(review.reply().header("referrer-policy")).isEqualTo("no-referrer");
    }

    private static List<Screen> together(Supplier<Screen> request) {
        return Stream.generate(() -> CompletableFuture.supplyAsync(request, task -> new Thread(task).start()))
                .limit(4)
                .toList()
                .stream()
                .map(CompletableFuture::join)
                .toList();
    }
}
