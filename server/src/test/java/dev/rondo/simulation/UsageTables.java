package dev.rondo.simulation;

import static java.util.Objects.requireNonNullElse;

import dev.rondo.billing.Refusal;
import dev.rondo.billing.pricing.Component;
import dev.rondo.billing.pricing.Period;
import dev.rondo.billing.subscriptions.ClosedUsage;
import dev.rondo.billing.subscriptions.Metering;
import dev.rondo.billing.subscriptions.Readings;
import dev.rondo.billing.subscriptions.Subscription;
import dev.rondo.billing.subscriptions.UsageWindow;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Usage events and closed usage, kept as {@code UsageIntake} and {@code UsageRows} keep them. */
final class UsageTables implements Readings {
    private record Use(String meter, Instant at, long quantity) {}

    private final List<Use> uses = new ArrayList<>();
    private final Map<List<Object>, ClosedUsage> closed = new LinkedHashMap<>();

    UsageTables copy() {
        var copy = new UsageTables();
        copy.uses.addAll(uses);
        copy.closed.putAll(closed);
        return copy;
    }

    /** @param stamp null for now */
    void record(Subscription subscription, String meter, long quantity, Instant stamp, Instant now) {
        UsageWindow window = subscription.usage();
        Instant at =
                stamp != null ? stamp : Collections.max(List.of(now, requireNonNullElse(window.currentSince(), now)));
        Instant until = window.lateUntil();
        boolean inTime = !subscription.status().ended()
                || (until != null
                        && now.isBefore(until)
                        && at.isBefore(requireNonNullElse(window.since(), until.minus(Metering.GRACE))));
        boolean known = subscription.price().plan().meter(meter).isPresent()
                || window.meterAt(meter, at).isPresent()
                || closed.values().stream()
                        .anyMatch(it ->
                                it.meter().code().equals(meter) && it.period().contains(at));
        if (!inTime
                || !known
                || (stamp != null && at.isBefore(subscription.schedule().start()))) {
            throw Refusal.invalid("timestamp", "is not a time at which this meter counts");
        }
        uses.add(new Use(meter, at, quantity));
        if (window.since() != null && at.isBefore(window.since())) {
            closed.replaceAll((key, it) ->
                    it.meter().code().equals(meter) && it.window().contains(at) ? it.withHasLateEvents(true) : it);
        }
    }

    List<ClosedUsage> inPlay(Subscription subscription) {
        if (subscription.usage().since() == null) {
            return List.of();
        }
        Instant revivable = subscription.revival().map(it -> it.usage().since()).orElse(null);
        return closed.values().stream()
                .filter(it -> it.hasLateEvents()
                        || (it.invoiceId() == null && it.amount() > 0)
                        || it.window().start().equals(revivable))
                .sorted(Comparator.comparing((ClosedUsage it) -> it.period().start())
                        .thenComparing(it -> it.meter().code()))
                .toList();
    }

    void save(List<ClosedUsage> usage) {
        usage.forEach(it -> closed.put(List.of(it.meter().code(), it.period().start()), it));
    }

    @Override
    public BigDecimal quantity(Component meter, Period period) {
        long quantity = 0;
        Instant latest = Instant.MIN;
        for (Use use : uses) {
            if (use.meter().equals(meter.code()) && period.contains(use.at())) {
                quantity = switch (meter.aggregation()) {
                    case SUM -> quantity + use.quantity();
                    case MAX -> Math.max(quantity, use.quantity());
                    case LAST -> use.at().isBefore(latest) ? quantity : use.quantity();
                };
                latest = use.at().isBefore(latest) ? latest : use.at();
            }
        }
        return BigDecimal.valueOf(quantity);
    }
}
