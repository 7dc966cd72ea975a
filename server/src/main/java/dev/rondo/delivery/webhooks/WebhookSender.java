package dev.rondo.delivery.webhooks;

import static java.util.Objects.requireNonNull;

import com.linecorp.armeria.client.ClientFactory;
import com.linecorp.armeria.client.ClientRequestContext;
import com.linecorp.armeria.client.HttpClient;
import com.linecorp.armeria.client.RequestOptions;
import com.linecorp.armeria.client.ResponseTimeoutMode;
import com.linecorp.armeria.client.WebClient;
import com.linecorp.armeria.common.HttpData;
import com.linecorp.armeria.common.HttpHeaderNames;
import com.linecorp.armeria.common.HttpMethod;
import com.linecorp.armeria.common.HttpRequest;
import com.linecorp.armeria.common.HttpResponse;
import com.linecorp.armeria.common.HttpStatus;
import com.linecorp.armeria.common.IpAddressRejectedException;
import com.linecorp.armeria.common.MediaType;
import com.linecorp.armeria.common.RequestHeaders;
import com.linecorp.armeria.common.ResponseHeaders;
import com.linecorp.armeria.common.SplitHttpResponse;
import com.linecorp.armeria.common.TimeoutException;
import com.standardwebhooks.Webhook;
import com.standardwebhooks.exceptions.EmptyWebhookSecretException;
import com.standardwebhooks.exceptions.WebhookSigningException;
import dev.rondo.store.webhooks.Answer;
import dev.rondo.store.webhooks.Attempt;
import io.netty.util.AttributeKey;
import java.net.ConnectException;
import java.net.URI;
import java.net.UnknownHostException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** Signs and posts one request. It follows no redirect, and no thread waits for the answer. */
final class WebhookSender implements AutoCloseable {
    static final Duration TIMEOUT = Duration.ofSeconds(15);

    /** The longest {@code Retry-After} that is obeyed, so that a mistaken one does not silence an endpoint for good. */
    private static final Duration LONGEST_WAIT = Duration.ofDays(1);

    /**
     * How long an idle connection is kept. It is shorter than common servers' keep-alive, so that no request is sent on
     * a connection that the receiver is closing.
     */
    private static final Duration IDLE = Duration.ofMillis(1500);

    private static final int MAX_ANSWER_BYTES = 64 << 10;

    private static final AttributeKey<String> TARGET = AttributeKey.valueOf(WebhookSender.class, "target");

    private final Destinations destinations;
    private final InstantSource realTime;
    private final ClientFactory connections;
    private final WebClient client;

    WebhookSender(Destinations destinations, InstantSource realTime) {
        this(destinations, realTime, TIMEOUT);
    }

    WebhookSender(Destinations destinations, InstantSource realTime, Duration timeout) {
        this.destinations = destinations;
        this.realTime = realTime;
        connections = ClientFactory.builder()
                .ipAddressFilter(address -> address.getAddress() != null && destinations.allows(address.getAddress()))
                .connectTimeout(Duration.ofSeconds(10))
                .idleTimeout(IDLE)
                .preferHttp1(true)
                .build();
        client = WebClient.builder()
                .factory(connections)
                .writeTimeout(timeout)
                .responseTimeout(timeout)
                .responseTimeoutMode(ResponseTimeoutMode.FROM_START)
                .maxResponseLength(MAX_ANSWER_BYTES)
                .setHeader("user-agent", "Rondo-Webhooks")
                .decorator(WebhookSender::keepTarget)
                .build();
    }

