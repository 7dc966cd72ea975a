package dev.rondo.delivery.streams;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rondo.testing.Api;
import dev.rondo.v1.SubscriptionServiceGrpc;
import dev.rondo.v1.WatchSubscriptionsRequest;
import io.grpc.Channel;
import io.grpc.StatusException;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** A client's end of one stream. It reads only when asked, so a test can stall it. */
interface Follower extends AutoCloseable {
    /** The next event's sequence. Throws once the stream has ended. */
    long next();

    @Override
    void close();

    default List<Long> take(long count) {
        return LongStream.range(0, count).mapToObj(i -> next()).toList();
    }

    static List<Long> range(long first, long last) {
        return LongStream.rangeClosed(first, last).boxed().toList();
    }

    static WatchSubscriptionsRequest.Builder after(long sequence) {
        return WatchSubscriptionsRequest.newBuilder().setAfterSequence(sequence);
    }

    static Follower grpc(Channel channel, Api api, WatchSubscriptionsRequest.Builder request) {
        var call = api.signed(SubscriptionServiceGrpc.newBlockingV2Stub(channel))
                .withDeadlineAfter(30, TimeUnit.SECONDS)
                .watchSubscriptions(request.build());
        return new Follower() {
            @Override
            public long next() {
                try {
                    return call.read().getSequence();
                } catch (StatusException e) {
                    throw e.getStatus().asRuntimeException(e.getTrailers());
                } catch (InterruptedException e) {
                    throw new IllegalStateException(e);
                }
            }

            /**
             * A blocking call runs its callbacks only within {@code read}, and a message that waits in one holds a
             * network buffer. So it is read to its end.
             */
            @Override
            public void close() {
                call.cancel("The test has read enough", null);
                try {
                    while (call.read() != null) {}
                } catch (StatusException ended) {
                    // By the cancel, or by what a test has seen already.
                } catch (InterruptedException e) {
                    Thread.currentThread().interrupt();
                }
            }
        };
    }

    /** Returns once the server has accepted the stream. An error frame is thrown, with its JSON as the message. */
    static Follower sse(Api api, String query, String... headers) {
        try {
            var socket = new Socket();
            socket.setReceiveBufferSize(16 << 10);
            socket.setSoTimeout(20_000);
            socket.connect(new InetSocketAddress(api.url().getHost(), api.url().getPort()));
            String request = "GET /v1/events/stream?%s HTTP/1.1\r\nHost: rondo\r\nAuthorization: Bearer %s\r\n%s\r\n"
                    .formatted(
                            query,
                            api.key(),
                            Stream.of(headers).map(header -> header + "\r\n").collect(Collectors.joining()));
            socket.getOutputStream().write(request.getBytes(StandardCharsets.UTF_8));
            var lines = new BufferedReader(new InputStreamReader(socket.getInputStream(), StandardCharsets.UTF_8));
            String status = lines.readLine();
            if (status == null || !status.contains(" 200 ")) {
                socket.close();
                throw new IOException("Refused: " + status);
            }
            return new Follower() {
                @Override
                public long next() {
                    try {
                        for (String line = lines.readLine(); line != null; line = lines.readLine()) {
                            if (line.startsWith("data: ")) {
                                JsonNode data = Api.json(line.substring("data: ".length()));
                                if (data.has("error")) {
                                    throw new IOException(data.toString());
                                }
                                return data.get("sequence").asLong();
                            }
                        }
                        throw new IOException("The stream has ended");
                    } catch (IOException e) {
                        throw new UncheckedIOException(e);
                    }
                }

                @Override
                public void close() {
                    try {
                        socket.close();
                    } catch (IOException e) {
                        throw new UncheckedIOException(e);
                    }
                }
            };
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
