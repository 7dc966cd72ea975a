package dev.rondo.api.subscriptions;

import static dev.rondo.testing.Shop.merchantAt;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.testing.Api;
import dev.rondo.testing.Reply;
import dev.rondo.testing.Shop;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The documented requests of each of the API's shapes, over HTTP, with every documented field. */
class ReferenceSamplesTest {
    static final String ADDRESS =
            "'shipping_address':{'first_name':'John','last_name':'Doe','address_line1':'123 Main St','address_line2':'Suite 100',"
                    + "'city':'San Francisco','state':'CA','postal_code':'94105','country':'US','phone':'+14155551234'}";

    private final Shop shop = merchantAt("2024-01-15T10:30:00Z");
    private final String customer = shop.customerWithoutCard();
    private final String card = shop.card(customer, "card_visa");
    private final String plan = shop.post("/v1/catalog/plans", """
            {'name':'Premium Monthly','description':'All features','amount':2999,'one_time_amount':999,'currency':'USD',
             'billing_cycle':{'interval':'month','interval_count':1},'products':[{'name':'Box','quantity':2,'sku':'B-1'}]}""").is(201).id();

    private Reply create(String cycle, String... more) {
        String body = "{'customer_id':'%s','plan_id':'%s','payment_method_id':'%s','billing_cycle':%s%s}"
                .formatted(
                        customer,
                        plan,
                        card,
                        cycle,
                        Stream.of(more).map(field -> "," + field).collect(Collectors.joining()));
        return shop.send(
                "POST",
                "/v1/subscriptions",
                Api.json(body).toString(),
                "Authorization",
                "Bearer " + shop.key(),
                "Content-Type",
                "application/json",
                "EPD-Version",
                "2026-02-11",
                "X-EPD-Idempotency-Key",
                UUID.randomUUID().toString());
    }

    private String monthly(String... more) {
        return create("{'interval':'month','interval_count':1,'anchor_day':15}", more)
                .is(201)
                .id();
    }

    @Test
    void createAndRetrieve() {
        var coupon = shop.coupon(
                "SAVE10", "'percentage':10,'max_discount_amount':500,'duration':'repeating','duration_in_cycles':3");
        var option = shop.post("/v1/catalog/shipping_options", "{'name':'Post','amount':500,'currency':'usd'}")
                .id();
        Reply created = create(
                "{'interval':'month','interval_count':1,'anchor_day':15}",
                "'billing_cycles':12",
                ADDRESS,
                "'shipping_option_id':'" + option + "'",
                "'coupon_code':'SAVE10'");
        created.is(201).has("""
                {'customer_id':'%s','plan':{'id':'%s','name':'Premium Monthly','amount':2999,'currency':'usd'},'status':'active',
                 'billing_cycle':{'interval':'month','interval_count':1,'anchor_day':15},
                 'payment_method':{'id':'%s','card_last_four':'4242','card_brand':'visa'},%s,
                 'current_period_start':'2024-01-15T10:30:00.000Z','current_period_end':'2024-02-15T10:30:00.000Z',
                 'current_billing_cycle':1,'total_billing_cycles':12,'next_billing_date':'2024-02-15T10:30:00.000Z',
                 'start_date':'2024-01-15T10:30:00.000Z','end_date':'2025-01-15T10:30:00.000Z','canceled_at':null,
                 'applied_coupon':{'id':'%s','code':'SAVE10','name':'Coupon SAVE10','kind':'promo','percentage':10,'amount':null,
                   'max_discount_amount':500,'currency':'usd','duration':'repeating','duration_in_cycles':3,'discount_amount':300},
                 'created_at':'2024-01-15T10:30:00.000Z','updated_at':'2024-01-15T10:30:00.000Z'}""".formatted(customer, plan, card, ADDRESS, coupon));
        assertThat(created.header("EPD-Version")).isEqualTo("2026-02-11");
        assertThat(shop.subscription(created.id()).body()).isEqualTo(created.body());
        assertThat(shop.totals(created.id())).containsExactly(4198L);
        shop.subscription(monthly("'shipping_address_id':'" + created.text("/shipping_address/id") + "'"))
                .has("{" + ADDRESS + ",'applied_coupon':null}");
    }

