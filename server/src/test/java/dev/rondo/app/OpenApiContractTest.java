package dev.rondo.app;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import dev.rondo.testing.Api;
import dev.rondo.testing.Images;
import dev.rondo.testing.Reply;
import dev.rondo.testing.Shop;
import dev.rondo.testing.TestServer;
import dev.rondo.testing.Visitor;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Real replies against the schemas of {@code /openapi.json}. */
class OpenApiContractTest {
    private static final SchemaRegistry SCHEMAS = SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_2020_12);

    private final JsonNode document =
            TestServer.shared().admin().get("/openapi.json").ok().json();

    @ParameterizedTest
    @ValueSource(strings = {"epd", "prefixed"})
    void repliesFitTheirSchemas(String style) {
        Shop shop = Shop.merchantAt("2027-01-31").withKey("'style':'" + style + "'");
        String plan = shop.plan(
                3000, "'components':[{'code':'api','type':'metered','model':'per_unit','unit_amount':'0.5'}]");
        String coupon = shop.coupon("TEN", "'percentage':10,'duration':'forever'");
        String customer = shop.customer("card_visa");
        Reply created = shop.signUp(customer, plan, "'coupons':['TEN']");
        String id = created.id();
        fits("post", "/v1/subscriptions", created);
        fits("post", "/v1/subscriptions", shop.signUp(shop.customer("card_visa_declined"), plan));
        shop.signUp(shop.customer("card_fails_after_first"), plan).ok();
        shop.signUp(customer, plan, "'trial_days':90").ok();
        fits(
                "post",
                "/v1/usage",
                shop.post("/v1/usage", "{'subscription_id':'%s','meter':'api','quantity':2.5}".formatted(id)));
        fits(
                "post",
                "/v1/webhook_endpoints",
                shop.post(
                        "/v1/webhook_endpoints", "{'url':'http://127.0.0.1:1/','enabled_events':['invoice.voided']}"));
        shop.advanceTo("2027-02-28");
        Reply oneOff = shop.invoice(customer, 500, "'collection_method':'send_invoice'");
        fits("post", "/v1/invoices", oneOff);
        Reply note = shop.creditNote(oneOff.id());
        fits("post", "/v1/credit_notes", note);
        fits(
                "post",
                "/v1/invoices/{id}/dismiss-failed-refund",
                shop.post("/v1/invoices/" + oneOff.id() + "/dismiss-failed-refund", "{}")
                        .ok());
        Reply credit = shop.post("/v1/customers/" + customer + "/credits", "{'amount':5,'currency':'usd'}");
        fits("post", "/v1/customers/{customer_id}/credits", credit);
        Reply charge = shop.post("/v1/subscriptions/" + id + "/charges", "{'description':'A','amount':5}");
        fits("post", "/v1/subscriptions/{subscription_id}/charges", charge);

        String card = shop.card(customer, "card_amex", "'gateway_customer_id':'theirs'");
        fits(
                "patch",
                "/v1/settings",
                shop.patch("/v1/settings", "{'processing_fee':{'fixed_by_currency':{'eur':25}}}")
                        .ok());
        shop.patch("/v1/settings", Images.asLogo(Images.of("png", 3, 2))).ok();
        Map<String, String> ids = new HashMap<>(subscribersRecords(shop, plan));
        ids.putAll(Map.of(
                "/v1/catalog/tax_rates/",
                shop.post("/v1/catalog/tax_rates", "{'name':'VAT','percentage':19}")
                        .id(),
                "/v1/subscriptions/",
                id,
                "/v1/customers/",
                customer,
                "/v1/catalog/coupons/",
                coupon,
                "/v1/invoices/",
                shop.lastInvoice(id).get("id").asText(),
                "/v1/plans/",
                shop.get("/v1/plans").text("/data/0/id"),
                "/v1/webhook_endpoints/",
                shop.get("/v1/webhook_endpoints").text("/data/0/id"),
                "/v1/credit_notes/",
                note.id(),
                "/v1/journal/",
                shop.get("/v1/journal").text("/data/0/id"),
                "/admin/merchants/",
                shop.id()));
        List<String> read = new ArrayList<>();
        document.get("paths").properties().forEach(route -> {
            String path = route.getKey();
            if (route.getValue().at("/get/responses/200/content").has("application/json")) {
                String target = path.replaceFirst("\\{\\w+}", ids.getOrDefault(path.replaceFirst("\\{.*", ""), "none"))
                        .replace("/payment_methods/{id}", "/payment_methods/" + card)
                        .replace("/credits/{id}", "/credits/" + credit.id())
                        .replace("/charges/{id}", "/charges/" + charge.id());
                Api caller = path.startsWith("/admin") ? TestServer.shared().admin() : shop;
                fits(
                        "get",
                        path,
                        caller.get(path.equals("/v1/email_preview") ? target + "?kind=receipt" : target)
                                .ok());
                read.add(path);
            }
        });
        assertThat(read).hasSizeGreaterThan(20);

        fits(
                "patch",
                "/v1/customers/{id}",
                shop.patch("/v1/customers/" + customer, "{'default_payment_method_id':'" + card + "'}")
                        .ok());
        fits(
                "delete",
                "/v1/customers/{customer_id}/payment_methods/{id}",
                shop.delete("/v1/customers/" + customer + "/payment_methods/" + card)
                        .ok());

        String one = "/v1/subscriptions/{id}";
        fits(
                "get",
                one,
                shop.get("/v1/subscriptions/" + id + "?expand=customer,plan,cycles")
                        .ok());
        fits("put", one, shop.put("/v1/subscriptions/" + id, "{'amount':19.99}").ok());
        fits(
                "patch",
                one + "/manage",
                shop.patch("/v1/subscriptions/" + id + "/manage", "{'action':'cancel_at_period_end'}")
                        .ok());
        fits(
                "patch",
                one + "/manage",
                shop.patch("/v1/subscriptions/" + id + "/manage", "{'action':'fly'}")
                        .is(422));
        fits("post", one + "/cancel", shop.act(id, "cancel").ok());
        fits("post", one + "/resume", shop.act(id, "resume").is(400));
        fits("post", "/v1/customers", shop.post("/v1/customers", "{'email':1}").is(400));
        fits("get", one, shop.get("/v1/subscriptions/" + UUID.randomUUID()).is(404));
        fits("get", one, shop.send("GET", "/v1/subscriptions/" + id, "").is(401));

        assertThat(faults("post", "/v1/subscriptions", 201, ((ObjectNode) created.json()).put("status", 7)))
                .isNotEmpty();
    }

    private Map<String, String> subscribersRecords(Shop shop, String plan) {
        for (String path : List.of("/v1/checkout_sessions", "/v1/payment_links")) {
            fits("post", path, shop.post(path, "{'plan_code':'" + plan + "'}").is(201));
        }
        String form = shop.patch("/v1/settings", "{'emails':{'enabled':true}}").text("/cancellation_url");
        new Visitor().open(form).submit("name", "Nobody", "email", "nobody@example.com");
        shop.invoice(shop.customer("card_disputed"), 1000);
        shop.advanceTo("2027-02-28");
        return Stream.of("checkout_sessions", "payment_links", "cancellation_requests", "disputes", "emails")
                .collect(Collectors.toMap(
                        list -> "/v1/" + list + "/",
                        list -> shop.get("/v1/" + list).text("/data/0/id")));
    }

    private void fits(String verb, String path, Reply reply) {
        assertThat(faults(verb, path, reply.status(), reply.json()))
                .as("%s %s: %s", verb, path, reply.body())
                .isEmpty();
    }

    private List<?> faults(String verb, String path, int status, JsonNode body) {
        JsonNode response = document.get("paths").required(path).requiredAt("/" + verb + "/responses/" + status);
        if (response.has("$ref")) {
            response = document.requiredAt(response.get("$ref").asText().substring(1));
        }
        ObjectNode schema =
                response.requiredAt("/content/application~1json/schema").deepCopy();
        schema.set("$defs", document.at("/components/schemas"));
        return SCHEMAS.getSchema(Api.json(schema.toString().replace("#/components/schemas/", "#/$defs/")))
                .validate(body);
    }
}
