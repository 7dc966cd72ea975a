package dev.rondo.subscribers;

import static dev.rondo.subscribers.Store.soon;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.icegreen.greenmail.util.GreenMail;
import com.icegreen.greenmail.util.ServerSetup;
import dev.rondo.app.Config;
import dev.rondo.delivery.mail.Letters;
import dev.rondo.delivery.mail.Smtp;
import dev.rondo.testing.Reply;
import dev.rondo.testing.Shop;
import dev.rondo.testing.TestDatabase;
import dev.rondo.testing.TestServer;
import dev.rondo.testing.Visitor;
import dev.rondo.v1.EmailKind;
import jakarta.mail.internet.InternetAddress;
import jakarta.mail.internet.MimeMessage;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

class MailTest {
    private static final String YEARLY = "'billing_cycle':{'interval':'month','interval_count':12}";

    private final Store store = Store.open();
    private final Shop shop = store.shop();

    @Test
    void aReceiptArrivesAsTextAndHtmlWithItsPdfAndNoTextBecomesAHeader() throws Exception {
        store.settings(
                "{'name':'Café \\\"Rondo\\\"\\r\\nBcc: x@example.com','business':{'email':'help@shop.example'},'emails':{'send_in_test':true}}");
        String address = Store.newAddress();
        String customer = shop.post(
                        "/v1/customers",
                        "{'email':'" + address
                                + "','first_name':'<b>Jürgen</b>\\n\\nPay here:\\nhttp://127.0.0.1:1/evil','locale':'de'}")
                .id();
        shop.card(customer, "card_visa");
        shop.signUp(customer, shop.plan(3000, "'name':'Pro\\r\\nBcc: y@example.com'"));

        MimeMessage receipt = Store.received(Store.MAIL, address, "Zahlungsbeleg zur Rechnung 1");
        MimeMessage welcome = Store.received(Store.MAIL, address, "Ihr Abonnement Pro");

        assertThat(((InternetAddress) receipt.getFrom()[0]).getPersonal()).startsWith("Café \"Rondo\"");
        assertThat(receipt.getReplyTo()[0]).hasToString("help@shop.example");
        assertThat(welcome.getHeader("Bcc")).isNull();
        assertThat(welcome.getAllRecipients()).hasSize(1);
        assertThat((String) Store.part(receipt, "text/plain").getContent())
                .contains("Guten Tag <b>Jürgen</b>", "30,00", "/portal/cancel/");
        assertThat((String) Store.part(receipt, "text/html").getContent())
                .contains("&lt;b&gt;Jürgen", "href=\"" + shop.url() + "/pay/invoice/")
                .doesNotContain("<b>", "href=\"http://127.0.0.1:1/");
        assertThat(Store.part(receipt, "application/pdf").getInputStream().readAllBytes())
                .startsWith("%PDF".getBytes(UTF_8));
        soon(() -> assertThat(shop.get("/v1/emails").column("/status")).containsExactly("sent", "sent"));
    }

    @Test
    void mailIsOffAtFirstAndTurningItOnTellsOnlyOfWhatLiesAhead() {
        Store quiet = new Store(Store.SERVER.merchantAt("2026-01-01"), null);
        quiet.shop().subscribe(quiet.shop().plan(3000));
        quiet.shop().subscribe(quiet.shop().plan(900), "'trial_days':14");
        quiet.shop().advanceTo("2026-01-02");
        assertThat(quiet.emails()).isEmpty();

        quiet.settings("{'emails':{'enabled':true}}");
        assertThat(quiet.emails()).isEmpty();

        quiet.shop().advanceTo("2026-01-08");
        Reply.assertHas(
                quiet.emails().get(0),
                "{'kind':'trial_ending','status':'kept','to':'customer@example.com','subject':'Your trial ends on Jan 15, 2026'}");
        quiet.shop().advanceTo("2026-01-14");
        assertThat(quiet.emails()).hasSize(1);
    }

    @Test
    void onlyALongPeriodIsAnnouncedAndWithItsTax() {
        shop.post("/v1/catalog/tax_rates", "{'name':'VAT','percentage':20}").is(201);
        shop.subscribe(shop.plan(10000, "'name':'Yearly'", YEARLY));
        shop.subscribe(shop.plan(1000));
        shop.act(shop.subscribe(shop.plan(10000, YEARLY)), "cancel", "'at':'period_end'")
                .ok();

        shop.advanceTo("2026-12-10");
        assertThat(store.emails("renewal_ahead")).isEmpty();
        shop.advanceTo("2026-12-11");
        shop.advanceTo("2026-12-31");

        assertThat(texts("renewal_ahead"))
                .singleElement()
                .asString()
                .contains("Yearly renews on Jan 1, 2027, with an invoice of $120.00");
    }

