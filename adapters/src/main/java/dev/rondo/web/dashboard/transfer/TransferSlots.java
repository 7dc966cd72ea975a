package dev.rondo.web.dashboard.transfer;

import static java.util.Objects.requireNonNull;

import dev.rondo.web.kit.StreamedBody;
import dev.rondo.wire.ApiException;
import io.grpc.Status.Code;
import java.io.FilterWriter;
import java.io.IOException;
import java.io.Writer;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;

/** Counts the downloads and imports under way on this node. Each holds a thread of those that serve every dashboard page. */
public final class TransferSlots {
    private static final int FOR_A_MERCHANT = 8;
    private static final int IN_ALL = 64;

    private final Map<String, Integer> byMerchant = new HashMap<>();
    private final Map<String, Lock> turns = new HashMap<>();
    private int taken;

    /** Takes a slot, which must be given back, or refuses. */
    synchronized void take(String merchantId) {
        if (byMerchant.getOrDefault(merchantId, 0) >= FOR_A_MERCHANT) {
            throw new ApiException(
                    Code.RESOURCE_EXHAUSTED,
                    "rate_limit_exceeded",
                    "You have " + FOR_A_MERCHANT
                            + " downloads under way, counting imports. Let one finish, or cancel it, and try again.");
        }
        if (taken >= IN_ALL) {
            throw new ApiException(
                    Code.UNAVAILABLE,
                    "service_unavailable",
                    "The server has too many downloads and imports under way.");
        }
        byMerchant.merge(merchantId, 1, Integer::sum);
        turns.computeIfAbsent(merchantId, id -> new ReentrantLock(true));
        taken++;
    }

    synchronized void giveBack(String merchantId) {
        byMerchant.computeIfPresent(merchantId, (id, count) -> count == 1 ? null : count - 1);
        turns.keySet().retainAll(byMerchant.keySet());
        taken--;
    }

    /**
     * Writes a download that has a slot. A merchant's downloads take turns, a page each, so that together they keep only one
     * core busy. One that waits for its browser lets the others go on.
     */
    void inTurns(String merchantId, Writer body, StreamedBody.Work work) throws IOException {
        Lock turn = turnOf(merchantId);
        turn.lock();
        try {
            work.write(new FilterWriter(body) {
                @Override
                @SuppressWarnings("LockNotBeforeTry") // It is the other way round: the lock is let go for the try.
                public void flush() throws IOException {
                    turn.unlock();
                    try {
                        super.flush();
                    } finally {
                        turn.lock();
                    }
                }
            });
        } finally {
            turn.unlock();
        }
    }

    private synchronized Lock turnOf(String merchantId) {
        return requireNonNull(turns.get(merchantId));
    }
}
