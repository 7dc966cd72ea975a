package dev.rondo.web.kit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.linecorp.armeria.common.ResponseHeaders;
import com.linecorp.armeria.server.Server;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.Test;

class StreamedBodyTest {
    @Test
    void workForABrowserThatStopsReadingIsEndedAndItsBodyNeverPassesForWhole() throws Exception {
        var ended = new CompletableFuture<IOException>();
        StreamedBody.Work endless = body -> {
            try {
                while (true) {
                    body.write("x".repeat(64 << 10));
                    body.flush();
                }
            } catch (IOException e) {
                ended.complete(e);
                throw e;
            }
        };
        try (Server server = Server.builder()
                .http(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))
                .service(
                        "/",
                        (context, request) ->
                                StreamedBody.of(context, ResponseHeaders.of(200), Duration.ofMillis(300), endless))
                .build()) {
            server.start().join();
            try (var browser = new Socket(InetAddress.getLoopbackAddress(), server.activeLocalPort())) {
                browser.setSoTimeout(20_000);
                browser.getOutputStream().write("GET / HTTP/1.1\r\nHost: rondo\r\n\r\n".getBytes(UTF_8));

                assertThat(ended.get(20, TimeUnit.SECONDS)).hasCauseInstanceOf(TimeoutException.class);
                String received = new String(browser.getInputStream().readAllBytes(), UTF_8);
                assertThat(received.endsWith("\r\n0\r\n\r\n"))
                        .as("has the last chunk")
                        .isFalse();
            }
        }
    }
}
