package dev.rondo.web.dashboard.transfer;

import dev.rondo.wire.ApiException;
import io.grpc.Status.Code;
import java.util.HashMap;
import java.util.Map;

/** Counts the downloads and imports under way on this node. Each holds a thread of those that serve every dashboard page. */
public final class TransferSlots {
    private static final int FOR_A_MERCHANT = 8;
    private static final int IN_ALL = 64;

    private final Map<String, Integer> byMerchant = new HashMap<>();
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
        taken++;
    }

    synchronized void giveBack(String merchantId) {
        byMerchant.computeIfPresent(merchantId, (id, count) -> count == 1 ? null : count - 1);
        taken--;
    }
}
