package dev.rondo.rest;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.Message;
import dev.rondo.v1.Event;
import dev.rondo.v1.TestClock;
import dev.rondo.v1.WatchSubscriptionsRequest;
import dev.rondo.wire.ApiException;
import dev.rondo.wire.Headers;
import dev.rondo.wire.Heartbeats;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.Status;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

class EventStreamTest {
    private static final Duration REQUEST_TIMEOUT = Duration.ofSeconds(2);
    private static StubServer server;

    @BeforeAll
    static void start() throws IOException {
        server = new StubServer(REQUEST_TIMEOUT);
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @Test
    void framesEventsResumesFromTheHeaderAndEndsWithTheError() throws Exception {
        server.stream = call -> {
            var headers = new Metadata();
            headers.put(Headers.AFTER_SEQUENCE, "7");
            call.sendHeaders(headers);
            call.sendMessage(Heartbeats.at(7));
            call.sendMessage(event(8, ""));
            call.sendMessage(Heartbeats.at(12));
            StubServer.refuse(call, revoked());
            return new ServerCall.Listener<>() {};
        };
        var answer = server.send("GET", "/v1/events/stream?after=2&types=invoice.*", "", "Last-Event-ID", "7");

        assertThat(server.last.request())
                .isEqualTo(WatchSubscriptionsRequest.newBuilder()
                        .setAfterSequence(7)
                        .addTypes("invoice.*")
                        .setHeartbeatSeconds(15)
                        .build());
        assertThat(answer.header("content-type")).isEqualTo("text/event-stream");
        assertThat(answer.text())
                .startsWith(": keep-alive\nid: 7\n\nid: 8\nevent: invoice.paid\ndata: {\"object\":\"event\",")
                .contains(
                        "}\n\n: keep-alive\nid: 12\n\nevent: error\ndata: {\"error\":{\"type\":\"authentication_error\"")
                .endsWith("}\n\n");
    }

    @Test
    void aRefusalBeforeTheStreamIsAnOrdinaryError() throws Exception {
        server.stream = call -> {
            throw revoked();
        };
        var answer = server.send("GET", "/v1/events/stream", "");
        assertThat(answer.status()).isEqualTo(401);
        assertThat(answer.at("/error/code")).isEqualTo("invalid_api_key");
        assertThat(server.send("GET", "/v1/events/stream", "", "Last-Event-ID", "x")
                        .status())
                .isEqualTo(400);
    }

    @Test
    void aStalledClientStopsTheServerLosesNothingAndCancelsByLeaving() throws Exception {
        var sent = new AtomicLong();
        var cancelled = new CountDownLatch(1);
        String padding = "x".repeat(64 * 1024);
        server.stream = call -> {
            call.sendHeaders(new Metadata());
            return new ServerCall.Listener<>() {
                @Override
                public void onReady() {
                    while (call.isReady() && sent.get() < 2000) {
                        call.sendMessage(event(sent.incrementAndGet(), padding));
                    }
                }

                @Override
                public void onCancel() {
                    cancelled.countDown();
                }
            };
        };
        try (var socket = server.raw("GET /v1/events/stream")) {
            // Long enough to fill the socket's buffers, and to be cut off if the request timeout applied.
            Thread.sleep(REQUEST_TIMEOUT.plusMillis(500).toMillis());
            long held = sent.get();
            assertThat(held).isBetween(1L, 400L);

            var ids = new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8))
                    .lines()
                    .filter(line -> line.startsWith("id: "))
                    .limit(held + 100)
                    .map(line -> Long.valueOf(line.substring(4)));
            assertThat(ids.toList())
                    .isEqualTo(LongStream.rangeClosed(1, held + 100).boxed().toList());
        }
        assertThat(cancelled.await(30, TimeUnit.SECONDS)).isTrue();
    }

    @Test
    void aStalledClientIsHeldToBytesAndNotToANumberOfMessages() throws Exception {
        var sent = new AtomicLong();
        // One is more than the socket's buffers take.
        String padding = "x".repeat(8 << 20);
        server.stream = call -> {
            call.sendHeaders(new Metadata());
            return new ServerCall.Listener<>() {
                @Override
                public void onReady() {
                    while (call.isReady()) {
                        call.sendMessage(event(sent.incrementAndGet(), padding));
                    }
                }
            };
        };

        try (var socket = server.raw("GET /v1/events/stream")) {
            socket.getInputStream().skipNBytes(1 << 10);
            assertThat(sent.get()).isBetween(1L, 3L);
        }
    }

    @Test
    void theClockMayOutlastTheTimeoutThatEndsOtherCalls() throws Exception {
        server.unary = request -> new CompletableFuture<Message>()
                .completeOnTimeout(
                        TestClock.getDefaultInstance(), REQUEST_TIMEOUT.toMillis() + 300, TimeUnit.MILLISECONDS)
                .join();
        assertThat(server.send("POST", "/v1/test/clock", "").status()).isEqualTo(200);

        var late = server.send("GET", "/v1/test/clock", "");
        assertThat(late.status()).isEqualTo(503);
        assertThat(late.at("/error/code")).isEqualTo("service_unavailable");
    }

    private static ApiException revoked() {
        return new ApiException(Status.Code.UNAUTHENTICATED, "invalid_api_key", "Revoked.");
    }

    private static Event event(long sequence, String id) {
        return Event.newBuilder()
                .setId(id)
                .setSequence(sequence)
                .setType("invoice.paid")
                .build();
    }
}
