package dev.rondo.billing;

import java.math.BigDecimal;

/** A subscription's recorded usage. */
@FunctionalInterface
public interface Readings {
    /** The meter's events that are stamped within the period, aggregated as the meter says. */
    BigDecimal quantity(Component meter, Period period);
}
