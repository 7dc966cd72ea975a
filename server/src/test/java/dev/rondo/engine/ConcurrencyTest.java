package dev.rondo.engine;

import static dev.rondo.testing.Reply.assertHas;
import static dev.rondo.testing.Shop.merchantAt;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.rondo.testing.Lanes;
import dev.rondo.testing.Reply;
import dev.rondo.testing.Shop;
import dev.rondo.testing.TestDatabase;
import dev.rondo.testing.TestServer;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jooq.Record;
import org.jooq.Result;
import org.junit.jupiter.api.Test;

/** Calls that race leave what some order of them would have left. */
class ConcurrencyTest {
    private static final Executor OWN_THREAD = task -> new Thread(task).start();

    private final Shop shop = merchantAt("2026-04-01");

    private static <T> List<T> together(int count, IntFunction<T> call) {
        ExecutorService threads = Executors.newFixedThreadPool(count);
        try {
            return IntStream.range(0, count)
                    .mapToObj(i -> CompletableFuture.supplyAsync(() -> call.apply(i), threads))
                    .toList()
                    .stream()
                    .map(CompletableFuture::join)
                    .toList();
        } finally {
            threads.shutdown();
        }
    }

    private List<Long> chargesAtTheGateway() {
        return TestDatabase.sql(
                TestServer.shared().config().database(),
                sql -> sql.fetch(
                                "select amount from test_gateway_entry where merchant_id = ?::uuid and decline_code is null order by key",
                                shop.id())
                        .getValues(0, Long.class));
    }

    @Test
    void twentyCreatesWithOneKeyMakeOneSubscriptionAndOneCharge() {
        var body = "{'customer_id':'%s','plan_code':'%s'}".formatted(shop.customer("card_visa"), shop.plan(1000));
        List<Reply> replies =
                together(20, i -> shop.write("POST", "/v1/subscriptions", body, "one-key-for-all-twenty"));
        replies.stream()
                .filter(reply -> reply.status() != 201)
                .forEach(reply -> reply.refused(409, "request_in_progress"));
        assertThat(replies.stream()
                        .filter(reply -> reply.status() == 201)
                        .map(Reply::body)
                        .distinct())
                .hasSize(1);
        shop.get("/v1/subscriptions").has("{'data':[{'status':'active'}]}");
        assertThat(chargesAtTheGateway()).containsExactly(1000L);
    }

    /**
     * Makes the creates in one transaction. One more goes first, and is held at its customer's lock until all of them
     * wait behind it.
     */
    private List<Reply> inOneTransaction(String plan, int count, IntFunction<Reply> create) {
        String first = shop.customerWithoutCard();
        return TestDatabase.sql(TestServer.shared().config().database(), sql -> {
            sql.execute("begin");
            sql.execute("select from customer where id = ?::uuid for update", first);
            var held = CompletableFuture.supplyAsync(() -> shop.signUp(first, plan, "'trial_days':7"), OWN_THREAD);
            await().pollInSameThread()
                    .until(() -> sql.fetch(
                                    "select from pg_locks where not granted and pg_backend_pid() = any(pg_blocking_pids(pid))")
                            .isNotEmpty());
            var replies = CompletableFuture.supplyAsync(() -> together(count, create), OWN_THREAD);
            Lanes.awaitWaiting(count);
            sql.execute("rollback");
            held.join().is(201);
            return replies.join();
        });
    }

    /** Creates for each of the customers in turn, each at an amount and under an idempotency key of its own. */
    private IntFunction<Reply> creates(String plan, List<String> customers) {
        return i -> shop.write(
                "POST",
                "/v1/subscriptions",
                "{'customer_id':'%s','plan_code':'%s','amount':%d}"
                        .formatted(customers.get(i % customers.size()), plan, 100 + i),
                "a-key-of-its-own-" + i);
    }

    /** An invoice's row is never updated, so its {@code xmin} names the transaction that issued it. */
    private Result<Record> invoices() {
        return TestDatabase.sql(
                TestServer.shared().config().database(),
                sql -> sql.fetch("select xmin::text, number from invoice where merchant_id = ?::uuid", shop.id()));
    }

