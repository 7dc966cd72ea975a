package dev.rondo.app;

import static java.util.Objects.requireNonNullElse;

import com.linecorp.armeria.common.TlsKeyPair;
import com.linecorp.armeria.common.metric.NoopMeterRegistry;
import com.linecorp.armeria.server.Server;
import com.linecorp.armeria.server.ServerBuilder;
import dev.rondo.db.SetupException;
import io.grpc.netty.shaded.io.grpc.netty.GrpcSslContexts;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.netty.shaded.io.netty.handler.ssl.SslContextBuilder;
import io.grpc.protobuf.services.ProtoReflectionService;
import io.grpc.protobuf.services.ProtoReflectionServiceV1;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** The transport settings of the two ports: addresses, TLS, limits and keep-alive. */
record Ports(Config config, @Nullable TlsKeyPair tls) {
    private static final int MAX_MESSAGE_BYTES = 1 << 20;

    /** Finds dead peers, and keeps proxies from closing a quiet gRPC stream. SSE has heartbeats of its own. */
    private static final Duration PING = Duration.ofSeconds(30);

    /** Longer than load balancers keep an idle connection, so that they never reuse one that is closing. */
    private static final Duration IDLE = Duration.ofMinutes(11);

    /**
     * The time-out of an HTTP request, long enough for several waits for the gateway. Streams and clock moves have
     * none.
     */
    private static final Duration REQUEST = Duration.ofSeconds(60);

    /** How long a port stays open at shutdown for replies that are still being sent. */
    static final Duration LAST_REPLIES = Duration.ofSeconds(2);

    @SuppressWarnings("deprecation") // Many tools still speak only v1alpha reflection.
    NettyServerBuilder grpc() throws SSLException {
        var arriving = new ArrivingMessages();
        var server = NettyServerBuilder.forAddress(free(config.grpcPort(), "--grpc-port"))
                .directExecutor()
                .maxInboundMessageSize(MAX_MESSAGE_BYTES)
                .addStreamTracerFactory(arriving)
                .intercept(arriving)
                .keepAliveTime(PING.toSeconds(), TimeUnit.SECONDS)
                .permitKeepAliveTime(5, TimeUnit.SECONDS)
                .permitKeepAliveWithoutCalls(true)
                .addService(ProtoReflectionServiceV1.newInstance())
                .addService(ProtoReflectionService.newInstance());
        if (tls != null) {
            server.sslContext(
                    GrpcSslContexts.configure(SslContextBuilder.forServer(tls.privateKey(), tls.certificateChain()))
                            .build());
        }
        return server;
    }

    ServerBuilder http() {
        InetSocketAddress address = free(config.port(), "--port");
        ServerBuilder server = Server.builder()
                .requestTimeout(REQUEST)
                .idleTimeout(IDLE)
                .gracefulShutdownTimeout(Duration.ofMillis(1), LAST_REPLIES)
                .meterRegistry(NoopMeterRegistry.get())
                .disableServerHeader();
        return tls == null ? server.http(address) : server.https(address).tls(tls);
    }

    /** Where subscribers' links lead. An address that stands for all of the machine's is no place to send a browser. */
    URI publicUrl(int port) {
        String host = config.host().matches("0\\.0\\.0\\.0|::") ? "localhost" : config.host();
        return requireNonNullElse(
                config.publicUrl(),
                URI.create((tls == null ? "http://" : "https://")
                        + (host.contains(":") && !host.startsWith("[") ? "[" + host + "]" : host) + ":" + port));
    }

    /** Tries the address first, since the servers' own failures to bind are long and don't name the flag. */
    private InetSocketAddress free(int port, String flag) {
        var address = new InetSocketAddress(config.host(), port);
        try (var probe = new ServerSocket()) {
            probe.bind(address);
            return address;
        } catch (IOException e) {
            throw new SetupException(
                    "Cannot listen on " + config.host() + ":" + port + ": " + e.getMessage() + ". Pass a different "
                            + flag + " or --host.",
                    e);
        }
    }
}
