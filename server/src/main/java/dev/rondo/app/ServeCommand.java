package dev.rondo.app;

import dev.rondo.db.DatabaseUrl;
import dev.rondo.db.EmbeddedDatabase;
import dev.rondo.db.Migrations;
import java.net.URI;
import java.time.InstantSource;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code rondo serve}. */
@Command(name = "serve", description = "Run the server.")
final class ServeCommand implements Callable<Integer> {
    @Option(names = "--host")
    private String host = "127.0.0.1";

    @Option(names = "--port")
    private int port = 8080;

    @Option(names = "--grpc-port")
    private int grpcPort = 9090;

    @Mixin
    private StorageOptions storage = new StorageOptions();

    @Option(names = "--admin-token")
    private @Nullable String adminToken;

    @Option(names = "--rate-limit")
    private int rateLimit = 1000;

    @Option(names = "--allow-private-webhooks")
    private boolean allowPrivateWebhooks;

    @Option(names = "--stripe-api-base")
    private @Nullable URI stripeApiBase;

    @Option(names = "--stripe-rate-limit")
    private @Nullable Integer stripeRateLimit;

    @Override
    public Integer call() throws Exception {
        EmbeddedDatabase embedded = storage.databaseUrl == null ? EmbeddedDatabase.start(storage.dataDir) : null;
        DatabaseUrl url = embedded == null ? DatabaseUrl.parse(storage.databaseUrl) : embedded.url();
        Migrations.apply(url);
        var rondo = new Rondo(new Config(
                host,
                port,
                grpcPort,
                url,
                adminToken == null ? storage.secrets().adminToken() : adminToken,
                StorageOptions.encryption(
                        storage.encryptionKey == null ? storage.secrets().newEncryptionKey() : storage.encryptionKey),
                rateLimit,
                allowPrivateWebhooks,
                stripeApiBase,
                stripeRateLimit,
                InstantSource.system()));
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            try (embedded) {
                rondo.close();
            } catch (Exception e) {
                throw new IllegalStateException(e);
            }
        }));
        new CountDownLatch(1).await();
        return 0;
    }
}
