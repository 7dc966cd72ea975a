package dev.rondo.bench;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.testing.Api;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedSelectorException;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;

/** Reads all its sockets on one thread. An event has arrived when its {@code data} line has ended. */
final class SseAudience implements Audience {
    private final Api api;
    private final Selector selector;
    private final List<SocketChannel> sockets = new ArrayList<>();
    private final ByteBuffer buffer = ByteBuffer.allocate(1 << 16);

    SseAudience(Api api) {
        this.api = api;
        try {
            selector = Selector.open();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        new Thread(this::readAll, "sse-audience").start();
    }

    @Override
    public void add(Arrivals listener) {
        String request = "GET /v1/events/stream?after=%d HTTP/1.1\r\nHost: rondo\r\nx-api-key: %s\r\n\r\n"
                .formatted(listener.after(), api.key());
        try {
            var socket = SocketChannel.open(
                    new InetSocketAddress(api.url().getHost(), api.url().getPort()));
            sockets.add(socket);
            socket.write(StandardCharsets.UTF_8.encode(request));
            assertThat(socket.socket().getInputStream().readNBytes(12))
                    .asString(StandardCharsets.UTF_8)
                    .isEqualTo("HTTP/1.1 200");
            socket.configureBlocking(false).register(selector, SelectionKey.OP_READ, new Lines(listener));
            selector.wakeup();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() {
        try {
            selector.close();
            for (SocketChannel socket : sockets) {
                socket.close();
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void readAll() {
        try {
            while (selector.isOpen()) {
                selector.select(this::read);
            }
        } catch (ClosedSelectorException e) {
            // The benchmark is over.
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void read(SelectionKey key) {
        var lines = (Lines) key.attachment();
        try {
            int count = ((SocketChannel) key.channel()).read(buffer.clear());
            if (count < 0) {
                throw new IOException("The stream has ended");
            }
            lines.take(new String(buffer.array(), 0, count, StandardCharsets.ISO_8859_1));
        } catch (IOException e) {
            lines.listener.fail(e.toString());
            key.cancel();
        }
    }

    /** The server never splits a frame between chunks, so a chunk's size is just one more line to pass over. */
    private static final class Lines {
        private final Arrivals listener;
        private String unfinished = "";
        private long sequence;

        Lines(Arrivals listener) {
            this.listener = listener;
        }

        void take(String more) {
            String text = unfinished.isEmpty() ? more : unfinished + more;
            int start = 0;
            for (int end = text.indexOf('\n'); end >= 0; end = text.indexOf('\n', start)) {
                if (text.startsWith("id: ", start)) {
                    sequence = Long.parseLong(text, start + "id: ".length(), end, 10);
                } else if (text.startsWith("data: ", start)) {
                    listener.add(sequence);
                }
                start = end + 1;
            }
            unfinished = text.substring(start);
        }
    }
}
