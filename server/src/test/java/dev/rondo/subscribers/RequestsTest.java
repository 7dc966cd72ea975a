package dev.rondo.subscribers;

import static dev.rondo.subscribers.Store.soon;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.rondo.testing.Reply;
import dev.rondo.testing.Shop;
import dev.rondo.testing.Visitor;
import dev.rondo.testing.Visitor.Screen;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The forms that need no login. */
class RequestsTest {
    private static final String ADDRESS = "customer@example.com";

    private final Store store = Store.open();
    private final Shop shop = store.shop();
    private final String customer = shop.customer("card_visa");
    private final String subscription =
            shop.signUp(customer, shop.plan(3000, "'name':'Basic'")).id();
    private final Reply settings = shop.get("/v1/settings");

    @Test
    void aMailedLinkSurvivesAScannerAndWorksOnce() {
        String known = askForLink("Customer@Example.com").words();
        assertThat(askForLink("nobody@example.com").words()).isEqualTo(known);

        soon(() -> assertThat(Reply.column(store.emails("portal_link"), "/to")).containsExactly(ADDRESS));
        String link =
                Store.firstLink(store.emails("portal_link").get(0).get("text").asText());
        new Visitor().open(link);
        new Visitor().open(link).submit().says("Basic");
        new Visitor().open(link).says("no longer works");
    }

    @Test
    void anAddressIsNotFlooded() {
        IntStream.range(0, 8).forEach(i -> askForLink(ADDRESS).says("a link is on its way"));
        assertThat(IntStream.range(0, 6)
                        .mapToObj(i -> send("", "stranger@example.com").status()))
                .containsExactly(200, 200, 200, 200, 200, 422);

        soon(() -> assertThat(store.emails("request_received")).hasSize(5));
        assertThat(store.emails("portal_link")).hasSize(5);
    }

    @Test
    void aCancellationStopsTheRenewalAndRevealsNobody() {
        String known = send("", ADDRESS).says("Jan 1, 2026, 12:00:00 AM UTC").words();
        assertThat(send("", "nobody@example.com").words()).isEqualTo(known.replace(ADDRESS, "nobody@example.com"));

        soon(() -> assertThat(shop.get("/v1/cancellation_requests").column("/status"))
                .containsExactly("needs_attention", "carried_out"));
        shop.subscription(subscription).has("{'status':'active','cancel_at':'2026-02-01'}");
        assertThat(Reply.column(store.emails("request_received"), "/text"))
                .hasSize(2)
                .allSatisfy(text ->
                        assertThat(text).contains("Jan 1, 2026, 12:00:00").doesNotContain("Sender"));
        assertThat(store.emails("cancellation").get(0).get("text").asText()).contains("ends on Feb 1, 2026");
    }

    @Test
    void ofSeveralSubscriptionsOnlyTheOneThatIsNamedIsStopped() {
        String second = shop.signUp(customer, shop.plan(900)).id();

        send("", ADDRESS);
        send(
                "",
                ADDRESS,
                "reference",
                shop.lastInvoice(second).get("document_number").asText());

        soon(() -> assertThat(shop.get("/v1/cancellation_requests").column("/status"))
                .containsExactly("carried_out", "needs_attention"));
        shop.subscription(subscription).has("{'cancel_at':null}");
        shop.subscription(second).has("{'cancel_at':'2026-02-01'}");
    }

    @Test
    void aWithdrawalComesBeforeAPerson() {
        send("/withdraw", ADDRESS);

        soon(() -> shop.get("/v1/attention_items")
                .has("{'data':[{'kind':'cancellation_request','reason':'withdrawal','customer_id':'" + customer
                        + "'}]}"));
        shop.subscription(subscription).has("{'cancel_at_period_end':true}");
        shop.post("/v1/cancellation_requests/" + shop.get("/v1/attention_items").text("/data/0/id") + "/resolve", "{}")
                .has("{'status':'resolved'}");
        shop.get("/v1/attention_items").has("{'data':[]}");
    }

    @Test
    void aStrangersWordNeverEndsASubscriptionForGood() {
        shop.card(customer, "card_visa_declined", "'set_as_default':true");
        shop.advanceTo("2026-02-01");

        send("", ADDRESS);

        soon(() -> shop.get("/v1/cancellation_requests")
                .has("{'data':[{'status':'needs_attention','subscription_id':null}]}"));
        shop.subscription(subscription).has("{'status':'past_due'}");
        assertThat(store.emails("request_received").get(0).get("text").asText())
                .contains("No subscription has been changed");
    }

    @Test
    void withMailOffNobodyCouldBeToldSoTheFormTakesNothing() {
        Screen form = new Visitor().open(settings.text("/cancellation_url"));
        store.settings("{'emails':{'enabled':false}}");

        form.submit("name", "Sender", "email", ADDRESS).says("This form is not available.");

        shop.get("/v1/cancellation_requests").has("{'data':[]}");
    }

    @CanIgnoreReturnValue
    private Screen askForLink(String email) {
        return new Visitor().open(settings.text("/portal_url")).submit("email", email);
    }

    @CanIgnoreReturnValue
    private Screen send(String page, String email, String... more) {
        return new Visitor()
                .open(settings.text("/cancellation_url") + page)
                .submit(Stream.concat(Stream.of("name", "Sender", "email", email), Stream.of(more))
                        .toArray(String[]::new));
    }
}
