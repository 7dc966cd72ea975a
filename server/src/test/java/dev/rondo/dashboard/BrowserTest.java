package dev.rondo.dashboard;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;
import static org.assertj.core.api.Assertions.assertThat;

import com.microsoft.playwright.Browser;
import com.microsoft.playwright.Locator;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.options.AriaRole;
import com.microsoft.playwright.options.FilePayload;
import com.microsoft.playwright.options.SelectOption;
import dev.rondo.testing.Chromium;
import dev.rondo.testing.Images;
import dev.rondo.testing.Shop;
import dev.rondo.testing.TestServer;
import dev.rondo.testing.Visitor;
import dev.rondo.web.dashboard.SignInLink;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A merchant's day, in real Chromium. */
class BrowserTest {
    private static final String HOSTILE_NAME = "<script>alert(1)</script>";

    private static Chromium chromium;

    private final Shop shop = Shop.merchantAt("2027-01-01");
    private final List<String> complaints = new ArrayList<>();
    private Page page;

    @BeforeAll
    static void startChromium() {
        chromium = Chromium.start();
    }

    @AfterAll
    static void stopChromium() {
        Optional.ofNullable(chromium).ifPresent(Chromium::close);
    }

    @BeforeEach
    void openPage() {
        page = chromium.browser()
                .newPage(new Browser.NewPageOptions().setBaseURL(shop.url().toString()));
        page.setDefaultTimeout(10_000);
        page.onConsoleMessage(message -> {
            if (Set.of("error", "warning").contains(message.type())) {
                complaints.add(message.text());
            }
        });
        page.onPageError(complaints::add);
        page.onDialog(dialog -> {
            complaints.add("A dialog opened: " + dialog.message());
            dialog.dismiss();
        });
    }

    @AfterEach
    void nothingWasLogged() {
        page.close();
        assertThat(complaints).isEmpty();
    }

    @Test
    void fromTheFirstPlanToACancellation() {
        page.navigate("/");
        field("API key").fill(shop.key());
        page.keyboard().press("Enter");
        follow("Create a plan");
        field("Name").fill("Starter");
        field("Recurring fee").fill("29.99");
        press("Create plan");
        assertThat(main()).containsText("$29.99 / month");
        shop.plan(129900, "'name':'Scale'");

        follow("Customers");
        follow("New customer");
        field("Email").fill("ada@example.com");
        field("First name").fill(HOSTILE_NAME);
        press("Create customer");
        follow("Add payment method");
        field("Gateway token").fill("card_visa");
        press("Add payment method");
        follow("New subscription");
        field("Plan").selectOption(new SelectOption().setLabel("Starter – $29.99 / month"));
        press("Start subscription");
        assertThat(page.locator(".title")).hasText(HOSTILE_NAME + " Active");
        String subscription = page.url().substring(page.url().lastIndexOf('/') + 1);

        follow("Clock");
        field("Move to").fill("2027-02-15T00:00");
        press("Move the clock");
        follow("Subscriptions");
        follow(HOSTILE_NAME);
        assertThat(page.locator(".timeline")).containsText("Subscription renewed");

        follow("Change plan or seats");
        field("Plan").selectOption(new SelectOption().setLabel("Scale – $1,299.00 / month"));
        press("Preview");
        assertThat(main()).containsText("$649.50");
        press("Confirm change");
        assertThat(main()).containsText("Scale · $1,299.00 / month");

        follow("#2");
        follow("Refund");
        field("Amount").fill("5");
        press("Refund");
        assertThat(page.locator(".title")).containsText("Partly refunded");

        follow("View subscription");
        page.getByText("More").press("Enter");
        follow("Cancel subscription");
        page.locator("[value=AT_NOW]").check();
        press("Preview");
        press("Cancel subscription");
        assertThat(page.locator(".title")).containsText("Canceled");
        shop.subscription(subscription).has("{'status':'canceled','plan':{'name':'Scale'}}");
        assertThat(shop.invoices(subscription).get(1).get("amount_refunded").asLong())
                .isEqualTo(500);
    }

