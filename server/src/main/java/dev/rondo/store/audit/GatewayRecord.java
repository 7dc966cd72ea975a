package dev.rondo.store.audit;

import java.util.List;
import java.util.UUID;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A gateway's own record of the money that it has moved for one merchant. */
public interface GatewayRecord {
    /**
     * Money that moved.
     *
     * @param attemptId null for a refund that this merchant's Rondo did not ask for
     * @param refundOf the gateway's id for the charge that it gave back, if the gateway tells
     */
    record Movement(
            @Nullable UUID attemptId,
            String reference,
            @Nullable String refundOf,
            long amount,
            String currency) {}

    /** Gives the reader every movement, a page at a time. A gateway out of reach is an {@code ApiException}. */
    void readMovements(Consumer<List<Movement>> reader);

    /** What really moves when this amount is asked for: less, if the gateway counts in larger units. */
    long movable(long amount, String currency);
}
