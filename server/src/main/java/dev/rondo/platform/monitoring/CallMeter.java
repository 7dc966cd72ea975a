package dev.rondo.platform.monitoring;

import dev.rondo.wire.Headers;
import io.grpc.ForwardingServerCall.SimpleForwardingServerCall;
import io.grpc.ForwardingServerCallListener.SimpleForwardingServerCallListener;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import io.grpc.Status;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;

/** Counts and times every call, whichever way it came, and logs it at the debug level. */
final class CallMeter implements ServerInterceptor {
    private static final Logger LOG = LoggerFactory.getLogger(CallMeter.class);
    private static final Duration[] BUCKETS = LongStream.of(5, 10, 25, 50, 100, 250, 500, 1000, 2500, 10_000)
            .mapToObj(Duration::ofMillis)
            .toArray(Duration[]::new);

    private record Series(String rpc, Status.Code code) {}

    private final MeterRegistry registry;
    private final Map<Series, Timer> timers = new ConcurrentHashMap<>();

    CallMeter(MeterRegistry registry) {
        this.registry = registry;
    }

    @Override
    public <Q, R> ServerCall.Listener<Q> interceptCall(
            ServerCall<Q, R> call, Metadata headers, ServerCallHandler<Q, R> next) {
        var timed = new TimedCall<>(call);
        return new SimpleForwardingServerCallListener<>(next.startCall(timed, headers)) {
            @Override
            public void onCancel() {
                timed.record(Status.Code.CANCELLED);
                super.onCancel();
            }
        };
    }

    private Timer timer(Series series) {
        return Timer.builder("rondo.requests")
                .description("Calls from gRPC, REST and the dashboard. A stream counts when it ends.")
                .tags("rpc", series.rpc(), "code", series.code().name())
                .serviceLevelObjectives(BUCKETS)
                .register(registry);
    }

    private final class TimedCall<Q, R> extends SimpleForwardingServerCall<Q, R> {
        private final long began = System.nanoTime();
        private final AtomicBoolean recorded = new AtomicBoolean();
        private volatile @Nullable String requestId;

        TimedCall(ServerCall<Q, R> call) {
            super(call);
        }

        @Override
        public void sendHeaders(Metadata headers) {
            noteRequestId(headers);
            super.sendHeaders(headers);
        }

        @Override
        public void close(Status status, Metadata trailers) {
            noteRequestId(trailers);
            record(status.getCode());
            super.close(status, trailers);
        }

        private void noteRequestId(Metadata metadata) {
            if (requestId == null && LOG.isDebugEnabled()) {
                requestId = metadata.get(Headers.REQUEST_ID);
            }
        }

        void record(Status.Code code) {
            if (recorded.getAndSet(true)) {
                return;
            }
            Duration took = Duration.ofNanos(System.nanoTime() - began);
            String rpc = getMethodDescriptor().getFullMethodName();
            timers.computeIfAbsent(new Series(rpc, code), CallMeter.this::timer).record(took);
            if (LOG.isDebugEnabled()) {
                try (var unused = MDC.putCloseable("request_id", requestId)) {
                    LOG.debug("{} {} {} ms", rpc, code, took.toMillis());
                }
            }
        }
    }
}
