package dev.rondo.app;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.testing.TestServer;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class PingTest {
    private static final int SETTINGS = 4;
    private static final int PING = 6;

    @Test
    void aQuietGrpcConnectionIsPinged() throws IOException {
        int port = URI.create("//" + TestServer.shared().channel().authority()).getPort();
        try (var socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
            socket.setSoTimeout(90_000);
            socket.getOutputStream().write("PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n".getBytes(US_ASCII));
            socket.getOutputStream().write(new byte[] {0, 0, 0, SETTINGS, 0, 0, 0, 0, 0});

            var in = new DataInputStream(socket.getInputStream());
            List<Integer> frames = new ArrayList<>();
            while (!frames.contains(PING)) {
                int lengthAndType = in.readInt();
                frames.add(lengthAndType & 0xff);
                in.skipNBytes(5L + (lengthAndType >>> 8));
            }
            assertThat(frames).startsWith(SETTINGS).endsWith(PING);
        }
    }
}