    @Test
    void createsThatShareATransactionEachGetTheirOwnOutcome() {
        var plan = shop.plan(1000);
        var create = creates(plan, List.of(shop.customer("card_visa"), shop.customer("card_visa_declined")));
        List<Reply> replies = inOneTransaction(plan, 12, create);

        assertThat(invoices().intoGroups("xmin").values())
                .singleElement()
                .satisfies(rows -> assertThat(rows).hasSize(12));
        for (int i = 0; i < 12; i++) {
            replies.get(i)
                    .is(201)
                    .has("{'amount':%d,'status':'%s'}".formatted(100 + i, i % 2 == 0 ? "active" : "failed"));
            assertThat(create.apply(i).body()).isEqualTo(replies.get(i).body());
        }
        assertThat(chargesAtTheGateway()).containsExactlyInAnyOrder(100L, 102L, 104L, 106L, 108L, 110L);
    }

    @Test
    void aRefusedCreateLeavesTheOthersOfItsTransactionWhole() {
        var plan = shop.plan(1000);
        var paying = shop.customer("card_visa");
        var create = creates(plan, List.of(paying, paying, shop.customerWithoutCard(), paying, paying));
        List<Reply> replies = inOneTransaction(plan, 5, create);

        replies.get(2).refused(400, "payment_method_required");
        for (int i : List.of(0, 1, 3, 4)) {
            Reply reply = replies.get(i).is(201).has("{'amount':%d,'status':'active'}".formatted(100 + i));
            assertThat(shop.totals(reply.id())).containsExactly(100L + i);
            assertThat(shop.eventTypes(reply.id())).containsOnlyOnce("subscription.created");
            assertThat(create.apply(i).body()).isEqualTo(reply.body());
        }
        assertThat(invoices().getValues("xmin")).as("each ran again alone").doesNotHaveDuplicates();
        assertThat(invoices().getValues("number", Long.class)).containsExactlyInAnyOrder(1L, 2L, 3L, 4L);
        assertThat(chargesAtTheGateway()).containsExactlyInAnyOrder(100L, 101L, 103L, 104L);
    }

    /** A batch that fails is done again one by one, with the same result. Only this shows that none had to be. */
    @Test
    void renewalsThatAreDueTogetherShareTheirTransactions() {
        var plan = shop.plan(1000);
        together(5, i -> shop.subscribe(plan));
        shop.advanceTo("2026-05-01");

        List<Integer> transactions = TestDatabase.sql(
                TestServer.shared().config().database(),
                sql -> sql.fetchSingle("""
                select count(distinct invoice.xmin::text)::int, count(distinct payment.xmin::text)::int, count(*)::int
                from invoice join payment on invoice_id = invoice.id where invoice.merchant_id = ?::uuid and cycle = 2""", shop.id())
                        .intoStream()
                        .map(Integer.class::cast)
                        .toList());
        assertThat(transactions).containsExactly(1, 1, 5);
    }

    @Test
    void maxRedemptionsHolds() {
        shop.coupon("THREE", "'percentage':10,'duration':'once','max_redemptions':3");
        var plan = shop.plan(1000);
        var customer = shop.customer("card_visa");
        assertThat(together(
                        12,
                        i -> shop.signUp(customer, plan, "'coupon_code':'THREE'")
                                .status()))
                .containsOnly(201, 400)
                .filteredOn(status -> status == 201)
                .hasSize(3);
    }

    @Test
    void aCancelThatRacesARenewalLeavesNoChargeOrARecordedOne() {
        var plan = shop.plan(1000);
        var customer = shop.customer("card_visa");
        List<String> subscriptions =
                together(12, i -> shop.signUp(customer, plan).id());
        together(
                13,
                i -> i == 3
                        ? shop.post("/v1/test/clock", "{'now':'2026-05-01T00:00:00Z'}")
                                .ok()
                        : shop.act(subscriptions.get(i % 12 == 0 && i > 0 ? 3 : i), "cancel")
                                .ok());
        shop.advanceTo("2026-07-01");
        int invoices = 0;
        for (String subscription : subscriptions) {
            boolean renewed = shop.subscription(subscription)
                    .has("{'status':'canceled'}")
                    .text("/canceled_at")
                    .startsWith("2026-05");
            assertThat(shop.invoiceStatuses(subscription)).containsOnly("paid").hasSize(renewed ? 2 : 1);
            invoices += renewed ? 2 : 1;
        }
        assertThat(chargesAtTheGateway()).hasSize(invoices);
    }

