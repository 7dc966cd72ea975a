package dev.rondo.app;

import com.google.protobuf.MessageLite;
import dev.rondo.db.ConnectionShare;
import dev.rondo.platform.rpc.CallRunner;
import dev.rondo.shares.Lanes;
import dev.rondo.shares.MemoryBudget;
import io.grpc.Context;
import io.grpc.ForwardingServerCallListener.SimpleForwardingServerCallListener;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs calls, and rejects those for which there is no thread, no place in a queue or no memory. A merchant has a bounded
 * share of each, and of the database's connections. As an interceptor, it learns the size of each call's request.
 */
final class CallThreads implements CallRunner, ServerInterceptor {
    private static final int THREADS = 128;
    private static final int WAITING = 1000;

    /** However many merchants are busy, a quarter of the threads is left for those that ask for few. */
    private static final Lanes.Limits OF_A_MERCHANT = new Lanes.Limits(4, 48, 96, WAITING);

    /** The most that a message takes on the heap for each of its bytes on the wire. */
    static final long EXPANSION = 40;

    private static final Context.Key<Integer> REQUEST_BYTES = Context.keyWithDefault("request-bytes", 0);

    private final Lanes lanes = new Lanes(OF_A_MERCHANT);
    private final Map<UUID, MemoryBudget> memory = new ConcurrentHashMap<>();
    private final ConnectionShares connections = ConnectionShares.ofThisMachine();
    private final MemoryBudget requests = MemoryBudget.ofHeap(4);
    private final ThreadPoolExecutor pool = new ThreadPoolExecutor(
            THREADS, THREADS, 1, TimeUnit.MINUTES, new ArrayBlockingQueue<>(WAITING), task -> new Thread(task, "call"));

    CallThreads() {
        pool.allowCoreThreadTimeOut(true);
    }

    @Override
    public <Q, R> ServerCall.Listener<Q> interceptCall(
            ServerCall<Q, R> call, Metadata headers, ServerCallHandler<Q, R> next) {
        return new SimpleForwardingServerCallListener<>(next.startCall(call, headers)) {
            @Override
            public void onMessage(Q request) {
                Context.current()
                        .withValue(REQUEST_BYTES, ((MessageLite) request).getSerializedSize())
                        .run(() -> super.onMessage(request));
            }
        };
    }

    @Override
    public void run(Supplier<@Nullable Admitted> admission) {
        long bytes = REQUEST_BYTES.get() * EXPANSION;
        MemoryBudget.Claim claim = requests.claim();
        try {
            if (!claim.raiseTo(bytes)) {
                throw new RejectedExecutionException("Large requests have taken the memory");
            }
            pool.execute(() -> proceed(admission.get(), bytes, claim));
        } catch (RejectedExecutionException e) {
            claim.release();
            throw e;
        }
    }

    private void proceed(@Nullable Admitted call, long bytes, MemoryBudget.Claim ofNode) {
        if (call == null || call.merchantId() == null) {
            Optional.ofNullable(call).ifPresent(it -> it.work().run());
            ofNode.release();
            return;
        }
        ConnectionShare share = connections.of(call.merchantId());
        MemoryBudget.Claim own = memory.computeIfAbsent(call.merchantId(), id -> MemoryBudget.ofHeap(8))
                .claim();
        Consumer<Runnable> endWith = step -> {
            share.run(step);
            own.release();
            ofNode.release();
        };
        if (!own.raiseTo(bytes) || !lanes.run(call.merchantId(), () -> endWith.accept(call.work()))) {
            endWith.accept(call.turnAway());
        }
    }

    int running() {
        return pool.getActiveCount();
    }

    int waiting() {
        return pool.getQueue().size() + lanes.waiting();
    }

    /** Rejects every further call. Those accepted still run. */
    void refuseMore() {
        pool.shutdown();
    }

    void awaitEnd(Duration patience) throws InterruptedException {
        pool.shutdown();
        if (!pool.awaitTermination(patience.toMillis(), TimeUnit.MILLISECONDS)) {
            pool.shutdownNow();
        }
        connections.close();
    }
}
