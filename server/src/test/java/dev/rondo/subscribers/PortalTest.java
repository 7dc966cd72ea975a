package dev.rondo.subscribers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.rondo.testing.Api;
import dev.rondo.testing.Shop;
import dev.rondo.testing.Visitor;
import dev.rondo.testing.Visitor.Screen;
import dev.rondo.v1.ActInPortalRequest;
import dev.rondo.v1.GetPortalRequest;
import dev.rondo.v1.MakePortalChangeRequest;
import dev.rondo.v1.OptionsProto;
import dev.rondo.v1.PortalAction;
import dev.rondo.v1.PortalServiceGrpc;
import dev.rondo.v1.PreviewPortalChangeRequest;
import io.grpc.CallOptions;
import io.grpc.MethodDescriptor;
import io.grpc.stub.ClientCalls;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PortalTest {
    private static final String SEATS =
            "'components':[{'code':'seats','type':'seat','unit_amount':500},{'code':'calls','type':'metered','unit_amount':2}]";

    private final Store store = Store.open();
    private final Shop shop = store.shop();
    private final String basic = shop.plan(3100, "'name':'Basic'", SEATS);
    private final String customer = shop.customer("card_visa");
    private final String subscription = shop.signUp(
                    customer, basic, "'quantities':{'seats':2}", "'metadata':{'note':'difficult'}")
            .id();

    @Test
    void aLinkIsGoodOnceAndBrieflyAndASessionEnds() {
        String request = "{'customer_id':'" + customer + "','return_url':'https://shop.example/account'}";
        String url = shop.post("/v1/portal_sessions", request).text("/url");
        Screen portal = new Visitor().open(url).says("Your account", "Basic", "Visa");
        assertThat(portal.html()).contains("https://shop.example/account");
        new Visitor().open(url).says("This link no longer works");

        String late = shop.post("/v1/portal_sessions", request).text("/url");
        Store.sql("update portal_token set expires_at = expires_at - interval '301 seconds' where customer_id = '"
                + customer + "'");
        new Visitor().open(late).says("This link no longer works");

        var rpcs = rpcs(portal);
        assertThat(rpcs.getPortal(GetPortalRequest.getDefaultInstance()).toString())
                .contains("Basic")
                .doesNotContain("difficult");
        portal.click("Sign out").submit().says("You are signed out");
        assertThatThrownBy(() -> rpcs.getPortal(GetPortalRequest.getDefaultInstance()))
                .hasMessageContaining("UNAUTHENTICATED");
        portal.reload().says("we send you a link");
    }

    @Test
    void anUpgradeIsShownAndChargedAtOnce() {
        String pro = offer(shop.plan(6200, "'name':'Pro'", SEATS));
        shop.advanceTo("2026-01-17");

        // 15 of January's 31 days are left, so the difference of 3100 costs 1500.
        Screen price = store.portal(customer)
                .click("Change plan")
                .submit("plan_id", pro)
                .says("holds at once", "Confirm and pay $15.00", "Next invoice, on Feb 1, 2026", "$72.00");
        assertThat(shop.totals(subscription)).containsExactly(4100L);
        price.submit().says("Done.", "Pro");
        price.submit();

        shop.advanceTo("2026-02-01");
        assertThat(shop.totals(subscription)).containsExactly(4100L, 1500L, 7200L);
    }

    @Test
    void anUpgradeWhosePaymentIsDeclinedSaysSo() {
        String pro = offer(shop.plan(6200, SEATS));
        shop.card(customer, "card_visa_declined", "'set_as_default':true");

        Screen after = store.portal(customer)
                .click("Change plan")
                .submit("plan_id", pro)
                .submit();

        assertThat(after.says("a payment did not go through", "To pay").words()).doesNotContain("Done.");
    }

    @Test
    void aPlanWithNoSeatsCanBeChosen() {
        String flat = offer(shop.plan(1000));

        store.portal(customer)
                .click("Change plan")
                .submit("plan_id", flat)
                .submit()
                .says("Done.");

        shop.advanceTo("2026-02-01");
        assertThat(shop.totals(subscription)).containsExactly(4100L, 1000L);
    }

    @Test
    void linesOfPricesWithAndWithoutTaxAddUp() {
        shop.post("/v1/catalog/tax_rates", "{'name':'VAT','percentage':25}").ok();
        String other = shop.customer("card_visa");
        shop.signUp(other, shop.plan(1000)).ok();
        String dearer = offer(shop.plan(2500, "'tax_behavior':'inclusive'"));

        store.portal(other)
                .click("Change plan")
                .submit("plan_id", dearer)
                .says("-$10.00", "$20.00", "on $10.00 $2.50", "Total $12.50");
    }

    @Test
    void aDebitThatIsUnderWayIsNotAskedForAgain() {
        shop.card(customer, "debit_pending", "'set_as_default':true");
        shop.advanceTo("2026-02-01");

        store.portal(customer).click("Payment begun").says("no need to pay again");
    }

    @Test
    void fewerSeatsWaitForTheNextPeriodAndNoneAreRefused() {
        store.settings("{'portal':{'change_seats':true}}");
        Screen seats = store.portal(customer).click("Change plan");

        seats.submit("quantities[seats]", "0").says("a whole number from 1");
        seats.submit("quantities[seats]", "1")
                .says("from your next period", "$36.00")
                .submit()
                .says("From the next period Basic Seats: 1");

        shop.subscription(subscription).has("{'quantities':{'seats':2}}");
        shop.advanceTo("2026-02-01");
        assertThat(shop.totals(subscription)).containsExactly(4100L, 3600L);
    }

    @Test
    void aCustomerChoosesNoPlanOrPriceOfTheirOwn() {
        String secret = planId(shop.plan(1, "'name':'Staff'"));
        String pro = offer(shop.plan(6200, SEATS));
        var rpcs = rpcs(store.portal(customer));
        var change = PreviewPortalChangeRequest.newBuilder().setId(subscription);
        var generous =
                MakePortalChangeRequest.newBuilder().setAmountDue(1_000_000).setNextTotal(1_000_000);

        assertThatThrownBy(() -> rpcs.makePortalChange(
                        generous.setChange(change.clone().setPlanId(secret)).build()))
                .hasMessageContaining("can't be done here");
        assertThatThrownBy(() ->
                        rpcs.makePortalChange(generous.setChange(change.clone().putQuantities("seats", 1))
                                .build()))
                .hasMessageContaining("can't be done here");
        assertThatThrownBy(() ->
                        rpcs.makePortalChange(generous.setChange(change.clone().setPlanId(pro))
                                .setAmountDue(1)
                                .build()))
                .hasMessageContaining("price has changed");
        store.settings("{'portal':{'change_seats':true}}");
        assertThatThrownBy(() -> rpcs.previewPortalChange(
                        change.clone().putQuantities("calls", 1).build()))
                .hasMessageContaining("not a seat");
        assertThat(shop.eventTypes(subscription)).doesNotContain("subscription.updated");
    }

    @Test
    void cancellingAndUndoingThat() {
        Screen cancelled = store.portal(customer)
                .click("Cancel subscription")
                .says("Basic ends on Feb 1, 2026")
                .submit()
                .says("Ends on Feb 1, 2026");
        shop.subscription(subscription).has("{'cancel_at_period_end':true,'cancel_reason':'requested_by_customer'}");
        assertThat(store.emails("cancellation")).hasSize(1);

        Screen kept = cancelled.click("Keep subscription").submit();
        shop.subscription(subscription).has("{'cancel_at':null}");

        shop.act(subscription, "cancel", "'at':'period_end'", "'reason':'abuse'")
                .ok();
        assertThat(kept.reload().words()).doesNotContain("Keep subscription", "abuse");
        assertThatThrownBy(() -> act(kept, PortalAction.PORTAL_ACTION_KEEP)).hasMessageContaining("can't be done here");
    }

    @Test
    void pausingNeedsTheMerchantsLeaveAndResumingShowsItsPrice() {
        Screen portal = store.portal(customer);
        assertThatThrownBy(() -> act(portal, PortalAction.PORTAL_ACTION_PAUSE))
                .hasMessageContaining("can't be done here");
        store.settings("{'portal':{'pause':true}}");

        portal.reload().click("Pause").submit().says("Paused");
        shop.advanceTo("2026-02-15");
        portal.reload().click("Resume").says("Total $20.50").submit().says("Active");

        assertThat(shop.totals(subscription)).containsExactly(4100L, 2050L);
    }

    @Test
    void whatTheMerchantSwitchesOffIsRefusedAndNotOnlyHidden() {
        Screen portal = store.portal(customer);
        Screen details = portal.click("Edit");
        Screen card = portal.click("Add a card");
        store.settings("{'portal':{'cancel':false,'update_details':false,'update_payment_methods':false}}");

        assertThat(portal.reload().words()).doesNotContain("Edit", "Add a card", "Remove", "Cancel subscription");
        assertThat(List.of(
                        details.submit(Store.details()).status(), card.submit().status()))
                .containsOnly(422);
        assertThatThrownBy(() -> act(portal, PortalAction.PORTAL_ACTION_CANCEL))
                .hasMessageContaining("can't be done here");
    }

    @ParameterizedTest
    @ValueSource(strings = {"test", "stripe"})
    void aNewCardPaysWhatHasFailed(String gateway) {
        Store on = Store.on(gateway);
        String late = on.pastDue();
        String owner = on.shop().subscription(late).text("/customer_id");

        Screen portal = on.portal(owner).says("To pay", "Payment overdue");
        portal.click("Remove").submit().says("Add another first.");
        Screen card = portal.click("Add a card").submit();
        card.submit("card", on.goodCard());
        card.submit("card", on.goodCard()).says("Active");

        assertThat(on.shop().get("/v1/customers/" + owner + "/payment_methods").column("/is_default"))
                .containsExactly("true", "false");
        assertThat(on.shop().invoiceStatuses(late)).containsExactly("paid", "paid");
        on.booksAreRight();
    }

    @Test
    void cardsAreChosenAndRemovedAndPayWhatIsOpen() {
        String amex = shop.card(customer, "card_amex");
        String invoice = shop.invoice(customer, 900, "'collection_method':'send_invoice'")
                .id();
        Screen portal = store.portal(customer);
        String visa = shop.subscription(subscription).text("/payment_method/id");

        portal.click("Use").submit();
        portal.go("/portal/cards/" + visa + "/remove").submit();
        portal.click("Pay<").says("Pay with Amex").submit().says("Done.");

        shop.subscription(subscription).has("{'payment_method':{'id':'" + amex + "'}}");
        shop.get("/v1/customers/" + customer + "/payment_methods").has("{'data':[{'id':'" + amex + "'}]}");
        shop.get("/v1/invoices/" + invoice).has("{'status':'paid','payments':[{'payment_method_id':'" + amex + "'}]}");
    }

    @Test
    void detailsUsageAndLanguage() {
        shop.post("/v1/usage", "{'subscription_id':'" + subscription + "','meter':'calls','quantity':1200}")
                .ok();
        Screen portal = store.portal(customer).says("1,200 used this period", "$0.02 each");

        portal.click("Edit")
                .submit(Store.details("details.tax_id", "DE136695976", "_language", "fr"))
                .says("Votre compte", "Lovelace", "pas encore confirmé");

        shop.get("/v1/customers/" + customer)
                .has("{'email':'customer@example.com','locale':'fr','tax_id':'DE136695976','tax_id_confirmed':false}");
    }

    @Test
    void aFormFromAnotherSiteChangesNothing() {
        assertThat(store.portal(customer)
                        .click("Cancel subscription")
                        .submit("_csrf", "guess")
                        .status())
                .isEqualTo(403);
        shop.subscription(subscription).has("{'cancel_at':null}");
    }

    /** Walks the service's descriptor, so that a new RPC is covered without being named here. */
    @Test
    void noActionReachesAnotherCustomersIds() {
        store.settings("{'portal':{'pause':true,'change_seats':true}}");
        String plan = offer(shop.plan(6200));
        Map<String, String> ids = Map.of(
                "sub",
                subscription,
                "pm",
                shop.card(customer, "card_amex"),
                "inv",
                shop.invoice(customer, 900, "'collection_method':'send_invoice'")
                        .id(),
                "plan",
                plan);
        Screen stranger = store.portal(shop.subscription(shop.subscribe(basic)).text("/customer_id"));
        List<String> before = store.events("*");

        List<String> walked = new ArrayList<>();
        for (MethodDescriptor<?, ?> method :
                PortalServiceGrpc.getServiceDescriptor().getMethods()) {
            @SuppressWarnings("unchecked")
            var rpc = (MethodDescriptor<Message, Message>) method;
            Message request = filled(
                    ((MethodDescriptor.PrototypeMarshaller<Message>) rpc.getRequestMarshaller())
                            .getMessagePrototype().toBuilder(),
                    ids);
            if (ids.values().stream().anyMatch(request.toString()::contains)) {
                walked.add(rpc.getBareMethodName());
                Throwable refusal = catchThrowable(() ->
                        ClientCalls.blockingUnaryCall(rpcs(stranger).getChannel(), rpc, CallOptions.DEFAULT, request));
                assertThat(refusal).as(rpc.getBareMethodName()).hasMessageStartingWith("NOT_FOUND");
            }
        }
        assertThat(walked).hasSize(7);

        Screen form = stranger.click("Cancel subscription");
        Stream.of(
                        "subscriptions/sub/change",
                        "subscriptions/sub/change/" + plan,
                        "subscriptions/sub/pause",
                        "subscriptions/sub/resume",
                        "subscriptions/sub/cancel",
                        "subscriptions/sub/keep",
                        "cards/pm/use",
                        "cards/pm/remove",
                        "invoices/inv/pay")
                .map(page -> "/portal/"
                        + Pattern.compile("(?<=/)(sub|pm|inv)(?=/)")
                                .matcher(page)
                                .replaceFirst(kind -> ids.get(kind.group())))
                .forEach(page -> {
                    assertThat(stranger.go(page).status()).as(page).isEqualTo(404);
                    new Screen(form.visitor(), form.url().resolve(page), form.reply()).submit();
                });
        assertThat(store.events("*")).isEqualTo(before);
        assertThat(shop.get("/v1/customers/" + customer + "/payment_methods").column("/is_default"))
                .containsExactly("false", "true");
    }

    private static Message filled(Message.Builder request, Map<String, String> ids) {
        for (FieldDescriptor field : request.getDescriptorForType().getFields()) {
            String kind = field.getName().equals("starting_after")
                    ? "inv"
                    : field.getOptions().getExtension(OptionsProto.idPrefix);
            if (!kind.isEmpty()) {
                request.setField(field, ids.get(kind));
            } else if (field.getJavaType() == FieldDescriptor.JavaType.ENUM) {
                request.setField(field, field.getEnumType().getValues().get(1));
            } else if (field.getJavaType() == FieldDescriptor.JavaType.MESSAGE && !field.isRepeated()) {
                request.setField(field, filled(request.newBuilderForField(field), ids));
            }
        }
        return request.build();
    }

    private void act(Screen portal, PortalAction action) {
        rpcs(portal)
                .actInPortal(ActInPortalRequest.newBuilder()
                        .setId(subscription)
                        .setAction(action)
                        .build());
    }

    private PortalServiceGrpc.PortalServiceBlockingStub rpcs(Screen portal) {
        return new Api(shop.url(), portal.visitor().cookie("rondo_portal"))
                .signed(PortalServiceGrpc.newBlockingStub(Store.SERVER.channel()));
    }

    private String offer(String planCode) {
        store.settings("{'portal':{'plan_ids':['" + planId(planCode) + "']}}");
        return planId(planCode);
    }

    private String planId(String code) {
        return shop.get("/v1/plans?limit=100")
                .json()
                .get("data")
                .valueStream()
                .filter(it -> it.get("plan_code").asText().equals(code))
                .findFirst()
                .orElseThrow()
                .get("id")
                .asText();
    }
}
