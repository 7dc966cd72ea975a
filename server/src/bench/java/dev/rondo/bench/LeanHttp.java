package dev.rondo.bench;

import dev.rondo.testing.Api;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.UUID;

/** One kept-alive HTTP/1.1 connection. The load shares two cores with the server, so it must cost next to nothing. */
final class LeanHttp {
    private final Socket socket;
    private final InputStream in;
    private final String key;

    LeanHttp(Api api) {
        try {
            socket = new Socket(api.url().getHost(), api.url().getPort());
            socket.setTcpNoDelay(true);
            in = new BufferedInputStream(socket.getInputStream(), 16_384);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        key = api.key();
    }

    String get(String path) throws IOException {
        return exchange("GET " + path, "", "");
    }

    /** The body must be ASCII. */
    String post(String path, String body) throws IOException {
        return exchange(
                "POST " + path,
                "Idempotency-Key: " + UUID.randomUUID() + "\r\nContent-Length: " + body.length() + "\r\n",
                body);
    }

    private String exchange(String start, String headers, String body) throws IOException {
        String request = start + " HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer " + key + "\r\n" + headers
                + "\r\n" + body;
        socket.getOutputStream().write(request.getBytes(StandardCharsets.US_ASCII));
        String status = line();
        int length = 0;
        for (String header = line(); !header.isEmpty(); header = line()) {
            if (header.regionMatches(true, 0, "content-length:", 0, 15)) {
                length = Integer.parseInt(header.substring(15).strip());
            }
        }
        String reply = new String(in.readNBytes(length), StandardCharsets.UTF_8);
        if (!status.startsWith("HTTP/1.1 20")) {
            throw new IOException(start + " gave " + status + ": " + reply);
        }
        return reply;
    }

    private String line() throws IOException {
        var line = new StringBuilder();
        for (int next = in.read(); next != '\n'; next = in.read()) {
            if (next < 0) {
                throw new IOException("The server closed the connection");
            }
            line.append((char) next);
        }
        return line.toString().stripTrailing();
    }
}