    @Test
    void aPlanWithTiersIsBuiltRowByRowAndEditedWithoutLoss() {
        signInByLink();
        page.navigate("/dashboard/plans/new");
        field("Name").fill("Metered");
        field("Recurring fee").fill("1,299");
        press("Add product");
        field("Product name").fill("Dropped");
        press("Add product");
        assertThat(named("products[1].name")).isFocused();
        page.keyboard().type("Support");
        press("Remove product");
        assertThat(named("products[1].name")).hasCount(0);
        press("Add component");
        field("Component code").fill("calls");
        field("Type").selectOption("TYPE_METERED");
        field("Pricing").selectOption("MODEL_GRADUATED");
        assertThat(field("Unit price")).isHidden();
        press("Add tier");
        field("Up to").fill("1,000");
        field("Price for each").fill("0.005");
        press("Add tier");
        named("components[0].tiers[1].unit_amount").fill("0.001");
        page.keyboard().press("Enter");

        follow("Edit");
        assertThat(field("Recurring fee")).hasValue("1299.00");
        field("Recurring fee").fill("999");
        press("Save");
        assertThat(main()).containsText("Plan saved.");
        shop.get("/v1/plans")
                .has(
                        "{'data':[{'amount':99900,'products':[{'name':'Support'}],'components':[{'tiers':[{'up_to':1000,'unit_amount':0.5},{'up_to':null,'unit_amount':0.1}]}]}]}");
    }

    @Test
    void aLogoIsUploadedShownKeptAndRemoved() {
        signInByLink();
        page.navigate("/dashboard/settings/documents");
        named("logo").setInputFiles(new FilePayload("logo.png", "image/png", Images.of("png", 40, 20)));
        press("Save");
        field("Invoice prefix").fill("R-");
        press("Save");
        page.waitForFunction("() => document.querySelector('main img').naturalWidth === 40");
        field("Remove the logo").check();
        press("Save");
        shop.get("/v1/settings").has("{'logo_id':null,'documents':{'invoice_prefix':'R-'}}");
    }

    @Test
    void aCustomerWithNoCardIsInvoicedOnTerms() {
        shop.plan(1000);
        String customer = shop.customerWithoutCard();
        signInByLink();
        page.navigate("/dashboard/subscriptions/new?customer=" + customer);
        assertThat(page.locator(".notice")).isVisible();
        assertThat(field("Days until due")).isHidden();
        page.locator("[value=COLLECTION_METHOD_SEND_INVOICE]").check();
        assertThat(page.locator(".notice")).isHidden();
        press("Start subscription");
        assertThat(main()).containsText("Due in 30 days");

        follow("Invoices");
        follow("New invoice");
        follow("customer@example.com");
        field("Description").fill("Workshop");
        field("Unit price").fill("900");
        press("Add line");
        page.keyboard().type("Workbook");
        named("lines[1].unit_amount").fill("100");
        press("Issue invoice");
        follow("Record payment");
        assertThat(field("Amount")).hasValue("1000.00");
        press("Record payment");
        assertThat(page.locator(".title")).hasText("Invoice #2 Paid");
    }

    @Test
    void anExpiredCardIsReplacedWithTheFormsDefaults() {
        shop.plan(1000);
        String customer = shop.customer("card_fails_after_first");
        signInByLink();
        page.navigate("/dashboard/subscriptions/new?customer=" + customer);
        press("Start subscription");
        String subscription = page.url().substring(page.url().lastIndexOf('/') + 1);
        shop.subscription(subscription).has("{'follows_default_payment_method':true}");
        shop.advanceTo("2027-02-18");

        follow("customer@example.com");
        assertThat(main()).containsText("Past due");
        follow("Add payment method");
        assertThat(main()).containsText("the new card is charged $10.00 at once");
        field("Gateway token").fill("card_visa");
        press("Add payment method");
        assertThat(page.locator(".flash")).hasText("Payment method added. $10.00 was collected.");
        shop.subscription(subscription).has("{'status':'active'}");
        assertThat(shop.invoiceStatuses(subscription)).containsExactly("paid", "paid");
    }

