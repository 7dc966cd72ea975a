package dev.rondo.api.events;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.rondo.testing.Reply;
import dev.rondo.testing.Shop;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** When each type of event comes, and what it carries. */
class EventTypesTest {
    private static final String SENT = "'collection_method':'send_invoice','days_until_due':10";

    private final Shop shop = Shop.merchantAt("2026-01-01");
    private final String plan = shop.plan(1000);
    private long seen;

    /** Holds for the log of every story here. */
    @AfterEach
    void eachEventCarriesItsObjectAsItThenWas() {
        Map<String, JsonNode> latest = new HashMap<>();
        long sequence = 0;
        for (JsonNode event : shop.all("/v1/events?types=*", "after")) {
            String kind = event.get("type").asText().replaceAll("\\..*", "").replace("dunning", "subscription");
            JsonNode object = event.at("/data/object");
            assertThat(event.get("sequence").asLong()).isEqualTo(++sequence);
            assertThat(object.get("object").asText()).isEqualTo(kind);
            JsonNode before = latest.put(object.get("id").asText(), object);
            if (kind.equals("invoice") && before == null) {
                Reply.assertHas(event, "{'type':'invoice.issued','data':{'object':{'status':'open'}}}");
            }
            if (event.get("data").has("previous_status")) {
                assertThat(event.at("/data/previous_status")).as("%s", event).isNotEqualTo(object.get("status"));
            }
        }
        for (JsonNode invoice : shop.all("/v1/invoices?sort=created_at", "starting_after")) {
            for (String field :
                    List.of("status", "total", "amount_due", "amount_paid", "amount_refunded", "amount_credited")) {
                assertThat(latest.get(invoice.get("id").asText()).get(field))
                        .as("%s of %s", field, invoice)
                        .isEqualTo(invoice.required(field));
            }
        }
    }

    @Test
    void aSubscriptionsLife() {
        String subscription = shop.subscribe(plan);
        expect("subscription.created", "invoice.issued", "invoice.paid", "subscription.active");
        shop.advanceTo("2026-02-01");
        expect("invoice.issued", "subscription.renewed", "invoice.paid");
        shop.update(subscription, "'metadata':{'a':'b'}").ok();
        assertThat(expect("subscription.updated").get(0).get("data").has("previous_status"))
                .isFalse();
        shop.act(subscription, "pause").ok();
        Reply.assertHas(
                expect("subscription.paused").get(0),
                "{'created':1769904000,'data':{'previous_status':'active','object':{'status':'paused'}}}");
        shop.act(subscription, "resume").ok();
        expect("subscription.active");
        shop.act(subscription, "cancel", "'at':'period_end'").ok();
        expect("subscription.not_renewing");
        shop.act(subscription, "reactivate").ok();
        expect("subscription.active");
        shop.act(subscription, "cancel", "'cancel_at':'2026-03-01T00:00:00Z'").ok();
        expect("subscription.not_renewing");
        shop.advanceTo("2026-03-02");
        expect("subscription.cancelled");
    }

    @ParameterizedTest
    @ValueSource(strings = {"'billing_cycles':1", "'end_date':'2026-02-01'"})
    void aSubscriptionThatRunsItsCourse(String end) {
        shop.subscribe(plan, end);
        news();
        shop.advanceTo("2026-02-02");
        expect("subscription.completed");
    }

    @Test
    void aTrial() {
        String subscription = shop.subscribe(plan, "'trial_days':14");
        shop.advanceTo("2026-01-11T23:59:59Z");
        expect("subscription.created");
        shop.advanceTo("2026-01-12");
        expect("subscription.trial_will_end");
        shop.act(subscription, "extend-trial", "'trial_end':'2026-01-25T00:00:00Z'")
                .ok();
        expect("subscription.trial_extended");
    }

    @Test
    void aFirstPaymentThatIsDeclined() {
        shop.signUp(shop.customer("card_visa_declined"), plan);
        assertThat(Reply.column(news(), "/type"))
                .containsSequence("invoice.issued", "invoice.payment_failed")
                .doesNotContain("invoice.action_required")
                .endsWith("subscription.failed");
    }

    @Test
    void dunningThatRunsOut() {
        shop.signUp(shop.customer("card_fails_after_first"), plan).ok();
        news();
        shop.advanceTo("2026-02-01");
        expect("invoice.issued", "subscription.renewed", "invoice.payment_failed", "subscription.past_due");
        shop.advanceTo("2026-04-01");
        assertThat(Reply.column(news(), "/type"))
                .endsWith("dunning.exhausted", "invoice.uncollectible", "subscription.cancelled");
    }

    @Test
    void anInvoiceOnTerms() {
        String subscription =
                shop.signUp(shop.customerWithoutCard(), plan, SENT).id();
        String invoice = "/v1/invoices/" + shop.subscription(subscription).text("/latest_invoice_id");
        news();
        shop.post(invoice + "/pay", "{'amount':400}").ok();
        expect("invoice.updated");
        shop.advanceTo("2026-01-11");
        expect("invoice.overdue", "subscription.past_due");
        shop.post(invoice + "/pay", "{}").ok();
        expect("invoice.paid", "subscription.active");
    }

    @Test
    void corrections() {
        String customer = shop.customer("card_visa");
        String paid = shop.invoice(customer, 1000).id();
        expect("invoice.issued", "invoice.paid");
        shop.post("/v1/invoices/" + paid + "/refund", "{'amount':300}").ok();
        assertThat(Reply.column(news(), "/type")).contains("credit_note.issued").endsWith("invoice.refunded");

        shop.post("/v1/invoices/" + shop.invoice(customer, 1000, SENT).id() + "/void", "{}")
                .ok();
        expect("invoice.issued", "credit_note.issued", "invoice.voided");
        shop.post("/v1/invoices/" + shop.invoice(customer, 1000, SENT).id() + "/write-off", "{}")
                .ok();
        expect("invoice.issued", "invoice.uncollectible");
    }

    @ParameterizedTest
    @CsvSource({
        "invoice.*, invoices:read",
        "credit_note.*, invoices:read",
        "subscription.*, subscriptions:read",
        "dunning.*, subscriptions:read",
        "billing.*, subscriptions:read"
    })
    void aTypeNeedsTheScopeOfItsObject(String pattern, String scope) {
        shop.withKey("'scopes':['events:read']")
                .get("/v1/events?types=" + pattern)
                .refused(403, "insufficient_permissions");
        shop.withKey("'scopes':['events:read','" + scope + "']")
                .get("/v1/events?types=" + pattern)
                .ok();
    }

    @CanIgnoreReturnValue
    private List<JsonNode> expect(String... types) {
        List<JsonNode> events = news();
        assertThat(Reply.column(events, "/type")).containsExactly(types);
        return events;
    }

    /** The events since this was last called. */
    @CanIgnoreReturnValue
    private List<JsonNode> news() {
        List<JsonNode> events =
                shop.all("/v1/events?types=*", "after").stream().skip(seen).toList();
        seen += events.size();
        return events;
    }
}
