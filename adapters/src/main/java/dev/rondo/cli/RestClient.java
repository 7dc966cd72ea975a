package dev.rondo.cli;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.InputStream;
import java.net.ConnectException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublisher;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.charset.StandardCharsets;

/** Calls the REST API with one credential. A refusal, or a server out of reach, is a {@link CommandFailure}. */
final class RestClient {
    static final ObjectMapper MAPPER = new ObjectMapper().enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS);

    private static final int MAX_ERROR_BYTES = 1 << 20;

    private final HttpClient http;
    private final String url;
    private final String secret;

    RestClient(HttpClient http, URI url, String secret) {
        this.http = http;
        this.url = url.toString().replaceAll("/+$", "");
        this.secret = secret;
    }

    static ObjectNode object() {
        return MAPPER.createObjectNode();
    }

    /** Makes text safe as one path segment or query value. */
    static String encode(String text) {
        return URLEncoder.encode(text, StandardCharsets.UTF_8).replace("+", "%20");
    }

    JsonNode get(String path) {
        return read(stream(path));
    }

    JsonNode post(String path, JsonNode body) {
        return read(send("POST", path, BodyPublishers.ofString(body.toString())));
    }

    JsonNode delete(String path) {
        return read(send("DELETE", path, BodyPublishers.noBody()));
    }

    /** The items of every page of a list whose path has no query. */
    ArrayNode list(String path) {
        ArrayNode items = MAPPER.createArrayNode();
        for (String cursor = ""; ; ) {
            JsonNode page = get(path + "?limit=100" + cursor);
            page.path("data").forEach(items::add);
            if (!page.path("has_more").asBoolean()) {
                return items;
            }
            cursor = "&starting_after=" + encode(page.at("/cursors/next").asText());
        }
    }

    /** The body of a GET as it arrives, for the caller to close. */
    InputStream stream(String path) {
        return send("GET", path, BodyPublishers.noBody());
    }

    private InputStream send(String method, String path, BodyPublisher body) {
        var request = HttpRequest.newBuilder(URI.create(url + path))
                .method(method, body)
                .header("Authorization", "Bearer " + secret)
                .header("Content-Type", "application/json");
        try {
            HttpResponse<InputStream> response = http.send(request.build(), BodyHandlers.ofInputStream());
            if (response.statusCode() / 100 != 2) {
                throw refusal(response);
            }
            return response.body();
        } catch (ConnectException e) {
            throw new CommandFailure(
                    "No server answers at " + url + ". Start one with `rondo serve`, or correct --url.");
        } catch (IOException e) {
            throw broken(e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw broken(e);
        }
    }

    private CommandFailure refusal(HttpResponse<InputStream> response) throws IOException {
        JsonNode error;
        try (InputStream body = response.body()) {
            error = MAPPER.readTree(body.readNBytes(MAX_ERROR_BYTES)).path("error");
        } catch (JsonProcessingException e) {
            error = MissingNode.getInstance();
        }
        String message = error.has("message")
                ? error.path("message").asText() + " (" + error.path("code").asText() + ")"
                : url + " answered " + response.statusCode() + ", and not as Rondo would. Check --url.";
        return new CommandFailure(message, response.statusCode());
    }

    private JsonNode read(InputStream body) {
        try (body) {
            return MAPPER.readTree(body);
        } catch (JsonProcessingException e) {
            throw new CommandFailure(url + " did not answer in JSON. Check --url.");
        } catch (IOException e) {
            throw broken(e);
        }
    }

    private CommandFailure broken(Exception cause) {
        return new CommandFailure("The call to " + url + " failed: " + requireNonNullElse(cause.getMessage(), cause));
    }
}