    @Test
    void aNewPriceIsAnnouncedWithinThirtyDaysOfIt() {
        String subscription = shop.subscribe(shop.plan(10000, YEARLY));
        shop.update(subscription, "'amount':12000").ok();

        shop.advanceTo("2026-12-01");
        assertThat(store.emails("price_change")).isEmpty();
        shop.advanceTo("2026-12-02");
        shop.update(subscription, "'metadata':{'any':'change'}").ok();

        assertThat(texts("price_change")).singleElement().asString().contains("From Jan 1, 2027", "$120.00");
    }

    @Test
    void aFeeThatRisesWithinThePeriodIsToldAtOnceAndAChangeOfPlanIsNot() {
        String plan = shop.plan(3100);
        String repriced = shop.subscribe(plan);
        String moved = shop.subscribe(plan);
        shop.advanceTo("2026-01-17");
        shop.patch("/v1/catalog/plans/" + shop.subscription(repriced).text("/plan/id"), "{'amount':6200}")
                .ok();

        shop.update(repriced, "'latest_prices':true").ok();
        shop.update(moved, "'plan_code':'" + shop.plan(9300) + "'").ok();
        assertThat(texts("price_change"))
                .singleElement()
                .asString()
                .contains("has a new price", "$77.00, on Feb 1, 2026");

        shop.advanceTo("2026-02-01");
        shop.advanceTo("2026-03-01");
        assertThat(texts("price_change")).hasSize(1);
    }

    @Test
    void aReceiptNamesOnlyMoneyThatWasPaid() {
        String customer = shop.customer("card_visa");
        shop.post("/v1/customers/" + customer + "/credits", "{'amount':1500,'currency':'usd'}")
                .ok();
        shop.invoice(customer, 1000).ok();
        String partly = shop.invoice(customer, 2000).id();
        shop.creditNote(partly, "'settle':'refund'").ok();

        assertThat(texts("receipt"))
                .satisfiesExactly(
                        first -> assertThat(first)
                                .contains("nothing was charged")
                                .doesNotContain("$"),
                        second -> assertThat(second).contains("your payment of $15.00"));
        assertThat(texts("credit_note")).singleElement().asString().contains("paying $15.00 back");
    }

    @Test
    void theEndOfTheLastCycleIsTold() {
        shop.subscribe(shop.plan(1000), "'billing_cycles':1");
        shop.advanceTo("2026-02-05");

        assertThat(texts("cancellation")).singleElement().asString().contains("ended on Feb 1, 2026");
    }

    @Test
    void aCardThatWillHaveExpiredByItsNextChargeIsAnnouncedOnce() {
        shop.advanceTo("2034-10-15");
        String customer = shop.customer("card_visa");
        shop.signUp(customer, shop.plan(1000));
        shop.signUp(customer, shop.plan(2000));

        shop.advanceTo("2034-12-14");
        assertThat(store.emails("card_expiring")).isEmpty();
        shop.advanceTo("2034-12-15");

        assertThat(texts("card_expiring"))
                .singleElement()
                .asString()
                .contains("ends in 4242 is valid only until Dec 31, 2034");
    }

    @Test
    void anInvoiceOnTermsIsSentAndChasedUntilItIsPaid() {
        String invoice = shop.invoice(
                        shop.customerWithoutCard(), 10000, "'collection_method':'send_invoice','days_until_due':14")
                .id();
        shop.advanceTo("2026-01-16");
        shop.post("/v1/invoices/" + invoice + "/pay", "{'amount':4000}").ok();
        shop.advanceTo("2026-01-23");
        shop.creditNote(invoice).ok();
        shop.advanceTo("2026-03-01");

        assertThat(Reply.column(store.emails(), "/kind")).startsWith("invoice", "overdue", "overdue", "credit_note");
        assertThat(texts("invoice").get(0)).contains("Please pay $100.00 by Jan 15, 2026");
        assertThat(texts("overdue"))
                .satisfiesExactly(
                        first -> assertThat(first).contains("$100.00 is still open"),
                        second -> assertThat(second).contains("$60.00 is still open"));
    }