    @ParameterizedTest
    @CsvSource({
        "day,7,2024-01-22",
        "day,14,2024-01-29",
        "day,30,2024-02-14",
        "month,1,2024-02-15",
        "month,3,2024-04-15",
        "month,12,2025-01-15"
    })
    void cadences(String interval, int count, String next) {
        create("{'interval':'%s','interval_count':%d}".formatted(interval, count), "'end_date':'2025-12-31'")
                .has("{'next_billing_date':'%sT10:30:00.000Z','end_date':'2025-12-31','total_billing_cycles':0}"
                        .formatted(next));
    }

    @Test
    void createRefusals() {
        var cycle = "{'interval':'month','interval_count':1}";
        create("{'interval':'day','interval_count':7,'anchor_day':3}").invalid("billing_cycle.anchor_day");
        create(cycle, "'end_date':'2024-01-15'").invalid("end_date");
        create(
                        cycle,
                        "'shipping_option_id':'"
                                + shop.post("/v1/catalog/shipping_options", "{'name':'P','amount':1,'currency':'usd'}")
                                        .id()
                                + "'")
                .invalid("shipping_option_id");
        assertThat(create(cycle, "'shipping_address_id':'42'")
                        .refused(404, "resource_not_found")
                        .text("/error/param"))
                .isEqualTo("shipping_address_id");
        shop.post("/v1/subscriptions", "{'customer_id':'%s','plan_id':'%s'}".formatted(customer, plan))
                .invalid("payment_method_id", "billing_cycle");
        shop.signUp(shop.customerWithoutCard(), "premium-monthly", "'payment_method_id':'" + card + "'")
                .invalid("payment_method_id");
        shop.patch("/v1/catalog/plans/" + plan, "{'active':false}").ok();
        create(cycle).refused(400, "plan_inactive");
        shop.get("/v1/subscriptions").has("{'data':[]}");
    }

    @Test
    void update() {
        var subscription = monthly(ADDRESS);
        var other = shop.card(customer, "card_mastercard");
        var moved =
                "'shipping_address':{'first_name':'John','last_name':'Doe','address_line1':'456 Oak Ave','address_line2':'Apt 2B',"
                        + "'city':'Austin','state':'TX','postal_code':'73301','country':'US','phone':'+15125559876'}";
        var option = shop.post("/v1/catalog/shipping_options", "{'name':'Post','amount':500,'currency':'usd'}")
                .id();
        shop.update(
                        subscription,
                        "'payment_method_id':'" + other + "'",
                        moved,
                        "'shipping_option_id':'" + option + "'",
                        "'billing_cycle':{'interval':'month','interval_count':3,'anchor_day':15}")
                .is(200)
                .has("{'payment_method':{'id':'%s'},%s,'billing_cycle':{'interval_count':3}}".formatted(other, moved));
        shop.update(subscription, "'shipping_address':{'city':'Dallas'}")
                .has("{'shipping_address':{'city':'Dallas','address_line2':'Apt 2B'}}");
        shop.advanceTo("2024-03-01");
        assertThat(shop.totals(subscription)).containsExactly(3998L, 3499L);
        shop.update(subscription, "'shipping_address':null").has("{'shipping_address':null,'shipping_option_id':null}");
    }

    @Test
    void cancel() {
        var path = "/v1/subscriptions/" + monthly();
        shop.send("DELETE", path, "", "Authorization", "Bearer " + shop.key()).refused(400, "missing_idempotency_key");
        Reply receipt = shop.delete(path)
                .is(200)
                .has("{'status':'canceled','action':'canceled','effective_date':'2024-01-15T10:30:00.000Z'}");
        assertThat(receipt.json()).hasSize(4);
        shop.delete(path).refused(400, "already_canceled");
        shop.delete("/v1/subscriptions/" + UUID.randomUUID()).refused(404, "resource_not_found");
    }

