package dev.rondo.app;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Descriptors;
import com.linecorp.armeria.common.HttpResponse;
import com.linecorp.armeria.server.ServerBuilder;
import dev.rondo.rest.RestApi;
import dev.rondo.rpc.Admission;
import dev.rondo.rpc.Routes;
import io.grpc.ManagedChannel;
import io.grpc.Server;
import io.grpc.ServerServiceDefinition;
import io.grpc.inprocess.InProcessChannelBuilder;
import io.grpc.inprocess.InProcessServerBuilder;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.protobuf.ProtoServiceDescriptorSupplier;
import io.grpc.protobuf.services.HealthStatusManager;
import io.grpc.protobuf.services.ProtoReflectionServiceV1;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** One running node, on a database that is already migrated. */
public final class Rondo implements AutoCloseable {
    private static final int CALL_THREADS = 128;
    private static final int CALLS_WAITING = 1000;

    private final Assembly node;
    private final ThreadPoolExecutor calls;
    private final Server inProcess;
    private final Server grpc;
    private final ManagedChannel channel;
    private final com.linecorp.armeria.server.Server http;

    public Rondo(Config config) throws IOException {
        node = new Assembly(config);
        calls = new ThreadPoolExecutor(
                CALL_THREADS,
                CALL_THREADS,
                1,
                TimeUnit.MINUTES,
                new ArrayBlockingQueue<>(CALLS_WAITING),
                task -> new Thread(task, "call"));
        calls.allowCoreThreadTimeOut(true);
        var admission = new Admission(node.keys::find, config.adminToken(), config.rateLimit());
        List<ServerServiceDefinition> services = node.services.stream()
                .map(service -> Routes.bind(service, admission, calls))
                .toList();

        String name = InProcessServerBuilder.generateName();
        inProcess = InProcessServerBuilder.forName(name)
                .directExecutor()
                .addServices(services)
                .build()
                .start();
        channel = InProcessChannelBuilder.forName(name).directExecutor().build();
        grpc = NettyServerBuilder.forAddress(new InetSocketAddress(config.host(), config.grpcPort()))
                .directExecutor()
                .maxInboundMessageSize(1 << 20)
                .addServices(services)
                .addService(new HealthStatusManager().getHealthService())
                .addService(ProtoReflectionServiceV1.newInstance())
                .build()
                .start();

        ServerBuilder web =
                com.linecorp.armeria.server.Server.builder().http(new InetSocketAddress(config.host(), config.port()));
        web.service("/healthz", (context, request) -> HttpResponse.of("ok\n"));
        node.pages.forEach(page -> page.accept(web, channel));
        List<Descriptors.ServiceDescriptor> described = node.services.stream()
                .map(service -> ((ProtoServiceDescriptorSupplier)
                                requireNonNull(service.descriptor().getSchemaDescriptor()))
                        .getServiceDescriptor())
                .toList();
        new RestApi(channel, described).bind(web);
        http = web.build();
        http.start().join();
        node.onStart.forEach(Runnable::run);
    }

    public int port() {
        return http.activeLocalPort();
    }

    public int grpcPort() {
        return grpc.getPort();
    }

    /** Reaches the services without a socket. */
    public io.grpc.Channel channel() {
        return channel;
    }

    @Override
    public void close() throws Exception {
        for (AutoCloseable part : node.background) {
            part.close();
        }
        http.stop().join();
        grpc.shutdownNow();
        channel.shutdownNow();
        inProcess.shutdownNow();
        calls.shutdown();
        node.gateways.close();
        node.database.close();
    }
}
