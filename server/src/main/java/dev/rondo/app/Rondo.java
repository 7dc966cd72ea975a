package dev.rondo.app;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Descriptors.ServiceDescriptor;
import com.linecorp.armeria.common.TlsKeyPair;
import com.linecorp.armeria.server.ServerBuilder;
import dev.rondo.api.Refusals;
import dev.rondo.platform.monitoring.Health;
import dev.rondo.platform.monitoring.Metrics;
import dev.rondo.platform.rpc.Routes;
import dev.rondo.platform.rpc.Service;
import dev.rondo.platform.threads.Background;
import dev.rondo.rest.RestApi;
import dev.rondo.store.KeyRotation;
import dev.rondo.store.monitoring.WaitingWork;
import dev.rondo.store.subscriptions.Recount;
import dev.rondo.web.dashboard.Dashboard;
import dev.rondo.web.subscriber.SubscriberPages;
import io.grpc.Channel;
import io.grpc.ManagedChannel;
import io.grpc.Server;
import io.grpc.ServerInterceptors;
import io.grpc.ServerServiceDefinition;
import io.grpc.inprocess.InProcessChannelBuilder;
import io.grpc.inprocess.InProcessServerBuilder;
import io.grpc.protobuf.ProtoServiceDescriptorSupplier;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One running node, on a database that is already migrated. */
public final class Rondo implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Rondo.class);

    /** How long running calls get to finish when the node stops. It is longer than a call waits for the gateway. */
    private static final Duration DRAIN = Duration.ofSeconds(20);

    /** Closed first, so that no new calls come in. */
    private final List<AutoCloseable> intake = new ArrayList<>();

    /** What running calls need, such as the pool and the ports. Closed last, in the reverse order of opening. */
    private final Deque<AutoCloseable> supports = new ArrayDeque<>();

    private final CallThreads calls = new CallThreads();
    private final Assembly node;
    private final ManagedChannel channel;
    private final int port;
    private final int grpcPort;

    /** Null until the background work is told to stop. */
    private @Nullable CompletableFuture<Void> backgroundStopped;

    public Rondo(Config config) throws IOException {
        this(config, null, started -> {});
    }

    /** @param prepare runs once the ports are open, before the node reports that it is ready */
    Rondo(Config config, @Nullable TlsKeyPair tls, Consumer<Rondo> prepare) throws IOException {
        node = new Assembly(config);
        try {
            supports.push(node.database);
            supports.push(node.gateways);
            Recount.runPending(node.database, node.merchants);
            List<ServiceDescriptor> described =
                    node.services.stream().map(Rondo::describe).toList();
            var health = new Health(
                    node.database,
                    described.stream().map(ServiceDescriptor::getFullName).toList(),
                    connection -> KeyRotation.follow(connection, config.encryption()),
                    this::stopUsingDatabase);
            intake.add(health);
            intake.add(calls::refuseMore);
            Metrics metrics = metrics(config);

            List<ServerServiceDefinition> services = node.services.stream()
                    .map(service -> ServerInterceptors.intercept(
                            Routes.bind(Refusals.explained(service), node.admission, calls), calls, metrics.calls()))
                    .toList();
            channel = serveInProcess(services);

            var ports = new Ports(config, tls);
            grpcPort = listen(ports.grpc()
                    .addServices(services)
                    .addService(health.grpcService())
                    .build());
            ServerBuilder web = ports.http();
            health.bind(web);
            metrics.bind(web, RestApi.adminTokenRequired());
            Dashboard.bind(web, channel);
            SubscriberPages.bind(web, channel);
            new RestApi(channel, described).bind(web);
            port = listen(web.build());
            node.links.serveAt(ports.publicUrl(port));

            node.background.forEach(Background::start);
            prepare.accept(this);
            health.started();
        } catch (IOException | RuntimeException e) {
            close();
            throw e;
        }
    }

    public int port() {
        return port;
    }

    public int grpcPort() {
        return grpcPort;
    }

    /** Reaches the services without a socket. */
    public Channel channel() {
        return channel;
    }

    /** Reports not ready and refuses new calls, lets workers and calls finish, and then closes the ports and the pool. */
    @Override
    public void close() {
        intake.forEach(Rondo::close);
        stopBackground(Runnable::run).join();
        close(() -> calls.awaitEnd(DRAIN));
        supports.forEach(Rondo::close);
    }

    /**
     * This node could misread or damage rows of a newer schema or under a newer key, so it stops using the database. The
     * ports stay open, to tell callers and health checks why.
     */
    @SuppressWarnings("FutureReturnValueIgnored") // close() waits for it.
    private void stopUsingDatabase(String reason) {
        node.admission.refuseAll(reason);
        // All at once, so that webhooks and streams don't go on while the workers wait for a gateway.
        stopBackground(task -> new Thread(task, "stop-background").start());
    }

    /** Closes each part once, however often this is called. */
    private synchronized CompletableFuture<Void> stopBackground(Executor executor) {
        if (backgroundStopped == null) {
            backgroundStopped = CompletableFuture.allOf(node.background.stream()
                    .map(part -> CompletableFuture.runAsync(() -> close(part), executor))
                    .toArray(CompletableFuture<?>[]::new));
        }
        return backgroundStopped;
    }

    private Metrics metrics(Config config) {
        var metrics = new Metrics(config.adminToken());
        supports.push(metrics);
        metrics.beforeScrape(new WaitingWork(node.database, config.realTime(), metrics.registry())::refresh);
        metrics.gauge("rondo.calls.running", "Calls that have a thread.", calls::running);
        metrics.gauge("rondo.calls.waiting", "Calls that wait for a thread.", calls::waiting);
        var pool = node.database.pool();
        metrics.gauge("rondo.pool.active", "Database connections in use.", pool::getActiveConnections);
        metrics.gauge("rondo.pool.idle", "Database connections open and free.", pool::getIdleConnections);
        metrics.gauge("rondo.pool.waiting", "Threads that wait for a connection.", pool::getThreadsAwaitingConnection);
        return metrics;
    }

    private ManagedChannel serveInProcess(List<ServerServiceDefinition> services) throws IOException {
        String name = InProcessServerBuilder.generateName();
        Server server = InProcessServerBuilder.forName(name)
                .directExecutor()
                .addServices(services)
                .build()
                .start();
        supports.push(server::shutdownNow);
        ManagedChannel inProcess =
                InProcessChannelBuilder.forName(name).directExecutor().build();
        supports.push(inProcess::shutdownNow);
        return inProcess;
    }

    private int listen(Server grpc) throws IOException {
        supports.push(() -> {
            grpc.shutdown().awaitTermination(Ports.LAST_REPLIES.toMillis(), TimeUnit.MILLISECONDS);
            grpc.shutdownNow().awaitTermination(Ports.LAST_REPLIES.toMillis(), TimeUnit.MILLISECONDS);
        });
        return grpc.start().getPort();
    }

    private int listen(com.linecorp.armeria.server.Server http) {
        supports.push(() -> http.stop().get(Ports.LAST_REPLIES.toMillis() * 3, TimeUnit.MILLISECONDS));
        http.start().join();
        return http.activeLocalPort();
    }

    private static ServiceDescriptor describe(Service service) {
        return ((ProtoServiceDescriptorSupplier)
                        requireNonNull(service.descriptor().getSchemaDescriptor()))
                .getServiceDescriptor();
    }

    /** One part's failure must not keep the others running. */
    private static void close(AutoCloseable part) {
        try {
            part.close();
        } catch (Exception e) {
            LOG.warn("A part of the server did not stop cleanly", e);
        }
    }
}
