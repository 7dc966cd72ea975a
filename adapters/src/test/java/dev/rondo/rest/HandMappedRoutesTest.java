package dev.rondo.rest;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.Timestamp;
import dev.rondo.v1.BillingCycle;
import dev.rondo.v1.Interval;
import dev.rondo.v1.ManageSubscriptionRequest;
import dev.rondo.v1.ManageSubscriptionResponse;
import dev.rondo.v1.Subscription;
import dev.rondo.v1.SubscriptionStatus;
import dev.rondo.v1.UpdateRecurringGiftRequest;
import dev.rondo.v1.UpdateRecurringGiftResponse;
import dev.rondo.wire.ApiException;
import dev.rondo.wire.Times;
import io.grpc.Status;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HandMappedRoutesTest {
    private static final String PATH = "/v1/subscriptions/SUB_00000000000000000000000011";
    private static StubServer server;

    private final Subscription.Builder subscription = Subscription.newBuilder()
            .setId("00000000-0000-0000-0000-000000000021")
            .setCode("SUB_00000000000000000000000011")
            .setStatus(SubscriptionStatus.SUBSCRIPTION_STATUS_ACTIVE)
            .setAmount(2500)
            .setCurrency("usd")
            .setBillingCycle(BillingCycle.newBuilder()
                    .setInterval(Interval.INTERVAL_MONTH)
                    .setIntervalCount(1))
            .setStartDate(day("05-01"))
            .setCurrentPeriodEnd(day("06-01"));

    @BeforeAll
    static void start() throws IOException {
        server = new StubServer(Duration.ofSeconds(60));
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @BeforeEach
    void answerWithTheSubscription() {
        server.unary = request -> {
            if (request instanceof ManageSubscriptionRequest) {
                return ManageSubscriptionResponse.newBuilder()
                        .setSubscription(subscription)
                        .setLastPaidAt(day("05-01"))
                        .build();
            }
            return request instanceof UpdateRecurringGiftRequest
                    ? UpdateRecurringGiftResponse.newBuilder()
                            .setSubscription(subscription)
                            .build()
                    : subscription.build();
        };
    }

    @Test
    void manageAnswersInItsEnvelope() throws Exception {
        subscription
                .setStatus(SubscriptionStatus.SUBSCRIPTION_STATUS_CANCELED)
                .setCanceledAt(day("05-10"))
                .setCancelReason("cancel");
        assertThat(server.send("PATCH", PATH, "{\"action\":\"cancel\"}", "x-api-key", "epd_test_sk_x")
                        .text())
                .isEqualTo("""
                {"status":true,"message":"Success","code":200,"data":{"id":"00000000-0000-0000-0000-000000000021",\
                "code":"SUB_00000000000000000000000011","status":"CANCELLED","isActive":false,\
                "startDate":"2026-05-01T00:00:00.000Z","previousPaymentDate":"2026-05-01T00:00:00.000Z",\
                "nextPaymentDate":"2026-06-01T00:00:00.000Z","currentPeriodEnd":"2026-06-01T00:00:00.000Z",\
                "pastDueAt":null,"cancelledAt":"2026-05-10T00:00:00.000Z","cancelReason":"cancel"}}""");
    }

    @Test
    void aScheduledCancelIsStillActive() throws Exception {
        subscription.setCancelAt(day("06-01"));
        var answer = server.send("PATCH", PATH + "/manage", "{\"action\":\"cancel_at_period_end\"}");
        assertThat(answer.at("/data/status")).isEqualTo("NON_RENEWING");
        assertThat(answer.at("/data/isActive")).isEqualTo("true");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            authorization | {"action":"activate"} | ManageSubscriptionRequest
            authorization | {}                    | UpdateSubscriptionRequest
            x-api-key     | {}                    | ManageSubscriptionRequest
            x-api-key     | {"acton":"cancel"}    | ManageSubscriptionRequest
            x-api-key     | {                     | ManageSubscriptionRequest
            x-api-key     | {"metadata":null}     | UpdateSubscriptionRequest
            """)
    void theBodyAndTheKeysHeaderTellManageFromUpdate(String header, String body, String request) throws Exception {
        server.send("PATCH", PATH, body, header, "Bearer key");
        assertThat(server.last.request().getDescriptorForType().getName()).isEqualTo(request);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {"action":"explode"}      | OK                  | 422 | UNPROCESSABLE_ENTITY
            {"action":7}              | OK                  | 400 | VALIDATION_ERROR
            {"action":"cancel","x":1} | OK                  | 400 | VALIDATION_ERROR
            [                         | OK                  | 400 | VALIDATION_ERROR
            {"action":"cancel"}       | NOT_FOUND           | 422 | UNPROCESSABLE_ENTITY
            {"action":"cancel"}       | FAILED_PRECONDITION | 422 | UNPROCESSABLE_ENTITY
            {"action":"cancel"}       | UNAUTHENTICATED     | 401 | UNAUTHORIZED
            """)
    void manageRefusesInItsEnvelope(String body, Status.Code refusal, int status, String error) throws Exception {
        if (refusal != Status.Code.OK) {
            server.unary = request -> {
                throw new ApiException(refusal, "refused", "No.");
            };
        }
        var answer = server.send("PATCH", PATH + "/manage", body);
        assertThat(answer.status()).isEqualTo(status);
        assertThat(answer.text())
                .startsWith("{\"status\":false,")
                .endsWith("\"code\":" + status + ",\"error\":\"" + error + "\",\"data\":{}}");
    }

    @Test
    void aCancelledGiftKeepsItsDates() throws Exception {
        subscription.setCancelAt(day("06-01"));
        var answer = server.send("PUT", PATH, "{\"status\":\"CANCELLED\",\"amount\":19.99}");

        assertThat(((UpdateRecurringGiftRequest) server.last.request()).getAmount())
                .isEqualTo("19.99");
        assertThat(answer.text()).isEqualTo("""
                {"id":"sub_00000000000000000000000011","status":"CANCELLED","amount":25.00,"frequency":"MONTHLY",\
                "nextBillingDate":"2026-06-01T00:00:00Z","lastBillingDate":null,\
                "endBillingDate":"2026-06-01T00:00:00Z","coveredFee":false}""");
    }

    @ParameterizedTest
    @CsvSource({
        "jpy, INTERVAL_DAY, 1, 2500, DAILY",
        "kwd, INTERVAL_DAY, 7, 2.500, WEEKLY",
        "usd, INTERVAL_MONTH, 12, 25.00, ANNUALLY",
        "usd, INTERVAL_MONTH, 7, 25.00, CUSTOM"
    })
    void aGiftHasItsCurrencysDecimals(String currency, Interval interval, int count, String amount, String frequency)
            throws Exception {
        subscription
                .setCurrency(currency)
                .getBillingCycleBuilder()
                .setInterval(interval)
                .setIntervalCount(count);
        assertThat(server.send("PUT", PATH, "{\"status\":\"ACTIVE\"}").text())
                .contains("\"ACTIVE\",\"amount\":" + amount + ",\"frequency\":\"" + frequency);
    }

    private static Timestamp day(String monthAndDay) {
        return Times.timestamp(Instant.parse("2026-" + monthAndDay + "T00:00:00Z"));
    }
}
