package dev.rondo.platform.rpc;

import java.util.UUID;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Gives calls their threads. */
public interface CallRunner {
    /** A call whose key has passed. Neither of its steps throws. */
    record Admitted(@Nullable UUID merchantId, Runnable work, Runnable turnAway) {}

    /**
     * Admits a call, off the transport's threads, and then does its work or turns it away.
     *
     * @param admission gives null if it has ended the call itself
     * @throws java.util.concurrent.RejectedExecutionException if there is no room even for that
     */
    void run(Supplier<@Nullable Admitted> admission);
}
