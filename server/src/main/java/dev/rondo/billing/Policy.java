package dev.rondo.billing;

import java.time.ZoneId;
import java.util.function.ToLongFunction;

/**
 * What a merchant has decided for all of its subscriptions.
 *
 * @param minimumCharge the least that its gateway will charge in a currency
 */
public record Policy(ZoneId zone, DunningPolicy dunning, ProcessingFee fee, ToLongFunction<String> minimumCharge) {}
