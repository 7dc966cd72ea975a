package dev.rondo.delivery.streams;

import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import java.util.UUID;

/** The merchants that have news for one thread. However often one is added, it is taken once. */
public final class Wakeups {
    private final Set<UUID> merchants = new HashSet<>();

    public synchronized void add(UUID merchantId) {
        if (merchants.add(merchantId)) {
            notifyAll();
        }
    }

    /** Empty if the wait ran out. */
    @SuppressWarnings("WaitNotInLoop") // Waking early only looks like a wait that ran out.
    public synchronized Set<UUID> take(Duration wait) throws InterruptedException {
        if (merchants.isEmpty()) {
            wait(wait.toMillis());
        }
        Set<UUID> taken = Set.copyOf(merchants);
        merchants.clear();
        return taken;
    }
}
