package dev.rondo.rest;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.v1.CancelSubscriptionRequest;
import dev.rondo.v1.CreateSubscriptionRequest;
import dev.rondo.v1.GetSubscriptionRequest;
import dev.rondo.v1.Invoice;
import dev.rondo.v1.InvoiceDocument;
import dev.rondo.v1.Merchant;
import dev.rondo.v1.Subscription;
import dev.rondo.wire.ApiException;
import dev.rondo.wire.Headers;
import io.grpc.Status;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RestApiTest {
    private static final String ID = "00000000-0000-0000-0000-000000000021";
    private static final String PREFIXED_ID = "sub_00000000000000000000000011";
    private static final String[] EPD = {"Authorization", "Bearer epd_test_sk_x"};
    private static StubServer server;

    @BeforeAll
    static void start() throws IOException {
        server = new StubServer(Duration.ofSeconds(60));
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @BeforeEach
    void answerWithASubscription() {
        server.unary = request -> Subscription.newBuilder().setId(ID).build();
    }

    @Test
    void aRouteFillsItsRequestFromPathAndQuery() throws Exception {
        var answer = server.send("GET", "/v1/subscriptions/" + PREFIXED_ID + "?fields%5Bsubscriptions%5D=amount", "");

        assertThat(server.last.request())
                .isEqualTo(GetSubscriptionRequest.newBuilder()
                        .setId(ID)
                        .addFields("amount")
                        .build());
        assertThat(answer.text()).isEqualTo("{\"id\":\"" + PREFIXED_ID + "\",\"amount\":0}");
        assertThat(answer.header("x-ratelimit-limit")).isEqualTo("1000");
        assertThat(answer.header("x-request-id"))
                .matches("req_[0-9a-f]{32}")
                .isEqualTo(server.last.headers().get(Headers.REQUEST_ID));
    }

    @Test
    void aCreateIs201WhateverItsContentType() throws Exception {
        var answer = server.send(
                "POST",
                "/v1/subscriptions",
                "{\"metadata\":{\"a\":\"b&c\"}}",
                "Content-Type",
                "application/x-www-form-urlencoded");
        assertThat(answer.status()).isEqualTo(201);
        assertThat(((CreateSubscriptionRequest) server.last.request()).getMetadataMap())
                .isEqualTo(Map.of("a", "b&c"));
    }

    @Test
    void theAdminSeesUuids() throws Exception {
        server.unary = request -> Merchant.newBuilder().setId(ID).build();
        assertThat(server.send("GET", "/admin/merchants/" + ID, "").at("/id")).isEqualTo(ID);
    }

    @Test
    void onlyTheHeadersOfTheApiReachTheServer() throws Exception {
        var answer = server.send(
                "GET",
                "/v1/subscriptions/1",
                "",
                "x-api-key",
                "k",
                "Cookie",
                "a=b",
                "x-request-id",
                "mine",
                "rondo-objection-bin",
                "CAM");
        assertThat(answer.status()).isEqualTo(200);
        assertThat(server.last.headers().keys()).contains("x-api-key").doesNotContain("cookie", "rondo-objection-bin");
        assertThat(server.last.headers().get(Headers.REQUEST_ID)).startsWith("req_");
    }

    @Test
    void badInputIsRefusedThroughTheServer() throws Exception {
        var answer = server.send(
                "POST", "/v1/subscriptions/1/cancel?x=1", "{\"id\":\"2\",\"at\":\"noon\",\"reason\":\"moved\"}");

        assertThat(answer.status()).isEqualTo(400);
        assertThat(answer.json().findValuesAsText("field")).containsExactly("x", "id", "at");
        assertThat(answer.at("/error/param")).isEqualTo("x");
        assertThat(server.last.request())
                .isEqualTo(CancelSubscriptionRequest.newBuilder()
                        .setId("1")
                        .setReason("moved")
                        .build());
        assertThat(server.send("DELETE", "/v1/subscriptions/1", "{\"at\":\"period_end\"}")
                        .at("/error/param"))
                .isEqualTo("at");
    }

    @Test
    void theEpdStyleAsksForMore() throws Exception {
        assertThat(server.send("POST", "/v1/subscriptions", "{}", EPD).at("/error/code"))
                .isEqualTo("missing_idempotency_key");
        assertThat(server.send("PATCH", "/v1/subscriptions/1", "{}", EPD).at("/error/code"))
                .isEqualTo("missing_idempotency_key");
        assertThat(server.send("DELETE", "/v1/subscriptions/1", "", EPD).at("/error/code"))
                .isEqualTo("missing_idempotency_key");
        assertThat(server.send("POST", "/v1/subscriptions/1/pause", "", EPD).at("/id"))
                .isEqualTo(ID);

        String[] keyed = {"x-api-key", "epd_live_sk_x", "Idempotency-Key", "k"};
        assertThat(server.send("POST", "/v1/subscriptions", "{\"plan_id\":\"p\"}", keyed)
                        .json()
                        .findValuesAsText("field"))
                .containsExactly("payment_method_id", "billing_cycle");
        assertThat(server.send("POST", "/v1/subscriptions", "{\"plan_code\":\"p\"}", keyed)
                        .status())
                .isEqualTo(201);
    }

    @ParameterizedTest
    @CsvSource(textBlock = """
            INVALID_ARGUMENT,    coupon_expired,           400, invalid_request_error
            INVALID_ARGUMENT,    invalid_idempotency_key,  400, idempotency_error
            FAILED_PRECONDITION, already_canceled,         400, invalid_request_error
            UNAUTHENTICATED,     invalid_api_key,          401, authentication_error
            PERMISSION_DENIED,   insufficient_permissions, 403, authorization_error
            NOT_FOUND,           resource_not_found,       404, invalid_request_error
            ABORTED,             request_in_progress,      409, idempotency_error
            ABORTED,             payment_in_progress,      409, invalid_request_error
            ALREADY_EXISTS,      already_exists,           409, invalid_request_error
            OUT_OF_RANGE,        cursor_expired,           410, invalid_request_error
            RESOURCE_EXHAUSTED,  rate_limit_exceeded,      429, rate_limit_error
            INTERNAL,            internal_error,           500, processing_error
            UNAVAILABLE,         service_unavailable,      503, processing_error
            """)
    void everyRefusalHasItsStatusAndType(Status.Code grpc, String code, int status, String type) throws Exception {
        server.unary = request -> {
            throw new ApiException(grpc, code, "Why.");
        };
        var answer = server.send("GET", "/v1/plans", "");

        assertThat(answer.status()).isEqualTo(status);
        assertThat(answer.header("retry-after")).isEqualTo("1");
        assertThat(answer.text()).isEqualTo("""
                {"error":{"type":"%s","code":"%s","message":"Why.","param":null,"request_id":"%s","field_errors":[]}}\
                """.formatted(type, code, answer.header("x-request-id")));
    }

    @Test
    void theServersErrorsUseTheNamesThatRestHas() throws Exception {
        server.unary = request -> {
            throw ApiException.invalid("after_sequence", "Too small.");
        };
        var answer = server.send("GET", "/v1/events?after=-1", "");
        assertThat(answer.at("/error/message")).isEqualTo("after: Too small.");
        assertThat(answer.at("/error/field_errors/0/field")).isEqualTo("after");
    }

    @Test
    void whatReachesNoRpcStillGetsAJsonError() throws Exception {
        assertThat(server.send("GET", "/v2/nothing", "").at("/error/code")).isEqualTo("resource_not_found");

        var write = server.send("POST", "/v1/plans", "{}");
        assertThat(write.status()).isEqualTo(405);
        assertThat(write.header("allow")).isEqualTo("GET");
        assertThat(write.at("/error/message")).contains("dashboard", "/v1/catalog/plans");

        assertThat(raw("GET /v1/plans?search=%zz")).contains(" 400 ", "x-request-id: req_", "\"validation_error\"");
        assertThat(raw("GET /v1/plans?search=%00")).contains(" 400 ", "control character", "\"validation_error\"");
        assertThat(raw("POST /v1/usage", "Content-Length: 999999999")).contains(" 413 ", "\"request_too_large\"");
    }

    @Test
    void aBodyMayBeOneMebibyteAndNoMore() throws Exception {
        String largest = " ".repeat(Resource.MAX_BODY_BYTES - 2) + "{}";
        assertThat(server.send("POST", "/v1/subscriptions", largest).status()).isEqualTo(201);

        var answer = server.send("POST", "/v1/subscriptions", largest + " ");
        assertThat(answer.status()).isEqualTo(413);
        assertThat(answer.at("/error/code")).isEqualTo("request_too_large");
    }

    @Test
    void headersThatGrpcCannotCarryAreNotMistakenForOthers() throws Exception {
        assertThat(raw("POST /v1/subscriptions", "Idempotency-Key: clé", "x-api-key: é"))
                .contains("invalid_idempotency_key");
        assertThat(server.last.headers().get(Headers.API_KEY)).contains(" ");
    }

    @Test
    void anInvoiceIsAlsoAPdf() throws Exception {
        var invoice = Invoice.newBuilder().setNumber(7).setCurrency("usd");
        server.unary = request -> InvoiceDocument.newBuilder()
                .setInvoice(invoice)
                .setTimezone("UTC")
                .build();
        var answer = server.send("GET", "/v1/invoices/1/pdf", "");
        assertThat(answer.text()).startsWith("%PDF-");
        assertThat(answer.header("content-type")).isEqualTo("application/pdf");
        assertThat(answer.header("content-disposition")).contains("invoice-7.pdf");
    }

    @Test
    void theReferenceIsBundled() throws Exception {
        assertThat(server.send("GET", "/openapi.json", "").at("/openapi")).isEqualTo("3.1.0");
        assertThat(server.send("GET", "/docs", "").text()).contains("/docs/swagger-ui-bundle.js");
        assertThat(server.send("GET", "/docs/swagger-ui-bundle.js", "").text()).contains("SwaggerUIBundle");
    }

    private static String raw(String requestLine, String... headers) throws IOException {
        try (var socket = server.raw(requestLine, headers)) {
            return new String(socket.getInputStream().readAllBytes(), UTF_8);
        }
    }
}
