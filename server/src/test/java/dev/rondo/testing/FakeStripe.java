package dev.rondo.testing;

import com.linecorp.armeria.common.AggregatedHttpRequest;
import com.linecorp.armeria.common.HttpData;
import com.linecorp.armeria.common.HttpMethod;
import com.linecorp.armeria.common.HttpResponse;
import com.linecorp.armeria.common.HttpStatus;
import com.linecorp.armeria.common.MediaType;
import com.linecorp.armeria.common.QueryParams;
import com.linecorp.armeria.common.ResponseHeaders;
import com.linecorp.armeria.server.Server;
import com.linecorp.armeria.server.ServiceRequestContext;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** As much of Stripe's API as Rondo uses, on loopback. Any secret key opens an account of its own, unless it has "madeup" in it. */
public final class FakeStripe implements AutoCloseable {
    /** What can befall one request to charge or refund. */
    public enum Fault {
        NONE,
        /** It is carried out, and the connection stays silent. */
        TIMEOUT,
        /** It is carried out, and the connection is closed. */
        LOST_REPLY,
        /** The connection is closed before it is carried out. */
        LOST_REQUEST,
        CONFLICT,
        RATE_LIMITED,
        /** A 400 that is given before the key is looked at. */
        INVALID,
        /** A 500, which the key replays, though the money moved. */
        ERROR_AFTER_MOVING,
        /** A 500, which the key replays, and nothing happened. */
        ERROR_BEFORE_MOVING,
        /** It stays {@code processing} or {@code pending} until {@link FakeAccount#finishProcessing}. */
        PROCESSING,
        DECLINE,
        HARD_DECLINE,
        /** The card has just been detached from its customer. */
        CARD_DETACHED,
        /** A 429 from inside the endpoint, where another request held the object. */
        LOCK_TIMEOUT
    }

    private final Map<String, FakeAccount> accounts = new ConcurrentHashMap<>();
    private final Set<String> revoked = ConcurrentHashMap.newKeySet();
    private final Server server;
    private volatile Duration latency = Duration.ZERO;

    public FakeStripe() {
        server = Server.builder()
                .http(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))
                .requestTimeoutMillis(0)
                .idleTimeoutMillis(0)
                .service(
                        "/pages/{key}/{session}",
                        (context, request) ->
                                HttpResponse.of(request.aggregate().thenApply(whole -> page(context, whole))))
                .serviceUnder(
                        "/v1/",
                        (context, request) ->
                                HttpResponse.of(request.aggregate().thenApply(whole -> serve(context, whole))))
                .build();
        server.start().join();
    }

    public URI url() {
        return URI.create("http://127.0.0.1:" + server.activeLocalPort());
    }

    /** Delays every reply, without holding a thread. */
    public void latency(Duration delay) {
        latency = delay;
    }

    public FakeAccount account(String secretKey) {
        return accounts.computeIfAbsent(secretKey, key -> new FakeAccount());
    }

    /** From now on the old key gets 401, and the new one opens its account. */
    public void rollKey(String oldKey, String newKey) {
        accounts.put(newKey, account(oldKey));
        revoked.add(oldKey);
    }

    @Override
    public void close() {
        server.stop().join();
    }

    @SuppressWarnings("FutureReturnValueIgnored")
    private HttpResponse serve(ServiceRequestContext context, AggregatedHttpRequest request) {
        String key = request.headers().get("authorization", "").replace("Bearer ", "");
        if (revoked.contains(key) || key.contains("madeup")) {
            return response(FakeAccount.error(401, "invalid_request_error", "message", "Invalid API Key: " + key));
        }
        FakeAccount account = account(key);
        FakeAccount.Answer answer = switch (request.method()) {
            case GET -> account.get(context.path(), context.queryParams());
            case DELETE -> account.delete(context.path());
            default ->
                account.post(
                        context.path(),
                        QueryParams.fromQueryString(request.contentUtf8()),
                        request.headers().get("idempotency-key"),
                        url() + "/pages/" + key + "/");
        };
        if (answer.equals(FakeAccount.HANG_UP)) {
            context.log().partial().channel().close();
        }
        if (answer.equals(FakeAccount.HANG_UP) || answer.equals(FakeAccount.SILENCE)) {
            return HttpResponse.streaming();
        }
        return latency.isZero()
                ? response(answer)
                : HttpResponse.delayed(response(answer), latency, context.eventLoop());
    }

    /** Checkout's page. Its {@code card} says how the token of the card that is typed ends. */
    private HttpResponse page(ServiceRequestContext context, AggregatedHttpRequest request) {
        if (request.method() != HttpMethod.POST) {
            return HttpResponse.of(
                    MediaType.HTML_UTF_8,
                    "<title>Checkout</title><form method=post><input name=\"card\" value=visa><button>Submit</button></form>");
        }
        String next = account(context.pathParam("key"))
                .finishSession(
                        context.pathParam("session"),
                        QueryParams.fromQueryString(request.contentUtf8()).get("card"));
        return HttpResponse.of(ResponseHeaders.of(HttpStatus.SEE_OTHER, "location", next));
    }

    private static HttpResponse response(FakeAccount.Answer answer) {
        var headers = ResponseHeaders.builder(answer.status()).contentType(MediaType.JSON);
        if (answer.replayed()) {
            headers.add("Idempotent-Replayed", "true");
        }
        return HttpResponse.of(headers.build(), HttpData.ofUtf8(answer.body()));
    }
}