    @Test
    void twoUpgradesAreSettledOneAfterTheOther() {
        var subscription = shop.subscribe(shop.plan(1000));
        List<String> plans = List.of(shop.plan(2000), shop.plan(4000));
        shop.advanceTo("2026-04-16");
        together(
                2,
                i -> shop.update(
                                subscription,
                                "'plan_code':'" + plans.get(i) + "','proration_behavior':'always_invoice'")
                        .ok());
        boolean dearerLast = shop.subscription(subscription).text("/amount").equals("4000");
        assertThat(shop.totals(subscription))
                .isEqualTo(dearerLast ? List.of(1000L, 500L, 1000L) : List.of(1000L, 1500L, -1000L));
    }

    @Test
    void ofManyRetriesOneCharges() {
        var customer = shop.customer("card_fails_after_first");
        var subscription = shop.signUp(customer, shop.plan(1000)).id();
        shop.advanceTo("2026-05-01");
        var card = "'payment_method_id':'" + shop.card(customer, "card_visa") + "'";
        assertThat(together(
                        6, i -> shop.act(subscription, "retry-payment", card).status()))
                .containsExactlyInAnyOrder(200, 400, 400, 400, 400, 400);
        assertHas(shop.lastInvoice(subscription), "{'amount_paid':1000}");
        assertThat(chargesAtTheGateway()).containsExactly(1000L, 1000L);
    }

    @Test
    void oneRetryAfterANewCardHasPaidSucceedsAndChargesNothing() {
        var customer = shop.customer("card_fails_after_first");
        var subscription = shop.signUp(customer, shop.plan(1000)).id();
        shop.advanceTo("2026-05-01");
        shop.card(customer, "card_visa", "'update_subscriptions':true");
        assertThat(together(6, i -> shop.act(subscription, "retry-payment").status()))
                .containsExactlyInAnyOrder(200, 400, 400, 400, 400, 400);
        assertThat(chargesAtTheGateway()).containsExactly(1000L, 1000L);
    }

    @Test
    void ofManyNewDefaultsOneChargesAndEachReplyWaitsForIt() {
        var customer = shop.customer("card_fails_after_first");
        var subscription = shop.signUp(customer, shop.plan(1000)).id();
        shop.advanceTo("2026-05-01");
        assertThat(together(6, i -> {
                    shop.card(customer, "card_visa", "'set_as_default':true");
                    return shop.subscription(subscription).text("/status");
                }))
                .containsOnly("active");
        assertThat(chargesAtTheGateway()).containsExactly(1000L, 1000L);
    }

    @Test
    void creditIsUsedOnce() {
        var customer = shop.customer("card_visa");
        var cheap = shop.plan(1000);
        shop.update(
                        shop.signUp(customer, shop.plan(3500)).id(),
                        "'plan_code':'" + cheap + "','proration_behavior':'always_invoice'")
                .ok();
        together(6, i -> shop.signUp(customer, cheap).ok());
        assertThat(chargesAtTheGateway().stream().mapToLong(Long::longValue).sum())
                .isEqualTo(7000);
    }

    @Test
    void usageThatRacesTheRenewalIsBilledOnce() {
        var subscription =
                shop.subscribe(shop.plan(0, "'components':[{'code':'calls','type':'metered','unit_amount':1}]"));
        var event = "{'subscription_id':'%s','meter':'calls','quantity':1,'timestamp':'2026-04-30T00:00:00Z'}"
                .formatted(subscription);
        together(
                9,
                i -> i == 8
                        ? List.of(shop.post("/v1/test/clock", "{'now':'2026-05-01T00:00:00Z'}")
                                .ok())
                        : IntStream.range(0, 15)
                                .mapToObj(n -> shop.post("/v1/usage", event).ok())
                                .toList());
        shop.advanceTo("2026-07-01");
        assertThat(shop.totals(subscription).stream().mapToLong(Long::longValue).sum())
                .isEqualTo(120);
    }
}
