package dev.rondo.engine;

import dev.rondo.db.Database;
import dev.rondo.platform.rpc.Errors;
import dev.rondo.platform.threads.Background;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.store.receivables.Attempts;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps due work going on this node. Each merchant that has some gets a lane, or a few if it has much, and a lane goes to the back of one
 * shared queue after every batch and holds no thread while the gateway answers. So neither a large merchant nor a slow
 * gateway keeps another merchant waiting for more than a few batches.
 */
public final class Workers implements Background {
    private static final Logger LOG = LoggerFactory.getLogger(Workers.class);
    private static final Duration POLL = Duration.ofMillis(250);
    private static final int LANES = 3;
    private static final int STEPS_THAT_CALL_FOR_HELP = 20;
    private static final int THREADS = Math.min(8, Runtime.getRuntime().availableProcessors() + 1);

    /** A lane for lapsed leases has the number -1. */
    private record Lane(UUID merchantId, int number) {}

    private final DueWork dueWork;
    private final Charger charger;
    private final Set<Lane> running = ConcurrentHashMap.newKeySet();
    private final Map<UUID, Throwable> failures = new ConcurrentHashMap<>();
    private final ExecutorService threads = Executors.newFixedThreadPool(THREADS, task -> new Thread(task, "billing"));
    private final ScheduledExecutorService poller =
            Executors.newSingleThreadScheduledExecutor(task -> new Thread(task, "billing-poll"));
    private final AtomicBoolean databaseAway = new AtomicBoolean();
    private volatile boolean stopping;

    public Workers(DueWork dueWork, Charger charger) {
        this.dueWork = dueWork;
        this.charger = charger;
    }

    @SuppressWarnings("FutureReturnValueIgnored")
    @Override
    public void start() {
        poller.scheduleWithFixedDelay(this::poll, 0, POLL.toMillis(), TimeUnit.MILLISECONDS);
    }

    /** Returns when all that is due by the merchant's clock is done, on whichever nodes. */
    public void finishDueWork(Merchant merchant) {
        var patience = new Backoff();
        failures.remove(merchant.id());
        var first = new Lane(merchant.id(), 0);
        while (running.contains(first) || dueWork.unfinished(merchant)) {
            Throwable failure = failures.get(merchant.id());
            if (failure != null) {
                throw new IllegalStateException("The due work can't be finished", failure);
            }
            if (stopping) {
                throw Errors.unavailable("The server is stopping.");
            }
            open(first);
            patience.pause();
        }
    }

    /** Begins no more batches, and gives those under way their lease's time to record the gateway's answers. */
    @Override
    public void close() {
        stopping = true;
        poller.shutdown();
        var patience = new Backoff();
        while (!running.isEmpty() && patience.lasted().compareTo(Attempts.LEASE) < 0) {
            patience.pause();
        }
        threads.shutdownNow();
    }

    private void poll() {
        try {
            dueWork.merchantsWithLapsedLeases().forEach(merchantId -> open(new Lane(merchantId, -1)));
            List<UUID> busy = running.stream()
                    .filter(lane -> lane.number() == 0)
                    .map(Lane::merchantId)
                    .toList();
            dueWork.merchantsWithSteps(busy).forEach(merchantId -> open(new Lane(merchantId, 0)));
            if (databaseAway.compareAndSet(true, false)) {
                LOG.info("The database is back, and billing goes on");
            }
        } catch (RuntimeException | Error e) {
            report(e);
        }
    }

    private void open(Lane lane) {
        if (!stopping && running.add(lane)) {
            drive(lane, null);
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored")
    private void drive(Lane lane, DueWork.@Nullable Bookmark bookmark) {
        CompletableFuture.supplyAsync(
                        () -> lane.number() < 0
                                ? lapsed(lane.merchantId())
                                : dueWork.nextBatch(lane.merchantId(), bookmark),
                        threads)
                .thenCompose(round -> {
                    if (lane.number() >= 0 && round.steps() >= STEPS_THAT_CALL_FOR_HELP) {
                        IntStream.range(0, LANES).forEach(number -> open(new Lane(lane.merchantId(), number)));
                    }
                    return charger.collectAsync(round.merchant(), round.dispatches(), threads)
                            .thenApply(done -> round);
                })
                .whenComplete((round, failure) -> {
                    if (failure == null && (round.steps() > 0 || bookmark != null) && !stopping) {
                        drive(lane, round.next());
                    } else {
                        failures.compute(lane.merchantId(), (id, earlier) -> failure);
                        running.remove(lane);
                        report(failure);
                    }
                });
    }

    private DueWork.Round lapsed(UUID merchantId) {
        Merchant merchant = dueWork.merchant(merchantId);
        List<Dispatch> dispatches = charger.takeOver(merchant);
        return new DueWork.Round(merchant, dispatches.size(), dispatches);
    }

    private void report(@Nullable Throwable failure) {
        if (failure == null || stopping) {
            return;
        }
        if (!Database.unavailable(failure)) {
            LOG.error("Billing failed, and will be tried again", failure);
        } else if (databaseAway.compareAndSet(false, true)) {
            LOG.warn("Billing waits for the database: {}", failure.getMessage());
        }
    }
}
