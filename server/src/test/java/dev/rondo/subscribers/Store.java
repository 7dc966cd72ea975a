package dev.rondo.subscribers;

import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.icegreen.greenmail.util.GreenMail;
import com.icegreen.greenmail.util.ServerSetup;
import dev.rondo.delivery.mail.Smtp;
import dev.rondo.testing.Bookkeeping;
import dev.rondo.testing.FakeAccount;
import dev.rondo.testing.FakeStripe;
import dev.rondo.testing.Reply;
import dev.rondo.testing.Shop;
import dev.rondo.testing.TestDatabase;
import dev.rondo.testing.TestServer;
import dev.rondo.testing.Visitor;
import dev.rondo.testing.Visitor.Screen;
import jakarta.mail.MessagingException;
import jakarta.mail.Multipart;
import jakarta.mail.Part;
import jakarta.mail.internet.MimeMessage;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.awaitility.core.ThrowingRunnable;

/**
 * A merchant whose clock stands at 2026-01-01 and whose mail is on, on a server that has a fake Stripe and a mail server.
 *
 * @param stripe null if it uses the test gateway
 */
record Store(Shop shop, FakeAccount stripe) {
    static final FakeStripe FAKE = new FakeStripe();
    static final GreenMail MAIL =
            new GreenMail(new ServerSetup(0, "127.0.0.1", ServerSetup.PROTOCOL_SMTP).dynamicPort());
    static final TestServer SERVER;

    static {
        MAIL.start();
        SERVER = new TestServer(TestServer.config(TestDatabase.migrated())
                .withStripeApiBase(FAKE.url())
                .withStripeRateLimit(0)
                .withSmtp(new Smtp("smtp://127.0.0.1:" + MAIL.getSmtp().getPort(), "billing@rondo.example")));
        TestDatabase.onExit(() -> {
            SERVER.close();
            MAIL.stop();
        });
    }

    static Store open() {
        return withMail(SERVER.merchantAt("2026-01-01"), null);
    }

    static Store onStripe() {
        String key = "sk_test_" + UUID.randomUUID().toString().replace("-", "");
        return withMail(
                SERVER.merchant(
                        "{'name':'Shop','mode':'test','clock':'2026-01-01T00:00:00Z','gateway':{'type':'stripe','secret_key':'"
                                + key + "'}}"),
                FAKE.account(key));
    }

    static Store on(String gateway) {
        return gateway.equals("stripe") ? onStripe() : open();
    }

    private static Store withMail(Shop shop, FakeAccount stripe) {
        shop.patch("/v1/settings", "{'emails':{'enabled':true}}").ok();
        return new Store(shop, stripe);
    }

    static void soon(ThrowingRunnable check) {
        await().atMost(Duration.ofSeconds(20))
                .pollInterval(Duration.ofMillis(50))
                .untilAsserted(check);
    }

    static String newAddress() {
        return UUID.randomUUID() + "@example.com";
    }

    /** The fields of a form for billing details, with any more. */
    static String[] details(String... more) {
        return Stream.concat(
                        Stream.of(
                                "email",
                                "ada@example.com",
                                "details.first_name",
                                "Ada",
                                "details.last_name",
                                "Lovelace",
                                "details.line1",
                                "1 Main St",
                                "details.city",
                                "Berlin",
                                "details.country",
                                "DE"),
                        Stream.of(more))
                .toArray(String[]::new);
    }

    /** What to give the gateway's page for a card that pays. */
    String goodCard() {
        return stripe == null ? "card_visa" : "visa";
    }

    void settings(String json) {
        shop.patch("/v1/settings", json).ok();
    }

    Reply checkout(String planCode, String... fields) {
        return shop.post(
                        "/v1/checkout_sessions",
                        Stream.concat(Stream.of("'plan_code':'" + planCode + "'"), Stream.of(fields))
                                .collect(Collectors.joining(",", "{", "}")))
                .is(201);
    }

    Reply reload(Reply checkout) {
        return shop.get("/v1/checkout_sessions/" + checkout.id());
    }

    /** A new visitor's page with the checkout's amounts. */
    Screen review(Reply checkout, String... fields) {
        return new Visitor().open(checkout.text("/url")).submit(details(fields));
    }

    /** A subscription of 3000 a month whose renewal on February 1 was declined. */
    String pastDue() {
        String subscription = shop.signUp(
                        shop.customer(
                                stripe == null
                                        ? "card_fails_after_first"
                                        : "pm_" + UUID.randomUUID().toString().replace("-", "")),
                        shop.plan(3000))
                .id();
        if (stripe != null) {
            stripe.next(FakeStripe.Fault.DECLINE);
        }
        shop.advanceTo("2026-02-01");
        shop.subscription(subscription).has("{'status':'past_due'}");
        return subscription;
    }

    String invoiceOf(String subscription) {
        return "/v1/invoices/" + shop.subscription(subscription).text("/latest_invoice_id");
    }

    Screen invoicePage(String invoicePath) {
        return new Visitor().open(shop.get(invoicePath + "/link").ok().text("/url"));
    }

    Screen portal(String customer) {
        return new Visitor()
                .open(shop.post("/v1/portal_sessions", "{'customer_id':'" + customer + "'}")
                        .is(201)
                        .text("/url"));
    }

    /** Oldest first, once all that is called for by now is written. */
    List<JsonNode> emails() {
        shop.advanceTo(shop.get("/v1/test/clock").text("/now"));
        List<JsonNode> emails = new ArrayList<>(shop.all("/v1/emails?", "starting_after"));
        Collections.reverse(emails);
        return emails;
    }

    List<JsonNode> emails(String kind) {
        return emails().stream()
                .filter(it -> it.get("kind").asText().equals(kind))
                .toList();
    }

    List<String> events(String types) {
        return Reply.column(shop.all("/v1/events?types=" + types, "after"), "/type");
    }

    /** The journal, the events and the gateway's record all agree with the invoices. */
    void booksAreRight() {
        new Bookkeeping(shop).check(SERVER.admin());
    }

    static void sql(String statement) {
        TestDatabase.sql(SERVER.config().database(), sql -> sql.execute(statement));
    }

    /** Waits for the message to reach the mail server. */
    static MimeMessage received(GreenMail server, String address, String subject) {
        return await().atMost(Duration.ofSeconds(30))
                .pollInterval(Duration.ofMillis(50))
                .until(
                        () -> {
                            for (MimeMessage message : server.getReceivedMessages()) {
                                if (message.getHeader("To", ",").equals(address)
                                        && message.getSubject().contains(subject)) {
                                    return message;
                                }
                            }
                            return null;
                        },
                        Objects::nonNull);
    }

    /** The first part of a message that has this type, or null. */
    static Part part(Part message, String type) throws MessagingException, IOException {
        if (message.isMimeType("multipart/*")) {
            var parts = (Multipart) message.getContent();
            for (int i = 0; i < parts.getCount(); i++) {
                Part found = part(parts.getBodyPart(i), type);
                if (found != null) {
                    return found;
                }
            }
        }
        return message.isMimeType(type) ? message : null;
    }

    static String firstLink(String text) {
        return Pattern.compile("http://\\S+")
                .matcher(text)
                .results()
                .findFirst()
                .orElseThrow()
                .group();
    }
}