    @Test
    void aKindCanBeSwitchedOffAndAnImportIsNotWelcomed() {
        store.settings("{'emails':{'disabled_kinds':['receipt']}}");
        shop.patch("/v1/settings", "{'emails':{'disabled_kinds':['portal_link']}}")
                .invalid("emails.disabled_kinds");
        String plan = shop.plan(3000);
        shop.post(
                        "/v1/import/subscriptions",
                        "{'rows':[{'email':'old@example.com','plan_code':'" + plan
                                + "','billing_id':'card_visa','status':'trialing','next_billing_date':'2026-03-01'}]}")
                .ok();
        shop.delete("/v1/subscriptions/" + shop.subscribe(plan)).ok();

        assertThat(Reply.column(store.emails(), "/kind")).containsExactly("confirmation", "cancellation");
    }

    @Test
    void everyKindHasAPreviewInEveryLanguage() {
        Set<String> subjects = new HashSet<>();
        for (EmailKind kind : EnumSet.range(EmailKind.EMAIL_KIND_CONFIRMATION, EmailKind.EMAIL_KIND_REQUEST_RECEIVED)) {
            for (String locale : List.of("en", "de", "fr", "es")) {
                Reply preview = shop.get("/v1/email_preview?kind=" + Letters.word(kind) + "&locale=" + locale)
                        .ok();
                assertThat(preview.text("/html")).contains("lang=\"" + locale + "\"");
                subjects.add(preview.text("/subject"));
            }
        }
        assertThat(subjects).hasSize(13 * 4);
    }

    @Test
    void mailOutlastsADeadServerAndARestartAndHoldsUpNoBilling() throws Exception {
        int port;
        try (var probe = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            port = probe.getLocalPort();
        }
        Config config = TestServer.config(TestDatabase.migrated())
                .withSmtp(new Smtp("smtp://rondo:p%40ss@127.0.0.1:" + port, "billing@rondo.example"))
                .withPublicUrl(URI.create("https://billing.example"));
        String key;
        try (var node = new TestServer(config)) {
            Shop first = node.merchantAt("2026-01-01");
            key = first.key();
            first.patch("/v1/settings", "{'emails':{'enabled':true,'send_in_test':true}}")
                    .ok();
            String subscription = first.subscribe(first.plan(3000));
            first.advanceTo("2026-02-01");
            assertThat(first.invoiceStatuses(subscription)).containsExactly("paid", "paid");
            soon(() ->
                    assertThat(first.get("/v1/emails").column("/error")).anyMatch(error -> error.contains("connect")));
            assertThat(first.get("/v1/emails").column("/status")).containsExactly("queued", "queued", "queued");
        }
        var server = new GreenMail(new ServerSetup(port, "127.0.0.1", ServerSetup.PROTOCOL_SMTP));
        server.start();
        server.setUser("rondo@rondo.example", "rondo", "p@ss");
        try (var node = new TestServer(config)) {
            soon(() -> assertThat(Shop.of(node.admin(), key).get("/v1/emails").column("/status"))
                    .containsExactly("sent", "sent", "sent"));
            assertThat(server.getReceivedMessages()).hasSize(3);
            assertThat((String) Store.part(server.getReceivedMessages()[0], "text/plain")
                            .getContent())
                    .contains("https://billing.example/portal/");
        } finally {
            server.stop();
        }
    }

    @Test
    void aLiveMerchantsKeyDoesNotReadTheLinksToItsCustomersPortals() throws Exception {
        Shop live = Store.SERVER.merchant(
                "{'name':'Live','mode':'live','gateway':{'type':'stripe','secret_key':'sk_live_mail'}}");
        String address = Store.newAddress();
        live.post("/v1/customers", "{'email':'" + address + "'}").is(201);
        new Visitor()
                .open(live.patch("/v1/settings", "{'emails':{'enabled':true}}").text("/portal_url"))
                .submit("email", address);

        String link = Store.firstLink((String) Store.part(Store.received(Store.MAIL, address, "The link"), "text/plain")
                .getContent());

        assertThat(live.get("/v1/emails/" + live.get("/v1/emails").text("/data/0/id"))
                        .ok()
                        .body())
                .contains("/portal/open/")
                .doesNotContain(link);
        new Visitor().open(link).submit().says(address);
    }

    private List<String> texts(String kind) {
        return Reply.column(store.emails(kind), "/text");
    }
}
