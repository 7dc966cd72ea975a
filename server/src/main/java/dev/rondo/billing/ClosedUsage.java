package dev.rondo.billing;

import java.util.List;

/**
 * What one meter was billed for one period, and at which prices.
 *
 * @param hasLateEvents usage has arrived for the period since
 */
public record ClosedUsage(Component meter, Period period, long amount, long discount, boolean hasLateEvents) {
    Object key() {
        return List.of(meter.code(), period.start());
    }
}
