/**
 * Posts events to merchants' own servers. A node leases an endpoint, turns new events into deliveries, sends those that
 * are due, and records the attempts.
 *
 * <p>An event is delivered at least once, unless its retries run out while the receiver takes others. The first
 * attempts for one subscription go out in the order of the log. No request goes to a private address unless the operator
 * allows it, and no thread or database connection waits for a receiver.
 */
@NullMarked
package dev.rondo.delivery.webhooks;

import org.jspecify.annotations.NullMarked;
