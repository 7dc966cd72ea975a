package dev.rondo.billing.receivables;

import dev.rondo.billing.Refusal;
import java.util.List;

/** When to retry after a decline and when to give up, in days after the first failure. */
public record DunningPolicy(List<Integer> retryDays, int exhaustDays, OnExhaustion onExhaustion) {
    public static final DunningPolicy DEFAULT = new DunningPolicy(List.of(3, 8, 15), 21, OnExhaustion.CANCEL);

    public enum OnExhaustion {
        CANCEL,
        PAUSE
    }

    public DunningPolicy {
        int previous = 0;
        for (int day : retryDays) {
            if (day <= previous) {
                throw Refusal.invalid("dunning.retry_days", "must be ascending, with no day twice");
            }
            previous = day;
        }
        if (exhaustDays < previous) {
            throw Refusal.invalid("dunning.exhaust_days", "must not come before the last retry, on day " + previous);
        }
    }
}
