package dev.rondo.db;

import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** Gives each request of any client to the next of a few shared sessions, on a server that asks for no password. */
final class TransactionPooler implements AutoCloseable {
    private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

    private final ServerSocket listener = new ServerSocket(0, 10, LOOPBACK);
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final List<Socket> sessions = new ArrayList<>();
    private final DatabaseUrl url;
    private byte[] greeting;
    private int requests;

    TransactionPooler(DatabaseUrl database, int port, int size) throws IOException {
        url = new DatabaseUrl(
                "127.0.0.1:" + listener.getLocalPort(),
                database.database(),
                database.user(),
                null,
                Map.of("sslmode", "disable"));
        for (int i = 0; i < size; i++) {
            sessions.add(new Socket(LOOPBACK, port));
        }
        threads.execute(() -> {
            try {
                while (true) {
                    Socket client = listener.accept();
                    threads.execute(() -> serve(client));
                }
            } catch (IOException e) {
                // The pooler was closed.
            }
        });
    }

    DatabaseUrl url() {
        return url;
    }

    @Override
    public void close() throws IOException {
        listener.close();
        for (Socket session : sessions) {
            session.close();
        }
        threads.shutdown();
    }

    private void serve(Socket client) {
        try (client) {
            var in = new DataInputStream(client.getInputStream());
            var startup = new ByteArrayOutputStream();
            copyBody(in, startup);
            client.getOutputStream().write(greet(startup.toByteArray()));
            while (true) {
                client.getOutputStream().write(ask(readThrough(in, "SQ")));
            }
        } catch (IOException e) {
            // The client has gone.
        }
    }

    private synchronized byte[] greet(byte[] startup) throws IOException {
        while (requests < sessions.size()) {
            greeting = ask(startup);
        }
        return greeting;
    }

    private synchronized byte[] ask(byte[] request) throws IOException {
        Socket session = sessions.get(requests++ % sessions.size());
        session.getOutputStream().write(request);
        return readThrough(new DataInputStream(session.getInputStream()), "Z");
    }

    /** Reads messages, up to the first of one of these types. */
    private static byte[] readThrough(DataInputStream in, String types) throws IOException {
        var messages = new ByteArrayOutputStream();
        int type;
        do {
            type = in.readUnsignedByte();
            messages.write(type);
            copyBody(in, messages);
        } while (types.indexOf(type) < 0);
        return messages.toByteArray();
    }

    private static void copyBody(DataInputStream in, ByteArrayOutputStream out) throws IOException {
        int length = in.readInt();
        new DataOutputStream(out).writeInt(length);
        out.write(in.readNBytes(length - Integer.BYTES));
    }
}
