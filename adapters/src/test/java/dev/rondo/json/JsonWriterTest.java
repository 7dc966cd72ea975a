package dev.rondo.json;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.Message;
import dev.rondo.v1.Coupon;
import dev.rondo.v1.CreditNote;
import dev.rondo.v1.Cursors;
import dev.rondo.v1.Customer;
import dev.rondo.v1.Event;
import dev.rondo.v1.Invoice;
import dev.rondo.v1.ListEventsResponse;
import dev.rondo.v1.ListSubscriptionsRequest;
import dev.rondo.v1.ListSubscriptionsResponse;
import dev.rondo.v1.Plan;
import dev.rondo.v1.Subscription;
import dev.rondo.v1.SubscriptionStatus;
import dev.rondo.wire.Times;
import java.time.Instant;
import org.junit.jupiter.api.Test;

class JsonWriterTest {
    private static final String ID = "00000000-0000-0000-0000-000000000021";
    private static final String DIGITS = "00000000000000000000000011";
    private static final Subscription ENDED = Subscription.newBuilder()
            .setId(ID)
            .setStatus(SubscriptionStatus.SUBSCRIPTION_STATUS_COMPLETED)
            .setAmount(1_000_000_000_000L)
            .setPlan(Subscription.PlanSummary.newBuilder().setName("As sold"))
            .setCreatedAt(Times.timestamp(Instant.parse("2024-01-15T10:30:00.007Z")))
            .build();

    @Test
    void theKeyPicksTheStyle() {
        assertThat(Style.ofKey("epd_test_sk_x")).isEqualTo(Style.EPD);
        assertThat(Style.ofKey("epd_live_sk_x")).isEqualTo(Style.EPD);
        assertThat(Style.ofKey("epd_other")).isEqualTo(Style.PREFIXED);
        assertThat(json(ENDED, Style.EPD))
                .contains("\"id\":\"" + ID, "\"status\":\"completed\"", "\"created_at\":\"2024-01-15T10:30:00.007Z\"");
        assertThat(json(ENDED, Style.PREFIXED))
                .contains("\"id\":\"sub_" + DIGITS, "\"status\":\"ended\"", "\"created_at\":\"2024-01-15T10:30:00Z\"");
    }

    @Test
    void absentFieldsAreNullAndLongsAreNumbers() {
        assertThat(json(ENDED, Style.EPD))
                .contains("\"object\":\"subscription\"", "\"amount\":1000000000000,", "\"dunning\":null")
                .contains("\"cancel_reason\":null", "\"metadata\":{}", "\"discounts\":[]")
                .doesNotContain("\"customer\"", "\"cycles\"", "expanded_plan");
    }

    @Test
    void decimalsAreExactAndEveryIdOfAListIsPrefixed() {
        var coupon = Coupon.newBuilder().setPercentage("12.345678901234567890").addPlanIds(ID);
        assertThat(json(coupon.build(), Style.PREFIXED))
                .contains("\"percentage\":12.345678901234567890,", "\"plan_ids\":[\"plan_" + DIGITS, "\"kind\":null");
    }

    @Test
    void mapsAreSortedSoThatAReplayHasTheSameBytes() {
        var customer = Customer.newBuilder().putMetadata("b", "\n").putMetadata("a", "1");
        assertThat(json(customer.build(), Style.EPD)).contains("\"metadata\":{\"a\":\"1\",\"b\":\"\\n\"}");
    }

    @Test
    void aListShowsTheFieldsAndExpansionsAskedFor() {
        var page = ListSubscriptionsResponse.newBuilder()
                .addData(ENDED.toBuilder().setExpandedPlan(Plan.newBuilder().setName("Today")))
                .setHasMore(true)
                .setCursors(Cursors.newBuilder().setNext(ID))
                .build();
        var request = ListSubscriptionsRequest.newBuilder().addFields("created");

        assertThat(json(page, request.build())).isEqualTo("""
                {"object":"list","data":[{"id":"sub_ID","created_at":"2024-01-15T10:30:00Z"}],"has_more":true,\
                "cursors":{"next":"sub_ID","previous":null},"url":"/list"}""".replace("ID", DIGITS));
        assertThat(json(page, request.addExpand("plan").addExpand("cycles").build()))
                .contains("\"name\":\"Today\"", "\"cycles\":[]")
                .doesNotContain("As sold");
    }

    @Test
    void anEventCarriesOneObjectAndItsCursorIsASequence() {
        var event = Event.newBuilder().setData(Event.Data.newBuilder().setInvoice(Invoice.getDefaultInstance()));
        var page = ListEventsResponse.newBuilder()
                .addData(event)
                .setCursors(Cursors.newBuilder().setNext("7"));
        assertThat(json(page.build(), Style.PREFIXED))
                .contains("\"data\":{\"object\":{\"object\":\"invoice\",\"id\":null", "\"next\":\"7\"")
                .doesNotContain("previous_status", "\"object\":null");
    }

    @Test
    void aOneOffInvoiceHasNullForItsSubscription() {
        assertThat(json(Invoice.getDefaultInstance(), Style.PREFIXED))
                .contains("\"subscription_id\":null", "\"currency\":\"\"");
        assertThat(json(Invoice.newBuilder().setSubscriptionId(ID).build(), Style.PREFIXED))
                .contains("\"subscription_id\":\"sub_" + DIGITS);
    }

    @Test
    void anEventMayCarryACreditNote() {
        var data = Event.Data.newBuilder().setCreditNote(CreditNote.newBuilder().setId(ID));
        assertThat(json(Event.newBuilder().setData(data).build(), Style.PREFIXED))
                .contains("\"data\":{\"object\":{\"object\":\"credit_note\",\"id\":\"cn_" + DIGITS);
    }

    private static String json(Message message, Style style) {
        return new String(JsonWriter.bytes(message, style), UTF_8);
    }

    private static String json(Message message, Message request) {
        return new String(JsonWriter.bytes(message, Style.PREFIXED, View.of(request, "/list")), UTF_8);
    }
}
