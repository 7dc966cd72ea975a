package dev.rondo.delivery.webhooks;

import dev.rondo.db.Database;
import dev.rondo.db.schema.tables.records.WebhookEndpointRecord;
import dev.rondo.platform.encryption.Encryption;
import dev.rondo.platform.threads.Background;
import dev.rondo.platform.threads.Daemons;
import dev.rondo.platform.threads.Wakeups;
import dev.rondo.store.merchants.Keys;
import dev.rondo.store.webhooks.Deliveries;
import dev.rondo.store.webhooks.Endpoints;
import dev.rondo.store.webhooks.Leases;
import dev.rondo.store.webhooks.Standing;
import dev.rondo.v1.Event;
import dev.rondo.wire.Ids;
import java.time.Duration;
import java.time.InstantSource;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Leases the endpoints that have work, and sends each a batch. A batch holds no thread and no database connection while
 * it waits for its receiver. If the node dies meanwhile, another sends the deliveries again once the lease has run out.
 */
public final class Dispatcher implements Background {
    private static final Logger LOG = LoggerFactory.getLogger(Dispatcher.class);
    private static final int MAX_BATCHES = 1000;
    private static final Duration BETWEEN_SWEEPS = Duration.ofMillis(500);
    private static final Duration BETWEEN_LOOKS = Duration.ofMillis(25);

    /** After this long, a batch begins no further request, and leaves its other deliveries to the next batch. */
    private static final Duration SENDING_TIME = Duration.ofSeconds(5);

    /** Writes a request's body. */
    @FunctionalInterface
    public interface Bodies {
        byte[] of(Event event, Keys.Style style);
    }

    /** What a batch's lanes share while they send. */
    private static final class Turn {
        final long deadline = System.nanoTime() + SENDING_TIME.toNanos();
        final Queue<Standing.Sent> sent = new ConcurrentLinkedQueue<>();

        /** Set once the receiver has asked for no further request. */
        volatile boolean stopped;

        boolean over() {
            return stopped || System.nanoTime() - deadline > 0;
        }
    }

    private final Database database;
    private final Encryption encryption;
    private final InstantSource realTime;
    private final Bodies bodies;
    private final WebhookSender sender;
    private final Wakeups wakeups = new Wakeups();
    private final Semaphore batchSlots = new Semaphore(MAX_BATCHES);
    private final ExecutorService work = Daemons.pool("webhooks", 3);
    private final Thread finder = Daemons.named("webhook-finder").newThread(this::findWork);
    private volatile boolean stopping;

    public Dispatcher(
            Database database,
            Encryption encryption,
            InstantSource realTime,
            Destinations destinations,
            Bodies bodies) {
        this.database = database;
        this.encryption = encryption;
        this.realTime = realTime;
        this.bodies = bodies;
        this.sender = new WebhookSender(destinations, realTime);
    }

    @Override
    public void start() {
        finder.start();
    }

    /** Has the merchant's endpoints looked at now, instead of at the next sweep of all endpoints. */
    public void wake(UUID merchantId) {
        wakeups.add(merchantId);
    }

    /** Gives requests in flight a moment, then cuts them off, so that their leases are free for the next node. */
    @Override
    public void close() throws InterruptedException {
        stopping = true;
        finder.interrupt();
        finder.join(1000);
        boolean idle = batchSlots.tryAcquire(MAX_BATCHES, 2, TimeUnit.SECONDS);
        sender.close();
        if (!idle && !batchSlots.tryAcquire(MAX_BATCHES, 2, TimeUnit.SECONDS)) {
            LOG.warn("Some webhook deliveries were not recorded, and will be sent again");
        }
        work.shutdown();
    }

