package dev.rondo.platform.threads;

import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import java.util.UUID;

/** The merchants that one worker thread should look at next. A merchant added several times is taken once. */
public final class Wakeups {
    private final Set<UUID> merchants = new HashSet<>();

    public synchronized void add(UUID merchantId) {
        if (merchants.add(merchantId)) {
            notifyAll();
        }
    }

    /** Takes all the merchants, waiting up to {@code wait} for the first. Empty if none came. */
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
