package dev.rondo.platform.monitoring;

import com.linecorp.armeria.common.HttpHeaderNames;
import com.linecorp.armeria.common.HttpResponse;
import com.linecorp.armeria.common.HttpStatus;
import com.linecorp.armeria.common.MediaType;
import com.linecorp.armeria.common.RequestHeaders;
import com.linecorp.armeria.server.HttpService;
import com.linecorp.armeria.server.ServerBuilder;
import dev.rondo.platform.encryption.Encryption;
import dev.rondo.wire.Headers;
import io.grpc.ServerInterceptor;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.jvm.JvmGcMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmThreadMetrics;
import io.micrometer.core.instrument.binder.system.FileDescriptorMetrics;
import io.micrometer.core.instrument.binder.system.ProcessorMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.security.MessageDigest;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;

/** Serves {@code /metrics} to Prometheus, behind the admin token. */
public final class Metrics implements AutoCloseable {

    private static final MediaType EXPOSITION = MediaType.parse("text/plain; version=0.0.4; charset=utf-8");

    private final PrometheusMeterRegistry registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    private final JvmGcMetrics garbageCollection = new JvmGcMetrics();
    private final ServerInterceptor calls = new CallMeter(registry);
    private final List<Runnable> beforeScrape = new CopyOnWriteArrayList<>();
    private final byte[] adminTokenHash;

    public Metrics(String adminToken) {
        adminTokenHash = Encryption.sha256(adminToken);
        List.of(
                        garbageCollection,
                        new JvmMemoryMetrics(),
                        new JvmThreadMetrics(),
                        new ProcessorMetrics(),
                        new FileDescriptorMetrics(),
                        new UptimeMetrics())
                .forEach(meters -> meters.bindTo(registry));
    }

    /** Counts and times the calls that pass through it. */
    public ServerInterceptor calls() {
        return calls;
    }

    public MeterRegistry registry() {
        return registry;
    }

    /** Runs {@code refresh} at the start of every scrape, on a thread that may block. */
    public void beforeScrape(Runnable refresh) {
        beforeScrape.add(refresh);
    }

    public void gauge(String name, String description, Supplier<Number> value) {
        Gauge.builder(name, value).description(description).register(registry);
    }

    /** {@code unauthorized} answers a request without the admin token. */
    public void bind(ServerBuilder server, HttpService unauthorized) {
        server.service(
                "/metrics",
                (context, request) -> isOperator(request.headers())
                        ? HttpResponse.of(CompletableFuture.supplyAsync(this::scrape, context.blockingTaskExecutor()))
                        : unauthorized.serve(context, request));
    }

    @Override
    public void close() {
        garbageCollection.close();
        registry.close();
    }

    private HttpResponse scrape() {
        beforeScrape.forEach(Runnable::run);
        return HttpResponse.of(HttpStatus.OK, EXPOSITION, registry.scrape());
    }

    private boolean isOperator(RequestHeaders headers) {
        String token =
                Headers.credential(headers.get(HttpHeaderNames.AUTHORIZATION), headers.get(Headers.API_KEY.name()));
        return MessageDigest.isEqual(Encryption.sha256(token), adminTokenHash);
    }
}
