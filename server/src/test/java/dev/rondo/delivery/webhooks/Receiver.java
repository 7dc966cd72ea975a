package dev.rondo.delivery.webhooks;

import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.standardwebhooks.Webhook;
import com.standardwebhooks.exceptions.WebhookVerificationException;
import com.sun.net.httpserver.HttpServer;
import dev.rondo.testing.Api;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;

/** A merchant's server on loopback, which keeps what it is sent. */
final class Receiver implements AutoCloseable {
    record Request(String target, java.net.http.HttpHeaders headers, String body) {
        JsonNode event() {
            return Api.json(body);
        }

        String header(String name) {
            return headers.firstValue(name).orElseThrow();
        }

        boolean signedWith(String secret) throws Exception {
            try {
                new Webhook(secret)
                        .verify(
                                body,
                                headers.map().entrySet().stream()
                                        .collect(Collectors.toMap(
                                                header -> header.getKey().toLowerCase(Locale.ROOT),
                                                Map.Entry::getValue)));
                return true;
            } catch (WebhookVerificationException e) {
                return false;
            }
        }
    }

    private final List<Request> requests = new CopyOnWriteArrayList<>();
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final HttpServer server;
    private volatile String retryAfter = "";

    Receiver(ToIntFunction<Request> status) throws IOException {
        server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.setExecutor(threads);
        server.createContext("/", exchange -> {
            try (exchange) {
                var request = new Request(
                        exchange.getRequestURI().toString(),
                        java.net.http.HttpHeaders.of(exchange.getRequestHeaders(), (name, value) -> true),
                        new String(exchange.getRequestBody().readAllBytes(), StandardCharsets.UTF_8));
                requests.add(request);
                exchange.getResponseHeaders().add("Location", "/moved");
                if (!retryAfter.isEmpty()) {
                    exchange.getResponseHeaders().add("Retry-After", retryAfter);
                }
                exchange.sendResponseHeaders(
                        status.applyAsInt(request), request.target().equals("/talkative") ? 0 : -1);
                if (request.target().equals("/talkative")) {
                    exchange.getResponseBody().write(new byte[1 << 20]);
                }
            }
        });
        server.start();
    }

    /** Adds the header to every answer from now on. */
    void retryAfter(String value) {
        retryAfter = value;
    }

    String url() {
        return "http://127.0.0.1:" + server.getAddress().getPort();
    }

    List<Request> requests() {
        return List.copyOf(requests);
    }

    List<Request> awaitRequests(int count) {
        await().pollInterval(Duration.ofMillis(20)).until(() -> requests.size() >= count);
        return requests();
    }

    @Override
    public void close() {
        server.stop(0);
        threads.shutdownNow();
    }
}