    /** The future never fails: whatever goes wrong is described in the attempt. */
    CompletableFuture<Answer> post(String url, List<String> secrets, String id, byte[] body) {
        Instant at = realTime.instant();
        long began = System.nanoTime();
        if (!destinations.allowsScheme(URI.create(url))) {
            return CompletableFuture.completedFuture(
                    new Answer(new Attempt(at, null, "The server does not allow plain http.", 0), null));
        }
        return CompletableFuture.completedFuture(url)
                .thenCompose(target -> send(headers(target, secrets, id, at.getEpochSecond(), body), body))
                .handle((head, failure) -> {
                    int millis = (int) TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - began);
                    return failure == null
                            ? new Answer(
                                    new Attempt(at, head.status().code(), null, millis),
                                    notBefore(head, realTime.instant()))
                            : new Answer(new Attempt(at, null, explain(failure), millis), null);
                });
    }

    /** Reads the {@code Retry-After} of a 429 or 503, as seconds or as a date. Null if it asks for no wait. */
    static @Nullable Instant notBefore(ResponseHeaders head, Instant now) {
        if (!head.status().equals(HttpStatus.TOO_MANY_REQUESTS)
                && !head.status().equals(HttpStatus.SERVICE_UNAVAILABLE)) {
            return null;
        }
        String text = head.get(HttpHeaderNames.RETRY_AFTER, "").strip();
        Instant latest = now.plus(LONGEST_WAIT);
        Instant asked;
        if (text.matches("\\d+")) {
            asked = text.length() > 9 ? latest : now.plusSeconds(Long.parseLong(text));
        } else {
            Long date = head.getTimeMillis(HttpHeaderNames.RETRY_AFTER);
            asked = date == null ? now : Instant.ofEpochMilli(date);
        }
        return asked.isAfter(now) ? Collections.min(List.of(asked, latest)) : null;
    }

    @Override
    public void close() {
        connections.close();
    }

    private CompletableFuture<ResponseHeaders> send(RequestHeaders headers, byte[] body) {
        SplitHttpResponse answer = client.execute(
                        HttpRequest.of(headers, HttpData.wrap(body)),
                        RequestOptions.builder()
                                .attr(TARGET, target(headers.path()))
                                .build())
                .split();
        // The status decides. The body is read only to free the connection, and may be too long or break off.
        CompletableFuture<Boolean> drained = answer.body().subscribe().handle((done, failure) -> true);
        return answer.headers().thenCombine(drained, (head, done) -> head);
    }

    /** Restores the exact path and query. Armeria normalizes them, which would break a URL that carries a signature. */
    private static HttpResponse keepTarget(HttpClient next, ClientRequestContext context, HttpRequest request)
            throws Exception {
        HttpRequest exact = request.mapHeaders(headers ->
                headers.toBuilder().path(requireNonNull(context.attr(TARGET))).build());
        context.updateRequest(exact);
        return next.execute(context, exact);
    }

    private static String target(String url) {
        URI ascii = URI.create(URI.create(url).toASCIIString());
        return (ascii.getRawPath().isEmpty() ? "/" : ascii.getRawPath())
                + (ascii.getRawQuery() == null ? "" : "?" + ascii.getRawQuery());
    }

    private static RequestHeaders headers(String url, List<String> secrets, String id, long timestamp, byte[] body) {
        String text = new String(body, StandardCharsets.UTF_8);
        return RequestHeaders.builder(HttpMethod.POST, url)
                .contentType(MediaType.JSON)
                .add("webhook-id", id)
                .addLong("webhook-timestamp", timestamp)
                .add(
                        "webhook-signature",
                        secrets.stream()
                                .map(secret -> sign(secret, id, timestamp, text))
                                .collect(Collectors.joining(" ")))
                .build();
    }

    private static String sign(String secret, String id, long timestamp, String body) {
        try {
            return new Webhook(secret).sign(id, timestamp, body);
        } catch (EmptyWebhookSecretException | WebhookSigningException e) {
            throw new IllegalStateException("A webhook could not be signed", e);
        }
    }

    /**
     * Describes a failure in fixed words, since an exception's message could tell a merchant about the operator's
     * network.
     */
    private static String explain(Throwable failure) {
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof IpAddressRejectedException) {
                return "The host's address is not public.";
            } else if (cause instanceof UnknownHostException) {
                return "The host's name could not be resolved.";
            } else if (cause instanceof ConnectException) {
                return "No connection could be made.";
            } else if (cause instanceof SSLException) {
                return "The TLS handshake failed. Check the certificate.";
            } else if (cause instanceof TimeoutException) {
                return "No answer came within " + TIMEOUT.toSeconds() + " seconds.";
            }
        }
        return "The request ended without an HTTP answer.";
    }
}
