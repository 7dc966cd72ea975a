package dev.rondo.billing.subscriptions;

import dev.rondo.billing.pricing.Component;
import dev.rondo.billing.pricing.Period;
import java.math.BigDecimal;

/** A subscription's recorded usage. */
@FunctionalInterface
public interface Readings {
    /** The meter's events that are stamped within the period, aggregated as the meter says. */
    BigDecimal quantity(Component meter, Period period);
}
