package dev.rondo.app;

import static java.util.Objects.requireNonNull;

import dev.rondo.platform.rpc.Errors;
import dev.rondo.shares.MemoryBudget;
import io.grpc.Context;
import io.grpc.ForwardingServerCallListener.SimpleForwardingServerCallListener;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import io.grpc.ServerStreamTracer;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.protobuf.StatusProto;
import org.jspecify.annotations.Nullable;

/**
 * Limits the memory that gRPC messages take while they arrive and are parsed. It is both a stream tracer, which sees
 * the bytes arrive, and an interceptor, which can refuse the call. With a direct executor both run on the connection's
 * thread, so they need no lock.
 */
final class ArrivingMessages extends ServerStreamTracer.Factory implements ServerInterceptor {
    private static final Context.Key<Arrival> ARRIVAL = Context.key("arrival");

    private final MemoryBudget budget = MemoryBudget.ofHeap(4);

    @Override
    public ServerStreamTracer newServerStreamTracer(String method, Metadata headers) {
        return new Arrival(budget.claim());
    }

    @Override
    public <Q, R> ServerCall.Listener<Q> interceptCall(
            ServerCall<Q, R> call, Metadata headers, ServerCallHandler<Q, R> next) {
        Arrival arrival = requireNonNull(ARRIVAL.get());
        arrival.call = call;
        return new SimpleForwardingServerCallListener<>(next.startCall(call, headers)) {
            @Override
            public void onMessage(Q message) {
                arrival.call = null;
                arrival.claim.release();
                if (!arrival.refused) {
                    super.onMessage(message);
                }
            }

            @Override
            public void onHalfClose() {
                if (!arrival.refused) {
                    super.onHalfClose();
                }
            }
        };
    }

    private static final class Arrival extends ServerStreamTracer {
        final MemoryBudget.Claim claim;

        /** Null once the message has arrived, when it is too late to refuse it for its size. */
        @Nullable
        ServerCall<?, ?> call;

        boolean refused;
        private long bytes;

        Arrival(MemoryBudget.Claim claim) {
            this.claim = claim;
        }

        @Override
        public Context filterContext(Context context) {
            return context.withValue(ARRIVAL, this);
        }

        @Override
        public void inboundWireSize(long more) {
            bytes += more;
            if (call != null && !refused && !claim.raiseTo(bytes * CallThreads.EXPANSION)) {
                refused = true;
                StatusRuntimeException busy = StatusProto.toStatusRuntimeException(
                        Errors.unavailable("The server is too busy.").toProto());
                call.close(busy.getStatus(), requireNonNull(busy.getTrailers()));
            }
        }

        @Override
        public void streamClosed(Status status) {
            claim.release();
        }
    }
}
