package dev.rondo.subscribers;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.deque.html.axecore.playwright.AxeBuilder;
import com.microsoft.playwright.Browser;
import com.microsoft.playwright.Locator;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.options.AriaRole;
import dev.rondo.delivery.mail.Letters;
import dev.rondo.testing.Chromium;
import dev.rondo.testing.FakeStripe;
import dev.rondo.testing.Images;
import dev.rondo.testing.Reply;
import dev.rondo.testing.Shop;
import dev.rondo.v1.EmailKind;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A subscriber's whole way, in real Chromium. {@code -Dscreenshots=DIR} keeps a picture of each page, wide and narrow. */
class JourneyTest {
    private static final String SCREENSHOTS = System.getProperty("screenshots");
    private static final String COMPONENTS =
            "'components':[{'code':'seats','type':'seat','unit_amount':500},{'code':'calls','name':'API calls','type':'metered','unit_amount':0.5,'included_units':1000}]";

    private static Chromium chromium;

    private final List<String> complaints = new ArrayList<>();
    private Page page;
    private boolean inspects;

    @BeforeAll
    static void startChromium() {
        chromium = Chromium.start();
    }

    @AfterAll
    static void stopChromium() {
        Optional.ofNullable(chromium).ifPresent(Chromium::close);
    }

    @AfterEach
    void nothingWasWrong() {
        page.close();
        assertThat(complaints).isEmpty();
    }

    /** The run on Stripe has script turned off. The other needs it for axe, which looks at every page. */
    @ParameterizedTest
    @ValueSource(strings = {"test", "stripe"})
    void fromAPaymentLinkThroughAFailedRenewalToACancellation(String gateway) throws Exception {
        Store store = brandedStore(gateway);
        Shop shop = store.shop();
        Reply link = shop.post(
                "/v1/payment_links",
                "{'plan_code':'" + shop.plan(2000, "'name':'Starter','description':'For small teams.'", COMPONENTS)
                        + "'}");
        String pro = shop.post(
                        "/v1/payment_links", "{'plan_code':'" + shop.plan(5000, "'name':'Pro'", COMPONENTS) + "'}")
                .text("/plan_id");
        store.settings("{'portal':{'pause':true,'change_seats':true,'plan_ids':['" + pro + "']}}");
        String address = Store.newAddress();

        page.navigate(link.text("/url"));
        inspect("checkout-details");
        Map.of(
                        "Seats",
                        "2",
                        "Email",
                        address,
                        "First name",
                        "Ada",
                        "Last name",
                        "Lovelace",
                        "Street and number",
                        "1 Main St",
                        "City",
                        "London")
                .forEach((label, text) -> field(label).fill(text));
        field("Country").selectOption("GB");
        field("City").press("Enter");
        field("I agree").press("Space");
        inspect("checkout-review");
        press("Subscribe and pay");
        giveCard(store, "card_fails_after_first");
        expect("You are subscribed to Starter.");
        inspect("checkout-done");
        String subscription = shop.get("/v1/subscriptions").text("/data/0/id");

        if (store.stripe() != null) {
            store.stripe().next(FakeStripe.Fault.DECLINE);
        }
        shop.advanceTo("2026-02-01");
        page.navigate(mailedLink(address, "Your payment of $36.00 failed"));
        inspect("invoice");
        press("Pay $36.00");
        giveCard(store, "card_mastercard");
        expect("Paid");
        shop.subscription(subscription).has("{'status':'active'}");

        follow("Manage your account");
        inspect("sign-in");
        field("Email").fill(address);
        press("Send me a link");
        page.navigate(mailedLink(address, "The link to your account"));
        press("Continue");
        inspect("portal");
        follow("Change plan or seats");
        field("Pro").check();
        inspect("change-plan");
        press("Continue");
        press("Show the price");
        inspect("change-price");
        press("Confirm and pay $36.00");
        follow("Invoice 3");
        assertThat(page.request()
                        .get(shop.url() + page.getByText("Download PDF").getAttribute("href"))
                        .body())
                .startsWith("%PDF".getBytes(UTF_8));
        follow("Your account");
        follow("Edit");
        inspect("details");
        follow("Your account");
        follow("Cancel subscription");
        inspect("cancel");
        press("Cancel subscription");
        expect("Ends on Mar 1, 2026");
        follow("Cancel contracts here");
        inspect("cancellation-form");

        Store.received(Store.MAIL, address, "Your subscription to Pro is canceled");
        assertThat(shop.totals(subscription)).containsExactly(3600L, 3600L, 3600L);
        store.booksAreRight();
    }

