package dev.rondo.api.customers;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.rondo.store.forms.BillingDetails;
import dev.rondo.testing.Api;
import dev.rondo.testing.Reply;
import dev.rondo.testing.Shop;
import dev.rondo.testing.TestDatabase;
import dev.rondo.testing.TestServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Against a loopback server that answers as VIES's {@code check-vat-number} does. */
class ViesTest {
    private static final String ID = "FR23334175221";
    private static final String VALID =
            "{'countryCode':'FR','vatNumber':'23334175221','valid':true,'requestIdentifier':'WAPI1','name':'ACME','address':'---'}";
    private static final String INVALID =
            "{'countryCode':'FR','vatNumber':'23334175221','valid':false,'requestIdentifier':'','name':'---'}";

    private static final List<JsonNode> QUESTIONS = new CopyOnWriteArrayList<>();
    private static volatile Function<JsonNode, String> answer;
    private static HttpServer vies;
    private static TestServer server;

    private final Shop shop = server.merchantAt("2027-01-01");

    @BeforeAll
    static void start() throws IOException {
        vies = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        vies.createContext("/rest-api/check-vat-number", ViesTest::serve);
        vies.createContext("/stalls/", exchange -> exchange.sendResponseHeaders(200, 100));
        vies.start();
        server = new TestServer(TestServer.config(TestDatabase.migrated()).withViesUrl(address("/rest-api")));
    }

    @AfterAll
    static void stop() {
        server.close();
        vies.stop(0);
    }

    @Test
    void aYesConfirmsAnIdAndIsAskedForOnce() {
        QUESTIONS.clear();
        answer = question -> VALID;
        shop.patch("/v1/settings", "{'business':{'tax_id':'DE136695976'}}").ok();
        String body = "{'email':'a@example.com','tax_id':'" + ID + "','tax_id_confirmed':false}";
        Reply first = shop.write("POST", "/v1/customers", body, "one-key-for-one-customer")
                .has(
                        "{'tax_id_confirmed':true,'tax_id_check':{'status':'valid','name':'ACME','consultation_number':'WAPI1'}}");
        assertThat(shop.write("POST", "/v1/customers", body, "one-key-for-one-customer")
                        .body())
                .isEqualTo(first.body());
        shop.patch("/v1/customers/" + first.id(), "{'tax_id':'GB980780684','tax_id_confirmed':false}")
                .has("{'tax_id_confirmed':false,'tax_id_check':null}");
        assertThat(QUESTIONS)
                .containsExactly(
                        Api.json(
                                "{'countryCode':'FR','vatNumber':'23334175221','requesterMemberStateCode':'DE','requesterNumber':'136695976'}"));
    }

    @Test
    void anOutageOrANoLosesNothing() {
        answer = question -> failure("MS_UNAVAILABLE");
        String customer = "/v1/customers/"
                + shop.post("/v1/customers", "{'email':'a@example.com','tax_id':'" + ID + "'}")
                        .has("{'tax_id_confirmed':true,'tax_id_check':{'status':'unavailable'}}")
                        .id();
        answer = question -> "<html>Maintenance</html>";
        shop.post(customer + "/check-tax-id", "{}").has("{'tax_id_check':{'status':'unavailable'}}");
        shop.patch("/v1/settings", "{'business':{'tax_id':'DE136695976'}}").ok();
        answer = question -> question.has("requesterNumber") ? failure("INVALID_REQUESTER_INFO") : INVALID;
        shop.post(customer + "/check-tax-id", "{}")
                .has("{'tax_id':'" + ID + "','tax_id_confirmed':true,'tax_id_check':{'status':'invalid','name':null}}");
        answer = question -> failure("TIMEOUT");
        shop.post(customer + "/check-tax-id", "{}").refused(503, "vies_unavailable");
        shop.get(customer).has("{'tax_id_check':{'status':'invalid'}}");
    }

    @Test
    void theCustomerIsNotLockedMeanwhileAndAnAnswerGoesOnlyWithItsId() {
        String customer = "/v1/customers/" + shop.customerWithoutCard();
        answer = question -> {
            shop.patch(customer, "{'tax_id':'GB980780684','tax_id_confirmed':false}")
                    .ok();
            return VALID;
        };
        shop.patch(customer, "{'tax_id':'" + ID + "','tax_id_confirmed':false}").ok();
        shop.get(customer).has("{'tax_id':'GB980780684','tax_id_confirmed':false,'tax_id_check':null}");
    }

    @Test
    void anAnswerThatStallsIsGivenUp() {
        assertThat(new Vies(address("/stalls"), Duration.ofMillis(200))
                        .ask(ID, null, Instant.EPOCH)
                        .status())
                .isEqualTo(BillingDetails.Check.Status.UNAVAILABLE);
    }

    private static String failure(String code) {
        return "{'actionSucceed':false,'errorWrappers':[{'error':'" + code + "'}]}";
    }

    private static URI address(String path) {
        return URI.create("http://127.0.0.1:" + vies.getAddress().getPort() + path);
    }

    private static void serve(HttpExchange exchange) throws IOException {
        JsonNode question = Api.json(new String(exchange.getRequestBody().readAllBytes(), StandardCharsets.UTF_8));
        QUESTIONS.add(question);
        byte[] body = answer.apply(question).replace('\'', '"').getBytes(StandardCharsets.UTF_8);
        exchange.sendResponseHeaders(200, body.length);
        try (var out = exchange.getResponseBody()) {
            out.write(body);
        }
    }
}
