package dev.rondo.testing;

import dev.rondo.app.Config;
import dev.rondo.app.Rondo;
import dev.rondo.db.DatabaseUrl;
import dev.rondo.platform.encryption.Encryption;
import io.grpc.ManagedChannel;
import io.grpc.netty.shaded.io.grpc.netty.NettyChannelBuilder;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.time.InstantSource;

/** A whole node in this JVM, on real sockets. Most tests share one, each with a merchant of its own. */
public final class TestServer implements AutoCloseable {
    public static final String ADMIN_TOKEN = "admin-token-of-the-test-server";

    private static TestServer shared;

    private final Config config;
    private final Rondo rondo;
    private final ManagedChannel channel;

    public TestServer(Config config) {
        this.config = config;
        try {
            rondo = new Rondo(config);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        channel = NettyChannelBuilder.forAddress("127.0.0.1", rondo.grpcPort())
                .usePlaintext()
                .build();
    }

    public static synchronized TestServer shared() {
        if (shared == null) {
            shared = new TestServer(config(TestDatabase.migrated()));
            TestDatabase.onExit(shared::close);
        }
        return shared;
    }

    /** Stripe's address is a loopback port on which nothing listens, until a test gives one of its own. */
    public static Config config(DatabaseUrl database) {
        return new Config(
                "127.0.0.1",
                0,
                0,
                database,
                ADMIN_TOKEN,
                new Encryption(new byte[Encryption.KEY_BYTES]),
                0,
                true,
                URI.create("http://127.0.0.1:1"),
                null,
                null,
                null,
                null,
                InstantSource.system());
    }

    public Config config() {
        return config;
    }

    public URI url() {
        return URI.create("http://127.0.0.1:" + rondo.port());
    }

    /** To the gRPC port. */
    public ManagedChannel channel() {
        return channel;
    }

    public Api admin() {
        return new Api(url(), ADMIN_TOKEN);
    }

    /** A new test merchant whose clock stands at a date or an instant. */
    public Shop merchantAt(String time) {
        return merchant("{'name':'Shop','mode':'test','clock':'%s'}".formatted(Shop.instant(time)));
    }

    public Shop merchant(String json) {
        return Shop.open(admin(), json);
    }

    @Override
    public void close() {
        channel.shutdownNow();
        try {
            rondo.close();
        } catch (Exception e) {
            throw new IllegalStateException(e);
        }
    }
}