    @Test
    void everyKindOfMailCanBeRead() {
        Shop shop = brandedStore("test").shop();
        // Mail is laid out by styles within it, which the policy of a blank page allows.
        for (EmailKind kind : SCREENSHOTS == null
                ? EnumSet.of(EmailKind.EMAIL_KIND_RECEIPT)
                : EnumSet.range(EmailKind.EMAIL_KIND_CONFIRMATION, EmailKind.EMAIL_KIND_REQUEST_RECEIVED)) {
            page.setContent(
                    shop.get("/v1/email_preview?kind=" + Letters.word(kind)).text("/html"));
            expect("Hello,");
            inspect("mail-" + Letters.word(kind));
        }
    }

    /** Its colour is too light to read as it is. */
    private Store brandedStore(String gateway) {
        Store store = Store.on(gateway);
        store.settings(Images.asLogo(Images.of("png", 160, 40)));
        store.settings(
                "{'name':'Northwind','documents':{'color':'#22c55e'},'emails':{'send_in_test':true},"
                        + "'business':{'legal_name':'Northwind Ltd','email':'help@northwind.example','address':{'line1':'5 Quay St','city':'Bristol','country':'GB'}}}");
        store.shop()
                .post("/v1/catalog/tax_rates", "{'name':'VAT','percentage':20,'country':'GB'}")
                .is(201);
        inspects = store.stripe() == null;
        page = chromium.browser()
                .newPage(new Browser.NewPageOptions()
                        .setJavaScriptEnabled(inspects)
                        .setLocale("en-US"));
        page.setDefaultTimeout(15_000);
        return store;
    }

    private void inspect(String name) {
        if (!inspects) {
            return;
        }
        page.waitForLoadState();
        for (int width : SCREENSHOTS == null ? List.of(360) : List.of(1100, 360)) {
            page.setViewportSize(width, 700);
            if (SCREENSHOTS != null) {
                page.screenshot(new Page.ScreenshotOptions()
                        .setFullPage(true)
                        .setPath(Path.of(SCREENSHOTS, name + "-" + width + ".png")));
            }
        }
        assertThat(page.evaluate("document.documentElement.scrollWidth"))
                .as("the width of %s on a phone", name)
                .isEqualTo(360);
        var results = new AxeBuilder(page).analyze();
        assertThat(results.getPasses()).as("what axe has checked").isNotEmpty();
        results.getViolations().stream()
                .filter(rule -> Set.of("serious", "critical").contains(rule.getImpact()))
                .forEach(rule -> complaints.add(name + ": " + rule.getId() + " " + rule.getNodes()));
    }

    private void giveCard(Store store, String testToken) {
        if (store.stripe() == null) {
            page.getByLabel(testToken, new Page.GetByLabelOptions().setExact(true))
                    .check();
            inspect("test-gateway");
        }
        page.locator("form button:not(.unseen)").click();
    }

    private static String mailedLink(String address, String subject) throws Exception {
        return Store.firstLink((String) Store.part(Store.received(Store.MAIL, address, subject), "text/plain")
                .getContent());
    }

    private Locator field(String label) {
        return page.getByLabel(Pattern.compile("^\\s*" + label)).first();
    }

    private void press(String button) {
        page.getByRole(AriaRole.BUTTON, new Page.GetByRoleOptions().setName(button))
                .click();
    }

    private void follow(String link) {
        page.getByRole(AriaRole.LINK, new Page.GetByRoleOptions().setName(link).setExact(true))
                .click();
    }

    private void expect(String text) {
        com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat(page.locator("body"))
                .containsText(text);
    }
}
