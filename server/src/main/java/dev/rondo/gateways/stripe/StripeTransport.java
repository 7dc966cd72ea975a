package dev.rondo.gateways.stripe;

import com.stripe.exception.ApiConnectionException;
import com.stripe.net.HttpContent;
import com.stripe.net.HttpHeaders;
import com.stripe.net.StripeRequest;
import com.stripe.net.StripeResponse;
import dev.rondo.platform.threads.Daemons;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/**
 * Carries stripe-java's requests. Its own transport keeps only five connections alive, silently repeats a POST whose
 * reply was lost, and describes the host to Stripe.
 */
final class StripeTransport extends com.stripe.net.HttpClient {
    private static final Duration TIMEOUT = Duration.ofSeconds(12);
    private static final int THREADS = 8;

    private final HttpClient http = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .executor(threads())
            .connectTimeout(Duration.ofSeconds(5))
            .build();

    @Override
    public StripeResponse request(StripeRequest request) throws ApiConnectionException {
        var call = HttpRequest.newBuilder(URI.create(request.url().toString()))
                .timeout(TIMEOUT)
                .header("User-Agent", "Rondo");
        request.headers().map().forEach((name, values) -> call.header(name, String.join(",", values)));
        HttpContent content = request.content();
        if (content != null) {
            call.header("Content-Type", content.contentType())
                    .POST(BodyPublishers.ofByteArray(content.byteArrayContent()));
        } else {
            call.method(request.method().name(), BodyPublishers.noBody());
        }
        try {
            HttpResponse<String> reply = http.send(call.build(), info -> bodyInTime());
            return new StripeResponse(
                    reply.statusCode(), HttpHeaders.of(reply.headers().map()), reply.body());
        } catch (IOException e) {
            throw new ApiConnectionException("Stripe did not answer", e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new ApiConnectionException("The server is stopping", e);
        }
    }

    /** Left to itself, the client would start one for each answer that arrives at the same moment. */
    private static Executor threads() {
        var pool = new ThreadPoolExecutor(
                THREADS, THREADS, 10, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), Daemons.named("gateway-http"));
        pool.allowCoreThreadTimeOut(true);
        return pool;
    }

    /** Puts a time-out on reading the body, since the request's own time-out ends when the headers arrive. */
    @SuppressWarnings("FutureReturnValueIgnored")
    private static HttpResponse.BodySubscriber<String> bodyInTime() {
        var body = HttpResponse.BodySubscribers.ofString(StandardCharsets.UTF_8);
        body.getBody().toCompletableFuture().orTimeout(TIMEOUT.toSeconds(), TimeUnit.SECONDS);
        return body;
    }
}