    @Test
    void aMerchantWithNoCodeSellsByLinkAndHearsOfComplaints() {
        shop.plan(1000, "'name':'Starter'");
        signInByLink();
        follow("Settings");
        follow("Mail");
        field("Write to my customers").check();
        press("Save");
        follow("Portal");
        field("Pause and resume").check();
        page.getByLabel("Starter").check();
        press("Save");
        var settings =
                shop.get("/v1/settings").has("{'emails':{'enabled':true},'portal':{'pause':true,'cancel':true}}");
        assertThat(settings.json().at("/portal/plan_ids")).hasSize(1);
        follow("Payment links");
        follow("New payment link");
        press("Create payment link");
        String link = shop.get("/v1/payment_links").text("/data/0/url");
        assertThat(main()).containsText(link);

        new Visitor()
                .open(link)
                .submit(
                        "email",
                        "ada@example.com",
                        "details.first_name",
                        HOSTILE_NAME,
                        "details.last_name",
                        "Lovelace",
                        "details.line1",
                        "1 Main St",
                        "details.city",
                        "Berlin",
                        "details.country",
                        "DE");
        new Visitor().open(settings.text("/cancellation_url")).submit("name", HOSTILE_NAME, "email", "bob@example.com");
        shop.invoice(shop.customer("card_disputed"), 1000);
        shop.advanceTo("2027-01-01");

        follow("Payment links");
        follow("Checkouts");
        follow("ada@example.com");
        assertThat(main()).containsText("has not agreed");
        follow("Emails");
        follow("Receipt for invoice 1");
        assertThat(page.frameLocator("iframe").locator("body")).containsText("$10.00");
        follow("Needs attention");
        assertThat(main()).containsText("Charge disputed");
        follow("Disputes");
        assertThat(main()).containsText("Answer by");
        page.navigate("/dashboard/attention/cancellations/"
                + shop.get("/v1/cancellation_requests").text("/data/0/id"));
        assertThat(main()).containsText(HOSTILE_NAME);
        press("Mark as resolved");
        shop.get("/v1/cancellation_requests").has("{'data':[{'status':'resolved'}]}");
    }

    @Test
    void eventsAppearAsTheyHappen() {
        signInByLink();
        follow("Events");
        assertThat(main()).containsText("No events yet");
        shop.subscribe(shop.plan(1000));
        assertThat(main()).containsText("invoice.paid");
    }

    @Test
    void anImportNamesItsBadRowsAndTakesTheMendedFile() {
        String plan = shop.plan(1000);
        signInByLink();
        upload("ada@example.com,gone,card_visa,2027-01-20");
        assertThat(page.locator("tbody")).containsText("plan_code");
        upload("ada@example.com," + plan + ",card_visa,2027-01-20");
        assertThat(main()).containsText("1 subscription imported");
        shop.get("/v1/subscriptions").has("{'data':[{'next_billing_date':'2027-01-20','latest_invoice_id':null}]}");
    }

    private void upload(String row) {
        follow("Import");
        field("CSV file")
                .setInputFiles(new FilePayload(
                        "old.csv",
                        "text/csv",
                        ("email,plan_code,billing_id,next_billing_date\n" + row).getBytes(StandardCharsets.UTF_8)));
        press("Import");
    }

    private void signInByLink() {
        page.navigate(SignInLink.create(TestServer.shared().channel(), TestServer.ADMIN_TOKEN, shop.id()));
        page.waitForURL("**/dashboard");
    }

    private Locator main() {
        return page.locator("main");
    }

    private Locator field(String label) {
        return page.getByLabel(label, new Page.GetByLabelOptions().setExact(true));
    }

    private Locator named(String name) {
        return page.locator("[name='" + name + "']");
    }

    private void follow(String link) {
        activate(AriaRole.LINK, link);
    }

    private void press(String button) {
        activate(AriaRole.BUTTON, button);
    }

    /** By keyboard, so that the tests also show that nothing needs a pointer. */
    private void activate(AriaRole role, String name) {
        Locator target = page.getByRole(
                        role, new Page.GetByRoleOptions().setName(name).setExact(true))
                .first();
        target.focus();
        page.evaluate("window.left = true");
        page.keyboard().press("Enter");
        page.waitForFunction("() => !window.left && document.readyState === 'complete'");
    }
}
