package dev.rondo.api.overview;

import dev.rondo.api.subscriptions.SubscriptionView;
import dev.rondo.billing.subscriptions.Status;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.v1.Overview;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.EnumMap;
import java.util.Map;

/** Adds up one currency's changes into its figures. */
final class CurrencyFigures {
    static final int HISTORY_DAYS = 365;
    private static final int CHURN_DAYS = 30;

    private final String currency;
    private final long[] mrrChanges = new long[HISTORY_DAYS + 1];
    private final Map<Status, Long> counts = new EnumMap<>(Status.class);
    private long paying;
    private long atRisk;
    private long canceled;
    /** The base of the churn rate: subscriptions that count, and are running or ended within the last {@link #CHURN_DAYS} days. */
    private long ran;

    CurrencyFigures(String currency) {
        this.currency = currency;
    }

    /** A change from before the history counts on its first day. */
    void add(long daysAgo, Status status, long subscriptions, long counted, long mrr) {
        counts.merge(status, subscriptions, Long::sum);
        if (status == Status.ACTIVE || status == Status.PAST_DUE) {
            mrrChanges[HISTORY_DAYS - (int) Math.max(0, Math.min(daysAgo, HISTORY_DAYS))] += mrr;
            paying += counted;
        }
        if (status == Status.PAST_DUE) {
            atRisk += mrr;
        }
        boolean recent = daysAgo < CHURN_DAYS;
        if (recent && status == Status.CANCELED) {
            canceled += counted;
        }
        if (status.ended() ? recent && status != Status.FAILED : status != Status.PENDING_ACTIVATION) {
            ran += counted;
        }
    }

    long subscriptions() {
        return counts.values().stream().mapToLong(Long::longValue).sum();
    }

    Overview.Figures view() {
        var figures = Overview.Figures.newBuilder()
                .setCurrency(currency)
                .setMrrAtRisk(atRisk)
                .setPayingCount(paying);
        long mrr = 0;
        for (long change : mrrChanges) {
            mrr += change;
            figures.addDailyMrr(mrr);
        }
        counts.forEach((status, count) -> {
            if (count != 0) {
                figures.addStatusesBuilder()
                        .setStatus(SubscriptionView.STATUSES.write(status))
                        .setCount(count);
            }
        });
        // Reviving a subscription takes its cancellation back, even one from before these days.
        long lost = Math.max(0, canceled);
        BigDecimal rate =
                BigDecimal.valueOf(lost).divide(BigDecimal.valueOf(Math.max(1, ran)), 4, RoundingMode.HALF_UP);
        return figures.setMrr(mrr)
                .setCanceledCount(lost)
                .setChurnRate(Inputs.decimalText(rate))
                .build();
    }
}
