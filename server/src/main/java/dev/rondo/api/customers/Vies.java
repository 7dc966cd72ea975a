package dev.rondo.api.customers;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.store.forms.BillingDetails.Check;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Asks the EU's register of VAT ids, by its REST interface. Whatever is not a clear yes or no is "unavailable". */
public final class Vies {
    public static final Duration TIMEOUT = Duration.ofSeconds(8);

    private static final Logger LOG = LoggerFactory.getLogger(Vies.class);
    private static final ObjectMapper JSON = new ObjectMapper();

    /** Each question holds a call's thread, and VIES refuses a client that asks many at once. */
    private final Semaphore places = new Semaphore(4);

    private final HttpClient client =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private final URI address;
    private final Duration timeout;

    /** Takes the address below which {@code check-vat-number} lies. */
    public Vies(URI base, Duration timeout) {
        this.address = URI.create(base.toString().replaceFirst("/*$", "/check-vat-number"));
        this.timeout = timeout;
    }

    /** @param requester the asker's own VAT id, for which VIES gives a consultation number */
    Check ask(String id, @Nullable String requester, Instant now) {
        if (!places.tryAcquire()) {
            return Check.of(Check.Status.UNAVAILABLE, now);
        }
        try {
            JsonNode answer = post(id, requester);
            if (requester != null && error(answer).equals("INVALID_REQUESTER_INFO")) {
                answer = post(id, null);
            }
            if (answer.path("valid").isBoolean() && error(answer).isEmpty()) {
                return new Check(
                        answer.path("valid").asBoolean() ? Check.Status.VALID : Check.Status.INVALID,
                        now,
                        told(answer, "name"),
                        told(answer, "requestIdentifier"));
            }
            LOG.warn("VIES did not check an id of {}: {}", id.substring(0, 2), Inputs.clipped(error(answer)));
        } catch (IOException | ExecutionException | TimeoutException e) {
            LOG.warn(
                    "VIES did not check an id of {}: {}",
                    id.substring(0, 2),
                    e.getClass().getSimpleName());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } finally {
            places.release();
        }
        return Check.of(Check.Status.UNAVAILABLE, now);
    }

    private JsonNode post(String id, @Nullable String requester)
            throws IOException, ExecutionException, TimeoutException, InterruptedException {
        ObjectNode question =
                JSON.createObjectNode().put("countryCode", id.substring(0, 2)).put("vatNumber", id.substring(2));
        if (requester != null) {
            question.put("requesterMemberStateCode", requester.substring(0, 2))
                    .put("requesterNumber", requester.substring(2));
        }
        Future<HttpResponse<String>> reply = client.sendAsync(
                HttpRequest.newBuilder(address)
                        .header("Content-Type", "application/json")
                        .header("Accept", "application/json")
                        .POST(HttpRequest.BodyPublishers.ofString(question.toString()))
                        .build(),
                HttpResponse.BodyHandlers.ofString());
        try {
            // The client's own time-out ends with the headers, and this one covers the body.
            return JSON.readTree(
                    reply.get(timeout.toMillis(), TimeUnit.MILLISECONDS).body());
        } finally {
            reply.cancel(true);
        }
    }

    /** VIES tells its failures in the body, whatever the HTTP status, and at times beside {@code valid: false}. */
    private static String error(JsonNode answer) {
        String error = answer.at("/errorWrappers/0/error")
                .asText(answer.path("userError").asText());
        return error.equals("VALID") || error.equals("INVALID") ? "" : error;
    }

    /** A member state that keeps a detail to itself answers with dashes. */
    private static @Nullable String told(JsonNode answer, String field) {
        String text = answer.path(field).asText("").strip();
        return text.matches("-*") ? null : text;
    }
}
