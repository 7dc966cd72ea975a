package dev.rondo.testing;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One merchant, driven over REST. Optional JSON fields are given as text, such as {@code "'trial_days':14"}. */
public final class Shop extends Api {
    private static final String MONTHLY = "'billing_cycle':{'interval':'month','interval_count':1}";

    private final Api admin;
    private final String id;

    private Shop(Api admin, String id, String key) {
        super(admin.url(), key);
        this.admin = admin;
        this.id = id;
    }

    /** Creates the merchant, and uses its first key. */
    public static Shop open(Api admin, String json) {
        Reply merchant = admin.post("/admin/merchants", json).is(201);
        return new Shop(admin, merchant.id(), merchant.text("/api_key"));
    }

    /** The merchant that has this key. */
    public static Shop of(Api admin, String key) {
        return new Shop(
                admin, new Api(admin.url(), key).get("/v1/identity").ok().text("/merchant_id"), key);
    }

    /** A test merchant on the shared server, whose clock stands at a date or an instant. */
    public static Shop merchantAt(String time) {
        return TestServer.shared().merchantAt(time);
    }

    public static String instant(String dateOrInstant) {
        return dateOrInstant.contains("T") ? dateOrInstant : dateOrInstant + "T00:00:00Z";
    }

    public String id() {
        return id;
    }

    /** The same merchant with another key. */
    public Shop withKey(String... fields) {
        return new Shop(
                admin,
                id,
                admin.post("/admin/merchants/" + id + "/keys", object(fields))
                        .is(201)
                        .text("/secret"));
    }

    public Shop prefixed() {
        return withKey("'style':'prefixed'");
    }

    /** The same merchant and key on another node. */
    public Shop on(URI node) {
        return new Shop(new Api(node, admin.key()), id, key());
    }

    /** Creates a monthly plan in dollars, unless the fields say otherwise, and returns its code. */
    @CanIgnoreReturnValue
    public String plan(long amount, String... fields) {
        String defaults = "'name':'Plan %d','amount':%<d,'currency':'usd',%s".formatted(amount, MONTHLY);
        return post("/v1/catalog/plans", object(defaults, String.join(",", fields)))
                .is(201)
                .text("/plan_code");
    }

    /** Creates a coupon, and returns its id. */
    @CanIgnoreReturnValue
    public String coupon(String code, String fields) {
        return post("/v1/catalog/coupons", object("'code':'%s','name':'Coupon %<s'".formatted(code), fields))
                .is(201)
                .id();
    }

    public String customerWithoutCard() {
        return post("/v1/customers", "{'email':'customer@example.com'}").is(201).id();
    }

    /** Creates a customer who has one of the gateway's cards. */
    public String customer(String token) {
        String customer = customerWithoutCard();
        card(customer, token);
        return customer;
    }

    @CanIgnoreReturnValue
    public String card(String customer, String token, String... fields) {
        return post(
                        "/v1/customers/" + customer + "/payment_methods",
                        object("'billing_id':'" + token + "'", String.join(",", fields)))
                .is(201)
                .id();
    }

    /** Subscribes a new customer whose card pays, and returns the subscription's id. */
    @CanIgnoreReturnValue
    public String subscribe(String planCode, String... fields) {
        return signUp(customer("card_visa"), planCode, fields).id();
    }

    @CanIgnoreReturnValue
    public Reply signUp(String customer, String planCode, String... fields) {
        return post(
                "/v1/subscriptions",
                object("'customer_id':'%s','plan_code':'%s'".formatted(customer, planCode), String.join(",", fields)));
    }

    /** Issues a one-off invoice of one line, in dollars. */
    @CanIgnoreReturnValue
    public Reply invoice(String customer, long amount, String... fields) {
        return post(
                "/v1/invoices",
                object(
                        "'customer_id':'%s','currency':'usd','lines':[{'description':'Work','unit_amount':%d}]"
                                .formatted(customer, amount),
                        String.join(",", fields)));
    }

    @CanIgnoreReturnValue
    public Reply creditNote(String invoice, String... fields) {
        return post("/v1/credit_notes", object("'invoice_id':'" + invoice + "'", String.join(",", fields)));
    }

    public Reply subscription(String subscription) {
        return get("/v1/subscriptions/" + subscription).ok();
    }

    /** Posts to one of the subscription's action routes. */
    @CanIgnoreReturnValue
    public Reply act(String subscription, String action, String... fields) {
        return post("/v1/subscriptions/" + subscription + "/" + action, object(fields));
    }

    @CanIgnoreReturnValue
    public Reply update(String subscription, String... fields) {
        return patch("/v1/subscriptions/" + subscription, object(fields));
    }

    @CanIgnoreReturnValue
    public Reply manage(String subscription, String action) {
        return send(
                "PATCH", "/v1/subscriptions/" + subscription, "{\"action\":\"" + action + "\"}", "x-api-key", key());
    }

    public void advanceTo(String time) {
        post("/v1/test/clock", "{'now':'" + instant(time) + "'}").is(200);
    }

    /** Oldest first. */
    public List<JsonNode> invoices(String subscription) {
        return all("/v1/invoices?sort=created_at[asc]&subscription_id=" + subscription, "starting_after");
    }

    public JsonNode lastInvoice(String subscription) {
        return get("/v1/invoices/" + subscription(subscription).text("/latest_invoice_id"))
                .ok()
                .json();
    }

    public List<Long> totals(String subscription) {
        return invoices(subscription).stream()
                .map(invoice -> invoice.get("total").asLong())
                .toList();
    }

    public List<String> invoiceDates(String subscription) {
        return Reply.column(invoices(subscription), "/created_at").stream()
                .map(time -> time.substring(0, 10))
                .toList();
    }

    public List<String> invoiceStatuses(String subscription) {
        return Reply.column(invoices(subscription), "/status");
    }

    public List<String> eventTypes(String subscription) {
        return Reply.column(all("/v1/events?subscription_id=" + subscription, "after"), "/type");
    }

    /** Every page of a list whose path has a query already. */
    public List<JsonNode> all(String path, String cursorName) {
        List<JsonNode> items = new ArrayList<>();
        for (String cursor = ""; ; ) {
            JsonNode page = get(path + "&limit=100" + cursor).ok().json();
            page.get("data").forEach(items::add);
            if (!page.get("has_more").asBoolean()) {
                return items;
            }
            cursor = "&" + cursorName + "=" + page.at("/cursors/next").asText();
        }
    }

    private static String object(String... fields) {
        return Stream.of(fields).filter(field -> !field.isEmpty()).collect(Collectors.joining(",", "{", "}"));
    }
}
