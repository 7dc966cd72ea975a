package dev.rondo.json;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.Message;
import dev.rondo.v1.CouponDuration;
import dev.rondo.v1.CreateCouponRequest;
import dev.rondo.v1.CreatePlanRequest;
import dev.rondo.v1.GetUpcomingInvoiceRequest;
import dev.rondo.v1.ListSubscriptionsRequest;
import dev.rondo.v1.RecordUsageBatchRequest;
import dev.rondo.v1.RecordUsageRequest;
import dev.rondo.v1.UpdateCouponRequest;
import dev.rondo.v1.UpdateCustomerRequest;
import dev.rondo.v1.UpdatePlanRequest;
import dev.rondo.wire.ApiException;
import dev.rondo.wire.ApiException.FieldError;
import dev.rondo.wire.Times;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RequestReaderTest {
    @Test
    void takesEverySpelling() {
        var reader = body(CreateCouponRequest.getDefaultInstance(), "\uFEFF" + """
                {"name": "😀", "percentage": 19.990, "amount": 2e3, "duration": "Forever", "currency": null,
                 "starts_at": "2024-01-31T02:00:00+02:00", "plan_ids": ["PLAN_0000000000000000000000000z", "42"]}""");
        var request = (CreateCouponRequest) reader.request();

        assertThat(reader.objection()).isNull();
        assertThat(request.getName()).isEqualTo("😀");
        assertThat(request.getPercentage()).isEqualTo("19.990");
        assertThat(request.getAmount()).isEqualTo(2000);
        assertThat(request.getDuration()).isEqualTo(CouponDuration.COUPON_DURATION_FOREVER);
        assertThat(request.hasCurrency()).isFalse();
        assertThat(Times.instant(request.getStartsAt())).isEqualTo(Instant.parse("2024-01-31T00:00:00Z"));
        assertThat(request.getPlanIdsList()).containsExactly("00000000-0000-0000-0000-00000000001f", "42");
    }

    @Test
    void aHugeExponentIsHandedOnUnexpanded() {
        var reader = body(RecordUsageRequest.getDefaultInstance(), "{\"quantity\": 1e999999999}");
        assertThat(((RecordUsageRequest) reader.request()).getQuantity()).isEqualTo("1e999999999");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            amount          | 1.5
            amount          | "15"
            amount          | 1e999999999
            amount          | 1e-999999999
            amount          | 9223372036854775808
            max_redemptions | 2147483648
            percentage      | "1,5"
            percentage      | 1e99999999999
            percentage      | 0.00000000000000000000000000000000000000000000000000000000000000001
            name            | 7
            duration        | "unspecified"
            duration        | 1
            starts_at       | "2024-02-30T00:00:00Z"
            starts_at       | "+10000-01-01T00:00:00Z"
            plan_ids        | "one"
            active          | "true"
            update_mask     | "name"
            colour          | null
            """)
    void namesTheBadField(String field, String value) {
        var reader = body(UpdateCouponRequest.getDefaultInstance(), "{\"" + field + "\":" + value + "}");
        assertThat(badFields(reader)).containsExactly(field);
    }

    @Test
    void listsEveryBadFieldAndKeepsTheRestInPlace() {
        var reader = body(RecordUsageBatchRequest.getDefaultInstance(), """
                {"events": [3, {"meter": "calls", "quantity": true, "extra": 1}]}""");
        assertThat(badFields(reader)).containsExactly("events[0]", "events[1].quantity", "events[1].extra");
        assertThat(((RecordUsageBatchRequest) reader.request()).getEvents(1).getMeter())
                .isEqualTo("calls");
    }

    @Test
    void errorsAreBoundedInNumberAndLength() {
        String members = IntStream.range(0, 500)
                .mapToObj(i -> "\"" + i + "x".repeat(500) + "\":1")
                .collect(Collectors.joining(","));
        assertThat(badFields(body(CreatePlanRequest.getDefaultInstance(), "{" + members + "}")))
                .hasSize(100)
                .allMatch(field -> field.length() == 101);
    }

    @Test
    void nullsAndEmptyArraysOfAnUpdateGoInTheMask() {
        var plan = body(UpdatePlanRequest.getDefaultInstance(), """
                {"products": [], "description": null, "billing_cycle": {"anchor_day": null},
                 "components": [{"tiers": [{"up_to": null}]}]}""");
        assertThat(((UpdatePlanRequest) plan.request()).getUpdateMask().getPathsList())
                .containsExactly("billing_cycle.anchor_day", "description", "products");

        var customer = (UpdateCustomerRequest)
                body(UpdateCustomerRequest.getDefaultInstance(), """
                {"metadata": {"a[0].b": null, "kept": "yes"}}""").request();
        assertThat(customer.getUpdateMask().getPathsList()).containsExactly("metadata.a[0].b");
        assertThat(customer.getMetadataMap()).isEqualTo(Map.of("kept", "yes"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{",
                "[]",
                "null",
                "{} {}",
                "{}x",
                "{'a':1}",
                "{\"a\":1,}",
                "{\"a\":NaN}",
                "{\"a\":[",
                "{\"a\":1,\"a\":1}",
                "{\"a\":\"\\ud800\"}",
                "{\"\\udc00\":1}"
            })
    void refusesWhatIsNotExactlyOneObject(String body) {
        assertThatThrownBy(() -> StrictJson.parse(body.getBytes(UTF_8))).isInstanceOf(ApiException.class);
    }

    @Test
    void refusesOtherEncodingsAndDeepNesting() {
        assertThatThrownBy(() -> StrictJson.parse("{}".getBytes(UTF_16))).hasMessageContaining("UTF-8");
        assertThat(StrictJson.parse(nested(32)).byName()).containsKey("a");
        assertThatThrownBy(() -> StrictJson.parse(nested(33))).hasMessageContaining("32 levels");
    }

    @Test
    void aQueryTakesListsAndMaps() {
        var list = (ListSubscriptionsRequest) query(
                        ListSubscriptionsRequest.getDefaultInstance(),
                        "status=ACTIVE,ended&status=failed&fields%5Bsubscriptions%5D=id,+status&limit=5&sort=a;b")
                .request();
        assertThat(list.getStatusValueList()).containsExactly(3, 7, 8);
        assertThat(list.getFieldsList()).containsExactly("id", "status");
        assertThat(list.getLimit()).isEqualTo(5);
        assertThat(list.getSort()).isEqualTo("a;b");

        var preview = query(GetUpcomingInvoiceRequest.getDefaultInstance(), "quantities[seats]=7");
        assertThat(((GetUpcomingInvoiceRequest) preview.request()).getQuantitiesMap())
                .isEqualTo(Map.of("seats", 7L));
    }

    @Test
    void aQueryNamesItsBadParameters() {
        var reader = query(
                ListSubscriptionsRequest.getDefaultInstance(),
                "limit=1&limit=2&status=asleep&customer_id=&fields[plans]=id&page=2");
        assertThat(badFields(reader)).containsExactly("limit", "status", "customer_id", "fields[plans]", "page");
    }

    private static byte[] nested(int depth) {
        return ("{\"a\":".repeat(depth) + "1" + "}".repeat(depth)).getBytes(UTF_8);
    }

    private static RequestReader body(Message prototype, String json) {
        var reader = new RequestReader(prototype);
        reader.body(StrictJson.parse(json.getBytes(UTF_8)));
        return reader;
    }

    private static RequestReader query(Message prototype, String query) {
        var reader = new RequestReader(prototype);
        reader.query(QueryString.parse(query));
        return reader;
    }

    private static List<String> badFields(RequestReader reader) {
        return reader.objection().fieldErrors().stream().map(FieldError::field).toList();
    }
}
