package dev.rondo.platform.threads;

import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.Queue;
import java.util.UUID;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A bounded number of threads for tasks that block, shared among merchants.
 *
 * <p>A merchant gets another thread only while it holds fewer than twice as many as are free. So one merchant alone
 * can use two thirds of them, each of several busy ones gets less, and some stay free for whoever comes next.
 */
public final class SharedThreads implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(SharedThreads.class);

    private static final class Share {
        final UUID merchantId;
        final Queue<Runnable> waiting = new ArrayDeque<>();
        int most;
        int running;

        Share(UUID merchantId) {
            this.merchantId = merchantId;
        }
    }

    private record Turn(Share share, Runnable task) {}

    private final ExecutorService threads;

    /** Only of merchants that have a task running or waiting. */
    private final Map<UUID, Share> shares = new HashMap<>();

    private int free;

    public SharedThreads(String name, int size) {
        this.threads = Executors.newCachedThreadPool(Daemons.named(name));
        this.free = size;
    }

    /**
     * Runs the task after the merchant's earlier ones have begun.
     *
     * @param most how many threads this merchant has a use for, however many are free
     * @throws RejectedExecutionException once closed
     */
    public void execute(UUID merchantId, int most, Runnable task) {
        Turn first = enqueue(merchantId, most, task);
        if (first != null) {
            threads.execute(() -> work(first));
        }
    }

    @Override
    public void close() {
        threads.shutdownNow();
    }

    private synchronized @Nullable Turn enqueue(UUID merchantId, int most, Runnable task) {
        if (threads.isShutdown()) {
            throw new RejectedExecutionException("The threads are closed");
        }
        Share share = shares.computeIfAbsent(merchantId, Share::new);
        share.most = most;
        share.waiting.add(task);
        return mayBegin(share) ? begin(share) : null;
    }

    private void work(Turn first) {
        for (Turn turn = first; turn != null; turn = next(turn.share())) {
            try {
                turn.task().run();
            } catch (RuntimeException | Error e) {
                LOG.error("A task of merchant {} failed", turn.share().merchantId, e);
            }
        }
    }

    /** Hands the thread of a finished task to the merchant that holds the fewest. */
    private synchronized @Nullable Turn next(Share finished) {
        finished.running--;
        free++;
        if (finished.running == 0 && finished.waiting.isEmpty()) {
            shares.remove(finished.merchantId);
        }
        return shares.values().stream()
                .filter(share -> mayBegin(share) && !threads.isShutdown())
                .min(Comparator.comparingInt(share -> share.running))
                .map(this::begin)
                .orElse(null);
    }

    private boolean mayBegin(Share share) {
        return !share.waiting.isEmpty() && share.running < Math.min(share.most, 2 * free);
    }

    private Turn begin(Share share) {
        share.running++;
        free--;
        return new Turn(share, share.waiting.remove());
    }
}
