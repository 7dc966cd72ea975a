package dev.rondo.testing;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.util.ArrayList;
import java.util.List;

/** Closes a test's servers without waiting for them, since each idles for two seconds before its port is gone. */
public final class Leftovers implements AutoCloseable {
    private final List<AutoCloseable> servers = new ArrayList<>();

    @CanIgnoreReturnValue
    public <T extends AutoCloseable> T add(T server) {
        servers.add(server);
        return server;
    }

    @Override
    public void close() {
        for (AutoCloseable server : servers) {
            new Thread(
                            () -> {
                                try {
                                    server.close();
                                } catch (Exception e) {
                                    throw new IllegalStateException(e);
                                }
                            },
                            "leftover")
                    .start();
        }
    }
}
