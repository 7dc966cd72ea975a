package dev.rondo.app;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.protobuf.Message;
import com.google.protobuf.Timestamp;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import dev.rondo.json.JsonWriter;
import dev.rondo.json.Style;
import dev.rondo.testing.Api;
import dev.rondo.testing.Reply;
import dev.rondo.testing.TestServer;
import dev.rondo.v1.Event;
import dev.rondo.v1.Invoice;
import dev.rondo.v1.InvoiceLine;
import dev.rondo.v1.InvoiceStatus;
import dev.rondo.v1.Payment;
import dev.rondo.v1.Subscription;
import dev.rondo.v1.SubscriptionStatus;
import java.nio.charset.StandardCharsets;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Events and idempotent replies that 0.1.0 stored lack every field that came later, and must still fit the OpenAPI document. */
class StoredRepliesTest {
    private static final SchemaRegistry SCHEMAS = SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_2020_12);
    private static final String ID = "00000000-0000-0000-0000-000000000021";
    private static final Timestamp THEN =
            Timestamp.newBuilder().setSeconds(1_800_000_000).build();

    private final JsonNode document =
            TestServer.shared().admin().get("/openapi.json").ok().json();

    @ParameterizedTest
    @EnumSource(Style.class)
    void anOldInvoiceFits(Style style) {
        Invoice invoice = Invoice.newBuilder()
                .setId(ID)
                .setNumber(1)
                .setSubscriptionId(ID)
                .setCustomerId(ID)
                .setStatus(InvoiceStatus.INVOICE_STATUS_PAID)
                .setCurrency("usd")
                .addLines(InvoiceLine.newBuilder()
                        .setType(InvoiceLine.Type.TYPE_RECURRING)
                        .setQuantity("1"))
                .addPayments(Payment.newBuilder().setId(ID).setStatus(Payment.Status.STATUS_PAID))
                .setCreatedAt(THEN)
                .build();
        Reply.assertHas(
                fitting(invoice, style),
                "{'seller':null,'collection_method':null,'due_at':null,'lines':[{'id':null,'unit_amount':null}]}");
        Reply.assertHas(
                fitting(event(Event.Data.newBuilder().setInvoice(invoice)), style),
                "{'data':{'object':{'object':'invoice','buyer':null}}}");
    }

    @ParameterizedTest
    @EnumSource(Style.class)
    void anOldSubscriptionFits(Style style) {
        Subscription subscription = Subscription.newBuilder()
                .setId(ID)
                .setCustomerId(ID)
                .setStatus(SubscriptionStatus.SUBSCRIPTION_STATUS_ACTIVE)
                .setCreatedAt(THEN)
                .setUpdatedAt(THEN)
                .build();
        Reply.assertHas(fitting(subscription, style), "{'collection_method':null,'days_until_due':null}");
        Reply.assertHas(
                fitting(event(Event.Data.newBuilder().setSubscription(subscription)), style),
                "{'data':{'object':{'object':'subscription'}}}");
    }

    private static Event event(Event.Data.Builder data) {
        return Event.newBuilder().setId(ID).setSequence(1).setData(data).build();
    }

    private JsonNode fitting(Message message, Style style) {
        JsonNode body = Api.json(new String(JsonWriter.bytes(message, style), StandardCharsets.UTF_8));
        ObjectNode schema = document.requiredAt(
                        "/components/schemas/" + message.getDescriptorForType().getName())
                .deepCopy();
        schema.set("$defs", document.at("/components/schemas"));
        assertThat(SCHEMAS.getSchema(Api.json(schema.toString().replace("#/components/schemas/", "#/$defs/")))
                        .validate(body))
                .as(body.toString())
                .isEmpty();
        return body;
    }
}
