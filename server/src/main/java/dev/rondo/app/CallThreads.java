package dev.rondo.app;

import com.google.protobuf.MessageLite;
import dev.rondo.rest.MemoryBudget;
import io.grpc.Context;
import io.grpc.ForwardingServerCallListener.SimpleForwardingServerCallListener;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import java.time.Duration;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/**
 * Runs calls, and rejects those for which there is no thread, no place in the queue or no memory. As an interceptor, it
 * learns the size of the request that each task holds.
 */
final class CallThreads implements Executor, ServerInterceptor {
    private static final int THREADS = 128;
    private static final int WAITING = 1000;

    /** The most that a message takes on the heap for each of its bytes on the wire. */
    static final long EXPANSION = 40;

    private static final Context.Key<Integer> REQUEST_BYTES = Context.keyWithDefault("request-bytes", 0);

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
    public void execute(Runnable call) {
        MemoryBudget.Claim claim = requests.claim();
        try {
            if (!claim.raiseTo(REQUEST_BYTES.get() * EXPANSION)) {
                throw new RejectedExecutionException("Large requests have taken the memory");
            }
            pool.execute(() -> {
                try {
                    call.run();
                } finally {
                    claim.release();
                }
            });
        } catch (RejectedExecutionException e) {
            claim.release();
            throw e;
        }
    }

    int running() {
        return pool.getActiveCount();
    }

    int waiting() {
        return pool.getQueue().size();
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
    }
}
