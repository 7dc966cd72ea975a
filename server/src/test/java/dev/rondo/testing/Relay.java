package dev.rondo.testing;

import dev.rondo.db.DatabaseUrl;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** A loopback address for a database, which stays the same while the database goes away and comes back. */
public final class Relay implements AutoCloseable {
    private static final int POSTGRES_PORT = 5432;

    private final ServerSocket listener = new ServerSocket(0, 100, InetAddress.getLoopbackAddress());
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final Set<Socket> sockets = new HashSet<>();
    private final DatabaseUrl url;
    private URI target;
    private volatile boolean dropping;

    public Relay(DatabaseUrl database) throws IOException {
        String address = listener.getInetAddress().getHostAddress() + ":" + listener.getLocalPort();
        url = new DatabaseUrl(address, database.database(), database.user(), database.password(), database.options());
        connectTo(database);
        threads.execute(() -> {
            while (!listener.isClosed()) {
                try {
                    join(listener.accept());
                } catch (IOException e) {
                    // The client sees its connection close.
                }
            }
        });
    }

    public DatabaseUrl url() {
        return url;
    }

    public synchronized void connectTo(DatabaseUrl database) {
        target = URI.create("//" + database.servers());
    }

    /** Keeps every connection open, and from now on passes nothing on. */
    public void drop() {
        dropping = true;
    }

    /** Closes every connection, and each new one until {@link #connectTo}. */
    public synchronized void cut() throws IOException {
        target = null;
        for (Socket socket : sockets) {
            socket.close();
        }
        sockets.clear();
    }

    @Override
    public void close() throws IOException {
        listener.close();
        cut();
        threads.shutdown();
    }

    private synchronized void join(Socket client) throws IOException {
        if (target == null) {
            client.close();
            return;
        }
        try {
            var server = new Socket(target.getHost(), target.getPort() < 0 ? POSTGRES_PORT : target.getPort());
            sockets.addAll(List.of(client, server));
            threads.execute(() -> copy(client, server));
            threads.execute(() -> copy(server, client));
        } catch (IOException e) {
            client.close();
        }
    }

    private void copy(Socket from, Socket to) {
        try (from;
                to) {
            to.setTcpNoDelay(true);
            byte[] buffer = new byte[8192];
            for (int count; (count = from.getInputStream().read(buffer)) >= 0; ) {
                if (!dropping) {
                    to.getOutputStream().write(buffer, 0, count);
                }
            }
        } catch (IOException e) {
            // One side has gone, and now both have.
        }
    }
}
