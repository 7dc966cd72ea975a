package dev.rondo.app;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.sun.management.OperatingSystemMXBean;
import dev.rondo.db.ConnectionShare;
import dev.rondo.platform.threads.Daemons;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.DoubleSupplier;

/**
 * Each merchant's share of the database's connections. The system shares the processors out by thread, so a merchant with
 * a dozen busy calls would get twelve times the time of one with a single call. While the processors are full and several
 * merchants are calling, every share therefore shrinks towards the number of cores, which is enough to keep them full.
 */
final class ConnectionShares implements AutoCloseable {
    static final int MOST = 12;
    static final int FEWEST = Math.min(MOST, Math.max(2, Runtime.getRuntime().availableProcessors()));

    private static final double FULL = 0.9;
    private static final Duration TICK = Duration.ofMillis(500);

    private final Map<UUID, ConnectionShare> shares = new ConcurrentHashMap<>();
    private final Set<UUID> calling = ConcurrentHashMap.newKeySet();
    private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor(Daemons.named("shares"));
    private final DoubleSupplier load;
    private volatile int size = MOST;

    /** @param load the part of the processors' time that was used since it was last asked */
    ConnectionShares(DoubleSupplier load) {
        this.load = load;
    }

    @SuppressWarnings("FutureReturnValueIgnored")
    static ConnectionShares ofThisMachine() {
        var shares = new ConnectionShares(() ->
                ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class).getCpuLoad());
        shares.timer.scheduleWithFixedDelay(shares::adjust, TICK.toMillis(), TICK.toMillis(), TimeUnit.MILLISECONDS);
        return shares;
    }

    ConnectionShare of(UUID merchantId) {
        calling.add(merchantId);
        return shares.computeIfAbsent(merchantId, id -> new ConnectionShare(size));
    }

    /** Shares halve at once and grow back slowly, so that a lull of one tick does not let the crowd back in. */
    @CanIgnoreReturnValue
    int adjust() {
        boolean crowded = calling.size() > 1 && load.getAsDouble() > FULL;
        calling.clear();
        int next = crowded ? Math.max(FEWEST, size / 2) : Math.min(MOST, size + 1);
        size = next;
        shares.values().forEach(share -> share.resize(next));
        return next;
    }

    @Override
    public void close() {
        timer.shutdownNow();
    }
}
