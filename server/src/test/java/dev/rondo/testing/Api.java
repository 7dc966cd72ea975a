package dev.rondo.testing;

import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.rondo.wire.Headers;
import io.grpc.Metadata;
import io.grpc.stub.AbstractStub;
import io.grpc.stub.MetadataUtils;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.UUID;

/** A REST client with one key. Bodies are JSON with single quotes, and each write has a new idempotency key. */
public class Api {
    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private static final ObjectMapper JSON_READER = JsonMapper.builder()
            .enable(JsonReadFeature.ALLOW_SINGLE_QUOTES)
            .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
            .disable(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES)
            .build();

    private final URI url;
    private final String key;

    public Api(URI url, String key) {
        this.url = url;
        this.key = key;
    }

    public static JsonNode json(String text) {
        try {
            return JSON_READER.readTree(text);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public URI url() {
        return url;
    }

    public String key() {
        return key;
    }

    /** The stub, sending this key and any further metadata as name, value, name, value. */
    public <S extends AbstractStub<S>> S signed(S stub, String... more) {
        var metadata = new Metadata();
        metadata.put(Headers.AUTHORIZATION, "Bearer " + key);
        for (int i = 0; i < more.length; i += 2) {
            metadata.put(Metadata.Key.of(more[i], Metadata.ASCII_STRING_MARSHALLER), more[i + 1]);
        }
        return stub.withInterceptors(MetadataUtils.newAttachHeadersInterceptor(metadata));
    }

    public Reply get(String path) {
        return send("GET", path, "", "Authorization", "Bearer " + key);
    }

    @CanIgnoreReturnValue
    public Reply post(String path, String body) {
        return write("POST", path, body, UUID.randomUUID().toString());
    }

    @CanIgnoreReturnValue
    public Reply patch(String path, String body) {
        return write("PATCH", path, body, UUID.randomUUID().toString());
    }

    @CanIgnoreReturnValue
    public Reply put(String path, String body) {
        return write("PUT", path, body, UUID.randomUUID().toString());
    }

    @CanIgnoreReturnValue
    public Reply delete(String path) {
        return write("DELETE", path, "", UUID.randomUUID().toString());
    }

    public Reply write(String method, String path, String body, String idempotencyKey) {
        String strict = body.isEmpty() ? "" : json(body).toString();
        return send(
                method,
                path,
                strict,
                "Authorization",
                "Bearer " + key,
                "X-EPD-Idempotency-Key",
                idempotencyKey,
                "Content-Type",
                "application/json");
    }

    /** Sends the body as it is, with only the given headers: name, value, name, value. */
    public Reply send(String method, String path, String body, String... headers) {
        var request = HttpRequest.newBuilder(
                        url.resolve(path.replace("[", "%5B").replace("]", "%5D")))
                .timeout(Duration.ofMinutes(2))
                .method(
                        method,
                        body.isEmpty()
                                ? HttpRequest.BodyPublishers.noBody()
                                : HttpRequest.BodyPublishers.ofString(body));
        for (int i = 0; i < headers.length; i += 2) {
            request.header(headers[i], headers[i + 1]);
        }
        try {
            HttpResponse<String> response = HTTP.send(request.build(), HttpResponse.BodyHandlers.ofString());
            return new Reply(response.statusCode(), response.headers(), response.body());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } catch (InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }
}
