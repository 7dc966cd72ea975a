package dev.rondo.platform.threads;

import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Work that waits in the database for some merchants. Each second this asks who has any. A merchant has one thread at a time,
 * and goes to the back of the queue after every batch, so one with much work or a slow gateway holds up no other.
 */
public final class Chore implements Background {
    private static final Logger LOG = LoggerFactory.getLogger(Chore.class);
    private static final Duration AFTER_FAILURE = Duration.ofSeconds(5);

    private final String name;
    private final Supplier<List<UUID>> merchantsWithWork;
    private final Predicate<UUID> batch;
    private final ExecutorService threads;
    private final ScheduledExecutorService timer;
    private final Set<UUID> running = ConcurrentHashMap.newKeySet();
    private boolean failing;

    /** @param batch does some of a merchant's work, and tells whether more may be waiting */
    public Chore(String name, int threads, Supplier<List<UUID>> merchantsWithWork, Predicate<UUID> batch) {
        this.name = name;
        this.merchantsWithWork = merchantsWithWork;
        this.batch = batch;
        this.threads = Daemons.pool(name, threads);
        this.timer = Executors.newSingleThreadScheduledExecutor(Daemons.named(name + "-poll"));
    }

    @SuppressWarnings("FutureReturnValueIgnored") // A look catches its own failures.
    @Override
    public void start() {
        timer.scheduleWithFixedDelay(this::look, 1, 1, TimeUnit.SECONDS);
    }

    /** What is cut off is found again, by any node, when its lease runs out. */
    @Override
    public void close() throws InterruptedException {
        timer.shutdownNow();
        threads.shutdown();
        if (!threads.awaitTermination(1, TimeUnit.SECONDS)) {
            threads.shutdownNow();
        }
    }

    private void look() {
        try {
            merchantsWithWork.get().stream().filter(running::add).forEach(this::queue);
            failing = false;
        } catch (RuntimeException e) {
            if (!failing && !timer.isShutdown()) {
                LOG.warn("Work on {} waits for the database: {}", name, e.getMessage());
            }
            failing = true;
        }
    }

    private void queue(UUID merchantId) {
        threads.execute(() -> {
            try {
                if (!timer.isShutdown() && batch.test(merchantId)) {
                    queue(merchantId);
                } else {
                    running.remove(merchantId);
                }
            } catch (RuntimeException | Error e) {
                if (!timer.isShutdown()) {
                    LOG.warn("Work on {} failed for merchant {}, and will be tried again", name, merchantId, e);
                }
                CompletableFuture.delayedExecutor(AFTER_FAILURE.toSeconds(), TimeUnit.SECONDS)
                        .execute(() -> running.remove(merchantId));
            }
        });
    }
}