    private void findWork() {
        try {
            for (long swept = System.nanoTime(); !stopping; Thread.sleep(BETWEEN_LOOKS.toMillis())) {
                Set<UUID> woken = wakeups.take(BETWEEN_SWEEPS);
                boolean sweep = woken.isEmpty() || System.nanoTime() - swept > BETWEEN_SWEEPS.toNanos();
                if (sweep) {
                    swept = System.nanoTime();
                }
                for (Leases.Lease lease : lease(sweep, woken)) {
                    batchSlots.acquireUninterruptibly();
                    sendBatch(lease);
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private List<Leases.Lease> lease(boolean sweep, Set<UUID> woken) {
        int room = batchSlots.availablePermits();
        try {
            return database.autoCommit(transaction -> sweep
                    ? Leases.takeAny(transaction, realTime.instant(), room)
                    : Leases.takeAmong(transaction, woken, realTime.instant(), room));
        } catch (RuntimeException e) {
            if (!stopping) {
                LOG.warn("Webhooks are waiting for the database: {}", e.toString());
            }
            return List.of();
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The last stage takes every failure.
    private void sendBatch(Leases.Lease lease) {
        var turn = new Turn();
        CompletableFuture.supplyAsync(
                        () -> database.transaction(transaction -> Batch.begin(transaction, lease, realTime.instant())),
                        work)
                .thenCompose(begun -> CompletableFuture.allOf(begun.stream()
                                .flatMap(batch -> batch.lanes().stream()
                                        .map(lane -> send(batch.endpoint(), lane.iterator(), turn)))
                                .toArray(CompletableFuture<?>[]::new))
                        .thenRunAsync(() -> finish(lease, begun, List.copyOf(turn.sent)), work))
                .whenComplete((done, failure) -> {
                    batchSlots.release();
                    if (failure != null) {
                        LOG.warn(
                                "A batch for webhook endpoint {} failed, and is repeated when its lease runs out",
                                lease.endpointId(),
                                failure);
                    }
                });
    }

    private CompletableFuture<Boolean> send(WebhookEndpointRecord endpoint, Iterator<Batch.Parcel> lane, Turn turn) {
        if (!lane.hasNext() || stopping || turn.over()) {
            return CompletableFuture.completedFuture(true);
        }
        Batch.Parcel parcel = lane.next();
        Keys.Style style = Endpoints.style(endpoint);
        UUID id = parcel.event().id();
        return sender.post(
                        endpoint.getUrl(),
                        Endpoints.secrets(endpoint, realTime.instant())
                                .map(encryption::openText)
                                .toList(),
                        style == Keys.Style.EPD ? id.toString() : Ids.prefixed("evt", id),
                        bodies.of(parcel.event().message(), style))
                .thenComposeAsync(
                        answer -> {
                            // A request that was cut off because this node is stopping is not recorded as a failure.
                            // Its delivery stays due, and keeps its place in the order.
                            if (!stopping || answer.attempt().responseStatus() != null) {
                                turn.sent.add(new Standing.Sent(parcel.delivery(), answer));
                            }
                            if (answer.stops()) {
                                turn.stopped = true;
                            }
                            return send(endpoint, lane, turn);
                        },
                        work);
    }

    private void finish(Leases.Lease lease, Optional<Batch> begun, List<Standing.Sent> sent) {
        Optional<WebhookEndpointRecord> released = database.transaction(transaction -> {
            Optional<WebhookEndpointRecord> held = lease.lock(transaction);
            held.ifPresent(endpoint -> {
                begun.ifPresent(
                        batch -> Standing.note(endpoint, batch.endpoint().getUrl(), sent, realTime.instant()));
                Deliveries.save(
                        transaction, sent.stream().map(Standing.Sent::delivery).toList());
                lease.release(transaction, endpoint);
            });
            return held;
        });
        released.map(WebhookEndpointRecord::getDisabledReason)
                .ifPresent(reason -> LOG.warn(
                        "Webhook endpoint {} of merchant {} is disabled, since its receiver is {}",
                        lease.endpointId(),
                        lease.merchantId(),
                        reason));
        wake(lease.merchantId());
    }
}