    @Test
    void listFiltersExpansionsAndSparseFields() {
        var first = monthly();
        var second = shop.act(shop.subscribe(shop.plan(500)), "pause").id();
        assertThat(shop.get("/v1/subscriptions")
                        .has("{'object':'list','url':'/v1/subscriptions','has_more':false}")
                        .column("/id"))
                .containsExactly(second, first);
        assertThat(shop.get("/v1/subscriptions?status=active,paused&sort=created_at[asc]")
                        .column("/id"))
                .containsExactly(first, second);
        assertThat(shop.get("/v1/subscriptions?status=paused&sort=-created_at").column("/id"))
                .containsExactly(second);
        assertThat(shop.get("/v1/subscriptions?customer_id=" + customer).column("/id"))
                .containsExactly(first);
        shop.get("/v1/subscriptions?plan_id=" + plan + "&expand=customer,plan,cycles")
                .has("""
                {'data':[{'customer':{'email':'customer@example.com'},'plan':{'plan_code':'premium-monthly'},
                  'cycles':[{'cycle_number':1,'status':'paid','amount':3998,'period_start':'2024-01-15T10:30:00.000Z','period_end':'2024-02-15T10:30:00.000Z','invoice_id':'%s'}]}]}""".formatted(shop.subscription(first).text("/latest_invoice_id")));
        assertThat(shop.get("/v1/subscriptions?fields[subscriptions]=status,customer_id,created")
                        .json()
                        .at("/data/0")
                        .fieldNames())
                .toIterable()
                .containsExactlyInAnyOrder("id", "status", "customer_id", "created_at");
        shop.withKey("'scopes':['subscriptions:read']")
                .get("/v1/subscriptions/" + first + "?expand=customer")
                .refused(403, "insufficient_permissions");
    }

    @Test
    void plans() {
        shop.get("/v1/plans/" + plan).is(200).has("""
                {'id':'%s','name':'Premium Monthly','plan_code':'premium-monthly','description':'All features','amount':2999,'one_time_amount':999,
                 'currency':'usd','billing_cycle':{'interval':'month','interval_count':1,'anchor_day':null},'billing_cycles':0,
                 'products':[{'name':'Box','quantity':2,'sku':'B-1'}],'pricing_tiers':[{'amount':2999,'type':'recurring'},{'amount':999,'type':'one_time'}],
                 'active':true,'created_at':'2024-01-15T10:30:00.000Z','updated_at':'2024-01-15T10:30:00.000Z'}""".formatted(plan));
        shop.plan(100, "'name':'Basic 100%','active':false");
        assertThat(shop.get("/v1/plans?search=PREMIUM&active=true&sort=created_at[desc]")
                        .has("{'url':'/v1/plans'}")
                        .column("/id"))
                .containsExactly(plan);
        assertThat(shop.get("/v1/plans?search=%25").column("/amount")).containsExactly("100");
        assertThat(shop.get("/v1/plans?active=false").column("/amount")).containsExactly("100");
        assertThat(shop.get("/v1/plans?sort=name[asc]").column("/amount")).containsExactly("100", "2999");
        assertThat(shop.get("/v1/plans?sort=-amount&starting_after=" + plan).column("/amount"))
                .containsExactly("100");
        shop.get("/v1/plans/" + UUID.randomUUID()).refused(404, "resource_not_found");
        shop.post("/v1/plans", "{}").is(405);
    }

    @Test
    void thePrefixedObject() {
        var prefixed = shop.prefixed();
        prefixed.plan(
                1000,
                "'plan_code':'pro-monthly-usd','components':[{'code':'active_seats','type':'seat','unit_amount':100}]");
        prefixed.coupon("SUMMER25", "'percentage':25,'duration':'repeating','duration_in_cycles':3");
        String body =
                "{'customer_id':'%s','plan_code':'pro-monthly-usd','quantities':{'active_seats':7},'coupons':['SUMMER25']}"
                        .formatted(customer);
        Reply created = prefixed.send(
                        "POST",
                        "/v1/subscriptions",
                        Api.json(body).toString(),
                        "Authorization",
                        "Bearer " + prefixed.key())
                .is(201)
                .has("""
                {'object':'subscription','plan_code':'pro-monthly-usd','status':'active','current_period_start':'2024-01-15T10:30:00Z',
                 'current_period_end':'2024-02-15T10:30:00Z','billing_cycle_anchor':'2024-01-15T10:30:00Z','trial_start':null,'trial_end':null,
                 'paused_until':null,'cancel_at':null,'cancel_at_period_end':false,'quantities':{'active_seats':7},
                 'discounts':[{'coupon_code':'SUMMER25','remaining_cycles':2}],'commitment':null,'dunning':null,'metadata':{}}""");
        Map.of(
                        "/id",
                        "sub",
                        "/customer_id",
                        "cus",
                        "/default_payment_method_id",
                        "pm",
                        "/discounts/0/id",
                        "dsc",
                        "/latest_invoice_id",
                        "inv")
                .forEach((field, prefix) -> assertThat(created.text(field)).matches(prefix + "_[0-9A-Z]{26}"));
        String uuid = shop.subscription(created.id().toLowerCase(Locale.ROOT)).id();
        assertThat(prefixed.subscription(uuid.toUpperCase(Locale.ROOT)).id()).isEqualTo(created.id());
    }

