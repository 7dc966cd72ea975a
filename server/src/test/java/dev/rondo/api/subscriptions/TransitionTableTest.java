package dev.rondo.api.subscriptions;

import static dev.rondo.testing.Shop.merchantAt;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.rondo.testing.Reply;
import dev.rondo.testing.Shop;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** Every command in every status. A refusal must say what would work, and change nothing. */
class TransitionTableTest {
    private static final String TABLE = """
            command              pending_activation trialing active   past_due paused   canceled completed failed
            update               pending_activation trialing active   -        paused   -        -         -
            quantities           pending_activation trialing active   -        paused   -        -         -
            pause                -                  -        paused   -        -        -        -         -
            resume               -                  -        -        -        active   -        -         -
            cancel               canceled           canceled canceled canceled canceled -        -         -
            cancel-at-end        canceled           trialing active   canceled paused   -        -         -
            delete               canceled           canceled canceled canceled canceled -        -         -
            reactivate           -                  -        -        -        -        -        -         -
            extend-trial         -                  trialing -        -        -        -        -         -
            end-trial            -                  active   -        -        -        -        -         -
            cancel-on-date       pending_activation trialing active   past_due paused   -        -         -
            update-end           pending_activation trialing active   past_due paused   -        -         -
            add-discount         pending_activation trialing active   past_due paused   -        -         -
            remove-discount      pending_activation trialing active   past_due paused   -        -         -
            retry-payment        -                  -        -        past_due -        -        -         -
            dunning/pause        -                  -        -        past_due -        -        -         -
            dunning/resume       -                  -        -        -        -        -        -         -
            usage                pending_activation trialing active   past_due paused   -        -         -
            manage-activate      -                  trialing active   active   active   -        -         -
            manage-cancel        canceled           canceled canceled canceled canceled -        -         -
            manage-cancel-at-end canceled           trialing active   canceled paused   -        -         -
            gift-amount          pending_activation trialing active   past_due paused   -        -         -
            gift-active          pending_activation trialing active   past_due active   -        -         -
            gift-cancelled       canceled           trialing active   canceled paused   canceled -         -
            """;

    private final Shop shop = merchantAt("2026-01-01");
    private final String plan = shop.plan(
            1000,
            "'components':[{'code':'seats','type':'seat','unit_amount':100},{'code':'calls','type':'metered','unit_amount':1}]");

    @TestFactory
    Stream<DynamicTest> everyCommandInEveryStatus() {
        shop.coupon("FIRST", "'percentage':1,'duration':'forever'");
        shop.coupon("SECOND", "'percentage':1,'duration':'forever'");
        List<String[]> rows = TABLE.lines().map(line -> line.split(" +")).toList();
        String[] statuses = rows.get(0);
        List<DynamicTest> tests = new ArrayList<>();
        for (String[] row : rows.subList(1, rows.size())) {
            String customer = shop.customer("card_visa");
            for (int column = 1; column < statuses.length; column++) {
                String status = statuses[column];
                String expected = row[column];
                String subscription = headingFor(status, customer);
                tests.add(dynamicTest(row[0] + " when " + status, () -> check(subscription, status, row[0], expected)));
            }
        }
        shop.advanceTo("2026-02-02");
        return tests.stream();
    }

    /** A subscription that will have the status on 2026-02-02. */
    private String headingFor(String status, String customer) {
        String coupon = "'coupon_code':'FIRST'";
        return switch (status) {
            case "pending_activation" ->
                shop.signUp(customer, plan, coupon, "'start_date':'2026-06-01'").id();
            case "trialing" ->
                shop.signUp(customer, plan, coupon, "'trial_days':60").id();
            case "past_due" ->
                shop.signUp(shop.customer("card_fails_after_first"), plan, coupon)
                        .id();
            case "paused" ->
                shop.act(
                                shop.signUp(
                                                customer,
                                                plan,
                                                coupon,
                                                "'billing_cycle':{'interval':'month','interval_count':3}")
                                        .id(),
                                "pause")
                        .id();
            case "canceled" ->
                shop.act(shop.signUp(customer, plan, coupon).id(), "cancel").id();
            case "completed" ->
                shop.signUp(customer, plan, coupon, "'billing_cycles':1").id();
            case "failed" ->
                shop.signUp(shop.customer("card_expired"), plan, coupon).id();
            default -> shop.signUp(customer, plan, coupon).id();
        };
    }

    private void check(String subscription, String status, String command, String expected) {
        Reply before = shop.subscription(subscription).has("{'status':'" + status + "'}");
        Reply reply = run(command, subscription, before);
        if (!expected.equals("-")) {
            reply.ok();
            shop.subscription(subscription).has("{'status':'" + expected + "'}");
            return;
        }
        boolean manage = command.startsWith("manage");
        assertThat(reply.is(manage ? 422 : 400).text(manage ? "/message" : "/error/message"))
                .as("a reason and a way on")
                .matches(".+\\. .+\\.");
        assertThat(shop.subscription(subscription).body()).isEqualTo(before.body());
    }

    private Reply run(String command, String id, Reply before) {
        String path = "/v1/subscriptions/" + id;
        return switch (command) {
            case "update" -> shop.update(id, "'metadata':{'a':'b'}");
            case "quantities" -> shop.act(id, command, "'quantities':{'seats':3}");
            case "cancel-at-end" -> shop.act(id, "cancel", "'at':'period_end'");
            case "delete" -> shop.delete(path);
            case "extend-trial" -> shop.act(id, command, "'trial_end':'2026-09-01'");
            case "cancel-on-date" -> shop.act(id, "cancel", "'cancel_at':'2027-09-01'");
            case "update-end" -> shop.update(id, "'end_date':'2027-09-01'");
            case "add-discount" -> shop.act(id, "discounts", "'coupon_code':'SECOND'");
            case "remove-discount" -> shop.delete(path + "/discounts/" + before.text("/discounts/0/id"));
            case "usage" ->
                shop.post("/v1/usage", "{'subscription_id':'%s','meter':'calls','quantity':1}".formatted(id));
            case "manage-activate" -> shop.manage(id, "activate");
            case "manage-cancel" -> shop.manage(id, "cancel");
            case "manage-cancel-at-end" -> shop.manage(id, "cancel_at_period_end");
            case "gift-amount" -> shop.put(path, "{'amount':12}");
            case "gift-active" -> shop.put(path, "{'status':'ACTIVE'}");
            case "gift-cancelled" -> shop.put(path, "{'status':'CANCELLED'}");
            default -> shop.act(id, command);
        };
    }
}