    @Test
    void manage() {
        var id = monthly();
        var code = shop.subscription(id).text("/code");
        shop.advanceTo("2024-01-20");
        shop.manage(code, "cancel_at_period_end").has("{'data':{'status':'NON_RENEWING','isActive':true}}");
        shop.manage(id, "activate").has("{'data':{'status':'ACTIVE','isActive':true}}");
        shop.manage(code, "cancel").has("""
                {'status':true,'message':'Success','code':200,'data':{'id':'%s','code':'%s','status':'CANCELLED','isActive':false,
                 'startDate':'2024-01-15T10:30:00.000Z','previousPaymentDate':'2024-01-15T10:30:00.000Z','nextPaymentDate':'2024-02-15T10:30:00.000Z',
                 'cancelledAt':'2024-01-20T00:00:00.000Z','cancelReason':'cancel'}}""".formatted(id, code));
        assertThat(shop.eventTypes(id))
                .endsWith("subscription.not_renewing", "subscription.active", "subscription.cancelled");
        shop.advanceTo("2024-03-01T10:30:00Z");
        shop.manage(id, "activate")
                .has("{'data':{'status':'ACTIVE','previousPaymentDate':'2024-03-01T10:30:00.000Z'}}");
        assertThat(shop.totals(id)).containsExactly(3998L, 1448L);

        assertThat(shop.manage(id, "explode").is(422).text("/error")).isEqualTo("UNPROCESSABLE_ENTITY");
        assertThat(shop.manage("SUB_nothing", "cancel").is(422).text("/error")).isEqualTo("UNPROCESSABLE_ENTITY");
        assertThat(shop.send("PATCH", "/v1/subscriptions/" + id, "{}", "x-api-key", shop.key())
                        .is(400)
                        .text("/error"))
                .isEqualTo("VALIDATION_ERROR");
        assertThat(new Api(shop.url(), "wrong")
                        .patch("/v1/subscriptions/" + id + "/manage", "{'action':'cancel'}")
                        .is(401)
                        .text("/error"))
                .isEqualTo("UNAUTHORIZED");
    }

    @Test
    void recurringGift() {
        var gifts = shop.withKey("'secret':'cs_live_" + UUID.randomUUID() + "'");
        var id = gifts.subscribe(gifts.plan(2500), "'cover_fee':true");
        var path = "/v1/subscriptions/" + id;
        assertThat(gifts.totals(id)).containsExactly(2606L);
        assertThat(gifts.put(path, "{'status':'ACTIVE'}").ok().json()).isEqualTo(Api.json("""
                {'id':'%s','status':'ACTIVE','amount':25.00,'frequency':'MONTHLY','nextBillingDate':'2024-02-15T10:30:00Z',
                 'lastBillingDate':'2024-01-15T10:30:00Z','endBillingDate':null,'coveredFee':true}""".formatted(id)));
        Stream.of(
                        "{}",
                        "{'amount':0}",
                        "{'amount':-1}",
                        "{'amount':1.999,'status':'CANCELLED'}",
                        "{'amount':5,'status':'PAUSED'}")
                .forEach(body -> gifts.put(path, body).refused(400, "validation_error"));
        gifts.subscription(id).has("{'amount':2500,'cancel_at':null}");
        merchantAt("2024-01-01").put(path, "{'amount':5}").is(403);
        gifts.put("/v1/subscriptions/sub_01HABC1234MNOPQR", "{'status':'CANCELLED'}")
                .is(404);
        gifts.withKey("'scopes':['subscriptions:read']")
                .put(path, "{'amount':5}")
                .is(403);

        gifts.put(path, "{'status':'CANCELLED','amount':19.99}")
                .has(
                        "{'status':'CANCELLED','amount':19.99,'nextBillingDate':'2024-02-15T10:30:00Z','endBillingDate':'2024-02-15T10:30:00Z'}");
        gifts.subscription(id).has("{'amount':1999,'status':'active','cancel_at_period_end':true}");
        gifts.put(path, "{'status':'ACTIVE','amount':7}").is(400);
        gifts.act(id, "reactivate").is(400);
        gifts.manage(id, "cancel").ok();
        gifts.manage(id, "activate").is(422);
        gifts.subscription(id).has("{'amount':1999,'status':'canceled'}");
    }
}
